package io.sqp4j.core.linalg.sparse;

import io.sqp4j.core.linalg.MemoryBudget;
import io.sqp4j.core.linalg.dense.SmallLdl;
import io.sqp4j.core.linalg.matrix.Vectors;
import java.util.Arrays;

/**
 * A dense symmetric front, as its lower triangle by columns, part way through its elimination.
 *
 * <p>Eliminated columns hold L. The latest of them are pending: the rest of the front has not been updated by them yet,
 * and the panel holds them as L D. A candidate pivot column is brought up to date in the panel, so a rejected one leaves
 * the front as it was.
 */
final class Front {
    /** Pending columns at most. A wider panel speeds the matrix product, but moves work into scalar loops. */
    static final int PANEL_WIDTH = 32;
    /** Up to this order, one fill of the whole square is quicker than one for each column. */
    private static final int CLEAR_AT_ONCE = 32;

    double[] entries = new double[0];
    double[] panel = new double[0];
    /** The row of the matrix at each place. */
    int[] rows = new int[0];

    int order;
    int stride;
    int eliminated;
    int pending;

    static long entriesNeeded(long order) {
        return (order | 1) * (order + PANEL_WIDTH + 2);
    }

    long bytes() {
        return Double.BYTES * ((long) entries.length + panel.length);
    }

    void reserve(int largestOrder) {
        long largestStride = largestOrder | 1;
        entries = MemoryBudget.atLeast(entries, largestStride * largestOrder);
        panel = MemoryBudget.atLeast(panel, largestStride * (PANEL_WIDTH + 2));
        rows = MemoryBudget.atLeast(rows, largestOrder);
    }

    /** Makes this a zero matrix of the given order. */
    void clear(int newOrder) {
        reserve(newOrder);
        order = newOrder;
        // An odd stride keeps the entries of a row out of one cache set.
        stride = newOrder | 1;
        eliminated = 0;
        pending = 0;
        if (order <= CLEAR_AT_ONCE) {
            Arrays.fill(entries, 0, order * stride, 0);
            return;
        }
        for (int column = 0; column < order; column++) {
            Arrays.fill(entries, column * stride + column, column * stride + order, 0);
        }
    }

    /** Writes the uneliminated rows of a column, up to date, into a free slot of the panel, and returns its offset. */
    int load(int column, int slot) {
        int offset = (pending + slot) * stride;
        for (int row = eliminated; row < column; row++) {
            panel[offset + row] = entries[row * stride + column];
        }
        System.arraycopy(entries, column * stride + column, panel, offset + column, order - column);
        subtractPending(column, eliminated, panel, offset);
        return offset;
    }

    /** Subtracts what the pending columns add to a column, from a row down. Row i is {@code target[offset + i]}. */
    void subtractPending(int column, int fromRow, double[] target, int offset) {
        double[] l = entries;
        int step = stride;
        int end = order;
        int c0 = (eliminated - pending) * step;
        int weight = column;
        int left = pending;
        for (; left >= 4; left -= 4) {
            double w0 = panel[weight];
            double w1 = panel[weight + step];
            double w2 = panel[weight + 2 * step];
            double w3 = panel[weight + 3 * step];
            int c1 = c0 + step;
            int c2 = c1 + step;
            int c3 = c2 + step;
            if (w0 != 0 || w1 != 0 || w2 != 0 || w3 != 0) {
                for (int i = fromRow; i < end; i++) {
                    target[offset + i] -= (l[c0 + i] * w0 + l[c1 + i] * w1) + (l[c2 + i] * w2 + l[c3 + i] * w3);
                }
            }
            c0 += 4 * step;
            weight += 4 * step;
        }
        for (; left > 0; left--) {
            double w0 = panel[weight];
            if (w0 != 0) {
                for (int i = fromRow; i < end; i++) {
                    target[offset + i] -= l[c0 + i] * w0;
                }
            }
            c0 += step;
            weight += step;
        }
    }

    /** Exchanges two uneliminated rows and their columns, in the panel's two free slots too. Needs first ≤ second. */
    void exchange(int first, int second) {
        if (first == second) {
            return;
        }
        int row = rows[first];
        rows[first] = rows[second];
        rows[second] = row;
        SmallLdl.exchange(entries, stride, 0, order, first, second);
        for (int slot = 0; slot < pending + 2; slot++) {
            Vectors.swap(panel, slot * stride + first, slot * stride + second);
        }
    }

    /** Eliminates the next column and updates the rest at once. No column may be pending. */
    void eliminateInPlace(double inverse) {
        double[] a = entries;
        int source = eliminated * stride;
        // From the last column back, the rows that each one needs have already become L.
        for (int column = order - 1; column > eliminated; column--) {
            double weight = a[source + column];
            if (weight != 0) {
                a[source + column] = weight * inverse;
                int target = column * stride;
                for (int i = column; i < order; i++) {
                    a[target + i] -= a[source + i] * weight;
                }
            }
        }
        eliminated++;
    }

    /** Eliminates the next column, which is loaded in the first free slot, given the inverse of its pivot. */
    void eliminateOne(double inverse) {
        int source = pending * stride;
        int target = eliminated * stride;
        for (int i = eliminated + 1; i < order; i++) {
            entries[target + i] = panel[source + i] * inverse;
        }
        eliminated++;
        pending++;
    }

    /** Eliminates the next two columns, which are loaded in the free slots, given the inverse of their pivot block. */
    void eliminateTwo(double inverse11, double inverse21, double inverse22) {
        int source = pending * stride;
        int target = eliminated * stride;
        entries[target + eliminated + 1] = 0;
        for (int i = eliminated + 2; i < order; i++) {
            double first = panel[source + i];
            double second = panel[source + stride + i];
            entries[target + i] = first * inverse11 + second * inverse21;
            entries[target + stride + i] = first * inverse21 + second * inverse22;
        }
        eliminated += 2;
        pending += 2;
    }
}
