package io.sqp4j.core.certificate;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;
import java.util.Arrays;

/** The residual ∇f - Jᵀy of a point and its multipliers, in working units, with what each entry is to be judged by. */
final class DualResidual {
    /** A variable this near a bound, relatively, may have a multiplier; complementarity then limits the product. */
    static final double NEAR_BOUND = 1e-4;

    /** Just short of a bound, a difference whose error is this fraction of it may be blind to a pole. */
    private static final double SINGULAR_ERROR = 0.01;

    final double[] values;

    /** Σᵢ |yᵢ Jᵢⱼ| for each variable. */
    final double[] multiplierTerms;

    private final Bounds bounds;

    /** The estimated error of each value; empty if no derivative is a difference. */
    private final double[] errors;

    DualResidual(Evaluator evaluator) {
        bounds = evaluator.bounds;
        values = new double[evaluator.structure.variableCount];
        multiplierTerms = new double[values.length];
        errors = new double[evaluator.missing == null ? 0 : values.length];
    }

    void compute(Point point, double[] multipliers) {
        Vectors.copy(point.gradient, values);
        Arrays.fill(multiplierTerms, 0);
        Arrays.fill(errors, 0);
        Vectors.copy(point.gradientErrors, errors);
        SparseRows jacobian = point.jacobian;
        for (int i = 0; i < multipliers.length; i++) {
            double y = multipliers[i];
            int end = y == 0 ? 0 : jacobian.rowStart[i + 1];
            for (int k = jacobian.rowStart[i]; k < end; k++) {
                double term = y * jacobian.values[k];
                values[jacobian.column[k]] -= term;
                multiplierTerms[jacobian.column[k]] += Math.abs(term);
            }
            for (int k = jacobian.rowStart[i]; k < end && point.jacobianErrors.length > 0; k++) {
                errors[jacobian.column[k]] += Math.abs(y) * point.jacobianErrors[k];
            }
        }
    }

    /** Returns the estimated error of differences in a variable's residual. */
    double error(int variable) {
        return errors.length == 0 ? 0 : errors[variable];
    }

    boolean isFinite() {
        return Vectors.firstNonFinite(multiplierTerms) < 0;
    }

    /** Returns a variable's slack at the bound that could absorb its residual, relative to max(unit, |x|) and at most 1. */
    double slack(Point point, int variable, double unit) {
        return relativeSlack(
                values[variable],
                point.x[variable],
                bounds.variableLower[variable],
                bounds.variableUpper[variable],
                unit);
    }

    /** Returns the same for a row and its multiplier. */
    double rowSlack(Point point, int row, double multiplier, double unit) {
        return relativeSlack(multiplier, point.constraints[row], bounds.rowLower[row], bounds.rowUpper[row], unit);
    }

    /** Returns the error of differences in a variable's residual. A bound absorbs any that leaves the sign certain. */
    double error(Point point, int variable, double slack, double unit) {
        if (errors.length == 0 || slack > NEAR_BOUND) {
            return error(variable);
        }
        if (errors[variable] <= (slack == 0 ? 1 : SINGULAR_ERROR) * Math.abs(values[variable])) {
            return 0;
        }
        // Between bounds that are close together either sign will do.
        double width = (bounds.variableUpper[variable] - bounds.variableLower[variable])
                / Math.max(unit, Math.abs(point.x[variable]));
        return errors[variable] * (width <= NEAR_BOUND ? width : 1);
    }

    private static double relativeSlack(double multiplier, double value, double lower, double upper, double unit) {
        if (lower == upper) {
            return 0;
        }
        double slack = multiplier > 0 ? value - lower : upper - value;
        return Vectors.clamp(slack / Vectors.larger(unit, Math.abs(value)), 0, 1);
    }
}
