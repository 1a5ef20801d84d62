package io.sqp4j.natives.cuda;

import io.sqp4j.core.linalg.WorkerPool;
import io.sqp4j.core.linalg.dense.Block;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Moves rectangles between the heap and a workspace, many to a copy. They are packed one after another in a staging
 * buffer, which crosses the bus whole, and the device unpacks them; a download is the reverse. The two staging buffers
 * take turns, and the host waits for a buffer's copy alone, so it packs and pivots while the device copies and multiplies.
 */
final class Transfers {
    /** A thread packs so many doubles, 256 KiB, in about the time that another takes to wake. */
    private static final int ENTRIES_PER_THREAD = 1 << 15;

    final int threads;

    private final CudaWorkspace workspace;
    private final List<Piece> pieces = new ArrayList<>();
    private boolean uploading;

    /** Whether the pieces are a download that is already queued. */
    private boolean underWay;

    private int buffer;
    private int used;

    /** Makes the rows of a matrix that the host does not hold as one. */
    @FunctionalInterface
    interface Rows {
        /** Returns a row in an array of this worker's, with at least so many entries. */
        double[] get(int worker, int row, int length);
    }

    /** Lines of one length that start so many doubles into the batch: the columns of a block, or rows if there is none. */
    private record Piece(@Nullable Block host, int length, int lines, Place device, int start) {}

    Transfers(CudaWorkspace workspace, int threads) {
        this.workspace = workspace;
        this.threads = threads;
    }

    /** Reads the block now. The device has it after the next {@link #flush}. */
    void upload(Block from, Place to) {
        add(true, from, to);
    }

    /** Makes rows {@code first} to {@code end - 1} now, for the same rows of a matrix on the device, which transposes them. */
    void uploadRows(Rows from, int first, int end, int length, Place to) {
        DoubleBuffer staging = turnTo(true);
        for (int row = first; row < end; ) {
            int top = row;
            int lines = makeRoom(length, end - row);
            int at = buffer * CudaStream.STAGING + used;
            forEachLine(
                    length,
                    lines,
                    (worker, i) -> staging.put(at + i * length, from.get(worker, top + i, length), 0, length));
            append(null, length, lines, to.at(row, 0));
            row += lines;
        }
    }

    /** The block is filled by the next {@link #flush} at the latest. */
    void download(Place from, Block to) {
        add(false, to, from);
    }

    private void add(boolean upload, Block host, Place device) {
        DoubleBuffer staging = turnTo(upload);
        int most = workspace.batchCapacity();
        if (host.rows > most) {
            add(upload, new Block().on(host, 0, 0, most, host.columns), device);
            add(upload, new Block().on(host, most, 0, host.rows - most, host.columns), device.at(most, 0));
            return;
        }
        for (int column = 0; column < host.columns; ) {
            int columns = makeRoom(host.rows, host.columns - column);
            Block part = new Block().on(host, 0, column, host.rows, columns);
            if (upload) {
                stage(staging, part, used);
            }
            append(part, host.rows, columns, device.at(0, column));
            column += columns;
        }
    }

    private DoubleBuffer turnTo(boolean upload) {
        if (upload != uploading || underWay) {
            flush();
            uploading = upload;
        }
        return workspace.stream().staging;
    }

    /** Returns how many of the wanted lines fit in the batch, after sending it off if none did. */
    private int makeRoom(int length, int wanted) {
        if (used + length > workspace.batchCapacity()) {
            flush();
        }
        if (used == 0 && uploading) {
            awaitBuffer();
        }
        return Math.min(wanted, (workspace.batchCapacity() - used) / length);
    }

    private void append(@Nullable Block host, int length, int lines, Place device) {
        pieces.add(new Piece(host, length, lines, device, used));
        used += length * lines;
    }

    /** Queues the downloads so far without waiting for them, so that they go ahead of the work that is queued next. */
    void startDownloads() {
        for (Piece piece : pieces) {
            workspace.blas.copy(piece.length, piece.lines, piece.device, false, packed(piece));
        }
        copyBatch();
        underWay = true;
    }

    /** Queues the uploads so far on the stream, or completes the downloads. */
    void flush() {
        if (pieces.isEmpty()) {
            return;
        }
        if (uploading) {
            copyBatch();
            pieces.forEach(this::unpack);
            buffer = 1 - buffer;
        } else {
            if (!underWay) {
                startDownloads();
            }
            awaitBuffer();
            DoubleBuffer staging = workspace.stream().staging;
            pieces.forEach(piece -> stage(staging, Objects.requireNonNull(piece.host), piece.start));
        }
        discard();
    }

    /** Forgets what has not been flushed. */
    void discard() {
        pieces.clear();
        used = 0;
        underWay = false;
    }

    private void copyBatch() {
        CudaStream queue = workspace.stream();
        workspace.onDevice(() -> queue.copy(uploading, buffer, workspace.pointer(workspace.inBatch(0, 1)), used));
    }

    private void awaitBuffer() {
        CudaStream queue = workspace.stream();
        workspace.onDevice(() -> queue.awaitCopy(buffer));
    }

    private void unpack(Piece piece) {
        if (piece.host == null) {
            workspace.blas.copy(piece.lines, piece.length, packed(piece), true, piece.device);
        } else {
            workspace.blas.copy(piece.length, piece.lines, packed(piece), false, piece.device);
        }
    }

    private Place packed(Piece piece) {
        return workspace.inBatch(piece.start, piece.length);
    }

    /** Copies a block between the heap and the staging buffer, in the batch's direction. */
    private void stage(DoubleBuffer staging, Block host, int start) {
        int at = buffer * CudaStream.STAGING + start;
        forEachLine(host.rows, host.columns, (worker, j) -> {
            if (uploading) {
                staging.put(at + j * host.rows, host.values, host.index(0, j), host.rows);
            } else {
                staging.get(at + j * host.rows, host.values, host.index(0, j), host.rows);
            }
        });
    }

    /** One core cannot pack as fast as the bus carries. */
    private void forEachLine(int length, int lines, WorkerPool.Job job) {
        int shares = Math.max(1, Math.min(threads, length * lines / ENTRIES_PER_THREAD));
        WorkerPool.forEachPiece(shares, shares, (worker, share) -> {
            for (int line = share * lines / shares; line < (share + 1) * lines / shares; line++) {
                job.run(worker, line);
            }
        });
    }
}
