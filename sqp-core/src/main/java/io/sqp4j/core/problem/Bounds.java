package io.sqp4j.core.problem;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.Problem;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.differences.Lengths;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The checked bounds of the current solve, in working units. */
public final class Bounds {
    /** Modelling tools write 1e20 for an absent bound, and arithmetic on such a bound would only lose digits. */
    public static final double AS_GOOD_AS_INFINITE = 1e20;

    public final double[] variableLower;
    public final double[] variableUpper;
    public final double[] rowLower;
    public final double[] rowUpper;
    public final Lengths lengths;
    private final Problem problem;

    public Bounds(Structure structure) {
        problem = structure.problem;
        variableLower = new double[structure.variableCount];
        variableUpper = new double[structure.variableCount];
        rowLower = new double[structure.constraintCount];
        rowUpper = new double[structure.constraintCount];
        lengths = new Lengths(variableLower, variableUpper);
    }

    /** Reads the problem's bounds, and refuses any that no point can meet. */
    void read(Scaling scaling) {
        open(variableLower, variableUpper);
        problem.variableBounds(variableLower, variableUpper);
        check(variableLower, variableUpper, true);
        open(rowLower, rowUpper);
        problem.constraintBounds(rowLower, rowUpper);
        check(rowLower, rowUpper, false);
        convert(scaling);
    }

    /** Reads the problem's bounds into these, and returns whether they equal some that were read earlier. */
    public boolean readsSameAs(Bounds earlier, Scaling scaling) {
        read(scaling);
        return Arrays.equals(variableLower, earlier.variableLower)
                && Arrays.equals(variableUpper, earlier.variableUpper)
                && Arrays.equals(rowLower, earlier.rowLower)
                && Arrays.equals(rowUpper, earlier.rowUpper);
    }

    void rescale(Scaling change) {
        change.scalePoint(lengths.origin);
        change.scalePoint(lengths.atOrigin);
        convert(change);
    }

    private void convert(Scaling change) {
        change.scalePoint(variableLower);
        change.scalePoint(variableUpper);
        change.scaleRows(rowLower);
        change.scaleRows(rowUpper);
    }

    public void moveInside(double[] x) {
        for (int j = 0; j < x.length; j++) {
            x[j] = Vectors.clamp(x[j], variableLower[j], variableUpper[j]);
        }
    }

    /** Writes x + length × step. A variable that the step takes to a bound lands on it exactly, and none beyond. */
    public void move(double[] x, double length, double[] step, double[] target) {
        for (int j = 0; j < x.length; j++) {
            double change = length * step[j];
            if (change <= variableLower[j] - x[j]) {
                target[j] = variableLower[j];
            } else if (change >= variableUpper[j] - x[j]) {
                target[j] = variableUpper[j];
            } else {
                target[j] = Vectors.clamp(x[j] + change, variableLower[j], variableUpper[j]);
            }
        }
    }

    /** Returns how far a row's value lies outside its bounds. */
    public double rowExcess(int row, double value) {
        return Vectors.excess(value, rowLower[row], rowUpper[row]);
    }

    /** Returns the value within a row's bounds that is nearest to a given one. */
    public double clampToRow(int row, double value) {
        return Vectors.clamp(value, rowLower[row], rowUpper[row]);
    }

    /** Returns whether any variable or row has a bound that is no equality. */
    public boolean hasInequalities() {
        return hasInequalities(variableLower, variableUpper) || hasInequalities(rowLower, rowUpper);
    }

    private static boolean hasInequalities(double[] lower, double[] upper) {
        for (int i = 0; i < lower.length; i++) {
            if (lower[i] < upper[i] && (Double.isFinite(lower[i]) || Double.isFinite(upper[i]))) {
                return true;
            }
        }
        return false;
    }

    /** Returns the magnitude of the bound nearest to a row's value, or zero if it has none. */
    public double nearestRowBound(int row, double value) {
        double bound = Math.abs(value - rowLower[row] < rowUpper[row] - value ? rowLower[row] : rowUpper[row]);
        return Double.isFinite(bound) ? bound : 0;
    }

    /** Fills arrays as a problem expects to find them. */
    public static void open(double[] lower, double[] upper) {
        Arrays.fill(lower, Double.NEGATIVE_INFINITY);
        Arrays.fill(upper, Double.POSITIVE_INFINITY);
    }

    private void check(double[] lower, double[] upper, boolean ofVariables) {
        for (int i = 0; i < lower.length; i++) {
            String fault = fault(lower[i], upper[i]);
            if (fault != null) {
                String owner =
                        ofVariables ? "variable " + problem.variableName(i) : "constraint " + problem.constraintName(i);
                throw new InvalidProblemException(owner + " has bounds [" + lower[i] + ", " + upper[i] + "]: " + fault);
            }
            if (lower[i] != upper[i]) {
                lower[i] = lower[i] <= -AS_GOOD_AS_INFINITE ? Double.NEGATIVE_INFINITY : lower[i];
                upper[i] = upper[i] >= AS_GOOD_AS_INFINITE ? Double.POSITIVE_INFINITY : upper[i];
            }
        }
    }

    private static @Nullable String fault(double lower, double upper) {
        if (Double.isNaN(lower) || Double.isNaN(upper)) {
            return "a bound is NaN; use an infinity for an open side";
        }
        if (lower > upper) {
            return "the lower bound is above the upper";
        }
        if (lower == Double.POSITIVE_INFINITY || upper == Double.NEGATIVE_INFINITY) {
            return "no finite value lies between them";
        }
        return null;
    }
}
