package io.sqp4j.core.method.barrier;

import io.sqp4j.core.kkt.InertiaCorrection;
import io.sqp4j.core.kkt.KktSystem;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.step.LocalModel;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Newton's equations for the barrier problem, with the slacks and the bounds' multipliers eliminated. With z the multipliers that
 * the {@link BarrierSides} aim at, they are
 *
 * <pre>[H + Σx, Jᵀ; J, -1/Σs] [dx; -dy] = -[∇f - Jᵀy - z; c - s + (y - z)/Σs]</pre>
 *
 * <p>Call {@link #linearize}, one of the factor methods, and then {@link #solve} any number of times.
 */
final class BarrierNewton {

    /** The change of x, then of the slacks. */
    final double[] direction;
    /** c - s, which the step is to remove. The caller may change it. */
    final double[] residuals;
    /** ∇f - Jᵀy, then y: the gradient of the Lagrangian without the bounds. */
    final double[] gradient;

    private final Evaluator evaluator;
    private final Iterate iterate;
    private final LocalModel model;
    private final KktSystem system;
    private final ProportionalShift shifted;
    private final InertiaCorrection correction;
    private final BarrierPoint point;
    private final int variables;
    /** dx, then -dy. */
    private final double[] solution;
    /** 1/Σs, or zero for a row without sides. */
    private final double[] slackCompliance;

    private double shift;
    private boolean isNearSolution;

    /** Whether a solve with the present factors has proved accurate as it came. */
    private boolean needsNoRefinement;

    private double compliance;
    private boolean seeksFeasibility;

    BarrierNewton(Evaluator evaluator, Iterate iterate, LocalModel model, KktSystem system, BarrierPoint point) {
        this.evaluator = evaluator;
        this.iterate = iterate;
        this.model = model;
        this.system = system;
        this.point = point;
        shifted = new ProportionalShift(system, evaluator.trace);
        correction = new InertiaCorrection(shifted);

        variables = point.variables;
        direction = new double[point.values.length];
        solution = system.vector;
        gradient = new double[direction.length];
        residuals = new double[direction.length - variables];
        slackCompliance = new double[residuals.length];
    }

    void begin() {
        shift = 0;
        correction.reset();
        system.relax();
        system.allowApproximateFactors();
    }

    void setNearSolution(boolean isNear) {
        isNearSolution = isNear;
    }

    /** Gives up the factors of a nearby matrix until the next {@link #begin}. */
    void factorExactly() {
        system.relax();
    }

    double shift() {
        return shift;
    }

    /** Takes the right-hand side from the current point and some multipliers, or with none, for feasibility alone. */
    void linearize(double @Nullable [] multipliers) {
        seeksFeasibility = multipliers == null;
        resetResiduals();
        if (multipliers == null) {
            Arrays.fill(gradient, 0);
            return;
        }
        for (int row = 0; row < residuals.length; row++) {
            gradient[variables + row] = point.presolve.isRemoved(row) ? 0 : multipliers[row];
        }
        Vectors.copy(iterate.current().gradient, gradient);
        iterate.current().jacobian.addTransposed(-1, gradient, variables, gradient);
    }

    /** Gives the rows that presolve took out their multipliers. It overwrites the right-hand side. */
    void restoreMultipliers(double[] multipliers) {
        if (point.presolve.hasRemovedAny()) {
            linearize(multipliers);
            System.arraycopy(gradient, variables, multipliers, 0, multipliers.length);
            point.presolve.restoreMultipliers(iterate.current().jacobian, gradient, multipliers);
        }
    }

    /**
     * Returns the largest residual of the barrier problem's optimality conditions, in the objective's terms. It overwrites the direction.
     *
     * @param largeMultiplier a mean size beyond which multipliers excuse an error, since their round-off grows with them
     */
    double error(double mu, double objectiveUnit, double largeMultiplier) {
        Vectors.copy(gradient, direction);
        point.sides.addDuals(-1, direction);
        double dual = 0;
        double primal = 0;
        double total = 0;
        for (int j = 0; j < variables; j++) {
            dual = point.isFixed[j] ? dual : Vectors.larger(dual, Math.abs(direction[j]));
            total += Math.abs(gradient[j] - direction[j]);
        }
        for (int row = 0; row < residuals.length; row++) {
            int i = variables + row;
            double weight = evaluator.violation.weights[row];
            double inverse = 1 / weight;
            dual = point.isFixed[i] ? dual : Vectors.larger(dual, Math.abs(direction[i]) * inverse);
            total += Math.abs(gradient[i]) * inverse;
            primal = Vectors.larger(primal, weight * Math.abs(residuals[row]));
        }
        double excuse = Math.max(1, total / (largeMultiplier * direction.length));
        return Math.max(objectiveUnit * primal, Math.max(dual, point.sides.largestComplementarity() - mu) / excuse);
    }

    /** Makes the residuals those of the current point. */
    void resetResiduals() {
        for (int row = 0; row < residuals.length; row++) {
            residuals[row] = iterate.current().constraints[row] - point.values[variables + row];
        }
    }

    /** Factors for the objective, with H shifted to the right inertia and the rows regularised. Returns false if no shift will do. */
    boolean factor(double leastShift, double regularization) {
        double largest = model.hessianOfLagrangian().maxAbs();
        writeDiagonal(regularization);
        shifted.begin();
        shift = correction.factor(iterate.current().jacobian, leastShift, Math.max(largest, 1));
        return !Double.isNaN(shift);
    }

    /** Factors for half the sum of squared weighted residuals, by Gauss and Newton, with damping in place of H. */
    boolean factorForFeasibility(double damping) {
        model.ofSquaredViolation(damping);
        writeDiagonal(1);
        shift = 0;
        return system.factor(iterate.current().jacobian, 0, damping);
    }

    private void writeDiagonal(double regularization) {
        compliance = regularization;
        needsNoRefinement = false;
        double[] diagonal = system.diagonal;
        for (int i = 0; i < diagonal.length; i++) {
            diagonal[i] = point.isFixed[i] ? KktSystem.LEFT_OUT : 0;
        }
        point.sides.addCurvatures(diagonal);
        for (int row = 0; row < residuals.length; row++) {
            double weight = evaluator.violation.weights[row];
            double inverse = 1 / diagonal[variables + row];
            slackCompliance[row] = inverse < KktSystem.LEFT_OUT ? inverse : 0;
            diagonal[variables + row] = inverse + compliance / (weight * weight);
        }
    }

    /** Returns the fraction of a violation that the regularisation lets the last direction leave. */
    double unmetFraction(double violation) {
        double unmet = 0;
        for (int row = 0; row < residuals.length; row++) {
            unmet += Math.abs(solution[variables + row]) / evaluator.violation.weights[row];
        }
        return compliance * unmet / violation;
    }

    /** Computes the direction for the present targets, unrefined. */
    void solveRoughly(double mu) {
        writeRightHandSide(mu);
        system.solveRoughly(solution);
        complete();
    }

    /** Refines that direction, and returns whether it can be used. */
    boolean refine() {
        if (needsNoRefinement) {
            return true;
        }
        double error = system.refineNewtonStep(solution, isNearSolution);
        needsNoRefinement = !system.hasRefined() && error <= KktSystem.USABLE_FOR_NEWTON;
        if (system.hasRefined()) {
            complete();
        }
        return error <= KktSystem.USABLE_FOR_NEWTON || (Double.isFinite(error) && !system.tightenPivoting());
    }

    /** Computes the direction that aims every product at μ, and returns whether it can be used. */
    boolean solve(double mu) {
        point.sides.aimAt(mu, 0);
        solveRoughly(mu);
        return refine();
    }

    /**
     * Writes y after a step. A curved inequality's multiplier stands for the duals of its sides, so it keeps up with those. If it
     * stayed near 0 while steps are short, H would lack the very curvature that makes them so.
     */
    void writeMultipliers(double primalLength, double dualLength, double[] target) {
        for (int row = 0; row < residuals.length; row++) {
            int i = variables + row;
            boolean hasDuals = !point.isFixed[i] && !evaluator.structure.isLinearRow[row];
            double length = hasDuals ? Math.max(primalLength, dualLength) : primalLength;
            target[row] = system.diagonal[i] == KktSystem.LEFT_OUT ? 0 : gradient[i] - length * solution[i];
        }
    }

    private void writeRightHandSide(double mu) {
        for (int i = 0; i < solution.length; i++) {
            solution[i] = -gradient[i];
        }
        point.sides.addTargetDuals(mu, solution);
        for (int row = 0; row < residuals.length; row++) {
            solution[variables + row] = solution[variables + row] * slackCompliance[row] - residuals[row];
        }
    }

    private void complete() {
        System.arraycopy(solution, 0, direction, 0, variables);
        double[] rightHandSide = system.rightHandSide();
        for (int row = 0; row < residuals.length; row++) {
            int i = variables + row;
            if (point.isFixed[i]) {
                direction[i] = 0;
            } else if (slackCompliance[row] == 0 || (slackCompliance[row] > 1 && !seeksFeasibility)) {
                direction[i] = iterate.current().jacobian.rowDot(row, direction) + residuals[row];
            } else {
                // Beside a bound this form is the accurate one.
                direction[i] = solution[i] * slackCompliance[row] + (rightHandSide[i] + residuals[row]);
            }
        }
        point.sides.follow(direction);
    }
}
