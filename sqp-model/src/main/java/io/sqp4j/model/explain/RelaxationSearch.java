package io.sqp4j.model.explain;

import io.sqp4j.Result;
import io.sqp4j.Status;
import io.sqp4j.TreeSearch;
import org.jspecify.annotations.Nullable;

/** Finds the least weighted move of the elastic sides that makes a problem feasible, and then the best point of that problem. */
public final class RelaxationSearch {
    /**
     * At the least move the feasible set has no interior, and a curved row then has no multiplier. So each move is lengthened, by the
     * first of these fractions with which the problem solves.
     */
    private static final double[] MARGINS = {1e-5, 1e-4, 1e-3};

    private final Trials trials;
    private final Result least;
    private final boolean isProved;

    private Limits relaxed;
    private @Nullable Result best;

    /** The limits are the subject's own, with a unit of 1 / weight on each side that may move. */
    public RelaxationSearch(Trials trials, Limits negotiable) {
        this.trials = trials;
        relaxed = trials.original;
        least = trials.run(trials.elastic(negotiable, trials.start), iteration -> true);
        boolean isDecided = least.status() == Status.OPTIMAL || least.status() == Status.INFEASIBLE;
        isProved = least.treeSearch()
                .map(TreeSearch::isProved)
                .orElseGet(() -> isDecided && trials.subject.isConvex(negotiable));
        if (isFound(least)) {
            findBest(negotiable, trials.valuesAt(least.point()));
        }
    }

    /** Returns the solve that minimised the moves. */
    public Result least() {
        return least;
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

    private void findBest(Limits negotiable, double[] values) {
        for (double margin : MARGINS) {
            relaxed = trials.original.copy();
            for (int side : negotiable.elasticSides()) {
                double excess = negotiable.excess(side, values[side / 2]);
                if (trials.isViolated(negotiable, side, values[side / 2], 1)) {
                    relaxed.set(side, relaxed.bound(side) + Limits.outward(side) * excess * (1 + margin));
                }
            }
            Result result = trials.run(trials.subject.within(relaxed), iteration -> true);
            best = result;
            if (isFound(result) || result.status() == Status.UNBOUNDED || trials.stop() != null) {
                return;
            }
        }
    }

    private static boolean isFound(Result result) {
        return result.status().isSolved() || result.status() == Status.FEASIBLE;
    }
}
