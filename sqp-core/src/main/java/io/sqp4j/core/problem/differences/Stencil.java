package io.sqp4j.core.problem.differences;

import io.sqp4j.core.linalg.matrix.Transpose;
import io.sqp4j.core.linalg.matrix.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Samples a function along one group of variables, never outside their bounds. Where a bound or an undefined value is
 * in the way it goes to the other side, with a one-sided formula of the same order, or takes a shorter step.
 */
final class Stencil {
    private enum Side {
        BOTH,
        UP,
        DOWN
    }

    private static final Side[] SIDES = Side.values();

    /** If the function is undefined on both sides, the step shrinks by this factor, this many times at most. */
    private static final double RETREAT = 1e-2;

    private static final int MOST_RETREATS = 2;

    /** A one-sided second-order formula magnifies round-off by this much more than a central one. */
    private static final double ONE_SIDED_NOISE = 4;

    /** In units of the last place of x, so that samples differ from it and from each other. */
    private static final double LEAST_STEP = 4;

    /** The points that are computed at once are no more than this, and hold no more than so many numbers with their values. */
    private static final int MOST_AHEAD = 1024;

    private static final int MOST_NUMBERS_AHEAD = 1 << 21;

    /** The entries of the selected group: their number, and each one's index, row and column. */
    int size;

    final int[] entry;
    final int[] row;
    final int[] column;

    /** The estimates of those entries; and, when two were asked for, the same with twice the step. */
    final double[] slope;

    final double[] coarseSlope;

    /** Half the second derivative of each, times the step; and the same with twice the step. */
    final double[] bend;

    final double[] coarseBend;

    IntToDoubleFunction declaredNoise = row -> 0;

    private final Coloring coloring;
    private final SampledFunction function;
    private final @Nullable Consumer<List<double[]>> lookahead;
    final Lengths lengths;
    private final double[] lower;
    private final double[] upper;
    private final double[] x;
    private final double[] shifted;
    private final double[] step;
    private final boolean[] isCentral;
    private final double[] base;
    private final double[] first;
    private final double[] second;
    private @Nullable NoiseEstimate noise;
    private int group;

    /** The first group whose samples have not been announced. */
    private int announcedEnd;

    Stencil(Coloring coloring, SampledFunction function, Lengths lengths) {
        this.coloring = coloring;
        this.function = function;
        lookahead = function.lookahead();
        this.lengths = lengths;
        lower = lengths.lower;
        upper = lengths.upper;
        int rows = coloring.pattern.rowCount;
        entry = new int[rows];
        row = new int[rows];
        column = new int[rows];
        slope = new double[rows];
        coarseSlope = new double[rows];
        bend = new double[rows];
        coarseBend = new double[rows];
        base = new double[rows];
        first = new double[rows];
        second = new double[rows];
        x = new double[lower.length];
        shifted = new double[x.length];
        step = new double[x.length];
        isCentral = new boolean[x.length];
    }

    /** Moves to a point at which the function has the given values. */
    void centerOn(double[] point, double[] values) {
        Vectors.copy(point, x);
        Vectors.copy(point, shifted);
        Vectors.copy(values, base);
    }

    /** Selects a group, and returns whether it has entries. Those of a fixed variable cannot be differenced. */
    boolean select(int selected) {
        group = selected;
        size = 0;
        Transpose columns = coloring.columns;
        for (int place = coloring.groupStart[group]; place < coloring.groupStart[group + 1]; place++) {
            int j = coloring.member[place];
            for (int k = columns.start[j]; k < columns.start[j + 1] && lower[j] < upper[j]; k++) {
                entry[size] = columns.entry[k];
                row[size] = columns.row[k];
                column[size] = j;
                size++;
            }
        }
        return size > 0;
    }

    /**
     * Does the same in a pass over the groups in rising order, which is to measure each with its fraction, or not if that is 0. Their
     * samples are announced to a function that can compute many at once.
     */
    boolean select(int selected, Accuracy accuracy, double[] fractions) {
        if (lookahead != null && (selected == 0 || selected >= announcedEnd)) {
            List<double[]> points = new ArrayList<>();
            int most = Math.max(1, Math.min(MOST_AHEAD, MOST_NUMBERS_AHEAD / (x.length + base.length)));
            for (announcedEnd = selected; announcedEnd < fractions.length && points.size() < most; announcedEnd++) {
                if (fractions[announcedEnd] > 0 && select(announcedEnd)) {
                    addSamples(accuracy, fractions[announcedEnd], points);
                }
            }
            lookahead.accept(points);
        }
        size = 0;
        return fractions[selected] > 0 && select(selected);
    }

    /** Ends the passes at a point. */
    void leave() {
        if (lookahead != null) {
            lookahead.accept(List.of());
        }
    }

    /** Adds the points of the first way of measuring that is tried. */
    private void addSamples(Accuracy accuracy, double fraction, List<double[]> points) {
        int samples = accuracy.samples;
        plan(fraction, accuracy == Accuracy.FORWARD ? Side.UP : Side.BOTH, samples);
        for (int k = 0; k < samples; k++) {
            double[] point = x.clone();
            shift(point, samples - k > 2 ? 2 : 1, k % 2 == 1);
            points.add(point);
        }
    }

    /** Computes the slopes with a step of a fraction of each length, and returns false if no way of doing so is defined. */
    boolean measure(Accuracy accuracy, double fraction) {
        for (int retreats = 0; retreats <= MOST_RETREATS; retreats++) {
            for (Side side : SIDES) {
                if ((side != Side.BOTH || accuracy != Accuracy.FORWARD) && measure(accuracy, fraction, side)) {
                    return true;
                }
            }
            fraction *= RETREAT;
        }
        return false;
    }

    NoiseEstimate measureNoise(double[] point) {
        if (noise == null) {
            noise = new NoiseEstimate(function, base.length, lengths);
        }
        noise.measure(point);
        for (int i = 0; i < base.length; i++) {
            noise.deviations[i] = deviationOfRow(i);
        }
        return noise;
    }

    /** Returns the standard deviation of the noise in an entry's function; zero if none is known. */
    double deviation(int k) {
        return deviationOfRow(row[k]);
    }

    /** A declared noise is the bound of an error that is spread evenly, as that of rounding is. */
    private double deviationOfRow(int i) {
        return Math.max(declaredNoise.applyAsDouble(i) / Math.sqrt(3), noise == null ? 0 : noise.deviations[i]);
    }

    /** Returns the error that noise, or else rounding the function's values, causes in a second-order slope. */
    double noise(int k) {
        int j = column[k];
        double largest = Math.max(Math.abs(base[row[k]]), Math.abs(first[row[k]]));
        return (isCentral[j] ? 1 : ONE_SIDED_NOISE) * Math.max(Math.ulp(largest), 2 * deviation(k)) / Math.abs(step[j]);
    }

    /** Returns how many of an entry's two samples differ from the value at the centre. */
    int changedSamples(int k) {
        int i = row[k];
        return (first[i] == base[i] ? 0 : 1) + (second[i] == base[i] ? 0 : 1);
    }

    private boolean measure(Accuracy accuracy, double fraction, Side side) {
        plan(fraction, side, accuracy.samples);
        return switch (accuracy) {
            case FORWARD -> firstOrder();
            case CENTRAL -> secondOrder(1, slope, bend);
            case VERIFIED -> secondOrder(2, coarseSlope, coarseBend) && secondOrder(1, slope, bend);
        };
    }

    /** Chooses each variable's step so that the samples, which span this many steps, fit within its bounds. */
    private void plan(double fraction, Side side, double span) {
        for (int place = coloring.groupStart[group]; place < coloring.groupStart[group + 1]; place++) {
            int j = coloring.member[place];
            double wanted = Vectors.larger(
                    Vectors.smaller(fraction * lengths.of(j, x[j]), lengths.longestSteps[j]),
                    LEAST_STEP * Math.ulp(x[j]));
            double up = upper[j] - x[j];
            double down = x[j] - lower[j];
            isCentral[j] = side == Side.BOTH && 2 * Math.min(up, down) >= span * wanted;
            boolean fits = (side == Side.DOWN ? down : up) >= span * wanted;
            boolean goesUp = fits ? side != Side.DOWN : up >= down;
            double length = isCentral[j] ? wanted : Math.min(wanted, (goesUp ? up : down) / span);
            step[j] = goesUp ? length : -length;
        }
    }

    private boolean firstOrder() {
        if (!sample(1, false, first)) {
            return false;
        }
        for (int k = 0; k < size; k++) {
            slope[k] = chord(k, offset(column[k], 1, false), first);
        }
        return true;
    }

    /** Takes the slope of the parabola through the centre and two samples, where rounding has really put them. */
    private boolean secondOrder(double multiple, double[] slopes, double[] bends) {
        if (!sample(multiple, false, first) || !sample(multiple, true, second)) {
            return false;
        }
        for (int k = 0; k < size; k++) {
            double a = offset(column[k], multiple, false);
            double b = offset(column[k], multiple, true);
            double near = chord(k, a, first);
            double far = chord(k, b, second);
            slopes[k] = a == b ? near : (b * near - a * far) / (b - a);
            bends[k] = a == b ? 0 : (far - near) * step[column[k]] / (b - a);
        }
        return true;
    }

    private double chord(int k, double offset, double[] values) {
        return offset == 0 ? 0 : (values[row[k]] - base[row[k]]) / offset;
    }

    private boolean sample(double multiple, boolean isSecond, double[] values) {
        shift(shifted, multiple, isSecond);
        boolean defined = function.evaluate(shifted, values);
        for (int place = coloring.groupStart[group]; place < coloring.groupStart[group + 1]; place++) {
            shifted[coloring.member[place]] = x[coloring.member[place]];
        }
        return defined;
    }

    private void shift(double[] point, double multiple, boolean isSecond) {
        for (int place = coloring.groupStart[group]; place < coloring.groupStart[group + 1]; place++) {
            point[coloring.member[place]] = position(coloring.member[place], multiple, isSecond);
        }
    }

    private double offset(int j, double multiple, boolean isSecond) {
        return position(j, multiple, isSecond) - x[j];
    }

    private double position(int j, double multiple, boolean isSecond) {
        double steps = !isSecond ? 1 : isCentral[j] ? -1 : 2;
        return Vectors.clamp(x[j] + steps * multiple * step[j], lower[j], upper[j]);
    }
}
