package io.sqp4j.core.linalg.kernel;

import static io.sqp4j.core.linalg.WorkerPool.piecesOf;

import io.sqp4j.core.linalg.WorkerPool;
import io.sqp4j.core.linalg.dense.Block;
import io.sqp4j.core.linalg.dense.HeapMatrix;
import io.sqp4j.core.linalg.dense.Kernel;
import io.sqp4j.core.linalg.dense.RowPass;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Level-3 work on our own kernels. B is packed once for all threads, which then take bands of rows in turn, the longest
 * first. No cut changes a bit of the result; see {@link Band}.
 */
final class PackedMatrix extends HeapMatrix {
    /** A multiple of every kind of sliver's height. */
    private static final int ROW_STEP = 96;

    /** The most rows in a piece: one band of the deepest product. */
    private static final int MOST_ROWS = 384;

    /** So many rows of a panel stay in the second-level cache in all the forms that a triangular solve gives them. */
    private static final int SOLVED_ROWS = 192;

    /** With so many bands for each, threads finish close together. */
    private static final int BANDS_PER_THREAD = 3;

    /** Packing an entry takes about as long as so many operations of a product. */
    private static final int FLOPS_PER_PACKED_ENTRY = 64;

    /**
     * A JVM does about so much work before the kernels are compiled. Until then a second thread only contends for the
     * counters of the profiling code, and takes the compiler's processor.
     */
    private static final long COLD_FLOPS = 1_500_000_000;

    private static final AtomicLong FLOPS_SO_FAR = new AtomicLong();
    private static final RowPass NO_PASS = (first, end) -> {};

    private final int threads;
    private final Slivers slivers = new Slivers();
    private final Slivers triangle = new Slivers();
    private final Block a = new Block();
    private final Block b = new Block();
    private final Block c = new Block();
    private final Runnable budgetCheck = this::checkBudget;
    private final WorkerPool.Job packRows = this::packRows;
    private final WorkerPool.Job solveBand = this::solveBand;
    private final WorkerPool.Job multiplyBand = this::multiplyBand;
    private PackedKernel[] kernels = {new PackedKernel()};
    private RowPass pass = NO_PASS;
    private int height;

    PackedMatrix(int threads) {
        this.threads = threads;
    }

    @Override
    public Kernel hostKernel() {
        return kernels[0];
    }

    @Override
    protected void solveTransposed(Block x, Block source, Block l, RowPass solved) {
        a.on(source);
        c.on(x);
        pass = solved;
        triangle.begin(l);
        triangle.pack(0, l.rows);
        slivers.begin(x);
        int team = threadsFor(4.0 * x.rows * x.columns * x.columns);
        height = SOLVED_ROWS;
        WorkerPool.forEachPiece(team, piecesOf(x.rows, height), solveBand);
    }

    /** X is packed for the update at once, while it is in the cache, since a panel is seldom refused. */
    private void solveBand(int worker, int piece) {
        checkBudget();
        int top = piece * height;
        int bottom = Math.min(top + height, c.rows);
        kernels[worker].solveRows(c, a, triangle, top, bottom);
        pass.run(top, bottom);
        slivers.pack(top, bottom);
    }

    @Override
    protected void subtractSolved(Block rest, Block panel, Block x, RowPass store) {
        a.on(panel);
        c.on(rest);
        multiply(store);
    }

    @Override
    protected void subtractProduct(Block front, Block left, Block right) {
        if (PackedKernel.isTiny(front, left.columns)) {
            kernels[0].subtractProduct(front, left, right, true);
            return;
        }
        c.on(front);
        for (int k = 0; k < left.columns; k += Kernel.MAX_DEPTH) {
            int depth = Math.min(Kernel.MAX_DEPTH, left.columns - k);
            a.on(left, 0, k, left.rows, depth);
            slivers.begin(b.on(right, 0, k, right.rows, depth));
            int team = threadsFor((double) FLOPS_PER_PACKED_ENTRY * b.rows * depth);
            WorkerPool.forEachPiece(team, piecesOf(b.rows, MOST_ROWS), packRows);
            multiply(NO_PASS);
        }
    }

    @SuppressWarnings("UnusedVariable") // The pieces of this job need no workspace.
    private void packRows(int worker, int piece) {
        slivers.pack(piece * MOST_ROWS, Math.min((piece + 1) * MOST_ROWS, b.rows));
    }

    private void multiply(RowPass first) {
        pass = first;
        int team = threadsFor((2.0 * c.rows - c.columns) * c.columns * a.columns);
        WorkerPool.forEachPiece(team, cutRows(team), multiplyBand);
    }

    /** Bands are counted from the bottom, where they are longest. */
    private void multiplyBand(int worker, int piece) {
        int bottom = c.rows - piece * height;
        int top = Math.max(0, bottom - height);
        pass.run(top, bottom);
        kernels[worker].subtractRows(c, a, slivers, top, bottom, true, budgetCheck);
    }

    /** Sets the height of a band, and returns how many there are. */
    private int cutRows(int team) {
        int even = ROW_STEP * piecesOf(c.rows, ROW_STEP * BANDS_PER_THREAD * team);
        height = team == 1 ? MOST_ROWS : Math.min(MOST_ROWS, even);
        return piecesOf(c.rows, height);
    }

    /** Returns how many threads a job deserves, and sees that each has its kernel. */
    private int threadsFor(double flops) {
        if (FLOPS_SO_FAR.get() < COLD_FLOPS && FLOPS_SO_FAR.addAndGet((long) flops) < COLD_FLOPS) {
            return 1;
        }
        int wanted = (int) Math.min(threads, 1 + flops / FEWEST_FLOPS_FOR_THREADS);
        while (kernels.length < wanted) {
            PackedKernel kernel = new PackedKernel();
            kernels = Arrays.copyOf(kernels, kernels.length + 1);
            kernels[kernels.length - 1] = kernel;
        }
        return wanted;
    }

    /** Holds nothing but arrays. */
    @Override
    public void close() {}
}
