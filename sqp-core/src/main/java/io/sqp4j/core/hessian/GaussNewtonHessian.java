package io.sqp4j.core.hessian;

import io.sqp4j.Option;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.run.Streak;
import java.util.Arrays;

/**
 * The curvature of a fit: JᵀWJ for its objective, plus that of its constraints. The residuals' own curvature completes
 * it where they stay large (Dennis, Gay and Welsch, 1981), and before any verdict.
 */
public final class GaussNewtonHessian implements HessianModel {
    /** A step that removes this fraction of the sum shows residuals on their way down (Fletcher and Xu, 1987). */
    public static final double FAST_DECREASE = 0.2;

    /** Near a solution, each step multiplies the error by the fraction by which JᵀWJ misses the curvature. */
    public static final double SLOW_RATE = 0.15;

    /** One poor step may be chance. */
    private static final int MOST_POOR_STEPS = 2;

    private final Streak poorSteps = new Streak(MOST_POOR_STEPS);
    private final Evaluator evaluator;
    private final NormalMatrix normal;
    private final ExactHessian exact;

    /** The source of the constraints' curvature. Its matrix is this model's. */
    private final HessianModel rows;

    private final double[] noMultipliers;
    private final double[] step;
    private boolean isComplete;

    public GaussNewtonHessian(Evaluator evaluator, NormalMatrix normal) {
        this.evaluator = evaluator;
        this.normal = normal;
        exact = new ExactHessian(evaluator, normal.layout);
        SparseRows pattern = exact.matrix().lower;
        rows = evaluator.structure.hasHessian ? exact : new DifferenceHessian(evaluator, pattern.withSamePattern());
        noMultipliers = new double[evaluator.structure.constraintCount];
        step = new double[pattern.rowCount];
    }

    /** Includes the residuals' own curvature from now on, or leaves it out. */
    public void setComplete(boolean complete) {
        isComplete = complete;
    }

    @Override
    public Option.Hessian kind() {
        return Option.Hessian.GAUSS_NEWTON;
    }

    @Override
    public SymmetricMatrix matrix() {
        return rows.matrix();
    }

    @Override
    public boolean isExact() {
        return isComplete;
    }

    @Override
    public void beginSolve(boolean warm) {
        isComplete = false;
        poorSteps.reset();
    }

    @Override
    public void evaluate(Point point, double objectiveWeight, double[] multipliers) {
        if (objectiveWeight == 0 || (isComplete && evaluator.structure.hasHessian)) {
            rows.evaluate(point, objectiveWeight, multipliers);
            return;
        }
        if (evaluator.structure.hasLinearConstraintsOnly || Vectors.maxAbs(multipliers) == 0) {
            matrix().clear();
        } else {
            rows.evaluate(point, 0, multipliers);
        }
        if (isComplete) {
            exact.evaluate(point, 1, noMultipliers);
        } else {
            normal.moveNear(point.x, 0);
        }
        SymmetricMatrix part = isComplete ? exact.matrix() : normal.matrix;
        Vectors.addScaled(objectiveWeight, part.lower.values, matrix().lower.values);
    }

    /** Compares JᵀWJ with the change of the gradient along the step. */
    @Override
    public void update(Point from, Point to, double objectiveWeight, double[] multipliers) {
        if (isComplete || objectiveWeight == 0) {
            return;
        }
        Arrays.setAll(step, j -> to.x[j] - from.x[j]);
        double modelled = normal.matrix.curvature(step);
        double measured = Vectors.dot(to.gradient, step) - Vectors.dot(from.gradient, step);
        double sum = normal.sumIn(from.objective);
        boolean isPoor = Math.abs(from.objective - to.objective) < FAST_DECREASE * sum
                && Math.abs(measured - modelled) > SLOW_RATE * modelled;
        isComplete = poorSteps.note(isPoor);
    }

    @Override
    public boolean revealCurvature(boolean wanted) {
        boolean changes = wanted && !isComplete;
        isComplete |= wanted;
        return changes;
    }
}
