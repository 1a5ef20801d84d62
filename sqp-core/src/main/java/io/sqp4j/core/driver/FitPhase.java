package io.sqp4j.core.driver;

import io.sqp4j.Status;
import io.sqp4j.core.fit.Fit;
import io.sqp4j.core.fit.LevenbergMarquardt;
import io.sqp4j.core.fit.PlateauProbe;
import io.sqp4j.core.hessian.GaussNewtonHessian;
import io.sqp4j.core.hessian.NormalMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.termination.Ending;
import org.jspecify.annotations.Nullable;

/** Runs the Levenberg-Marquardt method within the main loop, and hands its end over to the active-set step. */
final class FitPhase {
    /** A path that {@link PlateauRetries} is to look at. It either goes on with it or explains it. */
    static final Ending RUNNING_AWAY = new Ending(Status.STALLED, "The variables of the fit grow without gain.", true);

    private static final Ending NOISY = new Ending(
            Status.REDUCED_ACCURACY,
            "The fit is optimal as far as differences can tell, but the residuals are not computed to full precision.");

    /** A path is crawling if this many iterations remove less than this fraction of the sum. */
    private static final int CRAWL_ITERATIONS = 50;

    private static final double CRAWL_GAIN = 1e-2;

    private final SolverContext context;
    private final PathState state;
    private final LevenbergMarquardt method;
    private final Restarter restarter;
    private final Fit fit;
    private final NormalMatrix normal;
    private final boolean isWatched;

    /** The path's first point and its sum at the last look, in the user's units. */
    private final double[] start;

    private double lastSum;
    private int nextLook;
    private boolean isLostInNoise;

    private FitPhase(SolverContext context, PathState state, Restarter restarter, Fit fit, GaussNewtonHessian hessian) {
        this.context = context;
        this.state = state;
        this.restarter = restarter;
        this.fit = fit;
        method = new LevenbergMarquardt(context.evaluator, context.iterate, context.model, hessian, fit);
        normal = fit.normal(context.evaluator);
        isWatched = fit.isNonlinearFit();
        start = new double[context.evaluator.structure.variableCount];
    }

    /** Returns null unless the problem is a fit with a dense normal matrix, and the options allow the method. */
    static @Nullable FitPhase of(SolverContext context, PathState state, Restarter restarter) {
        Fit fit = context.fit;
        return fit != null
                        && context.hessian instanceof GaussNewtonHessian hessian
                        && MethodChoice.allowsDampedSteps(context.options)
                        && fit.isDense(context.evaluator)
                ? new FitPhase(context, state, restarter, fit, hessian)
                : null;
    }

    /** Begins a path. If wanted it enters the phase, unless the constraints have a say at the current point. */
    void begin(boolean isWanted) {
        Point point = context.iterate.current();
        Vectors.copy(point.x, start);
        context.evaluator.scaling.unscalePoint(start);
        lastSum = Double.POSITIVE_INFINITY;
        nextLook = CRAWL_ITERATIONS;
        isLostInNoise = false;
        state.last.showRadius(0);
        if (isWanted && point.violation == 0 && Vectors.maxAbs(context.iterate.multipliers()) == 0) {
            state.phase = IterationPhase.FIT;
            method.begin();
            prepareStep();
        }
    }

    /** Computes the next step again, since a budget may have run out in the middle of it. */
    void resume() {
        if (state.phase == IterationPhase.FIT) {
            prepareStep();
        }
    }

    /** Tries the step that is ready, and returns null, as a step never ends the path. */
    @Nullable
    Ending iterate() {
        method.describe(context.step);
        state.last.record(context.step, method.attempt(), state.phase);
        if (state.last.accepted()) {
            state.observe();
        }
        prepareStep();
        return null;
    }

    /** Returns how the path ends before its next step, in any phase, or null if it goes on. */
    @Nullable
    Ending interruption() {
        return isLostInNoise ? NOISY : isRunningAway() ? RUNNING_AWAY : null;
    }

    /** Returns the ending of a path, which the main loop may have judged by derivatives that it took to be exact. */
    static Ending allowingForNoise(Ending ending, @Nullable Fit fit) {
        return fit != null && ending.status() == Status.OPTIMAL && fit.isNoisy() ? NOISY : ending;
    }

    /** Returns whether the path crawls on with a variable that has grown out of all proportion. */
    private boolean isRunningAway() {
        if (!isWatched || state.iterations() < nextLook || !context.stoppingTest.isFeasible()) {
            return false;
        }
        double sum = normal.sumIn(context.iterate.current().objective) * context.evaluator.scaling.objective();
        boolean isCrawling = Math.abs(lastSum - sum) < CRAWL_GAIN * sum;
        lastSum = sum;
        nextLook = state.iterations() + CRAWL_ITERATIONS;
        boolean hasGrown = false;
        for (int j = 0; j < start.length; j++) {
            hasGrown |= growth(j) > PlateauProbe.RUNAWAY;
        }
        return isCrawling && hasGrown;
    }

    /** Computes the next step or leaves the phase, so that the last point is judged in its own iteration. */
    private void prepareStep() {
        if (method.propose(context.stoppingTest.isFirstOrder())) {
            state.last.showRadius(method.relativeRadius());
            return;
        }
        method.end();
        isLostInNoise = fit.isNoisy() && method.isNearMinimum();
        if (isLostInNoise) {
            state.observe();
            return;
        }
        state.last.showRadius(0);
        state.phase = IterationPhase.OPTIMALITY;
        state.beginMeasures();
        if (state.iterations() > 0 && !context.stoppingTest.isFirstOrder() && method.isNearMinimum()) {
            // The steps have converged, so it is in the units of the start that the gradient's round-off looks large.
            restarter.chooseScaleAfresh();
        }
        context.globalization.begin();
    }

    private double growth(int variable) {
        double value = context.iterate.current().x[variable] * context.evaluator.scaling.variables[variable];
        return Math.abs(value / (start[variable] == 0 ? 1 : start[variable]));
    }
}
