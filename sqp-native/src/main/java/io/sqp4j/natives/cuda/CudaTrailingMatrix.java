package io.sqp4j.natives.cuda;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.core.linalg.dense.Block;
import io.sqp4j.core.linalg.dense.HostWindow;
import io.sqp4j.core.linalg.dense.Kernel;
import io.sqp4j.core.linalg.dense.RemoteMatrix;
import io.sqp4j.core.linalg.dense.RowPass;
import io.sqp4j.core.linalg.dense.TrailingMatrix;
import io.sqp4j.core.linalg.kernel.JavaBackend;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the matrix on the device from the first panel to the last solve. Of a panel without interchanges, only the
 * diagonal block and two sums for each row travel. A pivoted panel comes to the host, which then solves with it too.
 */
final class CudaTrailingMatrix implements RemoteMatrix {
    /** For each pivot d the device is given 1/|d| and 1/d², which weigh the squares of W, and then 1/d. */
    private static final int COEFFICIENTS = 3;

    private final CudaWorkspace workspace;
    private final Transfers transfers;
    private final Cublas blas;
    private final Block host = new Block();
    private final Block part = new Block();
    private final double[] pivotTable = new double[COEFFICIENTS * Kernel.MAX_DEPTH];

    /** The columns of L that only the device has. */
    private final BitSet kept = new BitSet();

    private @Nullable Kernel hostKernel;
    private Runnable budgetCheck = () -> {};
    private Place matrix = new Place(0, 1);
    private Place panel = matrix;
    private Place squaredPanel = matrix;
    private Place sums = matrix;
    private Place triangle = matrix;
    private Place coefficients = matrix;

    /** Whether the next matrix is on the device already. */
    private boolean assembled;

    /** Where the diagonal block that is on its way to the host begins, or -1. */
    private int lookAhead = -1;

    CudaTrailingMatrix(CudaWorkspace workspace) {
        this.workspace = workspace;
        transfers = workspace.transfers;
        blas = workspace.blas;
    }

    /** Makes room for a matrix, which is at offset 0, and for so many doubles more. Returns the offset of those. */
    long reserve(int order, long more) {
        int widest = Math.min(order, Kernel.MAX_DEPTH);
        matrix = new Place(0, order);
        panel = matrix.at(0, order);
        squaredPanel = panel.at(0, widest);
        sums = squaredPanel.at(0, widest);
        triangle = new Place(sums.at(0, 2).offset(), widest);
        coefficients = new Place(triangle.at(0, widest).offset(), COEFFICIENTS);
        long end = coefficients.at(0, widest).offset();
        assembled = false;
        kept.clear();
        lookAhead = -1;
        workspace.reserve(end + more);
        return end;
    }

    /** Takes the matrix that was built in the reserved room for the next one, and gives the host its diagonal. */
    void adoptAssembled(double[] values) {
        int order = matrix.stride();
        transfers.download(new Place(0, order + 1), part.on(values, 0, order + 1, 1, order));
        transfers.flush();
        assembled = true;
    }

    @Override
    public void begin(Block whole) {
        int order = whole.rows;
        host.on(whole);
        if (assembled) {
            assembled = false;
            return;
        }
        reserve(order, 0);
        for (int j = 0; j < order; j += HostWindow.STRIP) {
            upload(j, j, order - j, Math.min(HostWindow.STRIP, order - j));
            budgetCheck.run();
        }
    }

    @Override
    public void setBudgetCheck(Runnable check) {
        budgetCheck = check;
    }

    /** At most half of the matrix, so that the device has a part in small ones too. */
    @Override
    public int widestPanel(int remaining) {
        return Math.min(remaining, Math.min(Kernel.MAX_DEPTH, (host.rows + 1) / 2));
    }

    /** The device waits for each diagonal block, so those get the java back end's kernel and not the plain loops. */
    @Override
    public Kernel hostKernel() {
        if (hostKernel == null) {
            Options oneThread = Options.defaults().with(Option.THREADS, 1);
            hostKernel = ((TrailingMatrix) new JavaBackend().newFrontUpdater(oneThread)).hostKernel();
        }
        return hostKernel;
    }

    @Override
    public void download(int row, int column, int rows, int columns) {
        boolean underWay = row == lookAhead && column == row && rows == columns && rows <= widestPanel(host.rows - row);
        if (!underWay) {
            requestDownload(row, column, rows, columns);
        }
        awaitDownloads();
    }

    @Override
    public void requestDownload(int row, int column, int rows, int columns) {
        transfers.download(matrix.at(row, column), part.on(host, row, column, rows, columns));
    }

    @Override
    public void awaitDownloads() {
        lookAhead = -1;
        transfers.flush();
    }

    @Override
    public void upload(int row, int column, int rows, int columns) {
        transfers.upload(part.on(host, row, column, rows, columns), matrix.at(row, column));
    }

    @Override
    public void solveBelow(int from, Block l, Block w, RowPass solved) {
        throw new UnsupportedOperationException("W stays on the device; use measureBelow");
    }

    /** A square that overflows makes the panel look unstable, and pivoting then does without squares. */
    @Override
    public void measureBelow(int from, Block l, double[] inversePivots, double[] gain, double[] squares) {
        int width = l.columns;
        int rows = host.rows - from - width;
        for (int j = 0; j < width; j++) {
            pivotTable[COEFFICIENTS * j] = Math.abs(inversePivots[j]);
            pivotTable[COEFFICIENTS * j + 1] = inversePivots[j] * inversePivots[j];
            pivotTable[COEFFICIENTS * j + 2] = inversePivots[j];
        }
        transfers.upload(l, triangle);
        transfers.upload(part.on(pivotTable, 0, COEFFICIENTS, COEFFICIENTS, width), coefficients);
        transfers.flush();
        Place w = new Place(panel.offset(), rows);
        Place squared = new Place(squaredPanel.offset(), rows);
        blas.copy(rows, width, matrix.at(from + width, from), false, w);
        blas.solveTransposed(rows, width, w, triangle);
        blas.square(rows * width, squared, w);
        blas.multiply(rows, 2, width, sums, squared, coefficients);
        transfers.download(sums, column(gain, 0, rows));
        transfers.download(sums.at(0, 1), column(squares, 0, rows));
        transfers.flush();
    }

    /** Looks ahead: the next diagonal block is updated and sent first, so that the host factors it during the rest. */
    @Override
    public void updateSolved(int from, Block shape, RowPass store) {
        int rows = shape.rows;
        int width = shape.columns;
        int end = from + width;
        int next = widestPanel(rows);
        Place w = new Place(panel.offset(), rows);
        Place l = matrix.at(end, from);
        Place rest = matrix.at(end, end);
        blas.scaleColumns(rows, width, l, w, coefficients.at(2, 0));
        blas.subtractProduct(rows, next, width, rest, l, w);
        requestDownload(end, end, next, next);
        transfers.startDownloads();
        lookAhead = end;
        blas.copy(width, width, triangle, false, matrix.at(from, from));
        blas.subtractLowerProduct(rows - next, rows - next, width, rest.at(next, next), l.at(next, 0), w.at(next, 0));
        kept.set(from, end);
    }

    @Override
    public void update(int from, Block w) {
        int end = from + w.columns;
        upload(end, from, w.rows, w.columns);
        transfers.upload(w, panel);
        transfers.flush();
        blas.subtractLowerProduct(w.rows, w.rows, w.columns, matrix.at(end, end), matrix.at(end, from), panel);
    }

    /** No interchange lies between neighbouring panels here, so the first of a run to be asked for does the whole run. */
    @Override
    public boolean solvePanel(int from, int end, boolean transposed, double[] x) {
        if (!kept.get(from)) {
            return false;
        }
        int first = kept.previousClearBit(from) + 1;
        int last = kept.nextClearBit(from);
        if (transposed ? end == last : from == first) {
            solveRun(first, last, transposed, x);
        }
        return true;
    }

    /** The last panel is always the host's, so there are rows below the run. */
    private void solveRun(int from, int end, boolean transposed, double[] x) {
        int width = end - from;
        int below = host.rows - end;
        Place within = sums.at(from, 0);
        Place after = sums.at(end, 0);
        transfers.upload(column(x, from, width + below), within);
        transfers.flush();
        if (transposed) {
            blas.subtractImage(below, width, within, matrix.at(end, from), true, after);
            blas.solve(width, within, matrix.at(from, from), true);
        } else {
            blas.solve(width, within, matrix.at(from, from), false);
            blas.subtractImage(below, width, after, matrix.at(end, from), false, within);
        }
        transfers.download(within, column(x, from, width + below));
        transfers.flush();
    }

    private Block column(double[] values, int offset, int length) {
        return part.on(values, offset, length, length, 1);
    }

    @Override
    public void close() {
        assembled = false;
        workspace.close();
    }
}
