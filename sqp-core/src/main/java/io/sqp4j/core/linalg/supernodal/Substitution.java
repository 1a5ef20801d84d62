package io.sqp4j.core.linalg.supernodal;

/** The triangular solves with what {@link Elimination} leaves, for one part at a time. Different branches may run at once. */
final class Substitution {
    /** Many short calls get compiled sooner than one long loop. */
    private static final int SUPERNODES_PER_CALL = 256;

    /** The unknowns by column, and then the branches' copies of the top's. */
    final double[] unknowns;

    private final Supernodes supernodes;
    private final int[] valueStart;
    private final int[] rows;
    private final double[] values;

    Substitution(FactorLayout layout, double[] values) {
        this.values = values;
        supernodes = layout.supernodes;
        valueStart = layout.valueStart;
        rows = layout.rows;
        unknowns = new double[layout.firstTopColumn() + Math.max(1, supernodes.branchCount()) * layout.topColumns()];
    }

    /** Applies the inverse of a part's columns of L. */
    void forward(int part) {
        int end = supernodes.partStart[part + 1];
        for (int from = supernodes.partStart[part]; from < end; from += SUPERNODES_PER_CALL) {
            forward(from, Math.min(end, from + SUPERNODES_PER_CALL));
        }
    }

    /** Applies the inverse of D Lᵀ for the same columns. */
    void backward(int part) {
        int start = supernodes.partStart[part];
        for (int to = supernodes.partStart[part + 1]; to > start; to -= SUPERNODES_PER_CALL) {
            backward(Math.max(start, to - SUPERNODES_PER_CALL), to);
        }
    }

    private void forward(int from, int to) {
        int[] firstColumn = supernodes.firstColumn;
        int[] rowStart = supernodes.rowStart;
        for (int s = from; s < to; s++) {
            switch (firstColumn[s + 1] - firstColumn[s]) {
                case 1 -> forwardOne(firstColumn[s], valueStart[s], rowStart[s], rowStart[s + 1]);
                case 2 -> forwardTwo(firstColumn[s], valueStart[s], rowStart[s], rowStart[s + 1]);
                case 3 -> forwardThree(firstColumn[s], valueStart[s], rowStart[s], rowStart[s + 1]);
                default -> forwardFour(firstColumn[s], valueStart[s], rowStart[s], rowStart[s + 1]);
            }
        }
    }

    private void backward(int from, int to) {
        int[] firstColumn = supernodes.firstColumn;
        int[] rowStart = supernodes.rowStart;
        for (int s = to - 1; s >= from; s--) {
            switch (firstColumn[s + 1] - firstColumn[s]) {
                case 1 -> backwardOne(firstColumn[s], valueStart[s], rowStart[s], rowStart[s + 1]);
                case 2 -> backwardTwo(firstColumn[s], valueStart[s], rowStart[s], rowStart[s + 1]);
                case 3 -> backwardThree(firstColumn[s], valueStart[s], rowStart[s], rowStart[s + 1]);
                default -> backwardFour(firstColumn[s], valueStart[s], rowStart[s], rowStart[s + 1]);
            }
        }
    }

    private void forwardOne(int j, int start, int from, int to) {
        double[] a = values;
        double[] x = unknowns;
        double w0 = x[j] * a[start];
        for (int i = from, k = start + 1; i < to; i++, k++) {
            x[rows[i]] -= a[k] * w0;
        }
    }

    private void forwardTwo(int j, int start, int from, int to) {
        double[] a = values;
        double[] x = unknowns;
        x[j + 1] -= a[start + 1] * x[j];
        double w0 = x[j] * a[start];
        double w1 = x[j + 1] * a[start + 2];
        for (int i = from, k = start + 3; i < to; i++, k += 2) {
            x[rows[i]] -= a[k] * w0 + a[k + 1] * w1;
        }
    }

    private void forwardThree(int j, int start, int from, int to) {
        double[] a = values;
        double[] x = unknowns;
        x[j + 1] -= a[start + 1] * x[j];
        x[j + 2] -= a[start + 3] * x[j] + a[start + 4] * x[j + 1];
        double w0 = x[j] * a[start];
        double w1 = x[j + 1] * a[start + 2];
        double w2 = x[j + 2] * a[start + 5];
        for (int i = from, k = start + 6; i < to; i++, k += 3) {
            x[rows[i]] -= a[k] * w0 + a[k + 1] * w1 + a[k + 2] * w2;
        }
    }

    private void forwardFour(int j, int start, int from, int to) {
        double[] a = values;
        double[] x = unknowns;
        x[j + 1] -= a[start + 1] * x[j];
        x[j + 2] -= a[start + 3] * x[j] + a[start + 4] * x[j + 1];
        x[j + 3] -= a[start + 6] * x[j] + a[start + 7] * x[j + 1] + a[start + 8] * x[j + 2];
        double w0 = x[j] * a[start];
        double w1 = x[j + 1] * a[start + 2];
        double w2 = x[j + 2] * a[start + 5];
        double w3 = x[j + 3] * a[start + 9];
        for (int i = from, k = start + 10; i < to; i++, k += 4) {
            x[rows[i]] -= (a[k] * w0 + a[k + 1] * w1) + (a[k + 2] * w2 + a[k + 3] * w3);
        }
    }

    private void backwardOne(int j, int start, int from, int to) {
        double[] a = values;
        double[] x = unknowns;
        double x0 = x[j];
        for (int i = from, k = start + 1; i < to; i++, k++) {
            x0 -= a[k] * x[rows[i]];
        }
        x[j] = x0 * a[start];
    }

    private void backwardTwo(int j, int start, int from, int to) {
        double[] a = values;
        double[] x = unknowns;
        double x0 = x[j];
        double x1 = x[j + 1];
        for (int i = from, k = start + 3; i < to; i++, k += 2) {
            double known = x[rows[i]];
            x0 -= a[k] * known;
            x1 -= a[k + 1] * known;
        }
        x[j + 1] = x1 * a[start + 2];
        x[j] = x0 * a[start] - a[start + 1] * x[j + 1];
    }

    private void backwardThree(int j, int start, int from, int to) {
        double[] a = values;
        double[] x = unknowns;
        double x0 = x[j];
        double x1 = x[j + 1];
        double x2 = x[j + 2];
        for (int i = from, k = start + 6; i < to; i++, k += 3) {
            double known = x[rows[i]];
            x0 -= a[k] * known;
            x1 -= a[k + 1] * known;
            x2 -= a[k + 2] * known;
        }
        x[j + 2] = x2 * a[start + 5];
        x[j + 1] = x1 * a[start + 2] - a[start + 4] * x[j + 2];
        x[j] = x0 * a[start] - a[start + 3] * x[j + 2] - a[start + 1] * x[j + 1];
    }

    private void backwardFour(int j, int start, int from, int to) {
        double[] a = values;
        double[] x = unknowns;
        double x0 = x[j];
        double x1 = x[j + 1];
        double x2 = x[j + 2];
        double x3 = x[j + 3];
        for (int i = from, k = start + 10; i < to; i++, k += 4) {
            double known = x[rows[i]];
            x0 -= a[k] * known;
            x1 -= a[k + 1] * known;
            x2 -= a[k + 2] * known;
            x3 -= a[k + 3] * known;
        }
        x[j + 3] = x3 * a[start + 9];
        x[j + 2] = x2 * a[start + 5] - a[start + 8] * x[j + 3];
        x[j + 1] = x1 * a[start + 2] - a[start + 7] * x[j + 3] - a[start + 4] * x[j + 2];
        x[j] = x0 * a[start] - a[start + 6] * x[j + 3] - a[start + 3] * x[j + 2] - a[start + 1] * x[j + 1];
    }
}
