package io.sqp4j.core.problem.differences;

/** Where differences may sample a function, and the sizes that their steps and errors are relative to. These are for working units. */
public class Lengths {
    /** The bounds, which are read anew at each use. */
    public final double[] lower;

    public final double[] upper;

    public Lengths(double[] lower, double[] upper) {
        this.lower = lower;
        this.upper = upper;
    }

    /** Returns the length of a variable at some value.  */
    public double of(int variable, double value) {
        return Math.max(1, Math.abs(value));
    }

    /** Returns what an entry's error counts against, given the largest entries of its row and its column. */
    public double slope(double ofRow, double ofColumn) {
        return Math.max(1, ofRow);
    }
}
