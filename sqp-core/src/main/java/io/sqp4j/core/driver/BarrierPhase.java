package io.sqp4j.core.driver;

import io.sqp4j.core.barrier.BarrierMethod;
import io.sqp4j.core.globalization.Progress;
import io.sqp4j.core.termination.Ending;
import org.jspecify.annotations.Nullable;

/** Runs the barrier method within the main loop, and hands its end over to the active-set step. */
final class BarrierPhase {
    private final SolverContext context;
    private final PathState state;
    private boolean mayGiveUp;

    BarrierPhase(SolverContext context, PathState state) {
        this.context = context;
        this.state = state;
    }

    /**
     * Moves inside the bounds and enters the phase, if the problem is defined there.
     *
     * @param hasFallback whether the active-set step would do better from the start than from a failure of this method
     */
    void begin(boolean hasFallback) {
        mayGiveUp = hasFallback;
        if (context.barrier().begin()) {
            state.phase = IterationPhase.BARRIER;
            state.observe();
        }
    }

    /** Tries one step, and returns null unless the path is to be given up. */
    @Nullable
    Ending iterate() {
        BarrierMethod barrier = context.barrier();
        Progress progress = barrier.advance();
        state.last.record(context.step, progress, barrier.isRestoring() ? IterationPhase.RESTORATION : state.phase);
        if (state.last.accepted()) {
            state.observe();
        }
        if (progress.isDeadEnd() && mayGiveUp && !barrier.isNearSolution()) {
            return Ending.STALLED;
        }
        boolean isFirstOrder = context.stoppingTest.isFirstOrder();
        if (progress.isDeadEnd() || isFirstOrder || state.divergence.hasRunAway()) {
            barrier.crossOver();
            state.startAfresh();
            if (isFirstOrder && barrier.showsMinimum()) {
                state.secondOrder.noteMinimum();
            }
        }
        return null;
    }
}
