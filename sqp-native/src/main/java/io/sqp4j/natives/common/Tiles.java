package io.sqp4j.natives.common;

import static io.sqp4j.core.linalg.WorkerPool.piecesOf;

import io.sqp4j.core.linalg.WorkerPool;
import io.sqp4j.core.linalg.dense.Block;
import io.sqp4j.core.linalg.dense.HeapMatrix;
import io.sqp4j.core.linalg.dense.Kernel;
import io.sqp4j.core.linalg.dense.RowPass;
import io.sqp4j.core.linalg.dense.Streaming;
import java.util.Arrays;
import java.util.function.Supplier;

/**
 * Level-3 work on a library's kernels, cut into tiles that threads take in turn. The cut depends on the shape alone,
 * and one thread computes each tile, so neither the number of threads nor their timing changes a bit of the result.
 */
public final class Tiles extends HeapMatrix {
    /** Enough strips to keep threads evenly busy, and few enough that packing A for each stays cheap. */
    private static final int STRIPS = 4;

    /** A multiple of the register blocks of the kernels, and the narrowest strip that repays its packing. */
    private static final int STRIP_STEP = 96;

    /** So many rows of a panel stay in the second-level cache during a triangular solve. */
    private static final int ROWS_PER_SOLVE = 256;

    private final int threads;
    private final Supplier<Kernel> kernels;
    private final Block a = new Block();
    private final Block b = new Block();
    private final Block c = new Block();
    private final WorkerPool.Job multiplyTile = this::multiplyTile;
    private final WorkerPool.Job solveRows = this::solveRows;
    private Workspace[] workspaces = {};
    private int stripWidth;
    private int tilesPerStrip;

    /** Creates a workspace that uses at most so many threads, each with a kernel of its own. */
    public Tiles(int threads, Supplier<Kernel> kernels) {
        this.threads = threads;
        this.kernels = kernels;
    }

    @Override
    public Kernel hostKernel() {
        reserveWorkspaces(1);
        return workspaces[0].kernel;
    }

    @Override
    protected void solveTransposed(Block w, Block source, Block l, RowPass solved) {
        a.on(source);
        b.on(l);
        c.on(w);
        int pieces = piecesOf(w.rows, ROWS_PER_SOLVE);
        WorkerPool.forEachPiece(threadsFor(pieces, 4.0 * w.rows * w.columns * w.columns), pieces, solveRows);
        runOver(w, solved);
    }

    /** Takes all rows of W through a pass of its own. */
    private void runOver(Block w, RowPass pass) {
        int team = Streaming.threadsFor(w.rows, w.columns, threads);
        if (team == 1) {
            pass.run(0, w.rows);
        } else {
            WorkerPool.forEachPiece(
                    team,
                    Streaming.pieces(w.rows),
                    (worker, piece) ->
                            pass.run(Streaming.firstRow(piece, w.rows), Streaming.firstRow(piece + 1, w.rows)));
        }
    }

    private void solveRows(int worker, int piece) {
        checkBudget();
        Workspace workspace = workspaces[worker];
        int row = piece * ROWS_PER_SOLVE;
        int rows = Math.min(ROWS_PER_SOLVE, c.rows - row);
        workspace.c.on(c, row, 0, rows, c.columns).copyFrom(workspace.a.on(a, row, 0, rows, c.columns));
        workspace.kernel.solveTransposed(workspace.c, b);
    }

    @Override
    protected void subtractProduct(Block front, Block left, Block right) {
        a.on(left);
        b.on(right);
        c.on(front);
        double flops = (2.0 * c.rows - c.columns) * c.columns * a.columns;
        int steps = Math.min(piecesOf(c.columns, STRIPS * STRIP_STEP), Kernel.MAX_TILE / STRIP_STEP);
        stripWidth = flops < FEWEST_FLOPS_FOR_THREADS ? Kernel.MAX_TILE : steps * STRIP_STEP;
        tilesPerStrip = piecesOf(c.rows, Kernel.MAX_TILE);
        int pieces = tilesPerStrip * piecesOf(c.columns, stripWidth);
        WorkerPool.forEachPiece(threadsFor(pieces, flops), pieces, multiplyTile);
    }

    /** A strip's tiles start at its diagonal, so the later strips leave some of their pieces empty. */
    private void multiplyTile(int worker, int piece) {
        checkBudget();
        Workspace workspace = workspaces[worker];
        int column = piece / tilesPerStrip * stripWidth;
        int row = column + piece % tilesPerStrip * Kernel.MAX_TILE;
        int rows = Math.min(Kernel.MAX_TILE, c.rows - row);
        int columns = Math.min(stripWidth, c.columns - column);
        for (int k = 0; k < a.columns && rows > 0; k += Kernel.MAX_DEPTH) {
            int depth = Math.min(Kernel.MAX_DEPTH, a.columns - k);
            workspace.a.on(a, row, k, rows, depth);
            workspace.b.on(b, column, k, columns, depth);
            workspace.kernel.subtractProduct(
                    workspace.c.on(c, row, column, rows, columns), workspace.a, workspace.b, row == column);
        }
    }

    /** Returns how many threads a job deserves, and sees that each has its workspace. */
    private int threadsFor(int pieces, double flops) {
        int wanted = (int) Math.min(Math.min(threads, pieces), 1 + flops / FEWEST_FLOPS_FOR_THREADS);
        reserveWorkspaces(wanted);
        return wanted;
    }

    private void reserveWorkspaces(int count) {
        while (workspaces.length < count) {
            Workspace workspace = new Workspace(kernels.get());
            workspaces = Arrays.copyOf(workspaces, workspaces.length + 1);
            workspaces[workspaces.length - 1] = workspace;
        }
    }

    @Override
    public void close() {
        for (Workspace workspace : workspaces) {
            workspace.kernel.close();
        }
        workspaces = new Workspace[0];
    }

    private static final class Workspace {
        final Kernel kernel;
        final Block a = new Block();
        final Block b = new Block();
        final Block c = new Block();

        Workspace(Kernel kernel) {
            this.kernel = kernel;
        }
    }
}
