package io.sqp4j.core.search;

import io.sqp4j.SolveRequest.Effort;
import io.sqp4j.Status;
import io.sqp4j.core.certificate.Ending;
import io.sqp4j.core.loop.Opening;
import io.sqp4j.core.problem.Evaluator;
import org.jspecify.annotations.Nullable;

/**
 * The condition of each {@link Attempt}. Long early steps or a stale warm start often lead into a dead end, so another attempt
 * is worth the time before giving up.
 */
record Schedule(Evaluator evaluator, BarrierUse barrier) {
    private static final Attempt[] TABLE = Attempt.values();

    /** Returns the attempt that a cold solve begins with. */
    Attempt first() {
        return barrier == BarrierUse.FIRST ? Attempt.BARRIER : Attempt.ACTIVE_SET;
    }

    /** Returns the attempt to follow one that has ended after so many iterations of the solve, or null if its ending stands. */
    @Nullable
    Attempt after(Attempt attempt, int repeats, Ending ending, long iterations, Effort effort, boolean isFar) {
        Status status = ending.status();
        // A linear constraint's violation is convex, so its local minimum is the global one.
        boolean isLocalTrap = (status == Status.STALLED && !ending.blamesProblem())
                || (status == Status.EVALUATION_ERROR && iterations > 0)
                || (status == Status.INFEASIBLE && !evaluator.structure.hasLinearConstraintsOnly);
        if (attempt == Attempt.WARM_START) {
            return (isLocalTrap || status == Status.EVALUATION_ERROR) && effort != Effort.NONE ? first() : null;
        }
        if (ending.hasDrifted() && attempt != Attempt.FEASIBILITY_FIRST) {
            return Attempt.FEASIBILITY_FIRST;
        }
        // Lengths in proportion to a far point or a large unit take a smooth function's features for kinks or noise.
        boolean isMisjudged = isFar && status == Status.STALLED && !ending.isRunningAway();
        for (Attempt next : TABLE) {
            if ((isLocalTrap || (isMisjudged && next == Attempt.START_AS_ORIGIN))
                    && (next.compareTo(attempt) > 0
                            || (next == attempt && next == Attempt.CENTRAL_BARRIER && repeats == 0))
                    && isWorth(next, ending, effort)
                    && allows(next)) {
                return next;
            }
        }
        return null;
    }

    Opening openingOf(Attempt attempt) {
        return attempt.compareTo(Attempt.ACTIVE_SET) <= 0 && barrier == BarrierUse.NEVER
                ? Opening.ACTIVE_SET
                : attempt.opening;
    }

    boolean allows(Attempt attempt) {
        return (barrier != BarrierUse.NEVER || !attempt.usesBarrier()) && evaluator.trace.isOn(attempt.rule);
    }

    /** The change-over to the barrier step is no further attempt to the user, since the first has not failed. */
    private static boolean isWorth(Attempt next, Ending ending, Effort effort) {
        return effort == Effort.FULL || ending.isTooCostly() || (effort == Effort.LITTLE && next == Attempt.BARRIER);
    }
}
