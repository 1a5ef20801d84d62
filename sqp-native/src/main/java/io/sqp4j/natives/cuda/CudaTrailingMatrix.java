package io.sqp4j.natives.cuda;

import io.sqp4j.core.linalg.dense.Block;
import io.sqp4j.core.linalg.dense.HostWindow;
import io.sqp4j.core.linalg.dense.Kernel;
import io.sqp4j.core.linalg.dense.RowPass;
import io.sqp4j.core.linalg.dense.TrailingMatrix;

/** Keeps the matrix on the device from the first panel to the last. Only panels and pivot rows travel. */
final class CudaTrailingMatrix implements TrailingMatrix {
    private final CudaWorkspace workspace;
    private final int threads;
    private final Transfers transfers;
    private final Kernel hostKernel = new Kernel();
    private final Block host = new Block();
    private final Block part = new Block();
    private Place matrix = new Place(0, 1);
    private Place panel = matrix;
    private Place triangle = matrix;

    CudaTrailingMatrix(CudaWorkspace workspace, int threads) {
        this.threads = threads;
        this.workspace = workspace;
        transfers = workspace.transfers;
    }

    @Override
    public void begin(Block whole) {
        int order = whole.rows;
        int widest = Math.min(order, Kernel.MAX_DEPTH);
        host.on(whole);
        matrix = new Place(0, order);
        panel = matrix.at(0, order);
        triangle = panel.at(0, widest);
        workspace.reserve(triangle.at(0, widest).offset());
        for (int j = 0; j < order; j += HostWindow.STRIP) {
            upload(j, j, order - j, Math.min(HostWindow.STRIP, order - j));
        }
    }

    /** At most half of the matrix, so that the device has a part in small ones too. */
    @Override
    public int widestPanel(int remaining) {
        return Math.min(remaining, Math.min(Kernel.MAX_DEPTH, (host.rows + 1) / 2));
    }

    @Override
    public Kernel hostKernel() {
        return hostKernel;
    }

    @Override
    public boolean isRemote() {
        return true;
    }

    @Override
    public void download(int row, int column, int rows, int columns) {
        requestDownload(row, column, rows, columns);
        awaitDownloads();
    }

    @Override
    public void requestDownload(int row, int column, int rows, int columns) {
        transfers.download(matrix.at(row, column), part.on(host, row, column, rows, columns));
    }

    @Override
    public void awaitDownloads() {
        transfers.flush();
    }

    @Override
    public void upload(int row, int column, int rows, int columns) {
        transfers.upload(part.on(host, row, column, rows, columns), matrix.at(row, column));
    }

    @Override
    public void solveBelow(int from, Block l, Block w, RowPass solved) {
        transfers.upload(l, triangle);
        transfers.flush();
        workspace.copy(w.rows, w.columns, matrix.at(from + w.columns, from), panel);
        workspace.solveTransposed(w.rows, w.columns, panel, triangle);
        transfers.download(panel, w);
        transfers.flush();
        solved.runOver(w, threads);
    }

    @Override
    public void updateSolved(int from, Block w, RowPass store) {
        store.runOver(w, threads);
        update(from, w);
    }

    @Override
    public void update(int from, Block w) {
        int end = from + w.columns;
        upload(end, from, w.rows, w.columns);
        transfers.upload(w, panel);
        transfers.flush();
        workspace.subtractProduct(w.rows, w.rows, w.columns, matrix.at(end, end), matrix.at(end, from), panel);
    }

    @Override
    public void close() {
        workspace.close();
    }
}
