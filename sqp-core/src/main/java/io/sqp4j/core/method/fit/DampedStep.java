package io.sqp4j.core.method.fit;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Point;
import java.util.Arrays;

/**
 * The Levenberg-Marquardt step: it minimises gᵀd + ½dᵀ(B + λD²)d within the bounds, with the damping λ that makes ‖Dd‖
 * about the radius, or none if that is shorter (Moré, 1978). B is dense, and may be indefinite.
 */
final class DampedStep {
    /** The length need match the radius only this closely. */
    private static final double RADIUS_TOLERANCE = 0.1;

    private static final int MOST_DAMPING_TRIALS = 20;

    /** Where Newton's iteration leaves its bracket, λ is at least this fraction of the upper end. */
    private static final double LEAST_FRACTION = 1e-3;

    /** The diagonal grows by its round-off, so that a singular B still gives a step. */
    private static final double ROUND_OFF = 1e-14;

    /** A pivot below this fraction of its diagonal entry comes mostly from that. */
    private static final double SINGULAR = 100 * ROUND_OFF;

    final double[] direction;

    private final Bounds bounds;
    private final double[] scales;

    /** The lower triangle of B. */
    private final double[][] matrix;

    private final double[][] factor;
    private final int[] free;
    private final double[] reduced;
    private final double[] work;
    private int freeCount;
    private double damping;
    private boolean isSingular;

    /** Keeps the scales D, which the caller may change between steps. */
    DampedStep(Bounds bounds, double[] scales) {
        this.bounds = bounds;
        this.scales = scales;
        int order = scales.length;
        direction = new double[order];
        matrix = new double[order][];
        factor = new double[order][];
        for (int i = 0; i < order; i++) {
            matrix[i] = new double[i + 1];
            factor[i] = new double[i + 1];
        }
        free = new int[order];
        reduced = new double[order];
        work = new double[order];
    }

    void begin() {
        damping = 0;
    }

    /** Copies B, which must always have the same pattern. */
    void load(SparseRows lower) {
        for (int i = 0; i < matrix.length; i++) {
            for (int k = lower.rowStart[i]; k < lower.rowStart[i + 1]; k++) {
                matrix[i][lower.column[k]] = lower.values[k];
            }
        }
    }

    boolean isDamped() {
        return damping > 0;
    }

    /** Returns whether the round-off of B has a part in the step. */
    boolean isSingular() {
        return isSingular;
    }

    /** Returns whether that round-off holds the step back, which it can do without a small pivot. */
    boolean isHeldBack(double predictedDecrease) {
        double squares = 0;
        for (int j = 0; j < direction.length; j++) {
            squares += matrix[j][j] * direction[j] * direction[j];
        }
        return isSingular || SINGULAR * squares > predictedDecrease;
    }

    /** Returns the decrease that the undamped model predicts for the step. */
    double predictedDecrease(double[] gradient) {
        double change = 0;
        for (int i = 0; i < direction.length; i++) {
            double below = Vectors.dot(matrix[i], 0, direction, i);
            change += direction[i] * (gradient[i] + below + matrix[i][i] * direction[i] / 2);
        }
        return -change;
    }

    /** Computes the step from a point. Returns false if no damping gave one. */
    boolean compute(Point point, double radius) {
        double[] gradient = point.gradient;
        Arrays.fill(direction, 0);
        freeCount = 0;
        for (int j = 0; j < direction.length; j++) {
            boolean isActive = (point.x[j] == bounds.variableLower[j] && gradient[j] >= 0)
                    || (point.x[j] == bounds.variableUpper[j] && gradient[j] <= 0);
            if (!isActive && scales[j] > 0 && (matrix[j][j] != 0 || gradient[j] != 0)) {
                free[freeCount++] = j;
            }
        }
        if (!findDamping(gradient, radius)) {
            return false;
        }
        // Each pass lowers the damped model, as it stops at the first bound and keeps that variable there.
        while (advancesToBound(point.x) && factor()) {
            solve(gradient);
        }
        return true;
    }

    /** Computes the undamped step if no variable is on a bound and B is clearly definite, and returns whether it did. */
    boolean isDefiniteInside(Point point) {
        Arrays.fill(direction, 0);
        for (freeCount = 0; freeCount < direction.length; freeCount++) {
            if (point.x[freeCount] == bounds.variableLower[freeCount]
                    || point.x[freeCount] == bounds.variableUpper[freeCount]) {
                return false;
            }
            free[freeCount] = freeCount;
        }
        damping = 0;
        if (!factor() || isSingular) {
            return false;
        }
        solve(point.gradient);
        Vectors.copy(reduced, direction);
        return true;
    }

    /** A safeguarded Newton iteration on 1 / ‖Dd(λ)‖, which is nearly linear (Hebden, 1973). */
    private boolean findDamping(double[] gradient, double radius) {
        double last = damping;
        double low = 0;
        double high = enoughDamping(gradient, radius);
        damping = 0;
        for (int trial = 0; trial < MOST_DAMPING_TRIALS; trial++) {
            double next = 0;
            if (factor()) {
                double length = solve(gradient);
                if (length <= (1 + RADIUS_TOLERANCE) * radius) {
                    if (damping == 0 || length >= (1 - RADIUS_TOLERANCE) * radius) {
                        return true;
                    }
                    high = damping;
                } else {
                    low = damping;
                }
                next = damping + (length / radius - 1) * length * length / dampingRate();
            } else {
                low = damping;
            }
            next = trial == 0 && last > next && last < high ? last : next;
            damping = next > low && next < high ? next : Math.max(LEAST_FRACTION * high, Math.sqrt(low * high));
        }
        damping = high;
        return factor() && Double.isFinite(solve(gradient));
    }

    /** Returns a λ at which the step is surely inside the radius, by Gershgorin's bound on the scaled B. */
    private double enoughDamping(double[] gradient, double radius) {
        double squares = 0;
        double largestRow = 0;
        for (int a = 0; a < freeCount; a++) {
            int i = free[a];
            squares += (gradient[i] / scales[i]) * (gradient[i] / scales[i]);
            double row = 0;
            for (int b = 0; b < freeCount; b++) {
                row += Math.abs(entry(i, free[b])) / scales[free[b]];
            }
            largestRow = Math.max(largestRow, row / scales[i]);
        }
        return Math.sqrt(squares) / radius + largestRow;
    }

    /** Moves towards the free variables' minimum. Returns true if a bound stops that, and then fixes its variable. */
    private boolean advancesToBound(double[] x) {
        double fraction = 1;
        int blocking = -1;
        for (int a = 0; a < freeCount; a++) {
            double room = limit(a, x) - direction[free[a]];
            if (Math.abs(room) < fraction * Math.abs(reduced[a])) {
                fraction = Math.abs(room / reduced[a]);
                blocking = a;
            }
        }
        for (int a = 0; a < freeCount; a++) {
            direction[free[a]] += fraction * reduced[a];
        }
        if (blocking >= 0) {
            direction[free[blocking]] = limit(blocking, x);
            System.arraycopy(free, blocking + 1, free, blocking, --freeCount - blocking);
        }
        return blocking >= 0;
    }

    /** Returns the step that takes a free variable to the bound that it is moving towards. */
    private double limit(int place, double[] x) {
        int j = free[place];
        return (reduced[place] > 0 ? bounds.variableUpper[j] : bounds.variableLower[j]) - x[j];
    }

    /** Factors the damped matrix of the free variables, and returns whether it is positive definite. */
    private boolean factor() {
        isSingular = false;
        for (int a = 0; a < freeCount; a++) {
            int i = free[a];
            double[] row = factor[a];
            for (int b = 0; b < a; b++) {
                row[b] = (matrix[i][free[b]] - Vectors.dot(row, 0, factor[b], b)) / factor[b][b];
            }
            double diagonal = (1 + ROUND_OFF) * matrix[i][i] + damping * scales[i] * scales[i];
            double pivot = diagonal - Vectors.dot(row, 0, row, a);
            if (!(pivot > 0)) {
                return false;
            }
            isSingular |= pivot < SINGULAR * diagonal;
            row[a] = Math.sqrt(pivot);
        }
        return true;
    }

    /** Finds the move from the step so far to the free variables' minimum, and returns its scaled length. */
    private double solve(double[] gradient) {
        for (int a = 0; a < freeCount; a++) {
            int i = free[a];
            double slope = gradient[i] + damping * scales[i] * scales[i] * direction[i];
            for (int j = 0; j < direction.length; j++) {
                slope += direction[j] == 0 ? 0 : entry(i, j) * direction[j];
            }
            reduced[a] = -slope;
        }
        substituteForward(reduced);
        double squares = 0;
        for (int a = freeCount - 1; a >= 0; a--) {
            reduced[a] /= factor[a][a];
            Vectors.addScaled(-reduced[a], factor[a], reduced, a);
            squares += (scales[free[a]] * reduced[a]) * (scales[free[a]] * reduced[a]);
        }
        return Math.sqrt(squares);
    }

    /** Returns the rate at which ½‖Dd‖² falls as λ grows. */
    private double dampingRate() {
        for (int a = 0; a < freeCount; a++) {
            work[a] = scales[free[a]] * scales[free[a]] * reduced[a];
        }
        substituteForward(work);
        return Vectors.dot(work, 0, work, freeCount);
    }

    private void substituteForward(double[] values) {
        for (int a = 0; a < freeCount; a++) {
            values[a] = (values[a] - Vectors.dot(factor[a], 0, values, a)) / factor[a][a];
        }
    }

    private double entry(int i, int j) {
        return i >= j ? matrix[i][j] : matrix[j][i];
    }
}
