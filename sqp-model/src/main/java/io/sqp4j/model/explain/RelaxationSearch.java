package io.sqp4j.model.explain;

import io.sqp4j.Result;
import io.sqp4j.Status;
import io.sqp4j.TreeSearch;
import java.util.stream.IntStream;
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

    private Status status;
    private boolean isProved;
    private Limits relaxed;
    private @Nullable Result best;

    /** The limits are the subject's own, with a unit of 1 / weight on each side that may move. */
    public RelaxationSearch(Trials trials, Limits negotiable) {
        this.trials = trials;
        relaxed = trials.original;
        least = trials.run(trials.elastic(negotiable, trials.start), iteration -> true);
        status = least.status();
        boolean isDecided = status == Status.OPTIMAL || status == Status.INFEASIBLE;
        isProved = least.treeSearch()
                .map(TreeSearch::isProved)
                .orElseGet(() -> isDecided && trials.subject.isConvex(negotiable));
        // The least move may be only a local one, or what its solve has left of 0. So the plain solve says whether any
        // is needed.
        Result plain = solveRelaxed();
        if (Trials.isFeasible(plain)) {
            status = Status.OPTIMAL;
            isProved = true;
            best = plain;
        } else if (Trials.isFeasible(least)) {
            best = plain;
            findBest(negotiable, plain);
        }
    }

    /** Returns how the search for the least move ended. */
    public Status status() {
        return status;
    }

    /** Returns that in words, if no relaxation was found. */
    public String reason() {
        return least.message();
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

    private void findBest(Limits negotiable, Result plain) {
        double[] values = trials.valuesAt(least.point());
        int[] sides = violated(negotiable, values, 1);
        if (sides.length == 0 && isProved && plain.status() == Status.INFEASIBLE) {
            // A row of tiny terms can fail by less than the tolerance.
            sides = violated(negotiable, values, 0);
        }
        for (int k = 0; k < MARGINS.length && sides.length > 0; k++) {
            relaxed = trials.original.copy();
            for (int side : sides) {
                double excess = negotiable.excess(side, values[side / 2]);
                relaxed.set(side, relaxed.bound(side) + Limits.outward(side) * excess * (1 + MARGINS[k]));
            }
            Result result = solveRelaxed();
            best = result;
            if (Trials.isFeasible(result) || trials.stop() != null) {
                return;
            }
        }
    }

    private int[] violated(Limits negotiable, double[] values, double tolerances) {
        return IntStream.of(negotiable.elasticSides())
                .filter(side -> trials.isViolated(negotiable, side, values[side / 2], tolerances))
                .toArray();
    }

    private Result solveRelaxed() {
        return trials.run(trials.subject.within(relaxed), iteration -> true);
    }
}
