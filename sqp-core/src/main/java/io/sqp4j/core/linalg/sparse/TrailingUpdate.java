package io.sqp4j.core.linalg.sparse;

import io.sqp4j.core.linalg.dense.Block;
import io.sqp4j.core.linalg.dense.FrontDevice;
import io.sqp4j.core.linalg.dense.HostWindow;
import io.sqp4j.core.linalg.dense.TrailingMatrix;
import io.sqp4j.core.linalg.ordering.WorkMeter;
import io.sqp4j.spi.FrontUpdater;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Applies a front's pending columns to the rest of it: through the back end if that pays, or else in plain loops.
 *
 * <p>A large front may stay on a device while it is eliminated. Only the columns that pivoting looks at then come to the host.
 */
final class TrailingUpdate implements AutoCloseable {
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

    private final Front front;
    private final Supplier<FrontUpdater> updaters;
    private final WorkMeter meter;
    private final boolean isLargeFactorization;
    private final Block block = new Block();

    private @Nullable FrontUpdater updater;
    /** What the host holds of a front that is on a device; null for any other front. */
    private @Nullable HostWindow window;

    TrailingUpdate(Front front, Supplier<FrontUpdater> updaters, double totalFlops, WorkMeter meter) {
        this.front = front;
        this.updaters = updaters;
        this.meter = meter;
        isLargeFactorization = totalFlops >= LEAST_TOTAL_FLOPS;
    }

    /** Begins the elimination of an assembled front. It goes to the back end's device, if there is one and that pays. */
    void begin(int pivots) {
        window = null;
        if (front.order >= SMALLEST_RESIDENT
                && FrontDevice.flops(front.order, pivots) >= LEAST_TOTAL_FLOPS
                && updater() instanceof FrontDevice device
                && device.pays(front.order, pivots)) {
            TrailingMatrix resident = device.resident();
            resident.begin(block.on(front.entries, 0, front.stride, front.order, front.order));
            window = new HostWindow(resident);
            window.open(front.order, 0);
        }
    }

    /** Must precede the loading of a candidate column. It also fetches the next, to which a 2×2 pivot may move its partner. */
    void fetchThrough(int column) {
        if (window != null && window.end() < Math.min(front.order, column + 2)) {
            window.extendTo(Math.min(front.order, column + Front.PANEL_WIDTH + 2));
        }
    }

    /** Must precede the loading of a candidate's partner. */
    void fetchPartner(int partner) {
        if (window != null) {
            window.want(partner);
            window.fetchWanted();
        }
    }

    /** Exchanges the next uneliminated row, or the one after it, with a later one that has been fetched. */
    void exchange(int first, int second) {
        front.exchange(first, second);
        if (window != null) {
            window.change(second);
        }
    }

    /** Leaves the Schur complement in the front's own array. */
    void finish() {
        if (front.pending > 0) {
            apply();
        }
        if (window != null) {
            window.extendTo(front.order);
            window = null;
        }
    }

    void apply() {
        long rest = (long) front.order - front.eliminated;
        long flops = rest * rest * front.pending;
        // Delayed pivots can make a large front where the analysis foresaw none.
        boolean pays = isLargeFactorization ? flops >= LEAST_UPDATE_FLOPS : flops >= LEAST_TOTAL_FLOPS / 8;
        if (window != null) {
            applyOnDevice(window);
            meter.add(flops);
        } else if (pays && front.pending >= LEAST_DEPTH) {
            applyInBackEnd();
        } else {
            for (int column = front.eliminated; column < front.order; column++) {
                front.subtractPending(column, column, front.entries, column * front.stride);
            }
            meter.add(flops);
        }
        front.pending = 0;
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
        int rest = front.order - front.eliminated;
        if (rest > 0) {
            held.closeAndUpdate(
                    front.eliminated, block.on(front.panel, front.eliminated, front.stride, rest, front.pending));
        }
        held.open(front.order, front.eliminated);
    }

    private void applyInBackEnd() {
        FrontUpdater onHost = updater() instanceof FrontDevice device ? device.onHost() : updater();
        int stride = front.stride;
        int depth = front.pending;
        int pendingOffset = (front.eliminated - depth) * stride;
        for (int first = front.eliminated; first < front.order; ) {
            int rows = front.order - first;
            int columns = (int) Math.min(rows, MOST_FLOPS_PER_CALL / (2L * rows * depth));
            onHost.update(
                    rows,
                    columns,
                    depth,
                    front.entries,
                    pendingOffset + first,
                    stride,
                    front.panel,
                    first,
                    stride,
                    front.entries,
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
