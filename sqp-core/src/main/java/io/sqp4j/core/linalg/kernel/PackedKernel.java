package io.sqp4j.core.linalg.kernel;

import io.sqp4j.core.linalg.dense.Block;
import io.sqp4j.core.linalg.dense.Kernel;
import org.jspecify.annotations.Nullable;

/** One thread's products, each on the kind of {@link Band} that is fastest for it at present. */
final class PackedKernel extends Kernel {
    /** A smaller product is done before it could be packed. */
    private static final int FEWEST_MULTIPLICATIONS = 600;

    /** A band takes a few milliseconds for so many columns, after which the budget is checked. */
    private static final int COLUMNS_PER_CHECK = 128 * Slivers.HEIGHT;

    private final Slivers slivers = new Slivers();
    private final Band scalar = new SliverBand(false);
    private @Nullable Band columns;
    private @Nullable Band vectors;

    /** Tells whether packing a product would cost more than it saves. */
    static boolean isTiny(Block c, int depth) {
        return (long) c.rows * c.columns * depth < FEWEST_MULTIPLICATIONS;
    }

    @Override
    public void subtractProduct(Block c, Block a, Block b, boolean lower) {
        if (isTiny(c, a.columns)) {
            super.subtractProduct(c, a, b, lower);
            return;
        }
        slivers.begin(b);
        slivers.pack(0, b.rows);
        subtractRows(c, a, slivers, 0, c.rows, lower, () -> {});
    }

    /** Computes C -= A Bᵀ in some rows of C. If {@code lower}, most of what is above the diagonal is skipped. */
    void subtractRows(Block c, Block a, Slivers b, int top, int bottom, boolean lower, Runnable budgetCheck) {
        Band band = bandFor(bottom - top, 2.0 * (bottom - top) * Math.min(bottom, c.columns) * a.columns);
        int height = band.mostRows(a.columns);
        for (int row = top; row < bottom; row += height) {
            int end = Math.min(row + height, bottom);
            band.load(a, row, end);
            for (int j = 0; j < (lower ? Math.min(end, c.columns) : c.columns); j += Slivers.HEIGHT) {
                if (j % COLUMNS_PER_CHECK == 0) {
                    budgetCheck.run();
                }
                band.subtract(c, b, j, lower ? Math.max(row, j) : row);
            }
        }
    }

    /** Sets some rows of X to those of A L⁻ᵀ. */
    void solveRows(Block x, Block a, Slivers l, int top, int bottom) {
        Band band = bandFor(bottom - top, (double) (bottom - top) * a.columns * a.columns);
        int height = band.mostRows(a.columns);
        for (int row = top; row < bottom; row += height) {
            band.load(a, row, Math.min(row + height, bottom));
            band.solveTransposed(l, x);
        }
    }

    private Band bandFor(int rows, double flops) {
        boolean tall = rows >= ColumnBand.FEWEST_ROWS;
        if (VectorWarmUp.useVectors(flops / (tall ? JavaBackend.LOOP_RATE : JavaBackend.SCALAR_RATE))) {
            vectors = vectors == null ? new SliverBand(true) : vectors;
            return vectors;
        }
        if (tall) {
            columns = columns == null ? new ColumnBand() : columns;
            return columns;
        }
        return scalar;
    }
}
