package io.sqp4j.core.linalg.dense;

/**
 * Solves with a unit lower triangle L that is stored by columns. Four columns go at once, so that x is read a quarter
 * as often and four sums are in flight.
 */
final class UnitTriangle {
    private UnitTriangle() {}

    /** Does the part of x := L⁻¹x that belongs to the columns {@code from} to {@code end - 1}, above row {@code bottom}. */
    static void solve(double[] l, int order, int from, int end, int bottom, double[] x) {
        int k = from;
        for (; k + 4 <= end; k += 4) {
            int c0 = k * order;
            int c1 = c0 + order;
            int c2 = c1 + order;
            x[k + 1] -= l[c0 + k + 1] * x[k];
            x[k + 2] = x[k + 2] - l[c0 + k + 2] * x[k] - l[c1 + k + 2] * x[k + 1];
            x[k + 3] = x[k + 3] - l[c0 + k + 3] * x[k] - l[c1 + k + 3] * x[k + 1] - l[c2 + k + 3] * x[k + 2];
            subtractFour(l, order, k, k + 4, bottom, x);
        }
        for (; k < end; k++) {
            Kernel.subtractMultiple(x, k + 1, x[k], l, k * order + k + 1, bottom - k - 1);
        }
    }

    /** Takes the four solved entries from k on out of the entries {@code top} to {@code bottom - 1}. */
    static void subtractFour(double[] l, int order, int k, int top, int bottom, double[] x) {
        int c0 = k * order;
        int c1 = c0 + order;
        int c2 = c1 + order;
        int c3 = c2 + order;
        double x0 = x[k];
        double x1 = x[k + 1];
        double x2 = x[k + 2];
        double x3 = x[k + 3];
        for (int i = top; i < bottom; i++) {
            x[i] -= l[c0 + i] * x0 + l[c1 + i] * x1 + (l[c2 + i] * x2 + l[c3 + i] * x3);
        }
    }

    /** Does the part of x := L⁻ᵀx that belongs to the columns {@code from} to {@code end - 1}, above row {@code bottom}. */
    static void solveTransposed(double[] l, int order, int from, int end, int bottom, double[] x) {
        int blocked = end - (end - from) % 4;
        for (int k = end - 1; k >= blocked; k--) {
            subtractFromOne(l, order, k, k + 1, bottom, x);
        }
        for (int k = blocked - 4; k >= from; k -= 4) {
            int c0 = k * order;
            int c1 = c0 + order;
            int c2 = c1 + order;
            subtractFromFour(l, order, k, k + 4, bottom, x);
            x[k + 2] -= l[c2 + k + 3] * x[k + 3];
            x[k + 1] -= l[c1 + k + 2] * x[k + 2] + l[c1 + k + 3] * x[k + 3];
            x[k] = x[k] - l[c0 + k + 1] * x[k + 1] - l[c0 + k + 2] * x[k + 2] - l[c0 + k + 3] * x[k + 3];
        }
    }

    /** Takes the solved entries {@code top} to {@code bottom - 1} out of the four entries from k on. */
    static void subtractFromFour(double[] l, int order, int k, int top, int bottom, double[] x) {
        int c0 = k * order;
        int c1 = c0 + order;
        int c2 = c1 + order;
        int c3 = c2 + order;
        double x0 = x[k];
        double x1 = x[k + 1];
        double x2 = x[k + 2];
        double x3 = x[k + 3];
        for (int i = top; i < bottom; i++) {
            double known = x[i];
            x0 -= l[c0 + i] * known;
            x1 -= l[c1 + i] * known;
            x2 -= l[c2 + i] * known;
            x3 -= l[c3 + i] * known;
        }
        x[k] = x0;
        x[k + 1] = x1;
        x[k + 2] = x2;
        x[k + 3] = x3;
    }

    /** As {@link #subtractFromFour}, for entry k alone. */
    static void subtractFromOne(double[] l, int order, int k, int top, int bottom, double[] x) {
        double rest = x[k];
        for (int i = top; i < bottom; i++) {
            rest -= l[k * order + i] * x[i];
        }
        x[k] = rest;
    }
}
