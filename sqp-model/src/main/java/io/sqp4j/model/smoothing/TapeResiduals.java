package io.sqp4j.model.smoothing;

import io.sqp4j.model.graph.Losses;
import io.sqp4j.model.graph.Op;
import io.sqp4j.model.tape.SlotGradients;
import io.sqp4j.model.tape.Tape;
import io.sqp4j.spi.support.ResidualGradients.Gradient;
import io.sqp4j.spi.support.ResidualGradients.Rows;
import io.sqp4j.spi.support.ResidualGradients.Term;
import io.sqp4j.spi.support.SumOfSquares.Weighting;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/** The residuals of a tape whose objective, or whose outputs, are sums of losses. */
public final class TapeResiduals {
    private final Tape tape;
    private final SlotGradients slots;

    /** The slots of the functions to read, and one after the last. */
    private final int firstSum;

    private final int endOfSums;

    /** The factor on each slot in those sums. */
    private final double[] factors;

    /** The norm that each residual is a multiple of, by the slot of its loss. */
    private final Map<Integer, Integer> norms = new HashMap<>();

    /** Reads the objective, or else all the constraints, which are the outputs of a block. */
    public TapeResiduals(Tape tape, boolean readsObjective) {
        this.tape = tape;
        firstSum = readsObjective ? tape.objectiveSlot() : tape.constraintSlot(0);
        endOfSums = readsObjective ? firstSum + 1 : tape.size;
        factors = new double[tape.size];
        boolean[] isTerm = new boolean[tape.size];
        boolean[] wanted = new boolean[tape.size];
        Arrays.fill(isTerm, firstSum, endOfSums, true);
        for (int slot = endOfSums - 1; slot >= tape.sharedStart; slot--) {
            if (!isTerm[slot] || !tape.varies[slot]) {
                continue;
            }
            boolean isLoss = Op.isLoss(tape.op[slot]) || tape.isBlockLoss(slot);
            for (int e = tape.edgeStart[slot]; e < tape.edgeStart[slot + 1]; e++) {
                (isLoss ? wanted : isTerm)[tape.operand[e]] = true;
            }
            if (tape.isBlockLoss(slot)) {
                want(blockOf(slot), wanted);
            } else if (isLoss) {
                findNorm(slot, wanted);
            }
        }
        slots = new SlotGradients(tape, wanted);
    }

    /** Lists the rows at the variables and then the parameters in an array, and returns the data that norms add. */
    public int linearize(double[] inputs, Rows rows) {
        slots.moveTo(inputs);
        Arrays.fill(factors, 0);
        Arrays.fill(factors, firstSum, endOfSums, 1);
        int added = 0;
        for (int slot = endOfSums - 1; slot >= tape.sharedStart; slot--) {
            if (factors[slot] == 0 || !tape.varies[slot]) {
                continue;
            }
            if (Op.isLoss(tape.op[slot])) {
                added += addTerm(slot, rows);
                continue;
            }
            if (tape.isBlockLoss(slot)) {
                addBlock(slot, rows);
                continue;
            }
            for (int e = tape.edgeStart[slot]; e < tape.edgeStart[slot + 1]; e++) {
                factors[tape.operand[e]] += factors[slot] * slots.partial(e);
            }
        }
        return added;
    }

    private void findNorm(int loss, boolean[] wanted) {
        int slot = tape.operand[tape.edgeStart[loss]];
        for (int edge = scaledEdge(slot); edge >= 0; edge = scaledEdge(slot)) {
            slot = tape.operand[edge];
        }
        Norm norm = Norm.at(tape, slot);
        if (norm != null) {
            want(norm, wanted);
            norms.put(loss, slot);
        }
    }

    private static void want(Norm norm, boolean[] wanted) {
        for (int k = 0; k < norm.entries.size(); k++) {
            wanted[norm.entries.get(k)] = true;
        }
    }

    private Norm blockOf(int loss) {
        return Objects.requireNonNull(Norm.under(tape, loss, true));
    }

    /** The loss ρ(s) of a sum of squares reweights each by ρ′, and adds the curvature ρ″ along ∇s (Triggs and others, 2000). */
    private void addBlock(int loss, Rows rows) {
        int sum = tape.operand[tape.edgeStart[loss]];
        double factor = Math.abs(factors[loss]);
        double slope = slots.partial(tape.edgeStart[loss]);
        double square = slots.value(sum);
        double curvature = tape.blockCurvature(loss, square, slope);
        int size = addEntries(blockOf(loss), 2 * factor * slope, rows);
        Term term = new Term(factor, size, slope * slope * square, slope + 2 * square * curvature, slope, false);
        rows.add(slots.of(sum), 0, factor * curvature, factor * slope * slope * outlying(term));
        rows.add(term);
    }

    /** Returns the number of data among them. */
    private int addEntries(Norm norm, double weight, Rows rows) {
        int size = 0;
        for (int k = 0; k < norm.entries.size(); k++) {
            double own = norm.weights.get(k);
            Gradient entry = slots.of(norm.entries.get(k));
            rows.add(entry, weight * own * entry.value(), weight * own, 0);
            size += isDatum(entry) ? 1 : 0;
        }
        return size;
    }

    /** A weight of 0 leaves neither a value nor a slope. */
    private static boolean isDatum(Gradient residual) {
        return residual.value() != 0 || Arrays.stream(residual.slopes()).anyMatch(slope -> slope != 0);
    }

    /** Returns the edge to the operand that a slot is a constant multiple of, or -1. */
    private int scaledEdge(int slot) {
        int first = tape.edgeStart[slot];
        return switch (tape.op[slot]) {
            case Op.SUM -> tape.edgeStart[slot + 1] == first + 1 && tape.constant[slot] == 0 ? first : -1;
            case Op.DIVIDE_BY -> first;
            case Op.MULTIPLY, Op.DIVIDE ->
                tape.degree[tape.operand[first + 1]] == 0
                        ? first
                        : tape.op[slot] == Op.MULTIPLY && tape.degree[tape.operand[first]] == 0 ? first + 1 : -1;
            default -> -1;
        };
    }

    /** A block of the length r has the curvature ρ′/r across its direction and ρ″ along it (Triggs and others, 2000). */
    private int addTerm(int loss, Rows rows) {
        int residual = tape.operand[tape.edgeStart[loss]];
        double value = slots.value(residual);
        double weight = factor(Weighting.REWEIGHTED, loss, value);
        double curvature = factor(Weighting.CURVATURE, loss, value);
        Norm norm = norms.isEmpty() || !norms.containsKey(loss) ? null : Norm.at(tape, norms.get(loss));
        if (norm == null) {
            Gradient row = slots.of(residual);
            Term term = termOf(loss, isDatum(row) ? 1 : 0, value);
            rows.add(row, weight * value, curvature, scoreOf(term));
            rows.add(term);
            return 0;
        }
        double multiple = 1;
        for (int edge = scaledEdge(residual); edge >= 0; edge = scaledEdge(tape.operand[edge])) {
            multiple *= slots.partial(edge);
        }
        int size = addEntries(norm, weight * multiple * multiple, rows);
        Term term = termOf(loss, multiple == 0 ? 0 : size, value);
        rows.add(term);
        if (value != 0) {
            rows.add(slots.of(residual), 0, curvature - weight, scoreOf(term));
        }
        return multiple == 0 ? 0 : norm.entries.size() - 1;
    }

    /** A term's slope by its residual is 2ψ. */
    private static double scoreOf(Term term) {
        return term.size() == 0 ? 0 : 4 * term.copies() * term.pull() * outlying(term);
    }

    private static double outlying(Term term) {
        return Math.max(0, 1 - term.across());
    }

    /** The factor on a square is its weight. That on a robust loss, which has its weight inside, counts equal terms. */
    private Term termOf(int loss, int size, double residual) {
        double factor = Math.abs(factors[loss]);
        if (tape.op[loss] == Op.SQUARE) {
            return new Term(1, size, factor * residual * residual, 1, 1, true);
        }
        double across = factor(Weighting.REWEIGHTED, loss, residual) / (2 * factor);
        double along = factor(Weighting.CURVATURE, loss, residual) / (2 * factor);
        return new Term(factor, size, Math.pow(across * residual, 2), along, across, false);
    }

    private double factor(Weighting weighting, int loss, double residual) {
        return Math.abs(factors[loss]) * Losses.factor(weighting, tape.op[loss], residual, tape.constant[loss]);
    }
}
