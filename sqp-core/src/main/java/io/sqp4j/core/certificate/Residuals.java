package io.sqp4j.core.certificate;

import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;

/**
 * The first-order error of a point and its multipliers, in working units. Each variable's residual counts against the
 * terms of its own equation, so a huge gradient that a bound or a row absorbs cannot hide the other variables.
 */
public final class Residuals {
    public final ReportedResiduals reported;
    private final DualResidual dual;
    private double error;
    private double uncertainty;

    Residuals(Evaluator evaluator) {

        dual = new DualResidual(evaluator);
        reported = new ReportedResiduals(evaluator, dual);
    }

    /** Returns the largest relative residual of stationarity or complementarity that differences cannot explain. */
    public double error() {
        return error;
    }

    /** Returns the largest estimated error of a finite difference, relative to the same terms. */
    double uncertainty() {
        return uncertainty;
    }

    /** Returns Σᵢ |yᵢ Jᵢⱼ| for a variable. */
    double multiplierTerms(int variable) {
        return dual.multiplierTerms[variable];
    }

    void measure(Point point, double[] multipliers) {
        dual.compute(point, multipliers);
        reported.measure(point, multipliers);
        // Multiplier terms beyond the whole gradient only cancel each other, and must not excuse a residual.
        double ceiling = Math.max(1, Vectors.maxAbs(point.gradient));
        error = dual.isFinite() ? 0 : Double.POSITIVE_INFINITY;
        uncertainty = 0;
        for (int j = 0; j < point.x.length; j++) {
            double slack = dual.slack(point, j, 1);
            double doubt = dual.error(point, j, slack, 1);
            double residual = Math.abs(dual.values[j]);
            double terms = dual.multiplierTerms[j];
            if (slack <= DualResidual.NEAR_BOUND) {
                // This is the gain left in reaching the bound, which a steep gradient must not excuse.
                residual *= slack;
            } else {
                residual -= doubt;
                terms += Math.abs(point.gradient[j]);
            }

            double unit = Vectors.clamp(terms, 1, ceiling);
            error = Vectors.larger(error, residual / unit);
            uncertainty = Vectors.larger(uncertainty, doubt / unit);
        }
        for (int i = 0; i < multipliers.length; i++) {
            if (multipliers[i] != 0 && dual.rowSlack(point, i, multipliers[i], 1) > 0) {
                double norm = Math.max(1, point.jacobian.rowMax(i));
                double term = Math.abs(multipliers[i]) * norm;
                double product = term * dual.rowSlack(point, i, multipliers[i], norm);
                error = Vectors.larger(error, product / Vectors.clamp(term, 1, ceiling));
            }
        }
    }
}
