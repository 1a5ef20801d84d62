package io.sqp4j.core.certificate;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Scaling;

/** The residuals that a result reports: in the user's units, relative to max(1, |∇f|∞). */
public final class ReportedResiduals {

    double stationarity;
    double complementarity;

    /** The part of {@link #stationarity} that is the estimated error of finite differences. */
    double uncertainty;

    private final Scaling scaling;
    private final double usersGradientSize;
    private final DualResidual residual;

    ReportedResiduals(Evaluator evaluator, DualResidual residual) {
        scaling = evaluator.scaling;
        usersGradientSize = evaluator.structure.gradientSize;
        this.residual = residual;
    }

    public double worst() {
        return Math.max(stationarity, complementarity);
    }

    /** Writes z in ∇f = Jᵀy + z, in the user's units, for the point that was last measured. */
    void writeBoundMultipliers(Point point, double[] target) {
        for (int j = 0; j < target.length; j++) {
            double userUnit = 1 / scaling.variables[j];
            boolean isOnBound = residual.slack(point, j, userUnit) <= DualResidual.NEAR_BOUND;
            target[j] = isOnBound ? scaling.objective() * userUnit * residual.values[j] : 0;
        }
    }

    /** Measures a point whose dual residual has been computed. */
    void measure(Point point, double[] multipliers) {
        double gradientSize = 1;
        double largestFree = 0;
        double largestError = 0;
        double largestProduct = 0;
        for (int j = 0; j < point.x.length; j++) {
            double userUnit = 1 / scaling.variables[j];
            double factor = scaling.objective() * userUnit;
            double value = factor * residual.values[j];
            double slack = residual.slack(point, j, userUnit);
            gradientSize = Vectors.larger(gradientSize, factor * Math.abs(point.gradient[j]));
            largestError = Vectors.larger(largestError, factor * residual.error(point, j, slack, userUnit));
            if (slack <= DualResidual.NEAR_BOUND) {

                largestProduct = Vectors.larger(largestProduct, Math.abs(value) * slack);
            } else {

                largestFree = Vectors.larger(largestFree, Math.abs(value));
            }
        }
        for (int i = 0; i < multipliers.length; i++) {
            if (multipliers[i] != 0 && residual.rowSlack(point, i, multipliers[i], 1) > 0) {
                double norm = rowNorm(point.jacobian, i);
                double slack = residual.rowSlack(point, i, multipliers[i], norm);
                largestProduct =
                        Vectors.larger(largestProduct, scaling.objective() * Math.abs(multipliers[i]) * norm * slack);
            }
        }
        gradientSize = Double.isNaN(usersGradientSize) ? gradientSize : Math.max(1, usersGradientSize);
        uncertainty = largestError / gradientSize;
        stationarity = residual.isFinite() ? largestFree / gradientSize + uncertainty : Double.POSITIVE_INFINITY;
        complementarity = largestProduct / gradientSize;
    }

    /** Returns the larger of 1 and a row's entries in the user's units, over the row's working unit. */
    private double rowNorm(SparseRows jacobian, int row) {
        double norm = 1 / scaling.rows[row];
        for (int k = jacobian.rowStart[row]; k < jacobian.rowStart[row + 1]; k++) {
            norm = Vectors.larger(norm, Math.abs(jacobian.values[k]) / scaling.variables[jacobian.column[k]]);
        }
        return norm;
    }
}
