package io.sqp4j.core.method.fit;

import io.sqp4j.core.hessian.GaussNewtonHessian;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.run.BackOff;
import io.sqp4j.core.step.LocalModel;

/**
 * Chooses between the Gauss-Newton matrix and the whole Hessian. After a step that one predicted poorly, it asks whether
 * the other would have done better (Dennis, Gay and Welsch, 1981).
 */
final class CurvatureChoice {
    /** In a curved valley both err alike, and Gauss-Newton goes further, so the Hessian must err this much less. */
    private static final double CLEARLY_BETTER = 0.25;

    private final GaussNewtonHessian hessian;
    private final LocalModel model;
    private final boolean isCostly;
    private int poorSteps;

    /** A costly Hessian is tried ever more rarely while it loses. */
    private final BackOff comparisons = new BackOff(0, 2, 1);

    CurvatureChoice(GaussNewtonHessian hessian, LocalModel model, boolean isCostly) {
        this.hessian = hessian;
        this.model = model;
        this.isCostly = isCostly;
    }

    void begin() {
        poorSteps = 0;
        comparisons.reset();
    }

    boolean isGaussNewton() {
        return !hessian.isExact();
    }

    /** Notes a step that has removed much of the sum, which is on its way to being small. */
    void noteFastStep() {
        hessian.setComplete(false);
    }

    /** Notes a step whose decrease was not as predicted, given the gradient at its end, which is the current point. */
    void notePoorStep(double[] step, double[] gradient, double actual, double predicted) {
        if (!comparisons.isDue(++poorSteps)) {
            return;
        }
        boolean wasComplete = hessian.isExact();
        hessian.setComplete(!wasComplete);
        double hindsight = model.hessianOfLagrangian().curvature(step) / 2 - Vectors.dot(gradient, step);
        double allowed = (wasComplete ? 1 : CLEARLY_BETTER) * Math.abs(actual - predicted);
        if (!(Math.abs(actual - hindsight) <= allowed)) {
            hessian.setComplete(wasComplete);
            model.forgetHessian();
            if (isCostly && !wasComplete) {
                comparisons.postpone(poorSteps);
            }
        }
    }
}
