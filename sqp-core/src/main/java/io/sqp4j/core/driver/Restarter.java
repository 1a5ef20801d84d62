package io.sqp4j.core.driver;

import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Scaling;
import io.sqp4j.core.problem.ViolationMeasure;
import io.sqp4j.core.recovery.RestartPolicy.Cause;
import java.util.function.IntToDoubleFunction;

/** Carries out the restarts that the {@link RestartPolicy} allows. Nothing else clears the filter once a path has begun. */
final class Restarter {
    /** A radius that shrank in the old units says little about the new, so it starts again from at least this. */
    private static final double RADIUS_AFTER_RESCALING = 0.1;

    private final SolverContext context;
    private final PathState state;

    private final IntToDoubleFunction suspectedGrowth;
    private final Iterate iterate;
    private final ViolationMeasure violation;

    Restarter(SolverContext context, PathState state) {
        this.context = context;
        this.state = state;
        iterate = context.iterate;

        suspectedGrowth = variable -> context.stoppingTest.residuals().suspectedGrowth(iterate.current(), variable);
        violation = context.evaluator.violation;
    }

    /** Clears the filter, with whatever else the cause has made stale, and returns whether the policy allowed it. */
    boolean restart(Cause cause) {
        Point point = iterate.current();
        if (!context.restarts.allows(cause, point, state.iterations())) {
            return false;
        }
        context.restarts.record(cause, point, state.iterations());
        switch (cause) {
            case SHARPER_DIFFERENCES, BLOCKED_BY_FILTER -> context.globalization.begin();
            case BLOCKED_LINE_SEARCH -> context.barrier().unblock();
            case RELAXED_FEASIBILITY -> {
                context.evaluator.tolerances.setRelaxed(true);
                iterate.remeasure();
                state.startAfresh();
            }
            case NEW_SCALE -> {
                rescale(context.scales.proposal());
                context.globalization.forgetPoints();
            }

            case LOWER_POINT_NEARBY -> {
                iterate.moveToTrial();
                state.beginMeasures();
                state.startAfresh();
            }
            case STALL -> {
                violation.calibrate(point);
                iterate.remeasure();
                context.forgetLearnedCurvature();
                state.startAfresh();
            }
        }
        return true;
    }

    /** Brings the working scale up to date, and returns whether it has changed. */
    boolean refreshScale() {
        return adopts(context.scales.onTheWay(iterate.current()));
    }

    /** Does the same before a verdict, when a unit that is too small could hide a residual. */
    boolean verifyScale() {
        return adopts(context.scales.beforeVerdict(iterate.current(), suspectedGrowth));
    }

    /** Chooses the scale as for a start, after steps that needed none have left the old one far behind. */
    void chooseScaleAfresh() {
        rescale(context.scales.atStart(iterate.current(), true, false));
    }

    private boolean adopts(Scaling proposal) {
        return !proposal.isIdentity() && restart(Cause.NEW_SCALE);
    }

    private void rescale(Scaling change) {
        context.rescale(change);
        context.restarts.rescale(change);
        state.divergence.rescale(change);
        if (context.evaluator.missing != null) {
            context.differenceAgain();
        }
        boolean isMinimum = state.secondOrder.restsOnInertia();
        state.beginMeasures();
        if (isMinimum && context.stoppingTest.isFirstOrder()) {
            state.secondOrder.noteMinimum();
        }
        context.radius.raiseTo(RADIUS_AFTER_RESCALING);
        boolean goesOnRestoring = state.phase.seeksFeasibility() && !context.stoppingTest.isFeasible();
        state.phase = goesOnRestoring ? IterationPhase.RESTORATION_DUE : IterationPhase.OPTIMALITY;
    }
}
