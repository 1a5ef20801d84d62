package io.sqp4j.core.problem.differences;

import io.sqp4j.core.linalg.matrix.Vectors;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Where differences may sample a function, and the sizes that their steps and errors are relative to. These are for working units. */
public class Lengths {
    /** The bounds, which are read anew at each use. */
    public final double[] lower;

    public final double[] upper;

    /** Where each variable's size is counted from: 0, until that has proved to say nothing about it, as for a map coordinate. */
    public final double[] origin;

    /** Each variable's length at its origin, or 0 if that is one unit. */
    public final double[] atOrigin;

    /** No step is longer than these, which are infinite unless the certificate is measuring. */
    public final double[] longestSteps;

    public Lengths(double[] lower, double[] upper) {
        longestSteps = new double[lower.length];
        Arrays.fill(longestSteps, Double.POSITIVE_INFINITY);
        origin = new double[lower.length];
        atOrigin = new double[lower.length];
        this.lower = lower;
        this.upper = upper;
    }

    /** Returns the length of a variable at some value.  */
    public double of(int variable, double value) {
        return Vectors.larger(atOrigin[variable] > 0 ? atOrigin[variable] : 1, extent(variable, value));
    }

    /** Counts every size from a point, or if that is null from 0. */
    public void centreOn(double @Nullable [] point) {
        if (point == null) {
            Arrays.fill(origin, 0);
        } else {
            Vectors.copy(point, origin);
        }
        Arrays.fill(atOrigin, 0);
    }

    /** Returns how far a value is from the variable's origin. */
    public final double extent(int variable, double value) {
        return Math.abs(value - origin[variable]);
    }

    /** Returns what an entry's error counts against, given the largest entries of its row and its column. */
    public double slope(double ofRow, double ofColumn) {
        return Math.max(1, ofRow);
    }
}
