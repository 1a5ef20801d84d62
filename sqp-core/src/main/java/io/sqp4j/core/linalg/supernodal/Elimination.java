package io.sqp4j.core.linalg.supernodal;

import io.sqp4j.core.run.Budget;

/**
 * Eliminates one part's supernodes, and subtracts their products straight from the later ones.
 *
 * <p>Afterwards a supernode's diagonal holds the inverses of its pivots, the rest of its own rows hold L, and its boundary holds
 * L D. Each width has its own code, since a loop of so few turns costs more than its arithmetic.
 */
final class Elimination {

    /** So many supernodes take well under a millisecond. */
    private static final int SUPERNODES_PER_CHECK = 256;

    final WidePanel wide;

    int negatives;

    private final FactorLayout layout;
    private final int part;
    private final double[] values;
    private final int[] targets;
    private final int primalCount;
    private final Budget budget;
    private int target;
    private double leastPivot;

    Elimination(FactorLayout layout, int part, double[] values, int primalCount, Budget budget) {
        this.budget = budget;
        this.layout = layout;
        this.part = part;
        this.values = values;
        this.primalCount = primalCount;
        targets = layout.targets;
        wide = new WidePanel(layout, values);
    }

    /**
     * Returns false once there are more negative pivots than constraint rows that have been touched. The eliminated rows and the
     * untouched constraint rows form a block diagonal principal submatrix, so by interlacing the whole has a surplus too.
     */
    boolean run(double least, int earlierNegatives) {
        negatives = earlierNegatives;
        leastPivot = least;
        target = layout.targetStart[part];
        int end = layout.supernodes.partStart[part + 1];
        for (int from = layout.supernodes.partStart[part]; from < end; from += SUPERNODES_PER_CHECK) {
            budget.check();
            int to = Math.min(end, from + SUPERNODES_PER_CHECK);
            eliminate(from, to);
            if (negatives > layout.touchedConstraints[to - 1]) {
                return false;
            }
        }
        return true;
    }

    private void eliminate(int from, int to) {
        int[] firstColumn = layout.supernodes.firstColumn;
        int[] valueStart = layout.valueStart;
        for (int s = from; s < to; s++) {
            switch (firstColumn[s + 1] - firstColumn[s]) {
                case 1 -> eliminateOne(firstColumn[s], valueStart[s], valueStart[s + 1]);
                case 2 -> eliminateTwo(firstColumn[s], valueStart[s], valueStart[s + 1]);
                case 3 -> eliminateThree(firstColumn[s], valueStart[s], valueStart[s + 1]);
                case 4 -> eliminateFour(firstColumn[s], valueStart[s], valueStart[s + 1]);
                default -> eliminateWide(s);
            }
        }
    }

    private void eliminateOne(int column, int start, int end) {
        double[] a = values;
        double d0 = invert(column, start, a[start]);
        int next = target;
        for (int i = start + 1; i < end; i++) {
            double l0 = a[i] * d0;
            for (int k = start + 1; k <= i; k++) {
                a[targets[next++]] -= l0 * a[k];
            }
        }
        target = next;
    }

    private void eliminateTwo(int column, int start, int end) {
        double[] a = values;
        double d0 = invert(column, start, a[start]);
        double l10 = a[start + 1] * d0;
        double d1 = invert(column + 1, start + 2, a[start + 2] - l10 * a[start + 1]);
        a[start + 1] = l10;
        int next = target;
        for (int i = start + 3; i < end; i += 2) {
            a[i + 1] -= a[i] * l10;
            double l0 = a[i] * d0;
            double l1 = a[i + 1] * d1;
            for (int k = start + 3; k <= i; k += 2) {
                a[targets[next++]] -= l0 * a[k] + l1 * a[k + 1];
            }
        }
        target = next;
    }

    private void eliminateThree(int column, int start, int end) {
        double[] a = values;
        double d0 = invert(column, start, a[start]);
        double l10 = a[start + 1] * d0;
        double l20 = a[start + 3] * d0;
        double d1 = invert(column + 1, start + 2, a[start + 2] - l10 * a[start + 1]);
        double u21 = a[start + 4] - l10 * a[start + 3];
        double l21 = u21 * d1;
        double d2 = invert(column + 2, start + 5, a[start + 5] - l20 * a[start + 3] - l21 * u21);
        a[start + 1] = l10;
        a[start + 3] = l20;
        a[start + 4] = l21;
        int next = target;
        for (int i = start + 6; i < end; i += 3) {
            a[i + 1] -= a[i] * l10;
            a[i + 2] -= a[i] * l20 + a[i + 1] * l21;
            double l0 = a[i] * d0;
            double l1 = a[i + 1] * d1;
            double l2 = a[i + 2] * d2;
            for (int k = start + 6; k <= i; k += 3) {
                a[targets[next++]] -= l0 * a[k] + l1 * a[k + 1] + l2 * a[k + 2];
            }
        }
        target = next;
    }

    private void eliminateFour(int column, int start, int end) {
        double[] a = values;
        double d0 = invert(column, start, a[start]);
        double l10 = a[start + 1] * d0;
        double l20 = a[start + 3] * d0;
        double l30 = a[start + 6] * d0;
        double d1 = invert(column + 1, start + 2, a[start + 2] - l10 * a[start + 1]);
        double u21 = a[start + 4] - l10 * a[start + 3];
        double u31 = a[start + 7] - l10 * a[start + 6];
        double l21 = u21 * d1;
        double l31 = u31 * d1;
        double d2 = invert(column + 2, start + 5, a[start + 5] - l20 * a[start + 3] - l21 * u21);
        double u32 = a[start + 8] - l20 * a[start + 6] - l21 * u31;
        double l32 = u32 * d2;
        double d3 = invert(column + 3, start + 9, a[start + 9] - l30 * a[start + 6] - l31 * u31 - l32 * u32);
        a[start + 1] = l10;
        a[start + 3] = l20;
        a[start + 4] = l21;
        a[start + 6] = l30;
        a[start + 7] = l31;
        a[start + 8] = l32;
        for (int i = start + 10; i < end; i += 4) {
            a[i + 1] -= a[i] * l10;
            a[i + 2] -= a[i] * l20 + a[i + 1] * l21;
            a[i + 3] -= a[i] * l30 + a[i + 1] * l31 + a[i + 2] * l32;
        }
        int next = target;
        int count = 1;
        int i = start + 10;
        // Two rows of the update at a time share the loads of the earlier ones.
        for (; i + 4 < end; i += 8, next += count + 1, count += 2) {
            double l0 = a[i] * d0;
            double l1 = a[i + 1] * d1;
            double l2 = a[i + 2] * d2;
            double l3 = a[i + 3] * d3;
            double m0 = a[i + 4] * d0;
            double m1 = a[i + 5] * d1;
            double m2 = a[i + 6] * d2;
            double m3 = a[i + 7] * d3;
            int k = start + 10;
            for (int last = next + count; next < last; next++, k += 4) {
                double u0 = a[k];
                double u1 = a[k + 1];
                double u2 = a[k + 2];
                double u3 = a[k + 3];
                a[targets[next]] -= (l0 * u0 + l1 * u1) + (l2 * u2 + l3 * u3);
                a[targets[next + count]] -= (m0 * u0 + m1 * u1) + (m2 * u2 + m3 * u3);
            }
            a[targets[next + count]] -= (m0 * a[k] + m1 * a[k + 1]) + (m2 * a[k + 2] + m3 * a[k + 3]);
        }
        if (i < end) {
            double l0 = a[i] * d0;
            double l1 = a[i + 1] * d1;
            double l2 = a[i + 2] * d2;
            double l3 = a[i + 3] * d3;
            for (int k = start + 10; k <= i; k += 4) {
                a[targets[next++]] -= (l0 * a[k] + l1 * a[k + 1]) + (l2 * a[k + 2] + l3 * a[k + 3]);
            }
        }
        target = next;
    }

    private void eliminateWide(int supernode) {
        budget.check();
        Supernodes supernodes = layout.supernodes;
        int start = layout.valueStart[supernode];
        wide.select(start, supernodes.width(supernode), supernodes.boundary(supernode));
        for (int row = 0; row < supernodes.width(supernode); row++) {
            invert(supernodes.firstColumn[supernode] + row, start + row * (row + 3) / 2, wide.solveColumn(row));
        }
        target = wide.updateTargets(target);
    }

    /** Stores and returns a pivot's inverse. A tiny one takes the sign that it has in a quasi-definite matrix (Vanderbei, 1995). */
    private double invert(int column, int place, double pivot) {
        double safe = pivot;
        if (Math.abs(pivot) <= leastPivot) {
            safe = layout.supernodes.rowOfColumn[column] < primalCount ? leastPivot : -leastPivot;
        }
        negatives += (int) (Double.doubleToRawLongBits(safe) >>> (Long.SIZE - 1));
        values[place] = 1 / safe;
        return values[place];
    }
}
