package io.sqp4j.core.fit;

import java.util.function.DoubleUnaryOperator;

/** Two-sided quantiles of Student's t distribution, and of the normal distribution. */
final class StudentT {
    /** Beyond this, two terms of the expansion about the normal quantile give seven digits. */
    private static final int MOST_EXACT = 1000;

    /** The normal distribution has less than round-off beyond this. */
    private static final double NORMAL_RANGE = 9;

    private static final int BISECTIONS = 60;

    private StudentT() {}

    /** Returns the t for which |T| ≤ t has a probability. Infinitely many degrees of freedom give the normal distribution. */
    static double quantile(double level, double freedom) {
        if (freedom <= MOST_EXACT) {
            return Math.sqrt(freedom) * Math.tan(inverse(angle -> within(angle, (int) freedom), level, Math.PI / 2));
        }
        double z = inverse(StudentT::withinNormal, level, NORMAL_RANGE);
        return z * (1 + (z * z + 1) / (4 * freedom) + ((5 * z * z + 16) * z * z + 3) / (96 * freedom * freedom));
    }

    /** The finite series in the angle atan(t / √ν). */
    private static double within(double angle, int freedom) {
        double cosine = Math.cos(angle);
        boolean isOdd = freedom % 2 == 1;
        double term = isOdd ? cosine : 1;
        double sum = 0;
        for (int power = freedom % 2; power <= freedom - 2; power += 2) {
            sum += term;
            term *= cosine * cosine * (power + 1) / (power + 2);
        }
        return isOdd ? (angle + Math.sin(angle) * sum) * 2 / Math.PI : Math.sin(angle) * sum;
    }

    private static double withinNormal(double z) {
        double sum = 0;
        double term = z;
        for (int power = 1; term > Math.ulp(sum); power += 2) {
            sum += term;
            term *= z * z / (power + 2);
        }
        return Math.sqrt(2 / Math.PI) * Math.exp(-z * z / 2) * sum;
    }

    private static double inverse(DoubleUnaryOperator rising, double value, double limit) {
        double low = 0;
        double high = limit;
        for (int round = 0; round < BISECTIONS; round++) {
            double middle = (low + high) / 2;
            if (rising.applyAsDouble(middle) < value) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return high;
    }
}
