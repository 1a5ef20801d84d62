package io.sqp4j.core.method.fit;

import io.sqp4j.core.linalg.matrix.Vectors;

/** The ratio of a step's actual decrease to the predicted one, with the usual thresholds. */
final class GainRatio {
    static final double ACCEPTABLE = 1e-4;
    static final double POOR = 0.25;
    static final double GOOD = 0.75;

    /** So many rejections in a row mean a kink or a wrong derivative, which the main iteration can diagnose. */
    static final int MOST_REJECTIONS = 12;

    private static final double LEAST_SHRINKAGE = 0.5;
    private static final double MOST_SHRINKAGE = 0.1;

    private GainRatio() {}

    /** A prediction that is lost in the noise counts as kept unless the sum has clearly risen. */
    static double of(double actual, double predicted, double noise) {
        return predicted > noise ? actual / predicted : actual >= -noise ? 1 : -1;
    }

    /** Returns the part of a poor step to keep: up to the minimum of the parabola through the linear and the actual decrease. */
    static double shrinkage(double linear, double actual) {
        double fraction = linear > actual ? linear / (2 * (linear - actual)) : LEAST_SHRINKAGE;
        return Vectors.clamp(fraction, MOST_SHRINKAGE, LEAST_SHRINKAGE);
    }
}
