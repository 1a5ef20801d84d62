package io.sqp4j.core.linalg.dense;

import io.sqp4j.core.linalg.matrix.Vectors;

/** Factors the leading columns of a diagonal block with Bunch-Kaufman pivoting, which sees only the block's own rows. */
final class IndefiniteBlock extends HeapMatrix {
    /** The block's last rows serve only as partners. A pivot chosen from fewer is often small beside the rows below. */
    private static final int SPARE_ROWS = 8;

    /** The block is in the cache, so narrow panels, which do the least scalar work, cost little in their products. */
    private static final int PANEL_WIDTH = 16;

    private final Kernel kernel;
    private final Pivots pivots;
    private final Block block = new Block();
    private final PivotedPanel panel;
    private final double[] workspace = new double[Kernel.MAX_DEPTH * PANEL_WIDTH];

    IndefiniteBlock(Kernel kernel, Pivots pivots) {
        this.kernel = kernel;
        this.pivots = pivots;
        panel = new PivotedPanel(pivots, this, block);
    }

    /**
     * Overwrites a block that fills its array with L, and returns how many leading pivots can serve. A zero pivot ends
     * them, since its column may have entries below the block.
     */
    int factor(Block whole) {
        begin(block.on(whole));
        int wanted = block.rows - SPARE_ROWS;
        int k = 0;
        while (k < wanted && pivots.zero == 0) {
            int end = k + panel.eliminate(k, Math.min(PANEL_WIDTH, wanted - k + 1), workspace);
            exchangeInEarlierColumns(k, end);
            k = end;
        }
        return pivots.wholePivotsBefore(Math.min(wanted, pivots.firstZero));
    }

    private void exchangeInEarlierColumns(int from, int end) {
        for (int j = 0; j < from; j++) {
            int column = block.index(0, j);
            for (int k = from; k < end; k++) {
                Vectors.swap(block.values, column + k, column + pivots.exchanged[k]);
            }
        }
    }

    @Override
    public Kernel hostKernel() {
        return kernel;
    }

    @Override
    protected void subtractProduct(Block c, Block a, Block b) {
        kernel.subtractProduct(c, a, b, true);
    }

    @Override
    protected void solveTransposed(Block x, Block a, Block l, RowPass solved) {
        x.copyFrom(a);
        kernel.solveTransposed(x, l);
        solved.run(0, x.rows);
    }

    /** The kernel is its owner's to close. */
    @Override
    public void close() {}
}
