package io.sqp4j.discrete.form;

/** The numbers from one to another. An end that is NaN, as from ∞ - ∞, is open. */
public record Interval(double lower, double upper) {
    public static final Interval ALL = new Interval(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

    public Interval {
        lower = Double.isNaN(lower) ? Double.NEGATIVE_INFINITY : lower;
        upper = Double.isNaN(upper) ? Double.POSITIVE_INFINITY : upper;
    }

    public static Interval spanning(double a, double b) {
        return new Interval(Math.min(a, b), Math.max(a, b));
    }

    public Interval times(Interval other) {
        double a = product(lower, other.lower);
        double b = product(lower, other.upper);
        double c = product(upper, other.lower);
        double d = product(upper, other.upper);
        return new Interval(Math.min(Math.min(a, b), Math.min(c, d)), Math.max(Math.max(a, b), Math.max(c, d)));
    }

    /** Returns the numbers q with q × divisor in this, for some divisor. */
    public Interval over(Interval divisor) {
        return divisor.lower > 0 || divisor.upper < 0 ? times(spanning(1 / divisor.lower, 1 / divisor.upper)) : ALL;
    }

    public double clamp(double value) {
        return Math.max(lower, Math.min(value, upper));
    }

    public double width() {
        return upper - lower;
    }

    private static double product(double a, double b) {
        return a == 0 || b == 0 ? 0 : a * b;
    }
}
