package io.sqp4j.core.method.barrier;

/**
 * Scales the rows' regularisation. It keeps the multipliers finite where the bounds leave no interior, and there steps are
 * short. But on a fine mesh J has tiny singular values, and then it makes full steps that leave the rows unmet.
 */
final class RowCompliance {
    /** A long step may leave this fraction of the linearised rows' residuals. */
    private static final double MOST_UNMET = 0.1;

    private static final double LONG_STEP = 0.5;
    private static final double SHORT_STEP = 0.1;
    private static final double FALL = 100;
    private static final double RISE = 10;

    /** Below this the regularisation is lost in round-off. */
    private static final double LEAST = 1e-12;

    private double factor = 1;

    void begin() {
        factor = 1;
    }

    double factor() {
        return factor;
    }

    void follow(double unmetFraction, double stepLength) {
        if (stepLength >= LONG_STEP && unmetFraction > MOST_UNMET) {
            stiffen();
        } else if (stepLength < SHORT_STEP) {
            factor = Math.min(1, factor * RISE);
        }
    }

    void stiffen() {
        factor = Math.max(LEAST, factor / FALL);
    }
}
