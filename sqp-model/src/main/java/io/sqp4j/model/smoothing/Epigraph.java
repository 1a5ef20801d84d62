package io.sqp4j.model.smoothing;

import io.sqp4j.model.graph.Definition;
import io.sqp4j.model.graph.Graph;
import io.sqp4j.model.graph.IntList;
import io.sqp4j.model.graph.Names;
import io.sqp4j.model.graph.Op;
import io.sqp4j.model.tape.Tape;
import io.sqp4j.model.tape.Transcriber;
import io.sqp4j.spi.support.Checkpoint;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;

/** Writes a tape into a definition, with hidden variables and rows for the kinks that are lifted. */
public final class Epigraph {
    private static final double INFINITY = Double.POSITIVE_INFINITY;

    private final Tape tape;
    private final Treatment[] treatments;
    private final Definition definition;
    private final Graph graph;
    private final Transcriber transcriber;

    /** A function that uses each slot. */
    private final int[] owners;

    private final boolean[] isUnderPower;

    /** The start of each hidden variable, from the values of the tape's slots at the user's start. */
    private final List<ToDoubleFunction<IntToDoubleFunction>> starts = new ArrayList<>();

    /** Which hidden variables are the scales of norms. */
    private final BitSet scales = new BitSet();

    private final List<int[]> norms = new ArrayList<>();
    private final IntList cappedRows = new IntList(0);
    private final BitSet cappedFromAbove = new BitSet();

    /** The name of what is hidden for the slot in hand. */
    private String name = "";

    /**
     * Completes a definition that has the tape's variables, parameters and constraints, with their names.
     *
     * @param functionName names a constraint or, for the index after the last, the objective
     */
    public Epigraph(Tape tape, Treatment[] treatments, Definition definition, IntFunction<String> functionName) {
        this.tape = tape;
        this.treatments = treatments;
        this.definition = definition;
        graph = definition.graph;
        transcriber = new Transcriber(tape, graph, definition.inputNodes());
        owners = new int[tape.size];
        isUnderPower = new boolean[tape.size];
        traceUses();
        for (int slot = tape.sharedStart; slot < tape.size; slot++) {
            transcriber.transcribe(slot);
            if (treatments[slot] == Treatment.LIFT || treatments[slot] == Treatment.VANISH) {
                name = kindOf(tape.op[slot]) + " in " + functionName.apply(owners[slot]);
                transcriber.replace(slot, lift(slot));
            } else if (treatments[slot] == Treatment.GUARD) {
                transcriber.replace(slot, guard(slot));
            }
        }
        definition.objective = transcriber.nodeOf(tape.objectiveSlot());
        for (int i = 0; i < tape.constraintCount; i++) {
            definition.constraints.nodes.set(i, withCap(i));
        }
    }

    /** Returns the bound of the row that each hidden parameter stands for. */
    public double[] hiddenParameters(double[] lower, double[] upper) {
        double[] bounds = new double[cappedRows.size()];
        Arrays.setAll(bounds, k -> (cappedFromAbove.get(k) ? upper : lower)[cappedRows.get(k)]);
        return bounds;
    }

    /** Returns a row's node. The radius of a cap is an expression, so that it follows the bound and has derivatives. */
    private int withCap(int row) {
        int slot = tape.constraintSlot(row);
        for (int e = tape.edgeStart[slot]; e < tape.edgeStart[slot + 1]; e++) {
            int norm = tape.operand[e];
            if (treatments[norm] == Treatment.CAP) {
                double factor = tape.coefficient[e];
                cappedFromAbove.set(cappedRows.size(), factor > 0);
                cappedRows.add(row);
                int bound = definition.parameters.nodes.get(definition.addParameter("bound", row));
                transcriber.replace(norm, graph.constant(0));
                transcriber.transcribe(slot);
                int rest = transcriber.nodeOf(slot);
                int radius = graph.unary(Op.SCALE, graph.add(bound, -1, rest), 1 / factor);
                return graph.add(rest, factor / 2, graph.add(squaresOver(norm, radius), 1, radius));
            }
        }
        return transcriber.nodeOf(slot);
    }

    /** Divides a norm's squares term by term, since terms of one form are evaluated together, and one long quotient is not. */
    private int squaresOver(int slot, int divisor) {
        Norm norm = Objects.requireNonNull(Norm.at(tape, slot));
        int sum = graph.constant(0);
        for (int k = 0; k < norm.entries.size(); k++) {
            int square = graph.unary(Op.SQUARE, transcriber.nodeOf(norm.entries.get(k)));
            sum = graph.add(sum, norm.weights.get(k), graph.binary(Op.DIVIDE, square, divisor));
        }
        return sum;
    }

    /**
     * Returns values of the hidden variables that meet the hidden rows, given the values of the tape's slots.
     *
     * @param apexScale the scale s of a norm that is 0; see {@link #liftNorm}
     */
    public double[] hiddenValues(IntToDoubleFunction values, double apexScale) {
        double[] hidden = new double[starts.size()];
        for (int k = 0; k < hidden.length; k++) {
            double value = starts.get(k).applyAsDouble(values);
            hidden[k] = value == 0 && scales.get(k) ? apexScale : Double.isFinite(value) ? value : 0;
        }
        return hidden;
    }

    /** Returns the first and the end of each lifted norm's variables, and the first of its rows. */
    public List<int[]> norms() {
        return List.copyOf(norms);
    }

    private static String kindOf(byte op) {
        return switch (op) {
            case Op.ABS -> "abs";
            case Op.MAX -> "max";
            case Op.MIN -> "min";
            default -> "norm";
        };
    }

    private void traceUses() {
        for (int function = 0; function <= tape.constraintCount; function++) {
            owners[tape.functionSlot(function)] = function;
        }
        for (int slot = tape.size - 1; slot >= tape.sharedStart; slot--) {
            Checkpoint.reach(slot);
            for (int e = tape.edgeStart[slot]; e < tape.edgeStart[slot + 1]; e++) {
                owners[tape.operand[e]] = owners[slot];
                isUnderPower[tape.operand[e]] |= isUnderPower[slot] || tape.op[slot] == Op.POWER;
            }
        }
    }

    private int lift(int slot) {
        Norm norm = Norm.at(tape, slot);
        if (norm != null) {
            return treatments[slot] == Treatment.LIFT ? liftNorm(slot, norm) : sumOfMagnitudes(norm);
        }
        return tape.op[slot] == Op.ABS
                ? liftAbs(tape.operand[tape.edgeStart[slot]], isUnderPower[slot])
                : liftExtremum(slot);
    }

    /**
     * |e| is the least 2p - e with p ≥ 0 and p ≥ e. That may be negative until the row holds, so a fractional power gets
     * the larger form: the least p + q with e = p - q and p, q ≥ 0.
     */
    private int liftAbs(int operand, boolean staysNonnegative) {
        int e = transcriber.nodeOf(operand);
        int positive = variable(0, INFINITY, values -> Math.max(values.applyAsDouble(operand), 0));
        int negative = graph.add(positive, -1, e);
        if (staysNonnegative) {
            int slack = variable(0, INFINITY, values -> Math.max(-values.applyAsDouble(operand), 0));
            row(graph.add(negative, -1, slack), 0, 0);
            return graph.add(positive, 1, slack);
        }
        row(negative, 0, INFINITY);
        return graph.add(positive, 1, negative);
    }

    /** A maximum is the least t above all its pieces, and a minimum the greatest t below them. */
    private int liftExtremum(int slot) {
        double sign = tape.op[slot] == Op.MAX ? 1 : -1;
        int bound = variable(-INFINITY, INFINITY, values -> values.applyAsDouble(slot));
        double floor = -INFINITY;
        IntList pending = new IntList(0);
        addOperands(slot, pending);
        while (pending.size() > 0) {
            int piece = pending.pop();
            if (tape.isNumber(piece) && Double.isFinite(tape.constant[piece])) {
                floor = Math.max(floor, sign * tape.constant[piece]);
            } else if (treatments[piece] != Treatment.MERGE) {
                addPiece(bound, sign, piece);
            } else if (tape.op[piece] == Op.ABS) {
                int operand = transcriber.nodeOf(tape.operand[tape.edgeStart[piece]]);
                row(graph.add(bound, -1, operand), 0, INFINITY);
                row(graph.add(bound, 1, operand), 0, INFINITY);
                floor = Math.max(floor, 0);
            } else {
                addOperands(piece, pending);
            }
        }
        int index = definition.variables.size() - 1;
        definition.variables.setBounds(index, sign > 0 ? floor : -INFINITY, sign > 0 ? INFINITY : -floor);
        return bound;
    }

    /** A maximum that is folded over a list may start from -∞, which binds nothing. */
    private void addPiece(int bound, double sign, int piece) {
        if (!tape.isNumber(piece) || sign * tape.constant[piece] != -INFINITY) {
            row(graph.unary(Op.SCALE, graph.add(bound, -1, transcriber.nodeOf(piece)), sign), 0, INFINITY);
        }
    }

    private void addOperands(int slot, IntList pending) {
        pending.add(tape.operand[tape.edgeStart[slot] + 1]);
        pending.add(tape.operand[tape.edgeStart[slot]]);
    }

    /**
     * ‖e‖ is the least (s² + ‖v‖²) / 2 with e = s v. Unlike the cone ‖e‖² ≤ t², these rows keep their rank where e = 0.
     * There the Lagrangian is convex in s and v just if the rows' multipliers are a subgradient of the norm, so the
     * point is a regular minimum if it solves the user's problem, and a strict saddle if not.
     */
    private int liftNorm(int slot, Norm norm) {
        ToDoubleFunction<IntToDoubleFunction> scaleStart = values -> Math.sqrt(values.applyAsDouble(slot));
        scales.set(starts.size());
        int first = definition.variables.size();
        norms.add(new int[] {first, first + 1 + norm.entries.size(), definition.constraints.size()});
        int scale = variable(-INFINITY, INFINITY, scaleStart);
        int squares = graph.unary(Op.SQUARE, scale);
        for (int k = 0; k < norm.entries.size(); k++) {
            int entry = norm.entries.get(k);
            double factor = Math.sqrt(norm.weights.get(k));
            int direction = variable(
                    -INFINITY,
                    INFINITY,
                    values -> factor * values.applyAsDouble(entry) / scaleStart.applyAsDouble(values));
            int weighted = graph.unary(Op.SCALE, transcriber.nodeOf(entry), factor);
            row(graph.add(weighted, -1, graph.binary(Op.MULTIPLY, scale, direction)), 0, 0);
            squares = graph.add(squares, 1, graph.unary(Op.SQUARE, direction));
        }
        return graph.unary(Op.SCALE, squares, 0.5);
    }

    private int sumOfMagnitudes(Norm norm) {
        int sum = graph.constant(0);
        for (int k = 0; k < norm.entries.size(); k++) {
            sum = graph.add(sum, Math.sqrt(norm.weights.get(k)), liftAbs(norm.entries.get(k), false));
        }
        return sum;
    }

    private int guard(int slot) {
        int squares = transcriber.nodeOf(tape.operand[tape.edgeStart[slot]]);
        return graph.ifElse(squares, transcriber.nodeOf(slot), graph.constant(0));
    }

    private int variable(double lower, double upper, ToDoubleFunction<IntToDoubleFunction> start) {
        int index = definition.addVariable(name, Names.PLAIN);
        definition.variables.setBounds(index, lower, upper);
        starts.add(start);
        return definition.variables.nodes.get(index);
    }

    private void row(int body, double lower, double upper) {
        definition.constraints.setBounds(definition.constraints.add(name, Names.PLAIN, body), lower, upper);
    }
}
