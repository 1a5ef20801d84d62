package io.sqp4j.core.barrier;

import io.sqp4j.core.kkt.InertiaCorrection;
import io.sqp4j.core.kkt.KktSystem;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.step.LocalModel;

/**
 * Newton's equations for the barrier problem, with the slacks and the bounds' multipliers eliminated:
 *
 * <pre>[H + Σx, Jᵀ; J, -1/Σs] [dx; -dy] = -[∇f + μ∇b - Jᵀy; c - s + (y + μ∇b)/Σs]</pre>
 *
 * <p>Call one of the factor methods, then {@link #solve} any number of times.
 */
final class BarrierNewton {
    /** The next step corrects this one's error, so refinement can stop early. */
    private static final double REFINEMENT_TARGET = 1e-7;

    private static final double USABLE_RESIDUAL = 1e-5;

    /** The change of x, then of the slacks. */
    final double[] direction;

    /** y + dy. */
    final double[] multipliers;

    /** c - s, which the step is to remove. The caller writes it. */
    final double[] residuals;

    private final Evaluator evaluator;
    private final Iterate iterate;
    private final LocalModel model;
    private final KktSystem system;
    private final InertiaCorrection correction;
    private final BarrierPoint point;
    private final int variables;
    private final double[] vector;
    private final double[] slackCurvature;
    private double shift;
    private double compliance;
    private boolean seeksFeasibility;

    BarrierNewton(Evaluator evaluator, Iterate iterate, LocalModel model, KktSystem system, BarrierPoint point) {
        this.evaluator = evaluator;
        this.iterate = iterate;
        this.model = model;
        this.system = system;
        this.point = point;
        correction = new InertiaCorrection(system);
        variables = point.variables;
        direction = new double[point.values.length];
        vector = new double[direction.length];
        multipliers = new double[direction.length - variables];
        residuals = new double[multipliers.length];
        slackCurvature = new double[multipliers.length];
    }

    void begin() {
        correction.reset();
        system.relax();
        system.allowApproximateFactors();
    }

    double shift() {
        return shift;
    }

    /** Factors for the objective, with H shifted to the right inertia and the rows regularised. Returns false if no shift will do. */
    boolean factor(double leastShift, double regularization) {
        seeksFeasibility = false;
        double largest = model.hessianOfLagrangian().maxAbs();
        writeDiagonal(regularization);
        Point current = iterate.current();
        shift = correction.factor(current.jacobian, leastShift, Math.max(largest, 1));
        return !Double.isNaN(shift);
    }

    /** Factors for half the sum of squared weighted residuals, by Gauss and Newton, with damping in place of H. */
    boolean factorForFeasibility(double damping) {
        seeksFeasibility = true;
        model.ofSquaredViolation(damping);
        writeDiagonal(1);
        shift = 0;
        return system.factor(iterate.current().jacobian, 0, damping);
    }

    private void writeDiagonal(double regularization) {
        compliance = regularization;
        for (int j = 0; j < variables; j++) {
            system.diagonal[j] = point.isFixed[j] ? KktSystem.LEFT_OUT : point.curvature(j);
        }
        for (int row = 0; row < residuals.length; row++) {
            int i = variables + row;
            double weight = evaluator.violation.weights[row];
            slackCurvature[row] = point.curvature(i);
            system.diagonal[i] = (point.isFixed[i] ? 0 : 1 / slackCurvature[row]) + compliance / (weight * weight);
        }
    }

    /** Returns the fraction of the current residuals that the regularisation lets the last direction leave. */
    double unmetFraction() {
        double unmet = 0;
        for (int row = 0; row < multipliers.length; row++) {
            unmet += Math.abs(multipliers[row] - iterate.multipliers()[row]) / evaluator.violation.weights[row];
        }
        return compliance * unmet / point.violation(iterate.current(), point.values);
    }

    /** Makes the residuals those of the current point. */
    void resetResiduals() {
        for (int row = 0; row < residuals.length; row++) {
            residuals[row] = iterate.current().constraints[row] - point.values[variables + row];
        }
    }

    /** Computes the direction for a barrier parameter, and returns whether it can be used. */
    boolean solve(double mu, boolean isRefined) {
        Point current = iterate.current();
        double[] y = iterate.multipliers();
        double weight = seeksFeasibility ? 0 : 1;
        for (int j = 0; j < variables; j++) {
            vector[j] = -weight * current.gradient[j] - mu * point.barrierSlope(j);
        }
        current.jacobian.addTransposed(weight, y, 0, vector);
        for (int row = 0; row < residuals.length; row++) {
            int i = variables + row;
            direction[i] = weight * y[row] + mu * point.barrierSlope(i);
            vector[i] = -residuals[row] - (slackCurvature[row] > 0 ? direction[i] / slackCurvature[row] : 0);
        }
        double error = 0;
        if (isRefined) {
            error = system.solve(vector, REFINEMENT_TARGET);
        } else {
            system.solveRoughly(vector);
        }
        System.arraycopy(vector, 0, direction, 0, variables);
        for (int row = 0; row < residuals.length; row++) {
            int i = variables + row;
            boolean isFree = !point.isFixed[i] && slackCurvature[row] == 0;
            multipliers[row] = isFree ? 0 : weight * y[row] - vector[i];
            if (point.isFixed[i]) {
                direction[i] = 0;
            } else if (isFree || (slackCurvature[row] < 1 && !seeksFeasibility)) {
                direction[i] = current.jacobian.rowDot(row, direction) + residuals[row];
            } else {
                // Beside a bound this form is the accurate one.
                direction[i] = (vector[i] - direction[i]) / slackCurvature[row];
            }
        }
        return error <= USABLE_RESIDUAL || (Double.isFinite(error) && !system.tightenPivoting());
    }
}
