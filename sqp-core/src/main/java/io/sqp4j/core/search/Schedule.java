package io.sqp4j.core.search;

import io.sqp4j.SolveRequest.Effort;
import io.sqp4j.Status;
import io.sqp4j.core.certificate.Ending;
import io.sqp4j.core.problem.Evaluator;
import org.jspecify.annotations.Nullable;

/**
 * The condition of each {@link Attempt}. Long early steps or a stale warm start often lead into a dead end, so another attempt
 * is worth the time before giving up.
 */
final class Schedule {
    private static final Attempt[] TABLE = Attempt.values();

    /** The long shots are worth it only if the solve has taken no more iterations than this. */
    private static final int MOST_ITERATIONS_TO_GO_ON = 2000;

    /** Bilinear rows have many local minima of their violation, and a point elsewhere in the box often misses them. */
    private static final int MOST_SCATTERED_STARTS = 3;

    private final Evaluator evaluator;
    private final BarrierUse barrier;
    private boolean activeSetHasEnded;
    private int scatteredStarts;

    Schedule(Evaluator evaluator, BarrierUse barrier) {
        this.evaluator = evaluator;
        this.barrier = barrier;
    }

    /** Returns the attempt that a cold solve begins with. */
    Attempt first() {
        activeSetHasEnded = false;
        scatteredStarts = 0;
        return switch (barrier) {
            case NEVER -> Attempt.ACTIVE_SET_ONLY;
            case IN_RESERVE -> Attempt.ACTIVE_SET;
            case FIRST -> Attempt.BARRIER;
        };
    }

    /** Returns the number of the latest scattered start, from 1. */
    int scatteredStarts() {
        return scatteredStarts;
    }

    /** Returns the attempt to follow one that has ended after so many iterations of the solve, or null if its ending stands. */
    @Nullable
    Attempt after(Attempt attempt, Ending ending, long iterations, Effort effort, boolean startsFar) {
        Status status = ending.status();
        // A linear constraint's violation is convex, so its local minimum is the global one.
        boolean isLocalTrap = (status == Status.STALLED && !ending.blamesProblem())
                || (status == Status.EVALUATION_ERROR && iterations > 0)
                || (status == Status.INFEASIBLE && !evaluator.structure.hasLinearConstraintsOnly);
        if (attempt.isWarm()) {
            return (isLocalTrap || status == Status.EVALUATION_ERROR) && effort != Effort.NONE ? first() : null;
        }
        if (attempt == Attempt.ACTIVE_SET) {
            activeSetHasEnded = !ending.isTooCostly();
        }
        if (ending.hasDrifted() && attempt.compareTo(Attempt.FEASIBILITY_FIRST) < 0) {
            return Attempt.FEASIBILITY_FIRST;
        }
        // Lengths in proportion to a far start take a smooth function's features for kinks or noise.
        boolean isMisjudged = startsFar && status == Status.STALLED && !ending.isRunningAway();
        for (Attempt next : TABLE) {
            boolean isLater = next.compareTo(attempt) > 0 || next == Attempt.SCATTERED_START;
            if ((isLocalTrap || (isMisjudged && next == Attempt.START_AS_ORIGIN))
                    && isLater
                    && isWorth(next, ending, effort)
                    && suits(next, iterations)) {
                scatteredStarts += next == Attempt.SCATTERED_START ? 1 : 0;
                return next;
            }
        }
        return null;
    }

    /** The change-over to the barrier step is no further attempt to the user, since the first has not failed. */
    private static boolean isWorth(Attempt next, Ending ending, Effort effort) {
        return effort == Effort.FULL || ending.isTooCostly() || (effort == Effort.LITTLE && next == Attempt.BARRIER);
    }

    private boolean suits(Attempt next, long iterations) {
        boolean holds = switch (next) {
            case ACTIVE_SET_ONLY -> !activeSetHasEnded;
            case SCATTERED_START ->
                scatteredStarts < MOST_SCATTERED_STARTS
                        && !evaluator.structure.hasLinearConstraintsOnly
                        && evaluator.bounds.hasBoxedVariable();
            default -> true;
        };
        return holds
                && (barrier != BarrierUse.NEVER || !next.opening.usesBarrier())
                && (iterations <= MOST_ITERATIONS_TO_GO_ON || !next.isLongShot())
                && evaluator.trace.isOn(next.rule);
    }
}
