package io.sqp4j.core.linalg.sparse;

import io.sqp4j.core.linalg.MemoryBudget;
import io.sqp4j.core.linalg.dense.Block;
import io.sqp4j.core.linalg.dense.FrontDevice;
import io.sqp4j.core.linalg.dense.HostWindow;
import io.sqp4j.core.linalg.dense.SmallLdl;
import io.sqp4j.core.linalg.dense.TrailingMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.linalg.ordering.WorkMeter;
import io.sqp4j.spi.FrontUpdater;
import java.util.Arrays;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A dense symmetric front, as its lower triangle by columns, part way through its elimination.
 *
 * <p>Eliminated columns hold L. The latest of them are pending: the rest of the front has not been updated by them yet,
 * and the panel holds them as L D. A candidate pivot column is brought up to date in the panel, so a rejected one leaves
 * the front as it was.
 *
 * <p>A large front may stay on a device while it is eliminated. Only the columns that pivoting looks at then come to
 * the host.
 */
final class Front implements AutoCloseable {
    /** Pending columns at most. A wider panel speeds the matrix product, but moves work into scalar loops. */
    static final int PANEL_WIDTH = 32;
    /** Up to this order, one fill of the whole square is quicker than one for each column. */
    private static final int CLEAR_AT_ONCE = 32;

    /** Below this many flops in a factorisation, loading or warming a back end costs more than it saves. */
    private static final double LEAST_TOTAL_FLOPS = 2e7;
    /** Below this many flops in one update, the back end's packing and call cost more than they save. */
    private static final long LEAST_UPDATE_FLOPS = 20_000;
    /** A product of fewer columns than this is bound by memory in any back end. */
    private static final int LEAST_DEPTH = 4;
    /** One call does no more than this, so that the budget is checked often even on a slow back end. */
    private static final long MOST_FLOPS_PER_CALL = 200_000_000;
    /** No smaller front is offered to a device, so that small factorisations take no updater. */
    private static final int SMALLEST_RESIDENT = 400;

    double[] entries = new double[0];
    double[] panel = new double[0];
    /** The row of the matrix at each place. */
    int[] rows = new int[0];

    int order;
    int stride;
    int eliminated;
    int pending;

    private final Supplier<FrontUpdater> updaters;
    private final WorkMeter meter;
    private final boolean isLargeFactorization;
    private final Block block = new Block();

    private @Nullable FrontUpdater updater;
    /** What the host holds of a front that is on a device; null for any other front. */
    private @Nullable HostWindow window;

    Front(Supplier<FrontUpdater> updaters, double totalFlops, WorkMeter meter) {
        this.updaters = updaters;
        this.meter = meter;
        isLargeFactorization = totalFlops >= LEAST_TOTAL_FLOPS;
    }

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
    private void subtractPending(int column, int fromRow, double[] target, int offset) {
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

    /** Exchanges two uneliminated rows and their columns, in the panel's two free slots too. Needs first ≤ second, both fetched. */
    void exchange(int first, int second) {
        if (window != null) {
            window.change(second);
        }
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

    /** Begins the elimination of an assembled front. It goes to the back end's device, if there is one and that pays. */
    void beginElimination(int pivots) {
        window = null;
        if (order >= SMALLEST_RESIDENT
                && FrontDevice.flops(order, pivots) >= LEAST_TOTAL_FLOPS
                && updater() instanceof FrontDevice device
                && device.pays(order, pivots)) {
            TrailingMatrix resident = device.resident();
            resident.begin(block.on(entries, 0, stride, order, order));
            window = new HostWindow(resident);
            window.open(order, 0);
        }
    }

    /** Must precede the loading of a candidate column. It also fetches the next, to which a 2×2 pivot may move its partner. */
    void fetchThrough(int column) {
        if (window != null && window.end() < Math.min(order, column + 2)) {
            window.extendTo(Math.min(order, column + Front.PANEL_WIDTH + 2));
        }
    }

    /** Must precede the loading of a candidate's partner. */
    void fetchPartner(int partner) {
        if (window != null) {
            window.want(partner);
            window.fetchWanted();
        }
    }

    /** Leaves the Schur complement in the front's own array. */
    void finishElimination() {
        if (pending > 0) {
            applyPending();
        }
        if (window != null) {
            window.extendTo(order);
            window = null;
        }
    }

    /** Applies the pending columns to the rest: through the back end if that pays, or else in plain loops. */
    void applyPending() {
        long rest = (long) order - eliminated;
        long flops = rest * rest * pending;
        // Delayed pivots can make a large front where the analysis foresaw none.
        boolean pays = isLargeFactorization ? flops >= LEAST_UPDATE_FLOPS : flops >= LEAST_TOTAL_FLOPS / 8;
        if (window != null) {
            applyOnDevice(window);
            meter.add(flops);
        } else if (pays && pending >= LEAST_DEPTH) {
            applyInBackEnd();
        } else {
            for (int column = eliminated; column < order; column++) {
                subtractPending(column, column, entries, column * stride);
            }
            meter.add(flops);
        }
        pending = 0;
    }

    private FrontUpdater updater() {
        if (updater == null) {
            synchronized (updaters) {
                updater = updaters.get();
            }
        }
        return updater;
    }

    private void applyOnDevice(HostWindow held) {
        int rest = order - eliminated;
        if (rest > 0) {
            held.closeAndUpdate(eliminated, block.on(panel, eliminated, stride, rest, pending));
        }
        held.open(order, eliminated);
    }

    private void applyInBackEnd() {
        FrontUpdater onHost = updater() instanceof FrontDevice device ? device.onHost() : updater();
        int depth = pending;
        int pendingOffset = (eliminated - depth) * stride;
        for (int first = eliminated; first < order; ) {
            int rows = order - first;
            int columns = (int) Math.min(rows, MOST_FLOPS_PER_CALL / (2L * rows * depth));
            onHost.update(
                    rows,
                    columns,
                    depth,
                    entries,
                    pendingOffset + first,
                    stride,
                    panel,
                    first,
                    stride,
                    entries,
                    first * stride + first,
                    stride);
            meter.add((long) rows * columns * depth);
            first += columns;
        }
    }

    @Override
    public void close() {
        FrontUpdater open = updater;
        updater = null;
        window = null;
        if (open != null) {
            open.close();
        }
    }
}
