package io.sqp4j.core.driver;

import io.sqp4j.Status;
import io.sqp4j.core.globalization.Progress;
import io.sqp4j.core.recovery.RestartPolicy.Cause;
import io.sqp4j.core.termination.Ending;
import io.sqp4j.core.termination.FlatnessProbe;
import io.sqp4j.core.termination.StallDiagnosis;
import io.sqp4j.core.termination.StoppingTest;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Decides how a path ends, once it has reached a solution or a dead end. Each method returns null if it can go on. */
final class Verdicts {
    /** No smooth function needs so small a radius far from a solution, so it is time to look at the functions. */
    private static final double SUSPICIOUS_RADIUS = 1e-8;

    /** Differences cannot resolve a bend that is narrower than their own length. */
    private static final double SUSPICIOUS_FOR_DIFFERENCES = 2e-5;

    private final SolverContext context;
    private final PathState state;
    private final Restarter restarter;
    private final DifferenceControl differences;
    private final StoppingTest stoppingTest;
    private final FlatnessProbe probe;
    private @Nullable StallDiagnosis diagnosis;
    private boolean hasLookedEarly;

    Verdicts(SolverContext context, PathState state, Restarter restarter, DifferenceControl differences) {
        this.context = context;
        this.state = state;
        this.restarter = restarter;
        this.differences = differences;
        stoppingTest = context.stoppingTest;
        probe = new FlatnessProbe(context.evaluator, context.iterate, context.model, context.qpSolver);
    }

    void begin() {
        hasLookedEarly = false;
    }

    /** Judges a point that has passed the first-order and second-order tests, which hold only if the scale still does. */
    @Nullable
    Ending atSolution() {
        if (restarter.verifyScale()) {
            return null;
        }

        if (isInDoubt()) {
            return Ending.STALLED;
        }
        if (probe.findsLowerPoint(
                        context.step,
                        stoppingTest.residuals(),
                        state.secondOrder.convergesLinearly(),
                        context.scales.largestObjectiveUnit(),
                        state.divergence.start())
                && restarter.restart(Cause.LOWER_POINT_NEARBY)) {
            return null;
        }

        Ending ending = stoppingTest.solved();
        return ending.status().isSolved() ? ending : Objects.requireNonNullElse(diagnose(), ending);
    }

    /** Judges any other point. */
    @Nullable
    Ending shortOfSolution() {
        if (state.divergence.isUnbounded()) {
            return Ending.UNBOUNDED;
        }
        if (state.last.progress().isDeadEnd() || state.stall.isStalled()) {
            return atDeadEnd(state.last.progress());
        }
        if (hasLookedEarly
                || context.radius.value()
                        > (context.evaluator.missing == null ? SUSPICIOUS_RADIUS : SUSPICIOUS_FOR_DIFFERENCES)
                || stoppingTest
                        .whenStuck(state.secondOrder.modelIsAtMinimum())
                        .status()
                        .isSolved()) {
            return null;
        }
        hasLookedEarly = !restarter.refreshScale();
        return hasLookedEarly ? diagnose() : null;
    }

    private @Nullable Ending atDeadEnd(Progress progress) {
        if (differences.verify()) {
            restarter.restart(Cause.SHARPER_DIFFERENCES);
            state.startAfresh();
            return null;
        }
        if (restarter.verifyScale()) {
            state.startAfresh();
            return null;
        }
        if (stoppingTest.isNearlyFeasible() && restarter.restart(Cause.RELAXED_FEASIBILITY)) {
            return null;
        }
        if (progress == Progress.LEAST_VIOLATION) {
            return Ending.INFEASIBLE;
        }
        state.adoptIfBetter(context.step.solution.multipliers);
        state.adoptIfBetter(context.estimateMultipliers());
        Ending ending = stoppingTest.whenStuck(state.secondOrder.modelIsAtMinimum());
        if (ending.status().isSolved() && isInDoubt()) {
            return Ending.STALLED;
        }
        if (ending.status().isSolved()) {
            // A matrix that was learned along the way may be all that keeps it from full accuracy.
            boolean mayImprove = !context.hessian.isExact() && ending.status() != Status.OPTIMAL;
            return mayImprove && restarter.restart(Cause.STALL) ? null : ending;
        }
        if (progress == Progress.UNDEFINED) {
            return Ending.undefined("at every point tried next", context.evaluator.callbacks.lastUndefined());
        }
        Ending explained = diagnose();
        return explained != null ? explained : restarter.restart(Cause.STALL) ? null : ending;
    }

    /**
     * Returns whether only the working scale vouches for the point, and may not be believed: a new scale was refused, or this one
     * has grown until it hides a gain, or the residual is more than round-off and Newton's step has not shown it to be harmless.
     * That step shows nothing under runaway multipliers, whose curvature makes every step tiny.
     */
    private boolean isInDoubt() {
        if (stoppingTest.residuals().reported.worst() <= context.evaluator.tolerances.reducedOptimality()) {
            return false;
        }
        return !context.scales.proposal().isIdentity()
                || state.secondOrder.predictsGain(context.step, context.scales.smallestObjectiveUnit())
                || (!stoppingTest.isAtRoundOff(context.model.recentHessian())
                        && (stoppingTest.multipliersDwarfGradient()
                                || !state.secondOrder.isConclusive(context.step, context.radius.value())));
    }

    private @Nullable Ending diagnose() {
        if (diagnosis == null) {
            diagnosis = new StallDiagnosis(context.evaluator);
        }
        return diagnosis.explain(context.iterate.current(), context.step.direction(), !differences.canSharpen());
    }
}
