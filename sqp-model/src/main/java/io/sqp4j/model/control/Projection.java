package io.sqp4j.model.control;

import java.util.Arrays;

/**
 * The shortest d with aᵢᵀd + cᵢ ≤ 0 for a few rows of unit length, or if there is none, the d with the least sum of squared
 * violations. It is Lawson and Hanson's method on the dual, where d = -Aᵀy and y ≥ 0.
 */
final class Projection {
    /** Added to the diagonal of AAᵀ, so that dependent or inconsistent rows have a solution. Rows hold to about this. */
    private static final double REGULARIZATION = 1e-10;

    final double[][] rows;
    final double[] offsets;
    final double[] step;

    private final double[] multipliers;
    private final double[] target;
    private final int[] active;

    /** Cholesky's factor. Rows beyond one more than the dimension would add only dependence. */
    private final double[][] factor;

    private int activeCount;

    Projection(int mostRows, int dimension) {
        rows = new double[mostRows][dimension];
        offsets = new double[mostRows];
        step = new double[dimension];
        active = new int[Math.min(mostRows, 2 * dimension + 2)];
        multipliers = new double[active.length];
        target = new double[active.length];
        factor = new double[active.length][active.length];
    }

    /** Finds the step for the first rows. */
    void solve(int count) {
        Arrays.fill(step, 0);
        activeCount = 0;
        for (int iteration = 0; iteration < 3 * count && activeCount < active.length; iteration++) {
            int worst = mostViolated(count);
            if (worst < 0) {
                return;
            }
            multipliers[activeCount] = 0;
            active[activeCount++] = worst;
            do {
                solveForActive();
            } while (!moveToTarget());
            Arrays.fill(step, 0);
            for (int i = 0; i < activeCount; i++) {
                for (int j = 0; j < step.length; j++) {
                    step[j] -= multipliers[i] * rows[active[i]][j];
                }
            }
        }
    }

    double length() {
        return Math.sqrt(dot(step, step, step.length));
    }

    private int mostViolated(int count) {
        int worst = -1;
        double most = 0;
        for (int row = 0; row < count; row++) {
            double value = offsets[row] + dot(rows[row], step, step.length);
            if (value > most && !isActive(row)) {
                most = value;
                worst = row;
            }
        }
        return worst;
    }

    private boolean isActive(int row) {
        for (int i = 0; i < activeCount; i++) {
            if (active[i] == row) {
                return true;
            }
        }
        return false;
    }

    private void solveForActive() {
        for (int i = 0; i < activeCount; i++) {
            for (int j = 0; j <= i; j++) {
                double sum = dot(rows[active[i]], rows[active[j]], step.length) - dot(factor[i], factor[j], j);
                factor[i][j] = j < i ? sum / factor[j][j] : Math.sqrt(Math.max(sum, 0) + REGULARIZATION);
            }
            target[i] = (offsets[active[i]] - dot(factor[i], target, i)) / factor[i][i];
        }
        for (int i = activeCount - 1; i >= 0; i--) {
            for (int j = i + 1; j < activeCount; j++) {
                target[i] -= factor[j][i] * target[j];
            }
            target[i] /= factor[i][i];
        }
    }

    /** Moves the multipliers towards their target, and returns false if one reached 0 first and its row has left. */
    private boolean moveToTarget() {
        int blocking = -1;
        double length = 1;
        for (int i = 0; i < activeCount; i++) {
            if (target[i] < 0 && multipliers[i] / (multipliers[i] - target[i]) < length) {
                length = multipliers[i] / (multipliers[i] - target[i]);
                blocking = i;
            }
        }
        for (int i = 0; i < activeCount; i++) {
            multipliers[i] += length * (target[i] - multipliers[i]);
        }
        if (blocking >= 0) {
            active[blocking] = active[--activeCount];
            multipliers[blocking] = multipliers[activeCount];
        }
        return blocking < 0;
    }

    private static double dot(double[] a, double[] b, int count) {
        double sum = 0;
        for (int j = 0; j < count; j++) {
            sum += a[j] * b[j];
        }
        return sum;
    }
}
