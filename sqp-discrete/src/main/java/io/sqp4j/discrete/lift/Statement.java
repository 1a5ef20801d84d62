package io.sqp4j.discrete.lift;

import io.sqp4j.Decision;
import io.sqp4j.EvaluationException;
import io.sqp4j.InvalidProblemException;
import io.sqp4j.Problem;
import io.sqp4j.Sparsity;
import io.sqp4j.discrete.form.Linear;
import io.sqp4j.spi.support.Checkpoint;
import io.sqp4j.spi.support.ModelAlgebra;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** What a problem states for one solve. Bounds are those of the variables and then of the constraints. Others only read them. */
public final class Statement {
    /** Modelling tools write this for an absent bound, and the solver takes it so. */
    private static final double AS_GOOD_AS_INFINITE = 1e20;

    public final Problem problem;
    public final List<Decision> decisions;
    public final int variables;
    public final int constraints;

    /** 1 to minimise and -1 to maximise. The search minimises the objective times this. */
    public final double sign;

    public final double[] lower;
    public final double[] upper;

    /** Null unless the problem is a model. A wrapper may change what it wraps, so its model's expressions prove nothing. */
    public final @Nullable ModelAlgebra algebra;

    @SuppressWarnings("ReferenceEquality") // A problem that offers itself wraps nothing.
    public Statement(Problem problem, List<Decision> decisions) {
        this.problem = problem;
        this.decisions = decisions;
        variables = problem.variableCount();
        constraints = problem.constraintCount();
        if (variables < 0 || constraints < 0) {
            throw new InvalidProblemException("the problem has " + variables + " variables and " + constraints
                    + " constraints; neither count can be negative");
        }
        sign = problem.sense() == Problem.Sense.MAXIMIZE ? -1 : 1;
        algebra = problem.capability(ModelAlgebra.class)
                .filter(offered -> offered.owner() == problem)
                .orElse(null);
        lower = new double[variables + constraints];
        upper = new double[variables + constraints];
        readBounds(0, variables, problem::variableBounds);
        readBounds(variables, constraints, problem::constraintBounds);
        for (Decision decision : decisions) {
            for (int j : decision.variables()) {
                requireIndex("variable", j, variables);
            }
            requireIndex("constraint", decision.constraint(), constraints);
        }
    }

    /** Returns, by variable, whether some decision names it. */
    boolean[] decidedVariables() {
        boolean[] isNamed = new boolean[variables];
        for (Decision decision : decisions) {
            for (int j : decision.variables()) {
                isNamed[j] = true;
            }
        }
        return isNamed;
    }

    public boolean hasOnlyComplementarity() {
        return decisions.stream().allMatch(decision -> decision.kind() == Decision.Kind.COMPLEMENTARITY);
    }

    /** Refuses a point of another length, or one that is not finite. */
    public void requirePoint(String what, double[] x) {
        if (x.length != variables) {
            throw new InvalidProblemException(
                    "the " + what + " has length " + x.length + ", but the problem has " + variables + " variables");
        }
        for (int j = 0; j < variables; j++) {
            if (!Double.isFinite(x[j])) {
                throw new InvalidProblemException("the " + what + " has " + x[j] + " for variable "
                        + problem.variableName(j) + "; it must be finite");
            }
        }
    }

    /** Returns a point moved into the bounds. */
    public double[] inside(double[] x) {
        double[] moved = new double[variables];
        Arrays.setAll(moved, j -> Math.max(lower[j], Math.min(x[j], upper[j])));
        return moved;
    }

    /** Returns the constraints at a point within the bounds; NaN where the problem refuses it. */
    public double[] constraintsAt(double[] x) {
        double[] values = new double[constraints];
        try {
            if (constraints > 0) {
                problem.constraints(x, values);
            }
        } catch (EvaluationException undefined) {
            Arrays.fill(values, Double.NaN);
        }
        return values;
    }

    /** Returns each constraint that is promised to be linear and has derivatives, and null for the others. */
    public @Nullable Linear[] linearRows() {
        @Nullable Linear[] rows = new Linear[constraints];
        Linear.@Nullable Builder[] builders = new Linear.Builder[constraints];
        boolean hasAny = false;
        for (int i = 0; i < constraints; i++) {
            builders[i] = problem.constraintShape(i) == Problem.Shape.LINEAR ? new Linear.Builder() : null;
            hasAny |= builders[i] != null;
        }
        if (!hasAny || !problem.derivatives().contains(Problem.Derivative.JACOBIAN)) {
            return rows;
        }
        double[] x = inside(new double[variables]);
        double[] values = constraintsAt(x);
        Sparsity pattern = problem.jacobianPattern();
        double[] entries = new double[pattern == null ? Math.multiplyExact(variables, constraints) : pattern.size()];
        try {
            problem.jacobian(x, entries);
        } catch (EvaluationException undefined) {
            return rows;
        }
        for (int k = 0; k < entries.length; k++) {
            Checkpoint.reach(k);
            int i = pattern == null ? k / variables : pattern.row(k);
            int j = pattern == null ? k % variables : pattern.column(k);
            if (i < 0 || i >= constraints || j < 0 || j >= variables) {
                throw new InvalidProblemException("entry " + k + " of the Jacobian's pattern, (" + i + ", " + j
                        + "), is outside the matrix of " + constraints + " by " + variables);
            }
            Linear.Builder builder = builders[i];
            if (builder != null && entries[k] != 0) {
                builder.add(entries[k], j);
            }
        }
        for (int i = 0; i < constraints; i++) {
            Checkpoint.reach(i);
            Linear.Builder builder = builders[i];
            Linear terms = builder == null ? null : builder.build();
            Linear row = terms == null ? null : terms.plus(values[i] - terms.at(x));
            rows[i] = row != null && row.isFinite() ? row : null;
        }
        return rows;
    }

    private void readBounds(int from, int count, BiConsumer<double[], double[]> source) {
        double[] low = new double[count];
        double[] high = new double[count];
        Arrays.fill(low, Double.NEGATIVE_INFINITY);
        Arrays.fill(high, Double.POSITIVE_INFINITY);
        source.accept(low, high);
        for (int k = 0; k < count; k++) {
            if (!(low[k] <= high[k] && low[k] < Double.POSITIVE_INFINITY && high[k] > Double.NEGATIVE_INFINITY)) {
                String owner = from + k < variables
                        ? "variable " + problem.variableName(k)
                        : "constraint " + problem.constraintName(k);
                throw new InvalidProblemException(owner + " has lower bound " + low[k] + " and upper bound " + high[k]
                        + ": no number lies between them");
            }
            lower[from + k] = low[k] <= -AS_GOOD_AS_INFINITE ? Double.NEGATIVE_INFINITY : low[k];
            upper[from + k] = high[k] >= AS_GOOD_AS_INFINITE ? Double.POSITIVE_INFINITY : high[k];
        }
    }

    private static void requireIndex(String kind, int index, int count) {
        if (index >= count) {
            throw new InvalidProblemException(
                    "a decision names " + kind + " " + index + ", but the problem has " + count + " " + kind + "s");
        }
    }
}
