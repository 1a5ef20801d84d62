package io.sqp4j.core.scaling;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Point;
import org.jspecify.annotations.Nullable;

/**
 * Measures how unequal the terms of each function are, in the user's units and with estimated sizes: the variance of the terms'
 * binary exponents about their own function's mean. Good units make the terms alike.
 */
final class Imbalance {
    /** A term below this fraction of its function's largest is a zero with round-off in it, and would swamp the variance. */
    private static final double ROUND_OFF = 1e-10;

    private final double[] coefficients;
    private final int[] everyVariable;
    private double inUnits;
    private double inSizes;
    private int freedom;

    Imbalance(int variables) {
        coefficients = new double[variables];
        everyVariable = new int[variables];
        for (int j = 0; j < variables; j++) {
            everyVariable[j] = j;
        }
    }

    /** Measures both. Variables of unknown size are left out. */
    void measure(Point point, @Nullable SparseRows hessian, double[] units, double[] sizes) {
        inUnits = 0;
        inSizes = 0;
        freedom = 0;
        SparseRows jacobian = point.jacobian;
        for (int i = 0; i < jacobian.rowCount; i++) {
            add(jacobian.values, jacobian.column, jacobian.rowStart[i], jacobian.rowStart[i + 1], units, sizes);
        }
        add(point.gradient, everyVariable, 0, sizes.length, units, sizes);
        if (hessian != null) {
            for (int j = 0; j < sizes.length; j++) {
                coefficients[j] = Math.sqrt(Math.abs(hessian.values[hessian.rowStart[j + 1] - 1]));
            }
            add(coefficients, everyVariable, 0, sizes.length, units, sizes);
        }
    }

    double inUnits() {
        return inUnits / Math.max(1, freedom);
    }

    double inSizes() {
        return inSizes / Math.max(1, freedom);
    }

    private void add(double[] values, int[] variable, int from, int to, double[] units, double[] sizes) {
        double least = 0;
        for (int k = from; k < to; k++) {
            least = Vectors.larger(least, ROUND_OFF * Math.abs(values[k]) * sizes[variable[k]]);
        }
        double unitSum = 0;
        double sizeSum = 0;
        int terms = 0;
        for (int k = from; k < to; k++) {
            double term = Math.abs(values[k]) * sizes[variable[k]];
            if (term > least) {
                double bySize = Math.getExponent(term);
                double byUnit = Math.getExponent(values[k] * units[variable[k]]);
                sizeSum += bySize;
                unitSum += byUnit;
                inSizes += bySize * bySize;
                inUnits += byUnit * byUnit;
                terms++;
            }
        }
        if (terms > 0) {
            inSizes -= sizeSum * sizeSum / terms;
            inUnits -= unitSum * unitSum / terms;
            freedom += terms - 1;
        }
    }
}
