package io.sqp4j.core.driver;

import io.sqp4j.Problem.Shape;
import io.sqp4j.core.barrier.BarrierMethod;
import io.sqp4j.core.globalization.Progress;
import io.sqp4j.core.hessian.GaussNewtonHessian;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.recovery.ChangeOver;
import io.sqp4j.core.recovery.Path;
import io.sqp4j.core.recovery.RestartPolicy.Cause;
import io.sqp4j.core.termination.Ending;
import org.jspecify.annotations.Nullable;

/** Runs the barrier method within the main loop, and hands its end over to the active-set step. */
final class BarrierPhase {

    private final SolverContext context;
    private final PathState state;
    private final Restarter restarter;

    BarrierPhase(SolverContext context, PathState state, Restarter restarter) {
        this.restarter = restarter;
        this.context = context;
        this.state = state;
    }

    /** Moves inside the bounds and enters the phase, if the problem is defined there. */
    void begin(Path path) {
        if (context.hessian instanceof GaussNewtonHessian fit) {
            // The method reads a minimum off the inertia, which only the whole Hessian shows.
            fit.setComplete(true);
            context.model.forgetHessian();
        }
        if (context.barrier().begin(path == Path.CENTRAL)) {
            state.phase = IterationPhase.BARRIER;
            state.observe();
        }
    }

    /** Tries one step, and returns null unless the path is to be given up. */
    @Nullable
    Ending iterate() {
        BarrierMethod barrier = context.barrier();
        if (barrier.isBlocked()) {
            restarter.restart(Cause.BLOCKED_LINE_SEARCH);
        }
        Progress progress = barrier.advance();
        boolean mayGiveUp = context.barrierMode == ChangeOver.Mode.BY_WORK;
        state.last.record(context.step, progress, barrier.isRestoring() ? IterationPhase.RESTORATION : state.phase);
        // Far from a solution the stopping test would add a tenth to an iteration, only to say so.
        boolean isCandidate = barrier.isNearSolution() || context.stoppingTest.isFeasible();
        boolean isOver = progress.isDeadEnd() || state.divergence.hasRunAway();
        if (isCandidate || isOver) {
            barrier.restoreMultipliers();
            if (hasNoObjective() && (isOver || context.stoppingTest.isFeasible())) {
                // Any feasible point is a solution, and the multipliers are only the barrier's own.
                barrier.clearMultipliers();
            }
            state.observe();
        }

        if (progress.isDeadEnd() && mayGiveUp && !barrier.isNearSolution()) {
            return Ending.STALLED;
        }
        boolean isFirstOrder = isCandidate && context.stoppingTest.isFirstOrder();
        if (isOver || isFirstOrder) {
            barrier.crossOver();
            state.startAfresh();

            if (isFirstOrder && barrier.showsMinimum() && context.hessian.showsTrueCurvature()) {
                state.secondOrder.noteMinimum();
            }
        }
        return null;
    }

    private boolean hasNoObjective() {
        return context.evaluator.structure.objectiveShape == Shape.LINEAR
                && Vectors.maxAbs(context.iterate.current().gradient) == 0;
    }
}
