package io.sqp4j.core.method.fit;

import io.sqp4j.core.hessian.NormalMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Point;
import java.util.Arrays;

/** Measures the variables of a fit by their effects on the residuals, so that nothing depends on units. */
final class Effects {
    /** The relative round-off of a term, after a few operations. */
    static final double ROUND_OFF = 4 * Math.ulp(1.0);

    /** That of a long sum is some times more. */
    private static final double SUM_ROUND_OFF = 10 * ROUND_OFF;

    /** Near zero, a variable's size is what has this fraction of the effect of all variables. */
    private static final double LEAST_EFFECT = 1e-3;

    /** D in the damping term ½λ‖Dd‖². */
    final double[] scales;

    private final NormalMatrix normal;

    /** The lengths of the Jacobian's columns: the latest, and the largest so far. */
    private final double[] latest;

    private final double[] largest;
    private final double[] start;

    Effects(NormalMatrix normal) {
        this.normal = normal;
        scales = new double[normal.matrix.order()];
        latest = new double[scales.length];
        largest = new double[scales.length];
        start = new double[scales.length];
    }

    void begin(Point point) {
        Arrays.fill(largest, 0);
        Vectors.copy(point.x, start);
    }

    /**
     * Reads the normal matrix. A scale never follows its column down (Moré, 1978). Nor is it so small that a variable
     * could change many times over for the price of the residuals: that is how weak ones are thrown onto plateaus.
     */
    void update(Point point) {
        double residuals = Math.sqrt(2 * normal.sumIn(point.objective));
        for (int j = 0; j < scales.length; j++) {
            latest[j] = Math.sqrt(Math.abs(normal.matrix.diagonal(j)));
            largest[j] = Math.max(largest[j], latest[j]);
            double least = start[j] == 0 ? 0 : residuals / Math.max(Math.abs(start[j]), Math.abs(point.x[j]));
            scales[j] = Math.max(largest[j], least);
        }
    }

    /** Returns ‖Dv‖. */
    double lengthOf(double[] vector) {
        return length(scales, vector);
    }

    /** Returns the scaled length of a point, or where that is less, of its residuals. */
    double extentOf(Point point) {
        return Math.max(lengthOf(point.x), Math.sqrt(2 * normal.sumIn(point.objective)));
    }

    /** Returns the objective's round-off. A residual is a difference of terms as large as the variables' effects. */
    double noiseAt(Point point) {
        return SUM_ROUND_OFF * Math.abs(point.objective)
                + ROUND_OFF * length(latest, point.x) * Math.sqrt(normal.sumIn(point.objective));
    }

    /** Returns the largest change of a variable in a step, relative to its size. */
    double relativeSize(Point point, double[] step) {
        double least = LEAST_EFFECT * (length(latest, point.x) + Math.sqrt(normal.sumIn(point.objective)));
        double size = 0;
        for (int j = 0; j < step.length; j++) {
            if (step[j] != 0) {
                size = Math.max(size, Math.abs(step[j]) / Math.max(Math.abs(point.x[j]), least / scales[j]));
            }
        }
        return size;
    }

    private static double length(double[] factors, double[] vector) {
        double squares = 0;
        for (int j = 0; j < vector.length; j++) {
            squares += (factors[j] * vector[j]) * (factors[j] * vector[j]);
        }
        return Math.sqrt(squares);
    }
}
