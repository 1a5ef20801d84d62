package io.sqp4j.core.method.fit;

import io.sqp4j.core.hessian.NormalMatrix;
import io.sqp4j.core.problem.Point;

/** The lengths of the Jacobian's columns. They measure variables by what they do to the residuals, so that nothing depends on units. */
final class Effects {
    /** The relative round-off of a term, after a few operations. */
    static final double ROUND_OFF = 4 * Math.ulp(1.0);

    /** That of a long sum is some times more. */
    private static final double SUM_ROUND_OFF = 10 * ROUND_OFF;

    final double[] values;
    private final NormalMatrix normal;

    Effects(NormalMatrix normal) {
        this.normal = normal;
        values = new double[normal.matrix.order()];
    }

    /** Reads the normal matrix as it stands. */
    void read() {
        for (int j = 0; j < values.length; j++) {
            values[j] = Math.sqrt(Math.abs(normal.matrix.diagonal(j)));
        }
    }

    double lengthOf(double[] vector) {
        return scaledLength(values, vector);
    }

    /** Returns the objective's round-off. A residual is a difference of terms as large as the variables' effects. */
    double noiseAt(Point point) {
        return SUM_ROUND_OFF * Math.abs(point.objective)
                + ROUND_OFF * lengthOf(point.x) * Math.sqrt(normal.sumIn(point.objective));
    }

    static double scaledLength(double[] factors, double[] vector) {
        double squares = 0;
        for (int j = 0; j < vector.length; j++) {
            squares += (factors[j] * vector[j]) * (factors[j] * vector[j]);
        }
        return Math.sqrt(squares);
    }
}
