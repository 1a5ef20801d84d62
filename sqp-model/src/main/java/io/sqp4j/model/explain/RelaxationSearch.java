package io.sqp4j.model.explain;

import io.sqp4j.EvaluationException;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Status;
import io.sqp4j.TreeSearch;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the least weighted move of the elastic sides that makes a problem feasible, and then the best point of that problem. The
 * elastic solve only proposes a move: it knows neither the objective nor every domain. The relaxed problem itself must bear it out.
 */
public final class RelaxationSearch {
    /**
     * At the least move the feasible set has no interior, and a curved row then has no multiplier. So each move is lengthened, by the
     * first of these fractions with which the problem solves.
     */
    private static final double[] MARGINS = {1e-5, 1e-4, 1e-3};

    /** A move within the tolerance that is also this small beside its bound is only what the solve has left of 0. */
    private static final double SPECK = 1e-9;

    private final Trials trials;

    private Status status;
    private String reason;
    private boolean isProved;
    private Limits relaxed;
    private @Nullable Result best;

    /** The limits are the subject's own, with a unit of 1 / weight on each side that may move. */
    public RelaxationSearch(Trials trials, Limits negotiable) {
        this.trials = trials;
        relaxed = trials.original;
        Result least = trials.run(trials.elastic(negotiable, trials.start), iteration -> true);
        status = least.status();
        reason = least.message();
        boolean isDecided = status == Status.OPTIMAL || status == Status.INFEASIBLE;
        isProved = least.treeSearch()
                .map(TreeSearch::isProved)
                .orElseGet(() -> isDecided && trials.subject.isConvex(negotiable));
        // The least move may be only a local one, or what its solve has left of 0. So the plain solve says whether any
        // is needed.
        Result plain = solveWithin(trials.original);
        if (Trials.isFeasible(plain)) {
            status = Status.OPTIMAL;
            isProved = true;
            best = plain;
        } else if (Trials.isFeasible(least)) {
            confirm(negotiable, trials.valuesAt(least.point()), plain);
        }
    }

    /** Returns how the search for the least move ended. */
    public Status status() {
        return status;
    }

    /** Returns that in words, if no relaxation was found. */
    public String reason() {
        return reason;
    }

    public boolean isProved() {
        return isProved;
    }

    /** Returns the bounds after the moves. */
    public Limits relaxed() {
        return relaxed;
    }

    /** Returns the solve of the relaxed problem, or null if there is no relaxation. */
    public @Nullable Result best() {
        return best;
    }

    /**
     * Moves the bounds out to the elastic solve's point, until the problem solves. Moves within the tolerance are mostly noise, so they
     * are first left out. But a row of tiny terms can fail by less than the tolerance, and then needs its own.
     */
    private void confirm(Limits negotiable, double[] values, Result plain) {
        int[] all = IntStream.of(negotiable.elasticSides())
                .filter(side -> isMove(side, values[side / 2]))
                .toArray();
        int[] clear = IntStream.of(all)
                .filter(side -> trials.isViolated(negotiable, side, values[side / 2], 1))
                .toArray();
        List<int[]> choices = clear.length == all.length ? List.of(all) : List.of(clear, all);
        Result last = plain;
        for (double margin : MARGINS) {
            for (int[] sides : choices) {
                if (sides.length > 0 && trials.stop() == null) {
                    Limits limits = moved(sides, values, margin);
                    last = solveWithin(limits);
                    if (Trials.isFeasible(last)) {
                        accept(limits, last);
                        return;
                    }
                    // A limit or a hard objective leaves feasibility open, and the elastic solve's point then shows it.
                    if (sides.length == all.length && isWitness(values, last)) {
                        accept(limits, last);
                    }
                }
            }
        }
        if (all.length == 0 && isWitness(values, plain)) {
            accept(trials.original, plain);
        }
        if (best == null) {
            reject(values, last);
        }
    }

    private boolean isMove(int side, double value) {
        Limits limits = trials.original;
        return Double.isFinite(value)
                && (trials.isViolated(limits, side, value, 1)
                        || limits.excess(side, value) > SPECK * Math.abs(limits.bound(side)));
    }

    private Limits moved(int[] sides, double[] values, double margin) {
        Limits limits = trials.original.copy();
        for (int side : sides) {
            double excess = limits.excess(side, values[side / 2]);
            limits.set(side, limits.bound(side) + Limits.outward(side) * excess * (1 + margin));
        }
        return limits;
    }

    /** Returns whether the elastic solve's point stands for a solve that has found no solution. */
    private boolean isWitness(double[] values, Result solve) {
        return solve.status() != Status.INFEASIBLE && undefinedAt(values) == null;
    }

    private void accept(Limits limits, Result solve) {
        relaxed = limits;
        best = solve;
    }

    private void reject(double[] values, Result last) {
        isProved = false;
        String undefined = undefinedAt(values);
        Status stop = trials.stop();
        if (stop != null) {
            status = stop;
            reason = Deadline.inWords(stop);
        } else if (undefined != null) {
            status = Status.EVALUATION_ERROR;
            reason = "The search for the least move ended where " + undefined + " is undefined.";
        } else {
            status = Status.STALLED;
            reason =
                    "A point seems to meet the constraints after the least move, if any, but a solve does not bear that"
                            + " out. They may be nearly dependent, or badly scaled. That solve said: " + last.message();
        }
    }

    /** Names a function that has no value at a point, or returns null. */
    private @Nullable String undefinedAt(double[] values) {
        Problem problem = trials.subject.problem();
        int variables = trials.original.variables;
        for (int item = variables; item < values.length; item++) {
            if (!Double.isFinite(values[item])) {
                return "constraint " + problem.constraintName(item - variables);
            }
        }
        try {
            return Double.isFinite(problem.objective(Arrays.copyOf(values, variables))) ? null : "the objective";
        } catch (EvaluationException undefined) {
            return "the objective";
        }
    }

    private Result solveWithin(Limits limits) {
        return trials.run(trials.subject.within(limits), iteration -> true);
    }
}
