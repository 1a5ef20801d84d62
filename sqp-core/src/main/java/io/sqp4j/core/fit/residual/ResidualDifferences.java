package io.sqp4j.core.fit.residual;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Transpose;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.differences.Coloring;
import java.util.Arrays;

/**
 * The residuals' Jacobian by differences inside the bounds, a colour at a time. A three-point difference also tests its
 * length: the second difference is small beside the first only if neither curvature nor noise matters. Where it is
 * not, shorter and longer ones are tried.
 */
final class ResidualDifferences {
    /** The cube root of the machine precision balances the errors of a central difference. */
    static final double STEP = 6e-6;

    /** The ratio of second to first differences that passes. The error from curvature is about its square. */
    private static final double STRAIGHT = 1e-4;

    /** From this ratio up a difference is meaningless, and the ratio no longer shows whether another is nearer the mark. */
    private static final double SATURATED = 0.03;

    /** A length that trials could not better is left alone until the ratio is this many times worse. */
    private static final double WORSENING = 10;

    /** Seven trials by this factor span ten powers of ten, in either direction. */
    private static final double TRIAL_FACTOR = 30;

    private static final int MOST_TRIALS = 7;

    /** Where the residuals do not move at all, a difference grows up to this fraction of the variable, or of 1. */
    private static final double LONGEST = 1e-2;

    private final ResidualCalls calls;
    private final DifferenceLengths lengths;
    private final int[][] groups;
    private final Transpose columns;
    private final double[] near;
    private final double[] far;
    private final double[] atNear;
    private final double[] atFar;
    private final double[] bends;
    private final double[] bestFactors;
    private final double[] toleratedBends;

    ResidualDifferences(ResidualCalls calls, DifferenceLengths lengths, SparseRows pattern) {
        this.calls = calls;
        this.lengths = lengths;
        Coloring coloring = new Coloring(pattern);
        groups = new int[coloring.groupCount()][];
        Arrays.setAll(groups, coloring::group);
        columns = coloring.columns;
        near = new double[pattern.columnCount];
        far = new double[near.length];
        bends = new double[near.length];
        bestFactors = new double[near.length];
        toleratedBends = new double[near.length];
        atNear = new double[pattern.rowCount];
        atFar = new double[pattern.rowCount];
    }

    void forget() {
        Arrays.fill(toleratedBends, STRAIGHT);
    }

    /** Returns whether some difference is rougher or had to be longer than round-off can explain. */
    boolean isNoisy(double[] x) {
        for (int j = 0; j < bends.length; j++) {
            if (lengths.stretch(j, x[j]) > (bends[j] > STRAIGHT && bends[j] < SATURATED ? 1 / WORSENING : WORSENING)) {
                return true;
            }
        }
        return false;
    }

    /** Writes two-point differences, and returns whether they are defined. */
    boolean forward(double[] x, double[] residuals, SparseRows jacobian) {
        Vectors.copy(x, near);
        for (int[] group : groups) {
            if (!sample(group, x, 1, near, atNear) && !sample(group, x, -1, near, atNear)) {
                return false;
            }
            for (int j : group) {
                double step = near[j] - x[j];
                for (int place = columns.start[j]; place < columns.start[j + 1]; place++) {
                    int i = columns.row[place];
                    jacobian.values[columns.entry[place]] = step == 0 ? 0 : (atNear[i] - residuals[i]) / step;
                }
                near[j] = x[j];
            }
        }
        return true;
    }

    /** Writes three-point differences of tested lengths, and returns whether they are defined. */
    boolean central(double[] x, double[] residuals, SparseRows jacobian) {
        if (lengths.leavesTestedPoint(x)) {
            forget();
        }
        for (int[] group : groups) {
            if (!sampleTwice(group, x)) {
                return false;
            }
            boolean isDoubtful = false;
            for (int j : group) {
                bends[j] = bend(j, x, residuals);
                writeColumn(j, x, residuals, jacobian);
                isDoubtful |= bends[j] > toleratedBends[j];
            }
            if (isDoubtful) {
                calibrate(group, x, residuals, jacobian);
            }
        }
        return true;
    }

    private void calibrate(int[] group, double[] x, double[] residuals, SparseRows jacobian) {
        int[] doubtful =
                Arrays.stream(group).filter(j -> bends[j] > toleratedBends[j]).toArray();
        for (int j : doubtful) {
            bestFactors[j] = lengths.factors[j];
        }
        for (double factor : new double[] {1 / TRIAL_FACTOR, TRIAL_FACTOR}) {
            int[] left = doubtful;
            for (int trial = 0; trial < MOST_TRIALS && left.length > 0; trial++) {
                left = tryLength(left, factor, x, residuals, jacobian);
            }
            for (int j : doubtful) {
                lengths.factors[j] = bestFactors[j];
            }
        }
        for (int j : doubtful) {
            toleratedBends[j] = Math.max(STRAIGHT, WORSENING * bends[j]);
        }
    }

    /** Changes the lengths of some columns, notes the changes that help, and returns the columns to go on with. */
    private int[] tryLength(int[] candidates, double factor, double[] x, double[] residuals, SparseRows jacobian) {
        int[] tried = Arrays.stream(candidates)
                .filter(j -> bends[j] > STRAIGHT && mayChange(j, factor, x[j]))
                .toArray();
        for (int j : tried) {
            lengths.factors[j] *= factor;
        }
        if (tried.length == 0 || !sampleTwice(tried, x)) {
            return new int[0];
        }
        int left = 0;
        for (int j : tried) {
            double bend = bend(j, x, residuals);
            boolean isBetter = bend < Math.min(bends[j], SATURATED);
            if (isBetter) {
                bends[j] = bend;
                bestFactors[j] = lengths.factors[j];
                writeColumn(j, x, residuals, jacobian);
            }
            if (isBetter || (bends[j] >= SATURATED && (factor > 1 || Double.isFinite(bend)))) {
                tried[left++] = j;
            }
        }
        return Arrays.copyOf(tried, left);
    }

    private boolean mayChange(int variable, double factor, double value) {
        return factor < 1
                ? Double.isFinite(bends[variable])
                : factor * STEP * lengths.size(variable, value) <= LONGEST * Math.max(1, Math.abs(value));
    }

    /** Samples both sides, or where a bound or the domain forbids one, the other side twice. */
    private boolean sampleTwice(int[] group, double[] x) {
        Vectors.copy(x, near);
        Vectors.copy(x, far);
        if (!sample(group, x, 1, near, atNear)) {
            return sample(group, x, -1, near, atNear) && sample(group, x, -2, far, atFar);
        }
        return sample(group, x, -1, far, atFar) || sample(group, x, 2, far, atFar);
    }

    private boolean sample(int[] group, double[] x, int multiple, double[] point, double[] values) {
        for (int j : group) {
            double up = lengths.upper[j] - x[j];
            double down = x[j] - lengths.lower[j];
            double step = Math.min(STEP * lengths.size(j, x[j]), Math.max(up, down) / 4);
            double offset = multiple * step;
            if (Math.min(up, down) < 2 * step) {
                // The multiples 1, -1, 2 and -2 become 1, 2, 3 and 4 towards the further bound.
                offset = (up >= down ? step : -step) * (multiple > 0 ? 2 * multiple - 1 : -2 * multiple);
            }
            point[j] = Vectors.clamp(x[j] + offset, lengths.lower[j], lengths.upper[j]);
        }
        return calls.sample(point, values);
    }

    /** Returns how far the two secants differ, relative to their mean; infinity if neither has a slope. */
    private double bend(int variable, double[] x, double[] residuals) {
        double a = near[variable] - x[variable];
        double b = far[variable] - x[variable];
        if (a == 0 || b == 0 || a == b) {
            return lengths.lower[variable] == lengths.upper[variable] ? 0 : Double.POSITIVE_INFINITY;
        }
        double gap = 0;
        double slope = 0;
        for (int place = columns.start[variable]; place < columns.start[variable + 1]; place++) {
            int i = columns.row[place];
            double first = (atNear[i] - residuals[i]) / a;
            double second = (atFar[i] - residuals[i]) / b;
            gap += Math.abs(first - second);
            slope += Math.abs(first + second);
        }
        return gap + slope == 0 ? Double.POSITIVE_INFINITY : gap / Math.max(gap, slope);
    }

    private void writeColumn(int variable, double[] x, double[] residuals, SparseRows jacobian) {
        double a = near[variable] - x[variable];
        double b = far[variable] - x[variable];
        boolean hasRoom = a != 0 && b != 0 && a != b;
        for (int place = columns.start[variable]; place < columns.start[variable + 1]; place++) {
            int i = columns.row[place];
            jacobian.values[columns.entry[place]] = hasRoom
                    ? (b * ((atNear[i] - residuals[i]) / a) - a * ((atFar[i] - residuals[i]) / b)) / (b - a)
                    : 0;
        }
    }
}
