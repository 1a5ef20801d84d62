package io.sqp4j.core.linalg.matrix;

/** Level-1 operations on plain arrays. */
public final class Vectors {
    private Vectors() {}

    public static double dot(double[] a, double[] b) {
        return dot(a, 0, b, a.length);
    }

    /** Returns the product of {@code length} entries of a, from {@code offset}, with the first entries of b. */
    public static double dot(double[] a, int offset, double[] b, int length) {
        // The JIT may not reorder a floating-point sum, so four partial sums hide the adder's latency.
        double sum0 = 0;
        double sum1 = 0;
        double sum2 = 0;
        double sum3 = 0;
        int i = 0;
        for (; i + 3 < length; i += 4) {
            sum0 += a[offset + i] * b[i];
            sum1 += a[offset + i + 1] * b[i + 1];
            sum2 += a[offset + i + 2] * b[i + 2];
            sum3 += a[offset + i + 3] * b[i + 3];
        }
        for (; i < length; i++) {
            sum0 += a[offset + i] * b[i];
        }
        return (sum0 + sum1) + (sum2 + sum3);
    }

    /** Adds factor × source to the first entries of target. */
    public static void addScaled(double factor, double[] source, double[] target) {
        addScaled(factor, source, target, source.length);
    }

    public static void addScaled(double factor, double[] source, double[] target, int length) {
        for (int i = 0; i < length; i++) {
            target[i] += factor * source[i];
        }
    }

    public static void scale(double factor, double[] values) {
        for (int i = 0; i < values.length; i++) {
            values[i] *= factor;
        }
    }

    /** Returns a number in [0, 1) for an index. Multiples of the golden ratio spread evenly, and no two are equal. */
    public static double scattered(int index) {
        double multiple = index * 0.6180339887498949;
        return multiple - Math.floor(multiple);
    }

    /** Multiplies each value by its own factor. */
    public static void multiply(double[] factors, double[] values) {
        for (int i = 0; i < values.length; i++) {
            values[i] *= factors[i];
        }
    }

    /** Divides each value by its own divisor. */
    public static void divide(double[] divisors, double[] values) {
        for (int i = 0; i < values.length; i++) {
            values[i] /= divisors[i];
        }
    }

    /** Moves values a fraction of the way to a target, and onto it exactly if the fraction is 1. */
    public static void interpolate(double[] values, double fraction, double[] target) {
        for (int i = 0; i < values.length; i++) {
            values[i] = fraction == 1 ? target[i] : (1 - fraction) * values[i] + fraction * target[i];
        }
    }

    public static void copy(double[] source, double[] target) {
        System.arraycopy(source, 0, target, 0, source.length);
    }

    public static void swap(double[] values, int first, int second) {
        double kept = values[first];
        values[first] = values[second];
        values[second] = kept;
    }

    /** Replaces each NaN and infinity by zero. */
    public static void dropNonFinite(double[] values) {
        for (int i = 0; i < values.length; i++) {
            values[i] = Double.isFinite(values[i]) ? values[i] : 0;
        }
    }

    /** Turns counts into their running sums. */
    public static void accumulate(int[] counts) {
        for (int i = 1; i < counts.length; i++) {
            counts[i] += counts[i - 1];
        }
    }

    /** Returns the largest magnitude, passing over NaNs. */
    public static double maxAbs(double[] values) {
        return maxAbs(values, 0, values.length);
    }

    public static double maxAbs(double[] values, int from, int to) {
        double largest = 0;
        for (int i = from; i < to; i++) {
            largest = larger(largest, Math.abs(values[i]));
        }
        return largest;
    }

    /** Returns whether no value differs from its reference by more than a fraction of the largest reference. */
    public static boolean isNear(double[] values, double[] references, double fraction) {
        double allowed = fraction * maxAbs(references);
        for (int i = 0; i < values.length; i++) {
            if (Math.abs(values[i] - references[i]) > allowed) {
                return false;
            }
        }
        return true;
    }

    /** Returns the index of the first NaN or infinity, or -1. */
    public static int firstNonFinite(double[] values) {
        for (int i = 0; i < values.length; i++) {
            if (!(Math.abs(values[i]) <= Double.MAX_VALUE)) {
                return i;
            }
        }
        return -1;
    }

    /** Returns the larger, or a if b is NaN. In hot loops it is several times quicker than {@link Math#max}. */
    public static double larger(double a, double b) {
        return b > a ? b : a;
    }

    /** Returns the smaller, or a if b is NaN. */
    public static double smaller(double a, double b) {
        return b < a ? b : a;
    }

    public static double clamp(double value, double lower, double upper) {
        return value < lower ? lower : smaller(value, upper);
    }

    /** Returns how far a value lies outside an interval. */
    public static double excess(double value, double lower, double upper) {
        return value < lower ? lower - value : larger(0, value - upper);
    }
}
