package io.sqp4j.natives.cuda;

import io.sqp4j.Options;
import io.sqp4j.core.linalg.WorkerPool;
import io.sqp4j.core.linalg.dense.Block;
import io.sqp4j.core.linalg.dense.BlockUpdater;
import io.sqp4j.core.linalg.dense.FrontDevice;
import io.sqp4j.core.linalg.dense.TrailingMatrix;
import io.sqp4j.core.linalg.kernel.JavaBackend;
import io.sqp4j.spi.FrontUpdater;

/** Offers a sparse factorisation the device for the fronts that pay. A single update goes up and comes down whole. */
final class CudaFrontUpdater extends BlockUpdater implements FrontDevice {
    /**
     * At 30 operations a byte, a bus of 10 GB/s feeds the device 300 Gflop/s, which is several cores' worth. The rest
     * allows for the partners of 2×2 pivots and the edges of strips, which {@link #pays} does not count.
     */
    private static final double LEAST_FLOPS_PER_BYTE = 45;

    private final CudaWorkspace workspace;
    private final TrailingMatrix resident;
    private final FrontUpdater onHost;

    CudaFrontUpdater(CudaDevice device, Options options) {
        workspace = new CudaWorkspace(device, WorkerPool.size(options));
        resident = new CudaTrailingMatrix(workspace);
        onHost = new JavaBackend().newFrontUpdater(options);
    }

    /** The triangle goes up and comes down once, and each eliminated column goes up again as L and as L D. */
    @Override
    public boolean pays(int order, int pivots) {
        double entries = (double) order * order + (2.0 * order - pivots) * pivots;
        return FrontDevice.flops(order, pivots) >= LEAST_FLOPS_PER_BYTE * Double.BYTES * entries;
    }

    @Override
    public TrailingMatrix resident() {
        return resident;
    }

    @Override
    public FrontUpdater onHost() {
        return onHost;
    }

    @Override
    protected void subtractProduct(Block c, Block a, Block b) {
        Place front = new Place(0, c.rows);
        Place left = front.at(0, c.columns);
        Place right = new Place(left.at(0, a.columns).offset(), b.rows);
        workspace.reserve(right.at(0, b.columns).offset());
        Transfers transfers = workspace.transfers;
        transfers.upload(c, front);
        transfers.upload(a, left);
        transfers.upload(b, right);
        transfers.flush();
        workspace.blas.subtractLowerProduct(c.rows, c.columns, a.columns, front, left, right);
        transfers.download(front, c);
        transfers.flush();
    }

    @Override
    public void close() {
        try (onHost) {
            workspace.close();
        }
    }
}
