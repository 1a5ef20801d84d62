package io.sqp4j.core.certificate;

import io.sqp4j.core.hessian.HessianModel;
import io.sqp4j.core.kkt.Convexity;
import io.sqp4j.core.kkt.KktSystem;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.qp.Activity;
import io.sqp4j.core.run.Streak;
import io.sqp4j.core.step.Step;
import io.sqp4j.core.step.TrustRadius;

/**
 * Decides whether a first-order point is a minimum, by the subproblem with the true Hessian. The reduction that it predicts
 * does not depend on the variables' units, and it sees both what small residuals hide: a long flat valley, and a saddle.
 */
public final class SecondOrderCheck {
    /** After a Newton step this small, the curvature that it saw is still that of the current point. */
    private static final double SMALL_STEP = 1e-3;

    /** Convergence is quadratic, so after a step that gains this fraction of f, or of its unit, the next gains nothing. */
    private static final double LAST_GAIN = 1e-4;

    private static final double LAST_GAIN_IN_UNITS = 1e-7;

    /** A predicted reduction below this fraction of the objective is not worth an evaluation. */
    private static final double NEGLIGIBLE_GAIN = 1e-9;

    /** An objective that is on its way to zero gains most of itself at every step, and stops at this, in working units. */
    private static final double NEGLIGIBLE_OBJECTIVE = 1e-12;

    private static final double MOST_OF_OBJECTIVE = 1e-2;

    /** A step that the radius or a shift has limited shows only the start of its gain, so this much less is enough. */
    private static final double LIMITED_GAIN = 1e-3;

    private static final double ROUND_OFF = 1e-14;

    /** A step below this size changes only the last digits of x. */
    private static final double TINY_STEP = 1e-9;

    /**
     * After so many steps from first-order points the certificate decides. Where multipliers are not unique, negative curvature
     * proves nothing, and a valley can fall for ever by ever less.
     */
    private static final int MOST_ATTEMPTS = 12;

    /** A Hessian is that of other multipliers once they have changed by this fraction. */
    private static final double MATERIAL_CHANGE = 0.01;

    /** Newton's steps shrink by a half at a cubic, and more slowly at higher powers; at a regular minimum, far faster. */
    private static final double LINEAR_RATE = 0.3;

    private final Streak slowSteps = new Streak(2);
    private final HessianModel hessian;
    private final Evaluator evaluator;
    private final Iterate iterate;
    private final Convexity convexity;

    private boolean isNewton;
    private boolean isDecisive;

    private boolean showsMinimum;
    private boolean restsOnInertia;
    private boolean modelIsAtMinimum;

    private double lastSize;
    private int attempts;

    public SecondOrderCheck(HessianModel hessian, KktSystem system, Evaluator evaluator, Iterate iterate) {
        convexity = new Convexity(hessian.matrix(), system);
        this.hessian = hessian;
        this.evaluator = evaluator;
        this.iterate = iterate;
    }

    public void begin() {
        attempts = 0;

        forget();
    }

    /** Notes that the point is about to move in a way that shows nothing of the objective's curvature. */
    public void forget() {
        restsOnInertia = false;
        showsMinimum = false;
        modelIsAtMinimum = false;
        lastSize = Double.POSITIVE_INFINITY;
        slowSteps.reset();
    }

    /** Returns whether the last step has shown that a first-order point is a minimum, with no further subproblem. */
    public boolean showsMinimum() {
        return showsMinimum;
    }

    /** Notes that the inertia of another method's last step has shown a minimum. */
    public void noteMinimum() {
        restsOnInertia = true;
        showsMinimum = true;
    }

    /** Returns whether that is what shows it. No change of units alters an inertia (Sylvester's law). */
    public boolean restsOnInertia() {
        return restsOnInertia;
    }

    /** Returns whether the local model, unhindered by the trust region, predicted no more than round-off. */
    public boolean modelIsAtMinimum() {
        return modelIsAtMinimum;
    }

    /** Returns whether the last steps have shrunk as they do where the curvature vanishes. */
    public boolean convergesLinearly() {
        return slowSteps.isTooLong();
    }

    /** Returns whether a step from a first-order point predicts a reduction that matters. */
    public boolean isWorthTrying(Step step, double radius) {
        double gain = step.predictedDecrease();
        double size = Math.abs(iterate.current().objective);
        boolean isLimited = !isNewton(step, radius);
        double least = NEGLIGIBLE_GAIN * size + (gain < MOST_OF_OBJECTIVE * size ? 0 : NEGLIGIBLE_OBJECTIVE);
        least *= isLimited ? LIMITED_GAIN * Math.min(1, step.size) : 1;
        return gain > least + ROUND_OFF * size + evaluator.objectiveNoise()
                && (step.size > TINY_STEP || gain > NEGLIGIBLE_OBJECTIVE)
                && attempts < MOST_ATTEMPTS;
    }

    /** Returns whether the subproblem behind a step had the true Hessian, unshifted, for much the multipliers that it gave. */
    public boolean supportsVerdict(Step step) {
        double change = 0;
        double size = 0;
        for (int i = 0; i < step.solution.multipliers.length; i++) {
            if (!evaluator.structure.isLinearRow[i]) {
                change = Vectors.larger(change, Math.abs(step.solution.multipliers[i] - iterate.multipliers()[i]));
                size = Vectors.larger(size, Math.abs(iterate.multipliers()[i]));
            }
        }
        return hessian.showsTrueCurvature() && step.solution.shift == 0 && change <= MATERIAL_CHANGE * size;
    }

    public void beforeAttempt(Step step, double radius, boolean isFirstOrder) {

        attempts += isFirstOrder ? 1 : 0;
        double objectiveBefore = iterate.current().objective;
        double gain = Math.abs(step.predictedDecrease());
        isNewton = hessian.showsTrueCurvature() && isNewton(step, radius);
        // Beyond its curvature term, a Newton step changes f only by reaching the active constraints.
        double tangentGain = Math.min(gain, Math.abs(step.curvature));
        isDecisive = step.size <= SMALL_STEP
                && tangentGain <= LAST_GAIN * Math.abs(objectiveBefore) + LAST_GAIN_IN_UNITS
                && supportsVerdict(step)
                && !hasWeaklyActiveRow(step);
        if (isNewton) {
            modelIsAtMinimum =
                    step.size <= SMALL_STEP && gain <= NEGLIGIBLE_GAIN * Math.max(1, Math.abs(objectiveBefore));
        }
    }

    public void afterAcceptance(Step step) {
        restsOnInertia = false;
        showsMinimum = isNewton && ((isDecisive && step.size < LINEAR_RATE * lastSize) || isConvexProgram());
        modelIsAtMinimum &= step.size <= SMALL_STEP;
        slowSteps.note(step.size >= LINEAR_RATE * lastSize && step.size < lastSize);
        lastSize = step.size;
    }

    /** A convex quadratic program is its own model, so its step is the last.  */
    private boolean isConvexProgram() {
        return evaluator.structure.isQuadraticProgram() && hessian.isExact() && hessianIsConvex();
    }

    /** Returns whether the Hessian, as last computed, is positive semidefinite. */
    boolean hessianIsConvex() {
        return convexity.holds(iterate.current().jacobian);
    }

    /** An active inequality with no multiplier hides the curvature behind it from the step. */
    private boolean hasWeaklyActiveRow(Step step) {
        double[] multipliers = step.solution.multipliers;
        for (int i = 0; i < multipliers.length; i++) {
            if (Activity.isActive(step.solution.activity[step.direction().length + i])
                    && Math.abs(multipliers[i]) <= NEGLIGIBLE_GAIN
                    && evaluator.bounds.rowLower[i] < evaluator.bounds.rowUpper[i]) {
                return true;
            }
        }
        return false;
    }

    private static boolean isNewton(Step step, double radius) {
        return step.size < TrustRadius.AT_BOUNDARY * radius && step.solution.shift == 0 && step.solution.fraction == 1;
    }
}
