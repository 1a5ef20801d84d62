package io.sqp4j.core.certificate;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;

/**
 * The first-order error of a point and its multipliers, in working units. Each variable's residual counts against the
 * terms of its own equation, so a huge gradient that a bound or a row absorbs cannot hide the other variables.
 */
public final class Residuals {
    /** A residual is hidden if its terms are this small, and it is more than this fraction of them and more than round-off. */
    private static final double SMALL_TERMS = 1e-3;

    private static final double UNBALANCED = 1e-3;
    private static final double ROUND_OFF = 1e-14;

    /** A residual below this fraction of its terms may be their round-off, magnified by an ill-conditioned solve. */
    private static final double LOST = 1e-10;

    public final ReportedResiduals reported;
    private final DualResidual dual;
    private final double[] units;
    private double error;
    private double uncertainty;

    Residuals(Evaluator evaluator) {

        units = evaluator.scaling.variables;
        dual = new DualResidual(evaluator);
        reported = new ReportedResiduals(evaluator.scaling, dual);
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

    /**
     * Returns zero unless a variable's residual passes only because all its terms are small, as they are in too small a unit.
     * Then it is at least 1; and if the residual is plain to see in the user's units, the growth of the unit that would show it.
     */
    public double suspectedGrowth(Point point, int variable) {
        double terms = dual.multiplierTerms[variable] + Math.abs(point.gradient[variable]);
        if (terms >= SMALL_TERMS) {
            return 0;
        }
        double slack = dual.slack(point, variable, 1);
        double residual = Math.abs(dual.values[variable]) - dual.error(point, variable, slack, 1);
        boolean isHidden = slack > DualResidual.NEAR_BOUND
                && residual > UNBALANCED * terms + ROUND_OFF * Vectors.smaller(1, units[variable]);
        return !isHidden ? 0 : reported.relative(variable, residual) > UNBALANCED ? Math.max(1, 1 / residual) : 1;
    }

    /**
     * Returns whether each residual that the user would see is lost beside what its own variable's curvature makes of the round-off
     * in x. One variable's huge curvature can inflate the objective's unit, and must not excuse the others.
     */
    boolean hidesOnlyRoundOff(Point point, SparseRows hessianLower) {
        double[] terms = dual.multiplierTerms.clone();
        for (int i = 0; i < terms.length; i++) {
            for (int k = hessianLower.rowStart[i]; k < hessianLower.rowStart[i + 1]; k++) {
                int j = hessianLower.column[k];
                terms[i] += Math.abs(hessianLower.values[k]) * Math.max(1, Math.abs(point.x[j]));
                terms[j] += Math.abs(hessianLower.values[k]) * Math.max(1, Math.abs(point.x[i]));
            }
        }
        for (int j = 0; j < terms.length; j++) {
            double slack = dual.slack(point, j, 1);
            double residual = Math.abs(dual.values[j]) - dual.error(point, j, slack, 1);
            if (slack > DualResidual.NEAR_BOUND
                    && reported.relative(j, residual) > UNBALANCED
                    && residual > LOST * terms[j]) {
                return false;
            }
        }
        return true;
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
