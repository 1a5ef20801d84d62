package io.sqp4j.core.driver;

import io.sqp4j.Listener;
import io.sqp4j.Option;
import io.sqp4j.Result.Count;
import io.sqp4j.core.globalization.Globalization;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.qp.QpSolver.Outcome;
import io.sqp4j.core.qp.QuadraticProgram.Goal;
import io.sqp4j.core.recovery.Path;
import io.sqp4j.core.recovery.RestartPolicy.Cause;
import io.sqp4j.core.restoration.Restoration;
import io.sqp4j.core.step.Step;
import io.sqp4j.core.termination.Ending;
import io.sqp4j.core.termination.SecondOrderCheck;
import io.sqp4j.core.termination.StoppingTest;
import org.jspecify.annotations.Nullable;

/** The SQP iteration, which every method shares; docs/algorithm.md states its steps. */
final class MainLoop {
    /** The scale is looked at again after this many iterations, and then whenever their number has doubled. */
    private static final int FIRST_REFRESH = 2;

    private final SolverContext context;
    private final Iterate iterate;
    private final StoppingTest stoppingTest;
    private final Globalization globalization;
    private final Step step;
    private final PathState state;
    private final SecondOrderCheck secondOrder;
    private final IterationView last;
    private final Restarter restarter;
    private final DifferenceControl differences;
    private final Verdicts verdicts;
    private final BarrierPhase barrier;
    private final @Nullable FitPhase fit;
    private final ChangeOverWatch changeOver;
    private final int mostIterations;

    private long nextRefresh;

    MainLoop(SolverContext context) {
        this.context = context;
        iterate = context.iterate;
        stoppingTest = context.stoppingTest;
        globalization = context.globalization;
        step = context.step;
        state = new PathState(context);
        secondOrder = state.secondOrder;
        last = state.last;
        restarter = new Restarter(context, state);
        differences = new DifferenceControl(context, state);
        verdicts = new Verdicts(context, state, restarter, differences);
        barrier = new BarrierPhase(context, state, restarter);
        fit = FitPhase.of(context, state, restarter);
        changeOver = new ChangeOverWatch(context, state);
        mostIterations = context.options.get(Option.MAX_ITERATIONS);
    }

    /** Iterates until something ends the path. */
    Ending run(@Nullable Listener listener) {
        while (true) {
            if (differences.keepUp() && !last.accepted() && !state.phase.seeksFeasibility()) {
                restarter.restart(Cause.SHARPER_DIFFERENCES);
            }
            boolean goesOn = listener == null || listener.onIteration(last);
            Ending ending =
                    state.phase == IterationPhase.BARRIER || state.phase == IterationPhase.FIT ? null : judge(goesOn);
            if (ending == null) {
                ending = goesOn ? iterateOnce() : Ending.STOPPED_BY_LISTENER;
            }
            if (ending != null) {
                return ending;
            }
        }
    }

    /** Returns how the path ends at the current point, or null if it can go on. */
    private @Nullable Ending judge(boolean goesOn) {
        Ending ending = null;
        // A verdict may first change the scale, which the restart policy allows only a few times.
        while (ending == null && stoppingTest.isFirstOrder() && secondOrder.showsMinimum()) {
            ending = verdicts.atSolution();
        }
        return ending == null && goesOn ? verdicts.shortOfSolution() : ending;
    }

    /** Leaves the path so that a later solve can go on with it, or take its working set. */
    void pause() {
        state.pause();
        changeOver.pause();
        stoppingTest.measure();
        if (state.phase == IterationPhase.BARRIER) {
            context.barrier().crossOver();
            state.observe();
        }
    }

    /** Readies a paused path to run on, with its phase, radius and filter. */
    void resume() {
        if (fit != null) {
            fit.resume();
        }
    }

    /** Begins a path at an evaluated start point. */
    void begin(Path path) {
        changeOver.begin(path);

        nextRefresh = FIRST_REFRESH;
        context.restarts.beginPath();

        verdicts.begin();
        state.begin();
        if (globalization.needsStartMultipliers() && Vectors.maxAbs(iterate.multipliers()) == 0) {
            state.adoptIfBetter(context.estimateMultipliers());
        }
        state.startAfresh();
        if (path.usesBarrier()) {
            barrier.begin(path);
        }
        if (fit != null) {
            fit.begin(!path.usesBarrier() && path != Path.CAUTIOUS);
        }
        if (path == Path.CAUTIOUS) {
            context.radius.beCautious();
            state.phase = stoppingTest.isFeasible() ? IterationPhase.OPTIMALITY : IterationPhase.RESTORATION_DUE;
        }
    }

    /** Tries one step, and returns null; or finds that the path ends before it. */
    private @Nullable Ending iterateOnce() {
        context.budget.check();
        if (state.phase == IterationPhase.BARRIER) {
            return countIteration() ? barrier.iterate() : Ending.ITERATION_LIMIT;
        }
        Ending interruption = fit == null ? null : fit.interruption();
        if (interruption != null) {
            return interruption;
        }
        if (fit != null && state.phase == IterationPhase.FIT) {
            return countIteration() ? fit.iterate() : Ending.ITERATION_LIMIT;
        }
        if (changeOver.isDue()) {
            return Ending.TOO_DEAR;
        }
        if (state.iterations() >= nextRefresh) {
            nextRefresh *= 2;
            restarter.refreshScale();
        }
        if (state.divergence.hasRunAway()) {
            state.phase = state.phase.seekingFeasibility();
        }
        boolean hasStep = computeStep();
        while (stoppingTest.isFirstOrder() && !(hasStep && secondOrder.isWorthTrying(step, context.radius.value()))) {
            Ending ending = verdicts.atSolution();
            if (ending != null) {
                return ending;
            }
            hasStep = computeStep();
        }
        if (!hasStep && changeOver.isOnTrial() && !state.phase.seeksFeasibility()) {
            return Ending.TOO_DEAR;
        }
        if (!countIteration()) {
            return Ending.ITERATION_LIMIT;
        }
        if (hasStep) {
            takeStep();
        } else if (stoppingTest.isFeasible()) {
            shrinkAfterFailedSubproblem();
        } else {
            restoreFeasibility();
        }

        stoppingTest.noteIteration(last.relativeStepSize(), last.accepted(), state.shiftIsFading());
        return null;
    }

    private boolean countIteration() {
        if (last.number() >= mostIterations) {
            return false;
        }
        context.statistics.add(Count.ITERATIONS);
        return true;
    }

    /** Returns whether there is a step. Its multipliers are adopted if they show a first-order point. */
    private boolean computeStep() {
        while (!state.phase.seeksFeasibility()) {
            boolean wasFirstOrder = stoppingTest.isFirstOrder();
            if (!solveSubproblem(
                            wasFirstOrder
                                    ? Goal.NEGATIVE_CURVATURE
                                    : changeOver.isOnTrial() ? Goal.SETTLED_MINIMUM : Goal.MINIMUM)
                    .hasStep()) {
                return false;
            }
            // A verdict needs verified differences, and true curvature for the multipliers that it rests on.
            boolean supportsVerdict = !differences.canSharpen() && (wasFirstOrder || secondOrder.supportsVerdict(step));
            if (stoppingTest.isFirstOrderWith(step.solution.multipliers)) {
                state.adopt(step.solution.multipliers);
            }
            if (supportsVerdict || !stoppingTest.isFirstOrder()) {
                return true;
            }
            differences.verify();
        }
        return false;
    }

    private Outcome solveSubproblem(Goal goal) {
        // Negative curvature needs a trust region, even in a method that otherwise has none.
        double radius = goal == Goal.NEGATIVE_CURVATURE ? context.radius.value() : globalization.radius();
        return context.method.compute(radius, context.radius.isFirm(), goal, step);
    }

    private void takeStep() {
        state.phase = IterationPhase.OPTIMALITY;
        secondOrder.beforeAttempt(step, globalization.radius(), stoppingTest.isFirstOrder());
        last.record(step, globalization.attempt(step), state.phase);
        context.hessian.noteStep(last.accepted() && step.solution.fraction == 1);
        if (!last.accepted()) {
            return;
        }
        secondOrder.afterAcceptance(step);
        state.observe();
        state.noteAccepted(step);
        if (state.safeguard.doubtsMultipliers() && !context.evaluator.structure.hasLinearConstraintsOnly) {
            state.adoptIfBetter(context.estimateMultipliers());
        }
        context.hessian.update(iterate.previous(), iterate.current(), 1, iterate.multipliers());
    }

    /** The zero step is feasible, so the subproblem was too hard; a smaller one is easier. */
    private void shrinkAfterFailedSubproblem() {
        state.phase = IterationPhase.OPTIMALITY;
        context.radius.shrinkAfterFailure();
        last.record(step, context.radius.progress(), state.phase);
    }

    private void restoreFeasibility() {
        Restoration restoration = context.restoration();
        if (!state.phase.restorationHasBegun()) {

            globalization.leaveForRestoration();
            restoration.begin();
        }
        secondOrder.forget();
        state.phase = IterationPhase.RESTORATION;
        last.record(restoration.step, restoration.advance(), state.phase);
        if (!last.accepted()) {
            return;
        }
        state.observe();
        boolean acceptable = globalization.acceptsRestoredPoint();
        if (stoppingTest.isFeasible() || (acceptable && restoration.expectsFeasibleSubproblem())) {
            state.phase = IterationPhase.RESTORED;
            if (!acceptable) {
                restarter.restart(Cause.BLOCKED_BY_FILTER);
            }
        }
    }
}
