package io.sqp4j.model.graph;

import java.math.BigDecimal;
import java.math.RoundingMode;

/** Rounding to decimal places, with the values that the AMPL Solver Library gives. */
final class Decimals {
    /** No double is changed by rounding to more places, and none survives rounding to as many before the point. */
    private static final int MOST_PLACES = 400;

    private Decimals() {}

    /** Rounds the exact binary value, and a tie to even. So 2.5 gives 2, and 2.675, which is a little less, gives 2.67. */
    static double round(double a, double places) {
        if (Double.isNaN(places)) {
            return Double.NaN;
        }
        int scale = scaleOf(places);
        if (scale == 0 || !Double.isFinite(a)) {
            return Math.rint(a);
        }
        return new BigDecimal(a).setScale(scale, RoundingMode.HALF_EVEN).doubleValue();
    }

    /** Rounds towards zero. A number like 0.29 stays at two places, though its binary value is a little less. */
    static double truncate(double a, double places) {
        if (places == 0) {
            return a < 0 ? Math.ceil(a) : Math.floor(a);
        }
        if (round(a, places) == a) {
            return a;
        }
        double halfUnit = 0.5 * Math.pow(10, -scaleOf(places));
        return Double.isInfinite(halfUnit) ? 0 * a : round(a - Math.copySign(halfUnit, a), places);
    }

    private static int scaleOf(double places) {
        return (int) Math.max(-MOST_PLACES, Math.min(MOST_PLACES, places));
    }
}
