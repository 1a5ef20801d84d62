package io.sqp4j.model.explain;

import io.sqp4j.Problem;
import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/**
 * Bounds for one solve, on the variables and then on the rows. Together those are the items. Item k has the sides 2k, its lower
 * bound, and 2k + 1, its upper. A side may be elastic: it then gives way by its unit for each 1 that is added to the objective.
 */
public final class Limits {
    /** As the solver does, this takes a bound so large for none. */
    private static final double OPEN = 1e20;

    public final int variables;
    public final int rows;

    private final double[] bounds;
    private final double[] units;

    /** Makes limits that bind nothing. */
    Limits(int variables, int rows) {
        this.variables = variables;
        this.rows = rows;
        bounds = new double[2 * (variables + rows)];
        units = new double[bounds.length];
        for (int side = 0; side < bounds.length; side++) {
            open(side);
        }
    }

    /** Reads the present bounds of a problem. */
    public static Limits of(Problem problem) {
        Limits limits = new Limits(problem.variableCount(), problem.constraintCount());
        limits.read(0, limits.variables, problem::variableBounds);
        limits.read(limits.variables, limits.rows, problem::constraintBounds);
        return limits;
    }

    private void read(int first, int count, BiConsumer<double[], double[]> source) {
        double[] lower = new double[count];
        double[] upper = new double[count];
        write(first, lower, upper);
        source.accept(lower, upper);
        for (int k = 0; k < count; k++) {
            boolean isFixed = lower[k] == upper[k];
            set(2 * (first + k), lower[k] <= -OPEN && !isFixed ? Double.NEGATIVE_INFINITY : lower[k]);
            set(2 * (first + k) + 1, upper[k] >= OPEN && !isFixed ? Double.POSITIVE_INFINITY : upper[k]);
        }
    }

    private void write(int first, double[] lower, double[] upper) {
        for (int k = 0; k < lower.length; k++) {
            lower[k] = lower(first + k);
            upper[k] = upper(first + k);
        }
    }

    public Limits copy() {
        Limits copy = new Limits(variables, rows);
        System.arraycopy(bounds, 0, copy.bounds, 0, bounds.length);
        System.arraycopy(units, 0, copy.units, 0, units.length);
        return copy;
    }

    /** Returns 1 for an upper side and -1 for a lower: the way in which it gives. */
    public static int outward(int side) {
        return side % 2 == 0 ? -1 : 1;
    }

    public int items() {
        return variables + rows;
    }

    public double bound(int side) {
        return bounds[side];
    }

    public double lower(int item) {
        return bounds[2 * item];
    }

    public double upper(int item) {
        return bounds[2 * item + 1];
    }

    public boolean isFinite(int side) {
        return Double.isFinite(bounds[side]);
    }

    public boolean binds(int item) {
        return isFinite(2 * item) || isFinite(2 * item + 1);
    }

    public boolean isEquality(int item) {
        return lower(item) == upper(item);
    }

    void set(int side, double bound) {
        bounds[side] = bound;
    }

    void open(int side) {
        bounds[side] = outward(side) * Double.POSITIVE_INFINITY;
    }

    /** Returns a side's unit, which is 0 unless it is elastic. */
    double unit(int side) {
        return units[side];
    }

    /** Makes a side elastic, if it has a bound. */
    public void makeElastic(int side, double unit) {
        units[side] = isFinite(side) ? unit : 0;
    }

    boolean isElastic(int item) {
        return units[2 * item] > 0 || units[2 * item + 1] > 0;
    }

    /** Returns the elastic sides in order, which is that of their slack variables. */
    int[] elasticSides() {
        return IntStream.range(0, units.length).filter(side -> units[side] > 0).toArray();
    }

    /** Returns the bound that a side's variable keeps. An elastic one is a row instead. */
    double rigidBound(int side) {
        return units[side] > 0 ? outward(side) * Double.POSITIVE_INFINITY : bounds[side];
    }

    /** Returns how far the value of a side's item lies beyond it; NaN if that is undefined. */
    double excess(int side, double value) {
        return isFinite(side) ? Math.max(0, outward(side) * (value - bounds[side])) : 0;
    }

    /** Returns a copy of a point's variables, moved within their rigid bounds. */
    double[] inside(double[] x) {
        double[] moved = new double[variables];
        Arrays.setAll(moved, j -> Math.max(rigidBound(2 * j), Math.min(x[j], rigidBound(2 * j + 1))));
        return moved;
    }

    /** Returns a problem's start, within the rigid bounds. */
    double[] startOf(Problem problem) {
        double[] start = new double[variables];
        problem.start(start);
        return inside(start);
    }

    boolean bindsOnlyLinearRowsOf(Problem problem) {
        return IntStream.range(0, rows)
                .allMatch(row -> !binds(variables + row) || problem.constraintShape(row) == Problem.Shape.LINEAR);
    }
}
