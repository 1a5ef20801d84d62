package io.sqp4j.core.method.fit;

import static io.sqp4j.core.hessian.GaussNewtonHessian.FAST_DECREASE;
import static io.sqp4j.core.hessian.GaussNewtonHessian.SLOW_RATE;

import io.sqp4j.core.certificate.StoppingTest;
import io.sqp4j.core.fit.Fit;
import io.sqp4j.core.hessian.GaussNewtonHessian;
import io.sqp4j.core.hessian.NormalMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.method.Method;
import io.sqp4j.core.method.Progress;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.run.Rule;
import io.sqp4j.core.run.Streak;
import io.sqp4j.core.step.Step;
import io.sqp4j.core.step.Subproblems;

/**
 * Levenberg-Marquardt steps for a large fit without constraints, for as long as no bound is in the way. A factorisation costs many
 * evaluations here. So a step that fails is cut back along its line, and factors serve again while their steps keep shrinking fast.
 *
 * <p>Where the Gauss-Newton matrix N predicts poorly, the whole Hessian H is blended in. Under a robust loss N overstates the curvature
 * of every outlier and H may have none, so N is also the right measure to damp H by.
 */
public final class SparseLevenbergMarquardt implements Method {

    /** A chain of k variables bends with a curvature of about 1/k², so this slows none below some ten thousand links. */
    private static final double FIRST_DAMPING = 1e-10;

    /** Less is lost in the round-off of a pivot. */
    private static final double LEAST_DAMPING = 1e-13;

    /** The damping's share in a step is the rate of convergence that it leaves, so after a good step it aims at this. */
    private static final double HARMLESS_SHARE = 1e-3;

    /** That share is in proportion to the damping only while it is small, so no change is by more than this factor. */
    private static final double MOST_CHANGE = 100;

    /** The blend falls by this factor after a whole step, or by its square after a step that went as predicted. */
    private static final double RATE = 4;

    /** Old factors serve if their step predicts at most this part of the last gain, and so is about a fifth as long. */
    private static final double CONTRACTION = 0.05;

    /** Negative curvature below this fraction of a variable's own may be round-off, or the last error along a free gauge. */
    private static final double CURVATURE_NOISE = 1e-9;

    /** Steps that the sum cannot judge are trusted while they halve. The stopping test needs three more to tell a floor of round-off. */
    private final Streak idleSteps = new Streak(4);

    private final Evaluator evaluator;
    private final Iterate iterate;
    private final StoppingTest firstOrder;
    private final NormalMatrix normal;
    private final SparseStep step;
    private final Step shown;
    private double damping;

    /** The share of N in the matrix. */
    private double blend;

    /** The damping's share in the last step that had factors of its own. */
    private double freshShare;

    private double fraction;
    private double lastDescent;
    private int rejections;

    /** Whether the step comes from the factors of its own point. */
    private boolean isFresh;

    private boolean isAsPredicted;

    /** Whether the last step was to remove only a small part of the sum. */
    private boolean isSlow;

    private boolean showsMinimum;

    public SparseLevenbergMarquardt(
            Evaluator evaluator,
            Iterate iterate,
            Subproblems subproblems,
            StoppingTest firstOrder,
            GaussNewtonHessian hessian,
            Fit fit) {
        this.evaluator = evaluator;
        this.iterate = iterate;
        this.firstOrder = firstOrder;
        normal = fit.normal(evaluator);
        step = new SparseStep(evaluator.bounds, subproblems, hessian, normal);
        shown = subproblems.step;
    }

    /** Declines if a bound may be active. */
    @Override
    public Progress enter() {
        Bounds bounds = evaluator.bounds;
        double[] x = iterate.current().x;
        for (int j = 0; j < x.length; j++) {
            if ((x[j] == bounds.variableLower[j]) != (x[j] == bounds.variableUpper[j])) {
                return Progress.STUCK;
            }
        }
        return evaluator.trace.uses(Rule.LEVENBERG_MARQUARDT) ? Progress.READY : Progress.STUCK;
    }

    @Override
    public void begin() {
        damping = FIRST_DAMPING;
        blend = 1;
        lastDescent = Double.POSITIVE_INFINITY;
        rejections = 0;
        idleSteps.reset();
    }

    @Override
    public Progress next(Progress last) {
        showsMinimum = false;
        if (last.isAccepted()) {
            firstOrder.noteIteration(shown.size, true);
        }
        if (firstOrder.isFirstOrder()) {
            normal.moveNear(iterate.current().x, NormalMatrix.NEAR);
            // The certificate can use the factors of the first test again.
            showsMinimum = step.factor(iterate.current(), 0, 0) || step.factor(iterate.current(), 0, CURVATURE_NOISE);
            return Progress.handOver(Rule.END_OF_FIT);
        }
        boolean goesOn =
                rejections < GainRatio.MOST_REJECTIONS && !idleSteps.isTooLong() && hasStep(last) && placesTrial();
        return goesOn ? Progress.READY : Progress.handOver(Rule.END_OF_FIT);
    }

    @Override
    public Progress attempt() {
        Point from = iterate.current();
        Point trial = iterate.trial();
        boolean isDefined = evaluator.constraints(trial) && evaluator.objective(trial);
        double actual = isDefined ? from.objective - trial.objective : Double.NEGATIVE_INFINITY;
        double predicted = step.predictedDecrease(fraction);
        double noise = step.effects.noiseAt(from);
        double ratio = GainRatio.of(actual, predicted, noise);
        if (!(ratio >= GainRatio.ACCEPTABLE && evaluator.derivatives(trial))) {
            rejections = predicted > noise || !isFresh ? rejections + 1 : GainRatio.MOST_REJECTIONS;
            fraction *= GainRatio.shrinkage(fraction * step.descent, actual);
            return Progress.REJECTED;
        }
        isAsPredicted = Math.abs(ratio - 1) <= SLOW_RATE && fraction == 1;
        isSlow = predicted < FAST_DECREASE * normal.sumIn(from.objective);
        adapt(ratio);
        idleSteps.note(predicted <= noise && !(step.descent < lastDescent / 4));
        lastDescent = step.descent;
        rejections = 0;
        return Progress.ACCEPTED;
    }

    @Override
    public boolean showsMinimum() {
        return showsMinimum;
    }

    @Override
    public Step step() {
        return shown;
    }

    private boolean hasStep(Progress last) {
        if (last.kind == Progress.Kind.REJECTED && isFresh) {
            return true;
        }
        Point point = iterate.current();
        fraction = 1;
        isFresh = !(last.isAccepted()
                && isAsPredicted
                && isSlow
                && evaluator.trace.isOn(Rule.OLD_FACTORS)
                && oldFactorsServe(point));
        if (!isFresh) {
            evaluator.trace.note(Rule.OLD_FACTORS);
            return true;
        }
        while (!step.factor(point, blend, damping)) {
            if (!(damping <= 1)) {
                return false;
            }
            damping *= blend == 1 ? MOST_CHANGE : Math.min(MOST_CHANGE, harmlessGrowth());
            blend = Math.min(1, RATE * Math.sqrt(blend));
        }
        step.solve(point.gradient);
        freshShare = step.dampedShare;
        return step.descent > 0;
    }

    /** A free gauge turns as the point moves. Old factors then send a step along the old one, where only the damping holds it. */
    private boolean oldFactorsServe(Point point) {
        step.solve(point.gradient);
        if (step.dampedShare >= GainRatio.POOR) {
            damping *= harmlessGrowth();
        }
        return step.descent > 0
                && step.dampedShare < GainRatio.POOR
                && step.descent <= Math.max(CONTRACTION * lastDescent, step.effects.noiseAt(point));
    }

    /** Along a free gauge only the damping is definite, so there it should be as large as is harmless. That is granted once a step. */
    private double harmlessGrowth() {
        double growth = Vectors.clamp(HARMLESS_SHARE / freshShare, 1, MOST_CHANGE * MOST_CHANGE);
        freshShare = HARMLESS_SHARE;
        return growth;
    }

    /** Returns false if a bound is in the way. */
    private boolean placesTrial() {
        Bounds bounds = evaluator.bounds;
        double[] x = iterate.current().x;
        double[] trial = iterate.trial().x;
        boolean isInside = true;
        shown.size = 0;
        for (int j = 0; j < x.length; j++) {
            shown.direction()[j] = fraction * step.direction[j];
            shown.size = Math.max(shown.size, Math.abs(shown.direction()[j]) / bounds.lengths.of(j, x[j]));
            trial[j] = x[j] + shown.direction()[j];
            isInside &= trial[j] >= bounds.variableLower[j] && trial[j] <= bounds.variableUpper[j];
        }
        return isInside;
    }

    /** Chooses the next matrix after an accepted step. While the sum falls fast, N alone is best (Fletcher and Xu, 1987). */
    private void adapt(double ratio) {
        if (fraction < 1 && blend < 1) {
            blend = Math.min(1, blend / fraction);
        } else if (fraction < 1) {
            // This damping would have cut the step as the search did, if the step were an eigenvector.
            damping *= 1 + Math.min(MOST_CHANGE * MOST_CHANGE, (1 / fraction - 1) / step.dampedShare);
        } else if (isFresh && ratio >= GainRatio.GOOD && step.dampedShare > HARMLESS_SHARE) {
            damping = Math.max(LEAST_DAMPING, damping * Math.max(1 / MOST_CHANGE, HARMLESS_SHARE / step.dampedShare));
        }
        if (!isSlow) {
            blend = 1;
        } else if (isFresh
                && fraction == 1
                && (blend < 1 || !isAsPredicted)
                && evaluator.trace.uses(Rule.RESIDUAL_CURVATURE)) {
            blend = Math.max(LEAST_DAMPING, blend / (isAsPredicted ? RATE * RATE : RATE));
        }
    }
}
