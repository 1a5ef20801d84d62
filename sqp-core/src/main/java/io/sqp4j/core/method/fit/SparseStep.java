package io.sqp4j.core.method.fit;

import io.sqp4j.core.hessian.GaussNewtonHessian;
import io.sqp4j.core.hessian.NormalMatrix;
import io.sqp4j.core.kkt.KktSystem;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.step.LocalModel;
import io.sqp4j.core.step.Subproblems;
import java.util.Arrays;

/**
 * The step -(θN + (1 - θ)H + λ diag N)⁻¹g of a large fit, where N is the reweighted JᵀJ and H the whole Hessian. Factor, and then
 * solve at that point and at any later ones.
 */
final class SparseStep {
    final double[] direction;
    final Effects effects;

    /** -gᵀd, which is twice the decrease that the damped model predicts. */
    double descent;

    /** The part of that which the damping λ accounts for. */
    double dampedShare;

    private final Bounds bounds;
    private final LocalModel model;
    private final KktSystem system;
    private final GaussNewtonHessian hessian;
    private final NormalMatrix normal;
    private double damping;

    SparseStep(Bounds bounds, Subproblems subproblems, GaussNewtonHessian hessian, NormalMatrix normal) {
        this.bounds = bounds;
        this.hessian = hessian;
        this.normal = normal;
        model = subproblems.model;
        system = subproblems.system;
        effects = new Effects(normal);
        direction = new double[effects.values.length];
    }

    /** Factors the matrix for θ and λ at the current point, and returns whether it is positive definite. */
    boolean factor(Point point, double blend, double newDamping) {
        damping = newDamping;
        if (hessian.isExact() != (blend < 1)) {
            hessian.setComplete(blend < 1);
            model.forgetHessian();
        }
        double[] values = model.hessianOfLagrangian().lower.values;
        if (blend > 0 && blend < 1) {
            normal.moveNear(point.x, 0);
            Vectors.scale(1 - blend, values);
            Vectors.addScaled(blend, normal.matrix.lower.values, values);
            model.forgetHessian();
        }
        effects.read();
        for (int j = 0; j < direction.length; j++) {
            // A variable with no effect has no slope either, but H may show that it is on a saddle.
            boolean isHeld =
                    bounds.variableLower[j] == bounds.variableUpper[j] || (effects.values[j] == 0 && blend > 0);
            system.diagonal[j] = isHeld ? KktSystem.LEFT_OUT : damping * effects.values[j] * effects.values[j];
        }
        system.relax();
        system.allowApproximateFactors();
        return system.factor(point.jacobian, 0, 1);
    }

    /** Computes the step. The next one corrects its error, so it needs no refinement. */
    void solve(double[] gradient) {
        Arrays.setAll(direction, j -> -gradient[j]);
        system.solveRoughly(direction);
        descent = -Vectors.dot(gradient, direction);
        double length = effects.lengthOf(direction);
        dampedShare = damping * length * length / descent;
    }

    /** Returns the decrease that the model without λ predicts for a fraction of the step. */
    double predictedDecrease(double fraction) {
        return fraction * descent * (1 - fraction * (1 - dampedShare) / 2);
    }
}
