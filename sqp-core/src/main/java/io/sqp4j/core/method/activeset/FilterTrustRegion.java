package io.sqp4j.core.method.activeset;

import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.method.Progress;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.run.Rule;
import io.sqp4j.core.run.Streak;
import io.sqp4j.core.step.Step;
import io.sqp4j.core.step.TrustRadius;
import org.jspecify.annotations.Nullable;

/** Accepts steps by a filter, with second-order corrections, and adjusts a box trust region. */
@SuppressWarnings("ReferenceEquality") // A step is storage, and is known by its identity.
public final class FilterTrustRegion implements Globalization {
    /** The radius shrinks after a step that keeps less than the poor fraction of its predicted reduction, and grows above the good. */
    private static final double POOR_RATIO = 0.1;

    private static final double GOOD_RATIO = 0.5;

    /**
     * A variable that jumps to and fro across a sharp bend keeps the ratio between those two at any radius wider than the bend. So
     * the radius also shrinks after this many such steps in a row.
     */
    private static final int MOST_MEDIOCRE_STEPS = 10;

    /** The fraction of a rejected step to try next lies between these; an undefined point gives no hint. */
    private static final double MILDEST_SHRINK = 0.5;

    private static final double SHARPEST_SHRINK = 0.1;
    private static final double UNDEFINED_SHRINK = 0.25;

    /**
     * A step is cut back to this fraction of its length before another is computed. From an infeasible point the cut goes
     * further, since the alternative is usually restoration, which is far slower than a damped Newton method.
     */
    private static final double LEAST_FRACTION = 0.02;

    private static final double LEAST_FRACTION_IF_INFEASIBLE = 1e-3;

    private static final int MOST_CORRECTIONS = 2;

    /** A step that cuts the violation to this fraction was not spoiled by the constraints' curvature. */
    private static final double UNSPOILED = 0.5;

    /** A correction must cut the violation to this fraction to earn another. */
    private static final double CORRECTION_CONTRACTION = 0.25;

    /** A correction that changes more than this fraction of the step is not of second order. */
    private static final double LARGEST_CORRECTION = 0.5;

    private final Evaluator evaluator;
    private final Iterate iterate;
    private final StepMethod method;
    private final TrustRadius radius;
    private final boolean cutsBack;
    private final FilterAcceptance acceptance;
    private final Streak mediocreSteps = new Streak(MOST_MEDIOCRE_STEPS);
    private @Nullable Step spare;
    private boolean rowsAreDefined;
    private boolean trialIsDefined;

    /**
     * Creates the strategy.
     *
     * @param cutsBack whether to shorten a rejected step along its line before asking for another
     */
    public FilterTrustRegion(
            Evaluator evaluator, Iterate iterate, StepMethod method, TrustRadius radius, boolean cutsBack) {
        this.evaluator = evaluator;
        this.iterate = iterate;
        this.method = method;
        this.radius = radius;
        this.cutsBack = cutsBack;
        acceptance = new FilterAcceptance(evaluator, iterate);
    }

    @Override
    public void begin() {
        acceptance.begin();
        mediocreSteps.reset();
        radius.reset(evaluator.structure.isQuadraticProgram());
    }

    @Override
    public void forgetPoints() {
        acceptance.begin();
    }

    @Override
    public double radius() {
        return radius.value();
    }

    @Override
    public Progress attempt(Step step) {
        if (tryPoint(step, step) || tryCorrections(step)) {
            return accept(step);
        }
        radius.shrink(step.size, shrinkage(step));
        while (radius.hasRoom()) {
            double factor = radius.value() / step.size;
            if (!mayCutBack(step, factor) || !evaluator.trace.uses(Rule.BACKTRACKING)) {
                return Progress.REJECTED;
            }
            step.shorten(factor);
            if (tryPoint(step, step)) {
                return accept(step);
            }
            radius.shrink(step.size, shrinkage(step));
        }
        return trialIsDefined ? Progress.STUCK : Progress.UNDEFINED;
    }

    @Override
    public void leaveForRestoration() {
        acceptance.leaveForRestoration();
    }

    @Override
    public boolean acceptsRestoredPoint() {
        return acceptance.acceptsRestoredPoint();
    }

    /** Evaluates the end of a step, and judges it by what the original step predicted. */
    private boolean tryPoint(Step step, Step original) {
        Point trial = iterate.trial();
        evaluator.bounds.move(iterate.current().x, 1, step.direction(), trial.x);
        // x log x is undefined on the bound 0, and yet as low as it gets just inside.
        return isAcceptable(trial, original)
                || (!trialIsDefined && evaluator.moveJustInside(trial) && isAcceptable(trial, original));
    }

    private boolean isAcceptable(Point trial, Step original) {
        trial.objective = Double.NaN;
        rowsAreDefined = evaluator.constraints(trial);
        trialIsDefined = rowsAreDefined;
        if (!trialIsDefined || !acceptance.isBelowCeiling()) {
            return false;
        }
        trialIsDefined = evaluator.objective(trial);
        if (!trialIsDefined || !acceptance.accepts(original)) {
            return false;
        }
        trialIsDefined = evaluator.derivatives(trial);
        return trialIsDefined;
    }

    /** Curved constraints can spoil a good step (the Maratos effect). Correct it while the violation falls quickly. */
    private boolean tryCorrections(Step step) {
        if (evaluator.structure.hasLinearConstraintsOnly) {
            return false;
        }
        Step tried = step;
        double limit = Double.POSITIVE_INFINITY;
        for (int judged = 0; judged < MOST_CORRECTIONS && rowsAreDefined; ) {
            double reached = acceptance.violation(iterate.trial());
            boolean spoiled = (reached > 0 && reached >= UNSPOILED * acceptance.violation(iterate.current()))
                    || (tried == step
                            && trialIsDefined
                            && acceptance.lossToSlack(step) > UNSPOILED * Math.abs(step.predictedDecrease()));
            if (!spoiled || reached > limit || !evaluator.trace.uses(Rule.SECOND_ORDER_CORRECTION)) {
                return false;
            }
            Step corrected = spare == null ? new Step(evaluator.structure) : spare;
            spare = corrected;
            if (!trialIsDefined) {
                aimInside(iterate.trial().constraints);
            }
            if (!method.correct(tried, iterate.trial(), corrected) || !isNear(corrected, step)) {
                return false;
            }
            if (tryPoint(corrected, step)) {
                step.solution.copyFrom(corrected.solution);
                return true;
            }
            // Far from the origin the ceiling is tight. Getting below it takes corrections, but no objective.
            boolean belowCeiling = acceptance.isBelowCeiling();
            judged += belowCeiling ? 1 : 0;
            tried = corrected;
            limit = (belowCeiling ? CORRECTION_CONTRACTION : UNSPOILED) * reached;
        }
        return false;
    }

    /** The objective may be undefined beyond an inequality, so the correction aims as far inside as the step went outside. */
    private void aimInside(double[] values) {
        Bounds bounds = evaluator.bounds;
        for (int i = 0; i < values.length; i++) {
            if (bounds.rowLower[i] < bounds.rowUpper[i]) {
                values[i] += values[i] - bounds.clampToRow(i, values[i]);
            }
        }
    }

    private static boolean isNear(Step corrected, Step original) {
        double[] before = original.direction();
        double[] after = corrected.direction();
        double change = 0;
        for (int j = 0; j < before.length; j++) {
            change = Vectors.larger(change, Math.abs(after[j] - before[j]));
        }
        return change <= LARGEST_CORRECTION * Vectors.maxAbs(before);
    }

    /** Returns the fraction of a rejected step to try next: where a cubic through what was seen has its minimum. */
    private double shrinkage(Step step) {
        if (!trialIsDefined) {
            return UNDEFINED_SHRINK;
        }
        double error = iterate.trial().objective - iterate.current().objective + step.predictedDecrease();
        if (!acceptance.meetsSwitchingCondition(step)
                || !(error > 0)
                || !evaluator.trace.uses(Rule.CUBIC_INTERPOLATION)) {
            return MILDEST_SHRINK;
        }
        double root = Math.sqrt(step.curvature * step.curvature - 12 * error * step.slope);
        double minimum = (root - step.curvature) / (6 * error);
        return minimum > 0 ? Vectors.clamp(minimum, SHARPEST_SHRINK, MILDEST_SHRINK) : MILDEST_SHRINK;
    }

    private boolean mayCutBack(Step step, double factor) {
        double fraction = step.solution.fraction * factor;
        if (acceptance.violation(iterate.current()) > 0) {
            return cutsBack && fraction >= LEAST_FRACTION_IF_INFEASIBLE;
        }
        // A step that gains only by negative curvature gains nothing when it is short.
        return cutsBack && fraction >= LEAST_FRACTION && step.slope <= 0;
    }

    private Progress accept(Step step) {
        acceptance.commit(step);
        double ratio = acceptance.meritRatio(step);
        mediocreSteps.note(ratio < GOOD_RATIO);
        if (ratio >= GOOD_RATIO) {
            radius.growPast(step.size);
        } else if (ratio < POOR_RATIO || mediocreSteps.isTooLong()) {
            radius.shrink(step.size, MILDEST_SHRINK);
        }
        return Progress.ACCEPTED;
    }
}
