package io.sqp4j.discrete.lift;

/** The bounds of a continuous subproblem: those of the variables, and then those of the constraints. */
public final class Box {
    public final double[] lower;
    public final double[] upper;

    /** Starts from the problem's own bounds. */
    public Box(Statement statement) {
        lower = statement.lower.clone();
        upper = statement.upper.clone();
    }

    /** Narrows one range, and returns false if nothing is left of it. A lot times its count may miss a bound by round-off. */
    public boolean restrict(int index, double low, double high) {
        double from = Math.max(lower[index], low);
        double to = Math.min(upper[index], high);
        double within = Math.min(from, upper[index]);
        lower[index] = from > to ? within : from + 0.0;
        upper[index] = from > to ? within : to + 0.0;
        return from <= to || from - to <= 1e-9 * Math.abs(to);
    }
}
