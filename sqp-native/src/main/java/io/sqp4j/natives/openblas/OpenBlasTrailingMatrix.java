package io.sqp4j.natives.openblas;

import io.sqp4j.BackendException;
import io.sqp4j.core.linalg.WorkerPool;
import io.sqp4j.core.linalg.dense.Block;
import io.sqp4j.core.linalg.dense.Kernel;
import io.sqp4j.core.linalg.dense.RowPass;
import io.sqp4j.core.linalg.dense.TrailingMatrix;
import io.sqp4j.natives.common.Tiles;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a large matrix in direct memory from the first panel to the last, so that only panels are copied and each call
 * of OpenBLAS gets a whole strip. Other matrices go tile by tile from the heap.
 */
final class OpenBlasTrailingMatrix implements TrailingMatrix {
    /** Below this order a few tiles cover the matrix, and copying them costs no more than keeping it. */
    private static final int SMALLEST_RESIDENT = 600;

    /** A direct buffer holds less than 2 GiB. */
    private static final int LARGEST_RESIDENT = 16_000;

    /** From this order on, clearing the direct memory takes longer than a deadline can wait. */
    private static final int SLOW_TO_ALLOCATE = 1500;

    private final int threads;
    private final Tiles tiles;
    private @Nullable ResidentMatrix resident;
    private TrailingMatrix current;
    private Runnable budgetCheck = () -> {};

    OpenBlasTrailingMatrix(int threads) {
        this.threads = threads;
        tiles = new Tiles(threads, OpenBlas::newKernel);
        current = tiles;
    }

    @Override
    public void begin(Block matrix) {
        int order = matrix.rows;
        current = tiles;
        if (order >= SMALLEST_RESIDENT && order <= LARGEST_RESIDENT) {
            if (resident == null || resident.capacity < order) {
                resident = null;
                // Some room, so that a slowly growing working set does not allocate every time.
                resident = allocate(Math.min(LARGEST_RESIDENT, order + order / 16));
            }
            current = resident;
        }
        current.setBudgetCheck(budgetCheck);
        current.begin(matrix);
    }

    @Override
    public void setBudgetCheck(Runnable check) {
        budgetCheck = check;
    }

    private ResidentMatrix allocate(int capacity) {
        try {
            return WorkerPool.allocate(
                    capacity < SLOW_TO_ALLOCATE ? 1 : threads,
                    () -> new ResidentMatrix(capacity, threads, tiles),
                    budgetCheck);
        } catch (OutOfMemoryError noDirectMemory) {
            long megabytes = ((long) Double.BYTES * capacity * (capacity + Kernel.MAX_DEPTH)) >> 20;
            throw new BackendException(
                    "openblas needs " + megabytes + " MB of direct memory; raise -XX:MaxDirectMemorySize",
                    noDirectMemory);
        }
    }

    @Override
    public int widestPanel(int remaining) {
        return current.widestPanel(remaining);
    }

    @Override
    public Kernel hostKernel() {
        return tiles.hostKernel();
    }

    @Override
    public void download(int row, int column, int rows, int columns) {
        current.download(row, column, rows, columns);
    }

    @Override
    public void upload(int row, int column, int rows, int columns) {
        current.upload(row, column, rows, columns);
    }

    @Override
    public void swapColumns(int worker, int row, int rows, int first, int second) {
        current.swapColumns(worker, row, rows, first, second);
    }

    @Override
    public void solveBelow(int from, Block l, Block w, RowPass solved) {
        current.solveBelow(from, l, w, solved);
    }

    @Override
    public void updateSolved(int from, Block w, RowPass store) {
        current.updateSolved(from, w, store);
    }

    @Override
    public void update(int from, Block w) {
        current.update(from, w);
    }

    @Override
    public void close() {
        tiles.close();
        resident = null;
        current = tiles;
    }
}
