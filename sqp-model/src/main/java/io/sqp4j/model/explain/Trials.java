package io.sqp4j.model.explain;

import io.sqp4j.EvaluationException;
import io.sqp4j.Iteration;
import io.sqp4j.Listener;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.SolveRequest;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.TreeSearch;
import io.sqp4j.spi.support.Checkpoint;
import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Solves one subject under other limits, and judges each answer by the subject's own functions. */
public final class Trials {
    /** What a solve says of its limits. */
    public enum Verdict {
        HOLDS,
        CONFLICTS,
        UNKNOWN
    }

    /**
     * The end of a trial.
     *
     * @param isProved whether the verdict needs no further solve to be believed
     * @param values the variables and then the rows, at the point that the verdict is about
     * @param result the last solve, unless the start already held
     */
    @SuppressWarnings("ArrayRecordComponent") // They are never compared.
    record Outcome(
            Verdict verdict,
            boolean isProved,
            double[] values,
            @Nullable Result result) {}

    /** A least violation that is smaller, in the rows' units, may be only what the solve has left. */
    private static final double LEAST_CLEAR_COST = 1e-6;

    /** The solver calls a violation of this many tolerances solved, at reduced accuracy. */
    private static final double REDUCED_ACCURACY = 10;

    /** The error of a row's value, relative to its size. */
    static final double ROUND_OFF = 16 * Math.ulp(1.0);

    /** A bound this far below a row's largest slope says nothing of the row's size. */
    private static final double TINY_BOUND = 1e-3;

    /** A multiplier is at most 1 in its row's unit, and one this small is what an interior method leaves of 0. */
    static final double IDLE = 1e-6;

    /** The shortest secant at a bound, as a fraction of its variable's range. A shorter one could be lost in round-off. */
    private static final double SHORTEST_SECANT = 1e-3;

    final Subject subject;
    final Limits original;
    final double[] start;

    private final double tolerance;
    private final BiFunction<Problem, Listener, Result> solve;
    private @Nullable Incidence incidence;
    private double @Nullable [] slopes;
    private @Nullable Status stop;

    /** The function solves each problem from its own start, within what is left of the limits on the whole work. */
    public Trials(Subject subject, Options options, BiFunction<Problem, Listener, Result> solve) {
        this.subject = subject;
        this.solve = solve;
        original = subject.limits();
        start = original.startOf(subject.problem());
        tolerance = options.get(Option.FEASIBILITY_TOLERANCE);
    }

    /** Returns trials that share a deadline. */
    public static Trials sharingTime(Subject subject, Solver solver, Deadline deadline) {
        // A violation is no sum of squares.
        Solver suited = solver.options().get(Option.HESSIAN) == Option.Hessian.GAUSS_NEWTON
                ? Solver.create(solver.options().with(Option.HESSIAN, Option.Hessian.AUTO))
                : solver;
        return new Trials(subject, solver.options(), (problem, listener) -> {
            double left = Math.max(deadline.secondsLeft(), Double.MIN_NORMAL);
            return suited.run(
                    problem, SolveRequest.cold().withListener(listener).withLimit(Option.TIME_LIMIT, left));
        });
    }

    /** Returns the time limit or the interruption that has ended the work, or null. */
    public @Nullable Status stop() {
        return stop;
    }

    void noteStop(Deadline.Reached reached) {
        stop = reached.status;
    }

    Incidence incidence() {
        if (incidence == null) {
            incidence = new Incidence(subject);
        }
        return incidence;
    }

    /** Returns the Jacobian at the start, or zeros if the problem has none there. */
    double[] slopes() {
        if (slopes == null) {
            double[] found = new double[incidence().entryCount()];
            try {
                if (found.length > 0 && subject.problem().derivatives().contains(Problem.Derivative.JACOBIAN)) {
                    subject.problem().jacobian(start, found);
                }
            } catch (EvaluationException undefined) {
                Arrays.fill(found, 0);
            }
            slopes = found;
        }
        return slopes;
    }

    /** Returns some limits with every row elastic, but the definitions. Each gives way in proportion to its size. */
    Limits withElasticRows(Limits limits) {
        Limits elastic = limits.copy();
        for (int row = 0; row < limits.rows; row++) {
            Checkpoint.reach(row);
            int item = limits.variables + row;
            for (int side = 2 * item; side < 2 * item + 2 && !incidence().isDefinition(row); side++) {
                if (limits.isFinite(side)) {
                    elastic.makeElastic(side, unitOf(side));
                }
            }
        }
        return elastic;
    }

    double unitOf(int side) {
        double steepest = 0;
        for (int entry : incidence().entriesOf(side / 2 - original.variables)) {
            double slope = Math.abs(slopes()[entry]);
            steepest = Double.isFinite(slope) ? Math.max(steepest, slope) : steepest;
        }
        double size = Math.abs(original.bound(side));
        return size > TINY_BOUND * steepest ? size : steepest > 0 ? steepest : 1;
    }

    /**
     * Minimises the violation of the elastic sides, and stops as soon as it is within the tolerance. Such a point is a proof only if it
     * violates nothing at all, since the certificate asks more of a row whose terms are tiny.
     */
    Outcome leastViolation(Limits limits, double[] from) {
        Witness witness = new Witness(limits);
        if (witness.accepts(limits.inside(from))) {
            return new Outcome(Verdict.HOLDS, !isViolated(limits, witness.values, 0), witness.values, null);
        }
        Result result = run(elastic(limits, from), witness);
        if (witness.holds || (hasPoint(result) && witness.accepts(result.point()))) {
            return new Outcome(Verdict.HOLDS, !isViolated(limits, witness.values, 0), witness.values, result);
        }
        boolean isClear = result.status().isSolved()
                && result.objective() > LEAST_CLEAR_COST
                && isViolated(limits, witness.values, REDUCED_ACCURACY);
        boolean isProved = isClear
                && result.status() == Status.OPTIMAL
                && subject.isConvex(limits)
                && FarkasCheck.proves(this, limits, witness.values, result.multipliers());
        return new Outcome(isClear ? Verdict.CONFLICTS : Verdict.UNKNOWN, isProved, witness.values, result);
    }

    /** Seeks a point within rigid limits, with all the solver's attempts, and with the decisions. */
    Outcome feasibility(Limits limits, double[] from, int mostSteps) {
        return outcomeOf(limits, run(elastic(limits, from), iteration -> iteration.number() < mostSteps));
    }

    /** Solves the problem as its user would under rigid limits, with its own objective and start. */
    Outcome asStated(Limits limits, int mostSteps) {
        return outcomeOf(limits, run(subject.within(limits), iteration -> iteration.number() < mostSteps));
    }

    private Outcome outcomeOf(Limits limits, Result result) {
        double[] values = valuesAt(hasPoint(result) ? result.point() : limits.inside(start));
        if (isFeasible(result)) {
            return new Outcome(Verdict.HOLDS, result.status() != Status.REDUCED_ACCURACY, values, result);
        }
        boolean isProved = result.treeSearch()
                .map(TreeSearch::isProved)
                .orElseGet(() -> limits.bindsOnlyLinearRowsOf(subject.problem()));
        return result.status() == Status.INFEASIBLE
                ? new Outcome(Verdict.CONFLICTS, isProved, values, result)
                : new Outcome(Verdict.UNKNOWN, false, values, result);
    }

    /** Returns whether a solve says that some point meets its constraints. */
    public static boolean isFeasible(Result result) {
        return result.status().isSolved() || result.status() == Status.FEASIBLE || result.status() == Status.UNBOUNDED;
    }

    /** Returns the elastic problem, with each slack at its side's violation. */
    Problem elastic(Limits limits, double[] from) {
        double[] values = valuesAt(limits.inside(from));
        int[] sides = limits.elasticSides();
        double[] lifted = Arrays.copyOf(values, limits.variables + sides.length);
        for (int k = 0; k < sides.length; k++) {
            double slack = limits.excess(sides[k], values[sides[k] / 2]) / limits.unit(sides[k]);
            lifted[limits.variables + k] = Double.isFinite(slack) ? slack : 0;
        }
        return subject.elastic(limits, lifted);
    }

    Result run(Problem problem, Listener listener) {
        Result result = solve.apply(problem, listener);
        if (result.status() == Status.TIME_LIMIT || Thread.currentThread().isInterrupted()) {
            stop = result.status() == Status.TIME_LIMIT ? Status.TIME_LIMIT : Status.CANCELLED;
        }
        return result;
    }

    /** Returns the part that a side has in an elastic solve's proof: its multiplier, relative to the largest of its kind. 0 is none. */
    IntToDoubleFunction shares(Outcome outcome) {
        Result result = elasticSolveOf(outcome);
        if (result == null) {
            return side -> 1;
        }
        double[] ofRows = result.multipliers();
        double[] ofBounds = result.boundMultipliers();
        double largest = Arrays.stream(ofBounds, 0, original.variables)
                .map(Math::abs)
                .max()
                .orElse(0);
        return side -> {
            int item = side / 2;
            double multiplier = item < original.variables
                    ? ofBounds[item] / largest
                    : ofRows[item - original.variables] * unitOf(side);
            double share = original.isEquality(item) ? Math.abs(multiplier) : -Limits.outward(side) * multiplier;
            return share > IDLE ? share : 0;
        };
    }

    /**
     * Returns whether a conflict is shown to stand without a variable's bound, by calls within the bounds alone. The rows, weighted by their
     * multipliers, sum to one that no point meets (Farkas). The bound is idle if that sum comes no nearer to holding on the way to it.
     * The change is measured against its own terms, so no unit matters. A fixed variable cannot be moved, and is never shown idle.
     */
    boolean isIdle(Outcome conflict, int side) {
        Result result = elasticSolveOf(conflict);
        int j = side / 2;
        if (result == null || original.isEquality(j)) {
            return false;
        }
        Checkpoint.reach();
        double[] x = Arrays.copyOf(conflict.values(), original.variables);
        double bound = original.bound(side);
        double range = original.upper(j) - original.lower(j);
        double shortest = SHORTEST_SECANT * (Double.isFinite(range) ? range : Math.max(1, Math.abs(bound)));
        if (Math.abs(x[j] - bound) < shortest) {
            x[j] = bound - Limits.outward(side) * shortest;
        }
        double[] inner = valuesAt(original.inside(x));
        x[j] = bound;
        double[] outer = valuesAt(original.inside(x));
        double[] multipliers = result.multipliers();
        double gain = 0;
        double terms = 0;
        for (int row = 0; row < original.rows; row++) {
            int item = original.variables + row;
            double term = multipliers[row] == 0 ? 0 : multipliers[row] * (outer[item] - inner[item]);
            gain += term;
            terms += Math.abs(term);
        }
        return Double.isFinite(terms) && gain <= IDLE * terms;
    }

    /** Returns an outcome's solve if that had slacks, so that its multipliers say something, or else null. */
    private @Nullable Result elasticSolveOf(Outcome outcome) {
        Result result = outcome.result();
        return result == null || result.point().length == original.variables ? null : result;
    }

    /** Returns the first variables of a point, and then the rows there. Undefined rows are NaN. */
    double[] valuesAt(double[] point) {
        double[] x = Arrays.copyOf(point, original.variables);
        double[] rows = new double[original.rows];
        try {
            if (rows.length > 0) {
                subject.problem().constraints(x, rows);
            }
        } catch (EvaluationException undefined) {
            Arrays.fill(rows, Double.NaN);
        }
        double[] values = Arrays.copyOf(x, original.items());
        System.arraycopy(rows, 0, values, x.length, rows.length);
        return values;
    }

    /** Returns whether a value lies beyond a side by more than so many tolerances, or is undefined. */
    boolean isViolated(Limits limits, int side, double value, double tolerances) {
        return limits.isFinite(side)
                && !(limits.excess(side, value) <= tolerances * (tolerance + ROUND_OFF * Math.abs(limits.bound(side))));
    }

    private boolean isViolated(Limits limits, double[] values, double tolerances) {
        return IntStream.range(0, 2 * values.length)
                .anyMatch(side -> isViolated(limits, side, values[side / 2], tolerances));
    }

    private static boolean hasPoint(Result result) {
        return !Double.isNaN(result.objective());
    }

    /** Watches for a point that meets some limits. An interior method has one long before its slacks reach 0. */
    private final class Witness implements Listener {
        private final Limits limits;
        double[] values = {};
        boolean holds;

        Witness(Limits limits) {
            this.limits = limits;
        }

        boolean accepts(double[] point) {
            values = valuesAt(point);
            holds = !isViolated(limits, values, 1);
            return holds;
        }

        @Override
        public boolean onIteration(Iteration iteration) {
            return !holds && !accepts(iteration.point());
        }
    }
}
