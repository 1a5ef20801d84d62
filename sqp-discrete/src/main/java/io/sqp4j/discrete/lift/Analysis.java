package io.sqp4j.discrete.lift;

import io.sqp4j.Decision;
import io.sqp4j.Problem;
import io.sqp4j.Status;
import io.sqp4j.discrete.form.Formulation;
import io.sqp4j.discrete.form.Interval;
import io.sqp4j.discrete.form.Linear;
import io.sqp4j.discrete.form.Probing;
import io.sqp4j.discrete.form.Row;
import io.sqp4j.spi.support.ModelAlgebra;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A problem's formulation, with what was learnt in making it. Nothing changes it, so threads share it. */
public final class Analysis {
    /** Beyond so many entries that factoring has made, a simplex iteration costs as much as an SQP step. */
    private static final int MOST_DEFINED_ENTRIES = 200_000;

    public final Statement statement;
    public final Formulation form;
    public final Switches switches;

    /** By constraint, its function if that is linear. */
    public final @Nullable Linear[] linearRows;

    /** Whether the formulation has all the functions, so that linear programs can bound the objective. */
    public final boolean hasLinearRelaxation;

    public final boolean isShownConvex;

    /** Whether propagation alone has shown that no point is feasible. */
    public final boolean isInfeasible;

    /** A number of which the objective, less its constant, is always a whole multiple; or 0. */
    public final double objectiveStep;

    /** The least objective that the bounds of its terms allow, or -∞. */
    public final double objectiveFloor;

    /** Analyses a problem, with or without its nonlinear functions. */
    public Analysis(Statement statement, boolean readsAlgebra, double tolerance, BooleanSupplier mustStop) {
        this.statement = statement;
        form = new Formulation(tolerance);
        for (int j = 0; j < statement.variables; j++) {
            form.addColumn(new Interval(statement.lower[j], statement.upper[j]), false);
        }
        for (Decision decision : statement.decisions) {
            if (decision.kind() == Decision.Kind.MULTIPLE && decision.size() == 1) {
                form.makeInteger(decision.variables()[0]);
            }
        }
        linearRows = statement.linearRows();
        @Nullable Linear[] bodies = linearRows.clone();
        boolean isLinear = statement.problem.objectiveShape() == Problem.Shape.LINEAR;
        for (int i = 0; i < bodies.length; i++) {
            Linear body = bodies[i];
            isLinear &= body != null;
            if (body != null) {
                form.addRow(body, statement.lower[statement.variables + i], statement.upper[statement.variables + i]);
            }
        }
        boolean isFeasible = form.tighten();
        ModelAlgebra algebra = readsAlgebra ? statement.algebra : null;
        Lifting lifting = algebra == null ? null : lift(algebra, bodies);
        Linear objective = form.objective;
        form.objective = substituted(objective);
        isFeasible = isFeasible && (lifting == null || form.tighten());
        switches = new Switches(statement, form, bodies);
        isInfeasible = !(isFeasible
                && form.rows.stream().allMatch(this::hasWholeSolution)
                && form.tighten()
                && (lifting == null || Probing.strengthen(form, mustStop)));
        Linear[] functions = new Linear[lifting == null ? 0 : bodies.length];
        Arrays.setAll(functions, i -> Objects.requireNonNull(bodies[i]));
        isShownConvex =
                lifting == null ? isLinear : new Curvature(form, statement, objective, functions).analyse(lifting);
        hasLinearRelaxation = lifting != null && definedEntries() <= MOST_DEFINED_ENTRIES;
        objectiveStep = lifting == null ? 0 : stepOf(form.objective);
        objectiveFloor = lifting == null
                ? Double.NEGATIVE_INFINITY
                : form.objective.over(form.lower, form.upper).lower();
    }

    /**
     * Returns whether the user's own functions are convex between the integers too. The formulation can be convex where they are not,
     * since it takes a function of a binary for its secant, and bounds from integrality.
     */
    public boolean isConvexAsWritten(BooleanSupplier mustStop) {
        return isShownConvex
                && new Analysis(new Statement(statement.problem, List.of()), true, form.tolerance, mustStop)
                        .isShownConvex;
    }

    /** Returns the status of a continuous solve, which can take a long way for an endless one where the objective has a floor. */
    public Status checked(Status status) {
        return (status == Status.UNBOUNDED && Double.isFinite(objectiveFloor)) ? Status.STALLED : status;
    }

    private Lifting lift(ModelAlgebra algebra, @Nullable Linear[] bodies) {
        Symbols symbols = new Symbols(form);
        List<Linear> functions = algebra.read(symbols);
        Lifting lifting = new Lifting(symbols, form);
        for (int i = 0; i < bodies.length; i++) {
            if (bodies[i] == null) {
                Linear body = lifting.liftFunction(functions.get(i));
                bodies[i] = body;
                form.addRow(body, statement.lower[statement.variables + i], statement.upper[statement.variables + i]);
            }
        }
        form.objective = lifting.liftFunction(functions.get(bodies.length)).times(statement.sign);
        return lifting;
    }

    /** Modelling tools write min t subject to t = f(x). With f for t, the objective shows its scale and its steps. */
    private Linear substituted(Linear objective) {
        if (objective.size() != 1 || objective.indices[0] >= statement.variables) {
            return objective;
        }
        int j = objective.indices[0];
        List<Row> uses = new ArrayList<>(form.rows);
        uses.removeIf(row -> row.terms().coefficientOf(j) == 0);
        if (uses.size() != 1 || uses.get(0).lower() != uses.get(0).upper() || form.isInteger[j]) {
            return objective;
        }
        Linear zero = uses.get(0).terms().plus(-uses.get(0).lower());
        return objective.plus(-objective.values[0], zero.dividedBy(zero.coefficientOf(j)));
    }

    /** A row such as 2x - 2y = 1 has none, and without bounds no branching would ever show that. */
    private boolean hasWholeSolution(Row row) {
        double step = row.lower() == row.upper() ? stepOf(row.terms()) : 0;
        return step == 0
                || Math.abs(Math.IEEEremainder(row.lower(), step)) <= form.tolerance + 1e-14 * Math.abs(row.lower());
    }

    private long definedEntries() {
        long count = 0;
        for (Linear definition : form.definitions.values()) {
            count += definition.size();
        }
        return count;
    }

    /** Returns the greatest common divisor of coefficients with a few decimals, if all their columns are integers. */
    private double stepOf(Linear terms) {
        double unit = 1e-4;
        long divisor = 0;
        for (int k = 0; k < terms.size(); k++) {
            double units = Math.abs(terms.values[k]) / unit;
            if (!form.isInteger[terms.indices[k]]
                    || units > 1e12
                    || Math.abs(units - Math.rint(units)) > 1e-14 * units) {
                return 0;
            }
            divisor = BigInteger.valueOf(divisor)
                    .gcd(BigInteger.valueOf(Math.round(units)))
                    .longValue();
        }
        return divisor * unit;
    }
}
