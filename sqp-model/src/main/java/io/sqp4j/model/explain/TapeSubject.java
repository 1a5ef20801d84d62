package io.sqp4j.model.explain;

import io.sqp4j.Decision;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.Sparsity;
import io.sqp4j.model.graph.Definition;
import io.sqp4j.model.graph.External;
import io.sqp4j.model.graph.Graph;
import io.sqp4j.model.graph.IntList;
import io.sqp4j.model.graph.Names;
import io.sqp4j.model.graph.Op;
import io.sqp4j.model.graph.Table;
import io.sqp4j.model.tape.Tape;
import io.sqp4j.model.tape.TapeCompiler;
import io.sqp4j.model.tape.TapeEvaluator;
import io.sqp4j.model.tape.Transcriber;
import io.sqp4j.spi.support.Checkpoint;
import io.sqp4j.spi.support.StatedDecisions;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** A model as a subject. Each elastic problem is written as a model again, so that its kinks and decisions are solved as a user's are. */
public abstract class TapeSubject implements Subject {
    /** The test of a quadratic's matrix is dense. */
    private static final int MOST_COUPLED_VARIABLES = 2000;

    /** A matrix counts as semidefinite if this fraction of its diagonal makes it definite, which allows for round-off. */
    private static final double SHIFT = 1e-10;

    private final Problem problem;
    private final Tape tape;
    private final double[] parameters;
    private final List<Decision> decisions;
    private final boolean isDeclaredConvex;
    private final Limits limits;
    private final TapeEvaluator values;
    private final Map<Integer, Boolean> semidefinite = new HashMap<>();

    /** The problem has the tape's functions with these parameters, and is the subject's own to evaluate. */
    protected TapeSubject(Problem problem, Tape tape, double[] parameters, Options options) {
        this.problem = problem;
        this.tape = tape;
        this.parameters = parameters;
        decisions = StatedDecisions.of(problem, options).decisions();
        isDeclaredConvex = options.get(Option.ASSUME_CONVEX);
        limits = Limits.of(problem);
        Checkpoint.reach();
        values = new TapeEvaluator(tape, parameters);
        values.moveTo(limits.startOf(problem));
        // As in 0 ≤ Σ|x| ≤ 1, a floor that always holds would take the kinks of an elastic row out of their convex
        // position.
        Convexity anywhere = new Convexity(tape, values::valueOf, new Limits(limits.variables, limits.rows));
        for (int row = 0; row < limits.rows; row++) {
            Checkpoint.reach(row);
            int item = limits.variables + row;
            if (limits.lower(item) <= 0 && limits.lower(item) <= limits.upper(item) && anywhere.isNonnegative(row)) {
                limits.open(2 * item);
            }
        }
    }

    /** Returns a problem of a definition. */
    protected abstract Problem compile(Definition definition);

    @Override
    public Problem problem() {
        return problem;
    }

    @Override
    public Limits limits() {
        return limits;
    }

    @Override
    public List<Decision> decisions() {
        return decisions;
    }

    @Override
    public boolean mayLeaveBounds() {
        return !tape.calls(External::mayReadData);
    }

    @Override
    public IntToDoubleFunction coefficients(int row) {
        int sum = tape.constraintSlot(row);
        Map<Integer, Double> factors = new HashMap<>();
        IntList pending = new IntList(0);
        for (int e = tape.edgeStart[sum]; e < tape.edgeStart[sum + 1]; e++) {
            factors.merge(tape.operand[e], tape.coefficient[e], Double::sum);
            if (tape.operand[e] >= tape.sharedStart) {
                pending.add(tape.operand[e]);
            }
        }
        BitSet nested = under(pending);
        return variable -> nested.get(variable) ? 0 : factors.getOrDefault(variable, 0.0);
    }

    @Override
    public boolean isConvex(Limits chosen) {
        if (isDeclaredConvex) {
            return true;
        }
        Convexity convexity = new Convexity(tape, values::valueOf, chosen);
        // An equality is refused before any matrix is formed.
        IntPredicate isCurvedEquality = row -> chosen.isEquality(chosen.variables + row) && tape.degreeOf(row) > 1;
        return IntStream.range(0, chosen.rows).noneMatch(isCurvedEquality)
                && IntStream.range(2 * chosen.variables, 2 * chosen.items())
                        .allMatch(side -> !chosen.isFinite(side)
                                || convexity.isConvex(
                                        side / 2 - chosen.variables,
                                        Limits.outward(side),
                                        slot -> semidefinite.computeIfAbsent(slot, this::isSemidefinite)));
    }

    @Override
    public Problem elastic(Limits chosen, double[] start) {
        Definition definition = new Definition();
        Graph graph = definition.graph;
        IntList roots = new IntList(0);
        IntStream.range(0, chosen.rows)
                .filter(row -> chosen.binds(chosen.variables + row))
                .forEach(row -> roots.add(tape.constraintSlot(row)));
        Transcriber transcriber = transcribe(definition, roots);
        for (int j = 0; j < chosen.variables; j++) {
            definition.variables.setBounds(j, chosen.rigidBound(2 * j), chosen.rigidBound(2 * j + 1));
        }
        for (int row = 0; row < chosen.rows; row++) {
            Checkpoint.reach(row);
            int item = chosen.variables + row;
            int body = chosen.binds(item) ? transcriber.nodeOf(tape.constraintSlot(row)) : graph.constant(0);
            definition.constraints.add(problem.constraintName(row), Names.PLAIN, body);
            definition.constraints.setBounds(row, chosen.lower(item), chosen.upper(item));
        }
        for (int side : chosen.elasticSides()) {
            int index = definition.addVariable("a slack", Names.PLAIN);
            Checkpoint.reach(index);
            int slack = definition.variables.nodes.get(index);
            definition.variables.setBounds(index, 0, Double.POSITIVE_INFINITY);
            definition.objective = graph.add(definition.objective, 1, slack);
            loosen(definition, transcriber, chosen, side, graph.unary(Op.SCALE, slack, chosen.unit(side)));
        }
        for (int j = 0; j < start.length; j++) {
            definition.variables.values.set(j, start[j]);
        }
        definition.hasChosenStart = true;
        definition.decisions.addAll(decisions);
        return compile(definition);
    }

    /** Lets a side give way by the value of a node. */
    private void loosen(Definition definition, Transcriber transcriber, Limits chosen, int side, int move) {
        Graph graph = definition.graph;
        Table rows = definition.constraints;
        int item = side / 2;
        int row = item - chosen.variables;
        int outward = Limits.outward(side);
        if (row < 0) {
            row = rows.add(
                    "the bound on " + problem.variableName(item), Names.PLAIN, definition.variables.nodes.get(item));
            (outward > 0 ? rows.upper : rows.lower).set(row, chosen.bound(side));
        } else if (!chosen.isFinite(side ^ 1) && loosensRoot(definition, transcriber, chosen, side, move)) {
            return;
        }
        rows.nodes.set(row, graph.add(rows.nodes.get(row), -outward, move));
    }

    /**
     * Writes √q ≤ ρ + move as q / r ≤ r with r = ρ + move, if the row is such a one and ρ > 0. That is smooth at q = 0 and as sparse as q,
     * where a norm beside a variable would need a hidden variable for each entry. Branch and bound gets the norm itself, which it knows to
     * be convex.
     */
    private boolean loosensRoot(Definition definition, Transcriber transcriber, Limits chosen, int side, int move) {
        int row = side / 2 - chosen.variables;
        int sum = tape.constraintSlot(row);
        int edge = Convexity.loneRoot(tape, sum);
        if (!decisions.isEmpty() || edge < 0 || Limits.outward(side) * tape.coefficient[edge] < 0) {
            return false;
        }
        double rest = tape.constant[sum];
        for (int e = tape.edgeStart[sum]; e < tape.edgeStart[sum + 1]; e++) {
            rest += e == edge ? 0 : tape.coefficient[e] * values.valueOf(tape.operand[e]);
        }
        double factor = tape.coefficient[edge];
        double radius = (chosen.bound(side) - rest) / factor;
        if (!(radius > 0)) {
            return false;
        }
        Graph graph = definition.graph;
        int widened = graph.add(graph.constant(radius), 1 / Math.abs(factor), move);
        int square = transcriber.nodeOf(tape.operand[tape.edgeStart[tape.operand[edge]]]);
        int excess = graph.add(graph.binary(Op.DIVIDE, square, widened), -1, widened);
        definition.constraints.nodes.set(row, graph.unary(Op.SCALE, excess, factor / 2));
        (factor > 0 ? definition.constraints.upper : definition.constraints.lower).set(row, 0);
        return true;
    }

    /** Gives a definition the variables, and writes what some slots need, with numbers for the parameters. */
    private Transcriber transcribe(Definition definition, IntList roots) {
        int[] inputs = new int[tape.sharedStart];
        for (int j = 0; j < tape.variableCount; j++) {
            Checkpoint.reach(j);
            inputs[j] = definition.variables.nodes.get(definition.addVariable(problem.variableName(j), Names.PLAIN));
        }
        for (int p = 0; p < parameters.length; p++) {
            inputs[tape.variableCount + p] = definition.graph.constant(parameters[p]);
        }
        Transcriber transcriber = new Transcriber(tape, definition.graph, inputs);
        under(roots).stream().filter(slot -> slot >= tape.sharedStart).forEach(transcriber::transcribe);
        return transcriber;
    }

    /** Returns some slots and all that they depend on. It empties the list. */
    private BitSet under(IntList pending) {
        BitSet found = new BitSet();
        while (pending.size() > 0) {
            int slot = pending.pop();
            found.set(slot);
            for (int e = tape.edgeStart[slot]; e < tape.edgeStart[slot + 1]; e++) {
                if (!found.get(tape.operand[e])) {
                    found.set(tape.operand[e]);
                    pending.add(tape.operand[e]);
                }
            }
        }
        return found;
    }

    /** Tests the matrix of a quadratic slot, or given its complement, the negative of that matrix. */
    private boolean isSemidefinite(int signedSlot) {
        int slot = signedSlot < 0 ? ~signedSlot : signedSlot;
        Definition definition = new Definition();
        IntList roots = new IntList(1);
        roots.add(slot);
        definition.objective = transcribe(definition, roots).nodeOf(slot);
        Tape quadratic = TapeCompiler.compile(definition);
        int[] places = new int[tape.variableCount];
        Arrays.fill(places, -1);
        int order = 0;
        for (int e = 0; e < quadratic.edgeStart[quadratic.size]; e++) {
            if (quadratic.operand[e] < places.length && places[quadratic.operand[e]] < 0) {
                places[quadratic.operand[e]] = order++;
            }
        }
        if (order > MOST_COUPLED_VARIABLES) {
            return false;
        }
        Sparsity pattern = quadratic.hessianPattern();
        double[] entries = new double[pattern.size()];
        quadratic.newEvaluator(new double[0]).hessian(signedSlot < 0 ? -1 : 1, new double[0], entries);
        double[][] lower = new double[order][];
        Arrays.setAll(lower, i -> new double[i + 1]);
        for (int k = 0; k < entries.length; k++) {
            int i = places[pattern.row(k)];
            int j = places[pattern.column(k)];
            lower[Math.max(i, j)][Math.min(i, j)] += entries[k];
        }
        return hasCholeskyFactor(lower);
    }

    /** Overwrites a lower triangle, by rows. A row of zeros, that of a linear variable, is passed over. */
    private static boolean hasCholeskyFactor(double[][] lower) {
        for (int i = 0; i < lower.length; i++) {
            Checkpoint.reach();
            double[] row = lower[i];
            row[i] *= 1 + SHIFT;
            for (int j = 0; j <= i; j++) {
                double[] earlier = lower[j];
                double rest = row[j];
                for (int k = 0; k < j; k++) {
                    rest -= row[k] * earlier[k];
                }
                row[j] = rest == 0 ? 0 : j < i ? rest / earlier[j] : Math.sqrt(rest);
            }
            if (!Double.isFinite(row[i])) {
                return false;
            }
        }
        return true;
    }
}
