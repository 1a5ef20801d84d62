package io.sqp4j.natives.cuda;

import io.sqp4j.Options;
import io.sqp4j.core.linalg.WorkerPool;
import io.sqp4j.core.linalg.dense.Block;
import io.sqp4j.core.linalg.dense.HostWindow;
import io.sqp4j.core.linalg.dense.KktDevice;
import io.sqp4j.core.linalg.dense.Ldl;
import io.sqp4j.core.linalg.matrix.SparseRows;
import org.jspecify.annotations.Nullable;

/** The dense factorisation on a GPU. It also assembles a KKT matrix there, with the range-space method's product A Aᵀ. */
final class CudaFactorization implements KktDevice {
    private final CudaWorkspace workspace;
    private final Transfers transfers;
    private final CudaTrailingMatrix trailing;
    private final Ldl ldl;
    private final Block part = new Block();
    private Runnable budgetCheck = () -> {};

    /** The order of a matrix that is assembled and not yet factored, or -1. */
    private int assembledOrder = -1;

    /** A has a column for every variable, and its rows are the matrix's from {@code primalCount} on. */
    private Place a = new Place(0, 1);

    private int rows;
    private int variables;
    private int primalCount;

    CudaFactorization(CudaDevice device, Options options) {
        int threads = WorkerPool.size(options);
        workspace = new CudaWorkspace(device, threads);
        transfers = workspace.transfers;
        trailing = new CudaTrailingMatrix(workspace);
        ldl = new Ldl(0, null, threads, () -> trailing);
    }

    @Override
    public void assemble(
            SparseRows hessianLower,
            SparseRows jacobian,
            int[] position,
            double[] scale,
            double[] added,
            double @Nullable [] weights) {
        KktRows source = new KktRows(hessianLower, jacobian, position, scale, added, transfers.threads);
        int order = source.order;
        assembledOrder = -1;
        primalCount = source.primalCount;
        variables = hessianLower.rowCount;
        rows = weights == null ? 0 : order - primalCount;
        // After A come a vector for its rows and one for its columns.
        a = new Place(trailing.reserve(order, rows == 0 ? 0 : (long) rows * (variables + 1) + variables), rows);
        Place matrix = new Place(0, order);
        for (int first = 0; first < order; first += HostWindow.STRIP) {
            int end = Math.min(order, first + HostWindow.STRIP);
            transfers.uploadRows(source::ofMatrix, first, end, end, matrix);
            budgetCheck.run();
        }
        if (weights != null) {
            subtractProduct(
                    (worker, row, length) -> source.ofJacobian(worker, row, weights),
                    matrix.at(primalCount, primalCount));
        }
        assembledOrder = order;
    }

    /** A strip of the product needs no later row of A, so the device multiplies while the host packs the next. */
    private void subtractProduct(Transfers.Rows rowsOfA, Place block) {
        for (int first = 0; first < rows; first += Cublas.STRIP) {
            int end = Math.min(rows, first + Cublas.STRIP);
            transfers.uploadRows(rowsOfA, first, end, variables, a);
            transfers.flush();
            workspace.blas.subtractProduct(end - first, end, variables, block.at(first, 0), a.at(first, 0), a);
            budgetCheck.run();
        }
    }

    @Override
    public void factor(double[] matrix, int order, int primalCount) {
        int waiting = assembledOrder;
        assembledOrder = -1;
        if (waiting == order) {
            trailing.adoptAssembled(matrix);
        } else {
            rows = 0;
        }
        ldl.factor(matrix, order, primalCount);
    }

    @Override
    public void solve(double[] x, double[] y) {
        if (rows == 0) {
            ldl.solve(y);
            return;
        }
        Place inRows = a.at(0, variables);
        Place inColumns = new Place(inRows.offset() + rows, variables);
        transfers.upload(part.on(x, 0, variables, variables, 1), inColumns);
        transfers.upload(part.on(y, primalCount, rows, rows, 1), inRows);
        transfers.flush();
        workspace.blas.subtractImage(rows, variables, inRows, a, false, inColumns);
        transfers.download(inRows, part);
        transfers.flush();
        ldl.solve(y);
        transfers.upload(part, inRows);
        transfers.flush();
        workspace.blas.subtractImage(rows, variables, inColumns, a, true, inRows);
        transfers.download(inColumns, part.on(x, 0, variables, variables, 1));
        transfers.flush();
    }

    @Override
    public void solve(double[] rightHandSide) {
        ldl.solve(rightHandSide);
    }

    @Override
    public void setBudgetCheck(Runnable check) {
        budgetCheck = check;
        ldl.setBudgetCheck(check);
    }

    @Override
    public int negativeEigenvalues() {
        return ldl.negativeEigenvalues();
    }

    @Override
    public int zeroEigenvalues() {
        return ldl.zeroEigenvalues();
    }

    /** An assembly may have taken memory before {@link Ldl} knew of the trailing matrix. */
    @Override
    public void close() {
        assembledOrder = -1;
        try (trailing) {
            ldl.close();
        }
    }
}
