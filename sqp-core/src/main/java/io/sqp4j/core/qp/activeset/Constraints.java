package io.sqp4j.core.qp.activeset;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.qp.Activity;
import io.sqp4j.core.qp.QuadraticProgram;
import java.util.Arrays;

/**
 * A program's bounds and rows as one list, variables first, with their values at the current step.
 *
 * <p>The ratio test moves the step along a direction to the first minimum of the piecewise quadratic objective. Hard
 * constraints stop it, and among near ties the largest pivot wins (Harris, 1973). A penalised row is a kink, passed
 * while the slope stays negative, so one move can mend thousands of rows.
 */
final class Constraints {
    /** A constraint may be crossed by this distance, which leaves room to choose a large pivot among near ties. */
    private static final double RELATIVE_SLACK = 1e-12;

    /** Round-off in a row's value, relative to its length times the step's. */
    private static final double ROW_NOISE = 1e-13;

    /** A constraint that a direction changes more slowly than this, in relative terms, depends on the active ones. */
    private static final double LEAST_PIVOT = 1e-11;

    /** Even the least-index rule gives way to a pivot this many times larger. */
    private static final double FAR_BETTER_PIVOT = 1e3;

    final int variables;
    final int count;
    final double[] lower;
    final double[] upper;

    /** The step itself, then the rows' values. */
    final double[] value;

    /** The length of each normal, in scaled variables. */
    final double[] norm;

    final double[] slack;

    /** The cost of a unit of violation, for a row that is violated. */
    final double[] penalty;

    final byte[] activity;

    /** Whether a row that holds may become violated. */
    boolean elastic;

    /** The constraint that stopped the move, or -1. */
    int blocking;

    /** The side of {@link #blocking} that was reached. */
    byte blockingSide;

    /** Whether any kink was passed, which changes the gradient. */
    boolean passedKink;

    private SparseRows jacobian;
    private final double[] rate;
    private final double[] kinkLength;
    private final int[] heap;
    private int heapSize;

    Constraints(QuadraticProgram shape) {
        jacobian = shape.jacobian();
        variables = shape.variables;
        count = variables + shape.rows;
        lower = new double[count];
        upper = new double[count];
        value = new double[count];
        norm = new double[count];
        slack = new double[count];
        penalty = new double[count];
        activity = new byte[count];
        rate = new double[count];
        kinkLength = new double[count];
        heap = new int[shape.rows];
    }

    /** Takes a program's data, with a zero step and nothing active. */
    void load(QuadraticProgram program) {
        jacobian = program.jacobian();
        elastic = program.isElastic();
        double reach = RELATIVE_SLACK * Math.min(1, program.radius());
        for (int j = 0; j < variables; j++) {
            lower[j] = program.boxLower(j);
            upper[j] = program.boxUpper(j);
            norm[j] = program.scale(j);
            slack[j] = reach;
        }
        for (int row = 0; row < jacobian.rowCount; row++) {
            double sum = 0;
            for (int k = jacobian.rowStart[row]; k < jacobian.rowStart[row + 1]; k++) {
                double entry = jacobian.values[k] * program.scale(jacobian.column[k]);
                sum += entry * entry;
            }
            int i = variables + row;
            lower[i] = program.lower(i);
            upper[i] = program.upper(i);
            norm[i] = Math.sqrt(sum);
            slack[i] = Vectors.smaller(reach * norm[i], 0.1 * program.rowTolerance(row));
            penalty[i] = elastic ? program.l1Penalty(row) : sum > 0 ? 1 / norm[i] : 0;
        }
        Arrays.fill(value, 0);
        Arrays.fill(activity, Activity.FREE);
    }

    /** Returns the product of a constraint's normal with a vector. */
    double dot(int index, double[] vector) {
        return index < variables ? vector[index] : jacobian.rowDot(index - variables, vector);
    }

    double bound(int index, byte side) {
        return side == Activity.UPPER ? upper[index] : lower[index];
    }

    double activeBound(int index) {
        return bound(index, activity[index]);
    }

    boolean isEquality(int index) {
        return lower[index] == upper[index];
    }

    void updateRowValues() {
        jacobian.multiply(value, value, variables);
    }

    /** Marks each row that is not active as free or violated, by its value. */
    void classifyRows() {
        for (int i = variables; i < count; i++) {
            if (Activity.isActive(activity[i])) {
                continue;
            }
            if (value[i] < lower[i] - slack[i]) {
                activity[i] = Activity.BELOW;
            } else {
                activity[i] = value[i] > upper[i] + slack[i] ? Activity.ABOVE : Activity.FREE;
            }
        }
    }

    /** Adds the gradient of the penalised violations, and returns the size of its largest term, or -1 if there are none. */
    double addViolationGradient(double[] gradient) {
        double largest = -1;
        for (int i = variables; i < count; i++) {
            if (Activity.isViolated(activity[i])) {
                jacobian.addRow(i - variables, activity[i] == Activity.BELOW ? -penalty[i] : penalty[i], gradient);
                largest = Vectors.larger(largest, penalty[i] * norm[i]);
            }
        }
        return largest;
    }

    /** Counts violations that are within tolerance or round-off as none, and returns whether all of them were. */
    boolean tolerateSmallViolations(QuadraticProgram program) {
        double noise = ROW_NOISE * program.sizeOf(value);
        for (int i = variables; i < count; i++) {
            if (Activity.isViolated(activity[i])) {
                double excess = Vectors.excess(value[i], lower[i], upper[i]);
                if (excess > program.rowTolerance(i - variables) + noise * norm[i]) {
                    return false;
                }
                activity[i] = Activity.FREE;
            }
        }
        return true;
    }

    /**
     * Moves, and returns the multiple of the direction that was taken; infinite, with no move, if nothing stops it.
     *
     * @param leastIndex whether ties go to the lowest index, which prevents cycling (Bland, 1977)
     */
    double move(double[] direction, double slope, double curvature, boolean leastIndex) {
        double limit = measureRates(direction);
        double length = firstHardStop(limit, leastIndex);
        passedKink = false;
        double initialSlope = slope;
        while (heapSize > 0 && kinkLength[heap[0]] <= length) {
            int row = heap[0];
            double at = kinkLength[row];
            if (curvature > 0 && slope + curvature * at > 0) {
                break;
            }
            slope += penalty[row] * Math.abs(rate[row]);
            boolean endsHere = slope + curvature * at >= LEAST_PIVOT * initialSlope;
            if (endsHere || (leastIndex && at == 0) || !pass(row)) {
                blocking = row;
                blockingSide = sideAhead(row);
                return advance(at);
            }
            if (!elastic && activity[row] == Activity.FREE) {
                // A mended row may not be broken again at its far side.
                double far = lengthAhead(row);
                if (far < length) {
                    length = far;
                    blocking = row;
                    blockingSide = sideAhead(row);
                }
            }
        }
        if (curvature > 0 && -slope < curvature * length) {
            blocking = -1;
            length = Math.max(0, -slope / curvature);
        }
        return length == Double.POSITIVE_INFINITY ? length : advance(length);
    }

    /** Finds each constraint's rate, queues the kinks, and returns the longest move that the slack allows. */
    private double measureRates(double[] direction) {
        double size = 0;
        for (int j = 0; j < variables; j++) {
            size = Vectors.larger(size, Math.abs(direction[j]) / norm[j]);
        }
        double limit = Double.POSITIVE_INFINITY;
        heapSize = 0;
        for (int i = 0; i < count; i++) {
            byte before = activity[i];
            rate[i] = Activity.isActive(before) ? 0 : dot(i, direction);
            kinkLength[i] = Double.POSITIVE_INFINITY;
            double speed = Math.abs(rate[i]);
            if (!(speed > LEAST_PIVOT * size * norm[i]) || movesFurtherOut(i)) {
                continue;
            }
            kinkLength[i] = lengthAhead(i);
            if (isHard(i)) {
                limit = Vectors.smaller(limit, kinkLength[i] + slack[i] / speed);
            } else if (kinkLength[i] <= limit) {
                heap[heapSize++] = i;
            }
        }
        for (int position = heapSize / 2 - 1; position >= 0; position--) {
            siftDown(position);
        }
        return limit;
    }

    private double firstHardStop(double limit, boolean leastIndex) {
        blocking = -1;
        if (limit == Double.POSITIVE_INFINITY) {
            return limit;
        }
        double bestPivot = 0;
        for (int i = 0; i < count; i++) {
            if (kinkLength[i] <= limit && isHard(i)) {
                double pivot = Math.abs(rate[i]) / norm[i];
                if (pivot > (leastIndex ? FAR_BETTER_PIVOT * bestPivot : bestPivot)) {
                    bestPivot = pivot;
                    blocking = i;
                }
            }
        }
        blockingSide = sideAhead(blocking);
        return kinkLength[blocking];
    }

    /** Takes the row at the top of the heap across its kink. Returns false, changing nothing, if it may not cross. */
    private boolean pass(int row) {
        byte before = activity[row];
        if (!elastic && isEquality(row)) {
            return false;
        }
        passedKink = true;
        if (before == Activity.FREE) {
            activity[row] = rate[row] > 0 ? Activity.ABOVE : Activity.BELOW;
        } else {
            activity[row] = Activity.FREE;
        }
        if (elastic && before != Activity.FREE) {
            kinkLength[row] = lengthAhead(row);
        } else {
            heap[0] = heap[--heapSize];
        }
        siftDown(0);
        return true;
    }

    private double advance(double length) {
        Vectors.addScaled(length, rate, value);
        return length;
    }

    private boolean isHard(int i) {
        return i < variables || (!elastic && activity[i] == Activity.FREE);
    }

    private boolean movesFurtherOut(int i) {
        return activity[i] == (rate[i] > 0 ? Activity.ABOVE : Activity.BELOW);
    }

    private byte sideAhead(int i) {
        boolean rising = rate[i] > 0;
        return rising == (activity[i] == Activity.FREE) ? Activity.UPPER : Activity.LOWER;
    }

    private double lengthAhead(int i) {
        return Vectors.larger(0, (bound(i, sideAhead(i)) - value[i]) / rate[i]);
    }

    private void siftDown(int position) {
        int row = heap[position];
        for (int child = 2 * position + 1; child < heapSize; child = 2 * position + 1) {
            if (child + 1 < heapSize && comesBefore(heap[child + 1], heap[child])) {
                child++;
            }
            if (!comesBefore(heap[child], row)) {
                break;
            }
            heap[position] = heap[child];
            position = child;
        }
        heap[position] = row;
    }

    private boolean comesBefore(int a, int b) {
        return kinkLength[a] < kinkLength[b] || (kinkLength[a] == kinkLength[b] && a < b);
    }

    /** Returns whether the constraints leave more room against a direction than along it. */
    boolean hasMoreRoomBehind(double[] direction) {
        double forward = Double.POSITIVE_INFINITY;
        double backward = Double.POSITIVE_INFINITY;
        double size = Vectors.maxAbs(direction);
        for (int i = 0; i < count; i++) {
            double change = activity[i] == Activity.FREE ? dot(i, direction) : 0;
            if (Math.abs(change) > 10 * LEAST_PIVOT * size * norm[i]) {
                double up = (upper[i] - value[i]) / Math.abs(change);
                double down = (value[i] - lower[i]) / Math.abs(change);
                forward = Math.min(forward, change > 0 ? up : down);
                backward = Math.min(backward, change > 0 ? down : up);
            }
        }
        return forward < backward;
    }
}
