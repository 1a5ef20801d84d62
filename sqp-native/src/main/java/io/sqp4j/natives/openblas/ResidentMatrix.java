package io.sqp4j.natives.openblas;

import static io.sqp4j.core.linalg.WorkerPool.piecesOf;

import io.sqp4j.core.linalg.WorkerPool;
import io.sqp4j.core.linalg.dense.Block;
import io.sqp4j.core.linalg.dense.Kernel;
import io.sqp4j.core.linalg.dense.RowPass;
import io.sqp4j.core.linalg.dense.TrailingMatrix;
import io.sqp4j.natives.openblas.NativeMatrix.Cursor;

/**
 * A trailing matrix in direct memory, which our threads update with OpenBLAS tile by tile. The cuts depend on the
 * shape alone, so the number of threads changes no bit of the result.
 */
final class ResidentMatrix implements TrailingMatrix {
    /** So many rows of a panel stay in the second-level cache during a triangular solve. */
    private static final int ROWS_PER_PIECE = 256;

    /** OpenBLAS packs the panel anew for each strip, so there are few, and threads share the tiles within them. */
    private static final int STRIPS = 4;

    /** A triangle is halved down to this width, below which the wasted upper half costs less than further calls. */
    private static final int NARROWEST_TRIANGLE = 48;

    /** A multiple of the register blocks of OpenBLAS's kernels. */
    private static final int STRIP_STEP = 96;

    /** A tile of this width and twice the height takes about 10 ms, so that the budget is checked often. */
    private static final int WIDEST_STRIP = 7 * STRIP_STEP;

    /** Narrower triangles gain nothing more. */
    private static final int NARROWEST_SOLVE = 32;

    final int capacity;
    private final TrailingMatrix host;
    private final NativeMatrix matrix;

    /** W, in the same rows as it has in the matrix. */
    private final NativeMatrix panel;

    private final Workspace[] workspaces;
    private final Block whole = new Block();
    private final Block w = new Block();
    private final WorkerPool.Job uploadStrip = this::uploadStrip;
    private final WorkerPool.Job solveRows = this::solveRows;
    private final WorkerPool.Job uploadRows = this::uploadRows;
    private final WorkerPool.Job storeRows = this::storeRows;
    private final WorkerPool.Job updatePiece = this::updatePiece;
    private Runnable budgetCheck = () -> {};
    private RowPass pass = (first, end) -> {};
    private int from;
    private int stripWidth;
    private int tilesPerStrip;

    /** Creates room for matrices up to an order; the host gives the panels' widths and the host kernel. */
    ResidentMatrix(int capacity, int threads, TrailingMatrix host) {
        this.capacity = capacity;
        this.host = host;
        matrix = new NativeMatrix(capacity, capacity);
        panel = new NativeMatrix(capacity, Kernel.MAX_DEPTH);
        workspaces = new Workspace[Math.min(threads, piecesOf(capacity, STRIP_STEP))];
        for (int k = 0; k < workspaces.length; k++) {
            workspaces[k] = new Workspace(
                    matrix.newCursor(),
                    matrix.newCursor(),
                    panel.newCursor(),
                    panel.newCursor(),
                    panel.newCursor(),
                    new Block());
        }
    }

    @Override
    public void begin(Block given) {
        whole.on(given);
        matrix.setRows(whole.rows);
        panel.setRows(whole.rows);
        WorkerPool.forEachPiece(workspaces.length, piecesOf(whole.rows, STRIP_STEP), uploadStrip);
    }

    @Override
    public void setBudgetCheck(Runnable check) {
        budgetCheck = check;
    }

    private void uploadStrip(int worker, int piece) {
        budgetCheck.run();
        int first = piece * STRIP_STEP;
        int left = whole.rows - first;
        matrix.put(workspaces[worker].part.on(whole, first, first, left, Math.min(STRIP_STEP, left)), first, first);
    }

    @Override
    public int widestPanel(int remaining) {
        return host.widestPanel(remaining);
    }

    @Override
    public Kernel hostKernel() {
        return host.hostKernel();
    }

    @Override
    public void download(int row, int column, int rows, int columns) {
        matrix.get(workspaces[0].part.on(whole, row, column, rows, columns), row, column);
    }

    @Override
    public void upload(int row, int column, int rows, int columns) {
        matrix.put(workspaces[0].part.on(whole, row, column, rows, columns), row, column);
    }

    @Override
    public void swapColumns(int worker, int row, int rows, int first, int second) {
        Workspace workspace = workspaces[worker];
        OpenBlas.swap(rows, workspace.c.moveTo(row, first), workspace.l.moveTo(row, second));
    }

    @Override
    public void solveBelow(int from, Block l, Block below, RowPass solved) {
        pass = solved;
        this.from = from;
        w.on(below);
        // The panel's rows beside the diagonal block are free, and the matrix must stay as it is in case of a refusal.
        panel.put(l, from, 0);
        WorkerPool.forEachPiece(workspaces.length, piecesOf(w.rows, ROWS_PER_PIECE), solveRows);
    }

    private void solveRows(int worker, int piece) {
        budgetCheck.run();
        Workspace workspace = workspaces[worker];
        int first = piece * ROWS_PER_PIECE;
        int rows = Math.min(ROWS_PER_PIECE, w.rows - first);
        int row = from + w.columns + first;
        panel.copyColumns(matrix, row, from, rows, w.columns);
        solveColumns(workspace, row, rows, 0, w.columns);
        panel.get(workspace.part.on(w, first, 0, rows, w.columns), row, 0);
        pass.run(first, first + rows);
    }

    /** OpenBLAS's triangular solve has a third of the rate of its product, so it is left only narrow triangles. */
    private void solveColumns(Workspace workspace, int row, int rows, int left, int right) {
        Cursor x = workspace.solved;
        if (right - left <= NARROWEST_SOLVE) {
            OpenBlas.solveTransposed(rows, right - left, x.moveTo(row, left), workspace.w.moveTo(from + left, left));
            return;
        }
        int middle = left + piecesOf(right - left, 2 * NARROWEST_SOLVE) * NARROWEST_SOLVE;
        solveColumns(workspace, row, rows, left, middle);
        Cursor triangle = workspace.w.moveTo(from + middle, left);
        OpenBlas.subtractProduct(
                rows,
                right - middle,
                middle - left,
                workspace.unsolved.moveTo(row, middle),
                x.moveTo(row, left),
                triangle);
        solveColumns(workspace, row, rows, middle, right);
    }

    @Override
    public void update(int from, Block below) {
        subtractPanel(from, below, uploadRows);
    }

    @Override
    public void updateSolved(int from, Block below, RowPass store) {
        pass = store;
        subtractPanel(from, below, storeRows);
    }

    private void subtractPanel(int from, Block below, WorkerPool.Job provideRows) {
        this.from = from;
        w.on(below);
        WorkerPool.forEachPiece(workspaces.length, piecesOf(w.rows, ROWS_PER_PIECE), provideRows);
        stripWidth = Math.min(WIDEST_STRIP, piecesOf(w.rows, STRIPS * STRIP_STEP) * STRIP_STEP);
        tilesPerStrip = piecesOf(w.rows, 2 * stripWidth);
        int strips = piecesOf(w.rows, stripWidth);
        WorkerPool.forEachPiece(workspaces.length, strips * (tilesPerStrip + 1), updatePiece);
    }

    private void uploadRows(int worker, int piece) {
        Block part = workspaces[worker].part;
        int first = piece * ROWS_PER_PIECE;
        int rows = Math.min(ROWS_PER_PIECE, w.rows - first);
        int row = from + w.columns + first;
        matrix.put(part.on(whole, row, from, rows, w.columns), row, from);
        panel.put(part.on(w, first, 0, rows, w.columns), row, 0);
    }

    /** W is still in the panel from its solve, so only L travels. */
    private void storeRows(int worker, int piece) {
        int first = piece * ROWS_PER_PIECE;
        int rows = Math.min(ROWS_PER_PIECE, w.rows - first);
        int row = from + w.columns + first;
        pass.run(first, first + rows);
        matrix.put(workspaces[worker].part.on(whole, row, from, rows, w.columns), row, from);
    }

    /** The tiles below the strips' triangles come first, and some are empty. The smaller triangles even out the end. */
    private void updatePiece(int worker, int piece) {
        int tiles = piecesOf(w.rows, stripWidth) * tilesPerStrip;
        int left = from + w.columns + (piece < tiles ? piece / tilesPerStrip : piece - tiles) * stripWidth;
        int right = Math.min(left + stripWidth, whole.rows);
        if (piece < tiles) {
            int top = right + piece % tilesPerStrip * 2 * stripWidth;
            subtract(workspaces[worker], top, Math.min(top + 2 * stripWidth, whole.rows), left, right);
        } else {
            subtractTriangle(workspaces[worker], left, right);
        }
    }

    private void subtractTriangle(Workspace workspace, int left, int right) {
        if (right - left <= NARROWEST_TRIANGLE) {
            subtract(workspace, left, right, left, right);
            return;
        }
        int middle = left + piecesOf(right - left, 2 * NARROWEST_TRIANGLE) * NARROWEST_TRIANGLE;
        subtractTriangle(workspace, left, middle);
        subtract(workspace, middle, right, left, middle);
        subtractTriangle(workspace, middle, right);
    }

    private void subtract(Workspace workspace, int top, int bottom, int left, int right) {
        if (top < bottom) {
            budgetCheck.run();
            workspace.c.moveTo(top, left);
            workspace.l.moveTo(top, from);
            workspace.w.moveTo(left, 0);
            OpenBlas.subtractProduct(bottom - top, right - left, w.columns, workspace.c, workspace.l, workspace.w);
        }
    }

    /** Direct memory goes with the last reference to it. */
    @Override
    public void close() {}

    /** One thread's pointers: two into the matrix, and three into the panel. */
    private record Workspace(Cursor c, Cursor l, Cursor w, Cursor solved, Cursor unsolved, Block part) {}
}
