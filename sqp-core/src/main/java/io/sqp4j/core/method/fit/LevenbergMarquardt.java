package io.sqp4j.core.method.fit;

import static io.sqp4j.core.method.fit.Effects.scaledLength;
import static io.sqp4j.core.method.fit.GainRatio.ACCEPTABLE;
import static io.sqp4j.core.method.fit.GainRatio.GOOD;
import static io.sqp4j.core.method.fit.GainRatio.MOST_REJECTIONS;
import static io.sqp4j.core.method.fit.GainRatio.POOR;

import io.sqp4j.core.certificate.StoppingTest;
import io.sqp4j.core.fit.Fit;
import io.sqp4j.core.fit.Refinement;
import io.sqp4j.core.hessian.GaussNewtonHessian;
import io.sqp4j.core.hessian.NormalMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.method.Method;
import io.sqp4j.core.method.Progress;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.qp.QuadraticProgram.Goal;
import io.sqp4j.core.run.BackOff;
import io.sqp4j.core.run.Rule;
import io.sqp4j.core.step.LocalModel;
import io.sqp4j.core.step.Step;
import io.sqp4j.core.step.Subproblems;
import java.util.Arrays;

/**
 * Levenberg-Marquardt steps in a scaled trust region (Moré, 1978), within the bounds and for as long as no constraint is
 * in the way. The method gives no verdict: it goes on until it has nothing to add, and leaves the point to be judged.
 *
 * <p>Variables are measured by their effects on the residuals, so that nothing depends on units.
 */
public final class LevenbergMarquardt implements Method {
    /** The usual growth of the radius after a good step. */
    private static final double GROWTH = 2;

    /** A correction is of second order, so it is at most this fraction of its step. */
    private static final double LONGEST_CORRECTION = 0.25;

    /** After a step this small, relatively, the matrix has changed by less than the rate of convergence would notice. */
    private static final double SAME_MATRIX = 1e-4;

    /** A step of this fraction of the tolerance changes no digit that was asked for. */
    private static final double NEGLIGIBLE_STEP = 0.1;

    /** Rough differences end once an undamped step predicts less than this fraction of the sum, or steps keep failing. */
    private static final double ROUGH_GAIN = 1e-4;

    private static final int MOST_ROUGH_REJECTIONS = 2;

    /** At a root with a singular Jacobian, each step is half as long as the last, and predicts nearly all of the sum. */
    private static final double HALVING = 0.45;

    private static final double NEARLY_ALL = 0.9;

    /** In a curved valley both err alike, and Gauss-Newton goes further, so the Hessian must err this much less. */
    private static final double CLEARLY_BETTER = 0.25;

    /** Near zero, a variable's size is what has this fraction of the effect of all variables. */
    private static final double LEAST_EFFECT = 1e-3;

    private final Evaluator evaluator;
    private final Iterate iterate;
    private final LocalModel model;
    private final StoppingTest firstOrder;
    private final Step shown;
    private final Fit fit;
    private final NormalMatrix normal;
    private final DampedStep step;
    private final DampedStep correction;
    private final GaussNewtonHessian hessian;

    /** A costly Hessian is tried ever more rarely while it loses. */
    private final BackOff comparisons = new BackOff(0, 2, 1);

    /** So is a refinement, which finds nothing where J is singular and not only JᵀJ. */
    private final BackOff refinements = new BackOff(0, 2, 1);

    private final Refinement refinement;
    private int singularSteps;
    private double radius;
    private double predicted;
    private double actual;
    private boolean isFast;
    private boolean isAsPredicted;
    private boolean isLostInNoise;
    private boolean showsMinimum;
    private double length;
    private double size;
    private double lastLength;
    private boolean lastWasDamped;
    private boolean isLoaded;
    private int rejections;
    private int poorSteps;

    /** D in the damping term ½λ‖Dd‖². */
    private final double[] scales;

    private final Effects effects;
    private final double[] largestEffects;
    private final double[] start;

    public LevenbergMarquardt(
            Evaluator evaluator,
            Iterate iterate,
            Subproblems subproblems,
            StoppingTest firstOrder,
            GaussNewtonHessian hessian,
            Fit fit) {
        this.evaluator = evaluator;
        this.iterate = iterate;
        this.firstOrder = firstOrder;
        model = subproblems.model;
        shown = subproblems.step;
        this.fit = fit;
        normal = fit.normal(evaluator);
        scales = new double[normal.matrix.order()];
        effects = new Effects(normal);
        largestEffects = new double[scales.length];
        start = new double[scales.length];
        this.hessian = hessian;
        refinement = new Refinement(evaluator, fit);
        step = new DampedStep(evaluator.bounds, scales);
        correction = new DampedStep(evaluator.bounds, scales);
    }

    /** Declines if the constraints have a say at the current point. */
    @Override
    public Progress enter() {
        boolean isFree = iterate.current().violation == 0 && Vectors.maxAbs(iterate.multipliers()) == 0;
        return isFree && evaluator.trace.uses(Rule.LEVENBERG_MARQUARDT) ? Progress.READY : Progress.STUCK;
    }

    @Override
    public void begin() {
        isLostInNoise = false;
        Arrays.fill(largestEffects, 0);
        Vectors.copy(iterate.current().x, start);
        poorSteps = 0;
        comparisons.reset();
        singularSteps = 0;
        refinements.reset();
        step.begin();
        load();
        radius = extentOf(iterate.current());
        lastLength = Double.POSITIVE_INFINITY;
        lastWasDamped = false;
        rejections = 0;
        fit.setRough(true);
    }

    /** Computes the next step already, so that the last point is judged in its own iteration. */
    @Override
    public Progress next(Progress last) {
        boolean isWorthTrying = computesStep() && isWorthTrying(firstOrder.isFirstOrder());
        if (isWorthTrying && rejections == 0 && step.isHeldBack(predicted) && refines()) {
            return Progress.ACCEPTED;
        }
        boolean needsAccuracy = !isWorthTrying
                || rejections > MOST_ROUGH_REJECTIONS
                || (!step.isDamped() && predicted < ROUGH_GAIN * sum());
        if (needsAccuracy && fit.setRough(false)) {
            return withSharperDifferences();
        }
        if (isWorthTrying) {
            evaluator.bounds.move(iterate.current().x, 1, step.direction, iterate.trial().x);
            if (isFeasible(iterate.trial())) {
                return Progress.READY;
            }
        }
        if (fit.setRough(false)) {
            return withSharperDifferences();
        }
        isLostInNoise = fit.isNoisy() && isNearSolution();
        showsMinimum = !isLostInNoise && isStrictMinimum();
        return isLostInNoise ? Progress.READY : Progress.handOver(Rule.END_OF_FIT);
    }

    @Override
    public boolean showsMinimum() {
        return showsMinimum;
    }

    /** Spares the usual end a subproblem: nothing is active, the whole Hessian is definite, and Newton's step has nothing to gain. */
    private boolean isStrictMinimum() {
        Point point = iterate.current();
        if (point.constraints.length > 0 || !firstOrder.isFirstOrder()) {
            return false;
        }
        if (hessian.revealCurvature(true)) {
            model.forgetHessian();
        }
        load();
        return step.isDefiniteInside(point) && step.predictedDecrease(point.gradient) <= effects.noiseAt(point);
    }

    @Override
    public Progress propose(Goal goal) {
        return isLostInNoise ? Progress.of(Progress.Kind.LOST_IN_NOISE) : Progress.READY;
    }

    /** Where round-off damps the steps, they would crawl for ever. Returns whether the trial point is a lower one, found from J itself. */
    private boolean refines() {
        if (!refinements.isDue(++singularSteps)) {
            return false;
        }
        double[] x = iterate.current().x.clone();
        evaluator.scaling.unscalePoint(x);
        Point trial = iterate.trial();
        if (refinement.improves(x, iterate.multipliers(), trial.x)) {
            evaluator.scaling.scalePoint(trial.x);
            if (isFeasible(trial) && evaluator.objective(trial) && evaluator.derivatives(trial)) {
                isLoaded = false;
                lastLength = Double.POSITIVE_INFINITY;
                return true;
            }
        }
        refinements.postpone(singularSteps);
        return false;
    }

    /** An undamped step would change the point or the sum by less than reduced accuracy allows. */
    private boolean isNearSolution() {
        Point point = iterate.current();
        load();
        return step.compute(point, Double.MAX_VALUE)
                && !step.isDamped()
                && (relativeSize(point, step.direction) <= evaluator.tolerances.reducedOptimality()
                        || step.predictedDecrease(point.gradient) <= evaluator.tolerances.optimality * sum());
    }

    @Override
    public Step step() {
        return shown;
    }

    @Override
    public double radius() {
        return radius / Math.max(Double.MIN_NORMAL, extentOf(iterate.current()));
    }

    @Override
    public Progress attempt() {
        Vectors.copy(step.direction, shown.direction());
        shown.size = size;
        Point from = iterate.current();
        Point trial = iterate.trial();
        double noise = effects.noiseAt(from);
        actual = decreaseAt(trial);
        if (predicted > noise && actual < POOR * predicted && correctsForValley(trial)) {
            actual = isFeasible(trial) ? decreaseAt(trial) : Double.NEGATIVE_INFINITY;
        }
        double ratio = GainRatio.of(actual, predicted, noise);
        boolean isAccepted = ratio >= ACCEPTABLE && evaluator.derivatives(trial);
        adaptRadius(isAccepted ? ratio : 0);
        if (!isAccepted) {
            rejections = predicted > noise ? rejections + 1 : MOST_REJECTIONS;
            return Progress.REJECTED;
        }
        isFast = actual >= GaussNewtonHessian.FAST_DECREASE * sum();
        isAsPredicted = Math.abs(ratio - 1) <= GaussNewtonHessian.SLOW_RATE;
        rejections = 0;
        lastLength = length;
        lastWasDamped = step.isDamped();
        isLoaded = isAsPredicted && size <= SAME_MATRIX;
        return Progress.ACCEPTED;
    }

    @Override
    public Progress learn(Progress attempted) {
        if (attempted.isAccepted() && isFast) {
            // The step has removed much of the sum, which is on its way to being small.
            hessian.setComplete(false);
        } else if (attempted.isAccepted() && !isAsPredicted && evaluator.trace.uses(Rule.RESIDUAL_CURVATURE)) {
            compareCurvatures();
        }
        return Method.super.learn(attempted);
    }

    private boolean computesStep() {
        if (!isLoaded) {
            load();
        }
        Point point = iterate.current();
        if (rejections >= MOST_REJECTIONS || !step.compute(point, radius)) {
            return false;
        }
        predicted = step.predictedDecrease(point.gradient);
        length = scaledLength(scales, step.direction);
        size = relativeSize(point, step.direction);
        return predicted > 0;
    }

    private void load() {
        step.load(model.hessianOfLagrangian().lower);
        if (!hessian.isExact()) {
            updateScales(iterate.current());
        }
        isLoaded = true;
    }

    private boolean isWorthTrying(boolean isFirstOrder) {
        if (isFirstOrder && (size <= NEGLIGIBLE_STEP * evaluator.tolerances.optimality || step.isSingular())) {
            return false;
        }
        if (predicted <= effects.noiseAt(iterate.current())) {
            // The objective cannot judge the step, so only converging steps are trusted.
            return !step.isDamped() && length < lastLength / 2 && size > Effects.ROUND_OFF;
        }
        boolean isHalving = !step.isDamped() && length > HALVING * lastLength && length < lastLength;
        return !(isFirstOrder && isHalving && predicted > NEARLY_ALL * sum());
    }

    /**
     * A straight step leaves a curved valley by the square of its length. A short step from its end returns to the
     * floor, and so allows a far longer one. Returns whether the trial point has moved.
     */
    private boolean correctsForValley(Point trial) {
        if (!lastWasDamped
                || hessian.isExact()
                || Double.isNaN(trial.objective)
                || !evaluator.trace.uses(Rule.VALLEY_CORRECTION)
                || !evaluator.derivatives(trial)) {
            return false;
        }
        normal.moveNear(trial.x, 0);
        correction.load(normal.matrix.lower);
        correction.begin();
        double needed = trial.objective - (iterate.current().objective - POOR * predicted);
        if (!correction.compute(trial, LONGEST_CORRECTION * length)
                || !(correction.predictedDecrease(trial.gradient) >= needed)) {
            return false;
        }
        evaluator.bounds.move(trial.x, 1, correction.direction, trial.x);
        return true;
    }

    private void adaptRadius(double ratio) {
        if (ratio < POOR) {
            double slope = -Vectors.dot(iterate.current().gradient, step.direction);
            radius = Math.min(radius, length) * GainRatio.shrinkage(slope, actual);
        } else if (ratio >= GOOD) {
            radius = Math.max(radius, GROWTH * length);
        }
    }

    /** Offers the current point again, with the derivatives that the fit now computes. */
    private Progress withSharperDifferences() {
        rejections = 0;
        lastLength = Double.POSITIVE_INFINITY;
        Point trial = iterate.trial();
        trial.copyValuesFrom(iterate.current());
        if (!evaluator.derivatives(trial)) {
            return next(Progress.READY);
        }
        normal.forget();
        isLoaded = false;
        return Progress.ACCEPTED;
    }

    private double decreaseAt(Point trial) {
        return evaluator.objective(trial) ? iterate.current().objective - trial.objective : Double.NEGATIVE_INFINITY;
    }

    private boolean isFeasible(Point point) {
        return evaluator.constraints(point) && point.violation == 0;
    }

    private double sum() {
        return normal.sumIn(iterate.current().objective);
    }

    /**
     * Chooses between the Gauss-Newton matrix and the whole Hessian. After a step that one predicted poorly, and whose end is
     * the current point, it asks whether the other would have done better (Dennis, Gay and Welsch, 1981).
     */
    private void compareCurvatures() {
        if (!comparisons.isDue(++poorSteps)) {
            return;
        }
        boolean wasComplete = hessian.isExact();
        hessian.setComplete(!wasComplete);
        double hindsight = model.hessianOfLagrangian().curvature(step.direction) / 2
                - Vectors.dot(iterate.current().gradient, step.direction);
        double allowed = (wasComplete ? 1 : CLEARLY_BETTER) * Math.abs(actual - predicted);
        if (!(Math.abs(actual - hindsight) <= allowed)) {
            hessian.setComplete(wasComplete);
            model.forgetHessian();
            if (fit.hasCostlyHessian() && !wasComplete) {
                comparisons.postpone(poorSteps);
            }
        }
    }

    /**
     * Reads the normal matrix. A scale never follows its column down (Moré, 1978). Nor is it so small that a variable
     * could change many times over for the price of the residuals: that is how weak ones are thrown onto plateaus.
     */
    private void updateScales(Point point) {
        double residuals = Math.sqrt(2 * normal.sumIn(point.objective));
        effects.read();
        for (int j = 0; j < scales.length; j++) {
            largestEffects[j] = Math.max(largestEffects[j], effects.values[j]);
            double least = start[j] == 0 ? 0 : residuals / Math.max(Math.abs(start[j]), Math.abs(point.x[j]));
            scales[j] = Math.max(largestEffects[j], least);
        }
    }

    /** Returns the scaled length of a point, or where that is less, of its residuals. */
    private double extentOf(Point point) {
        return Math.max(scaledLength(scales, point.x), Math.sqrt(2 * normal.sumIn(point.objective)));
    }

    /** Returns the largest change of a variable in a step, relative to its size. */
    private double relativeSize(Point point, double[] direction) {
        double least = LEAST_EFFECT * (effects.lengthOf(point.x) + Math.sqrt(normal.sumIn(point.objective)));
        double relative = 0;
        for (int j = 0; j < direction.length; j++) {
            if (direction[j] != 0) {
                relative =
                        Math.max(relative, Math.abs(direction[j]) / Math.max(Math.abs(point.x[j]), least / scales[j]));
            }
        }
        return relative;
    }
}
