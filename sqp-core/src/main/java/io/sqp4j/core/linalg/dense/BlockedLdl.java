package io.sqp4j.core.linalg.dense;

/** Factors a matrix panel by panel: with pivots from the diagonal block where that proves stable, and from whole columns elsewhere. */
final class BlockedLdl {
    private final Pivots pivots;
    private final TrailingMatrix trailing;
    private final Block matrix = new Block();
    private final BlockPanel withinBlock;
    private final PivotedPanel pivoted;
    private double[] workspace = {};

    BlockedLdl(Pivots pivots, TrailingMatrix trailing, int threads) {
        this.pivots = pivots;
        this.trailing = trailing;
        withinBlock = new BlockPanel(pivots, trailing, matrix, threads);
        pivoted = new PivotedPanel(pivots, trailing, matrix);
    }

    void factor(double[] values, int order, Runnable budgetCheck) {
        trailing.setBudgetCheck(budgetCheck);
        trailing.begin(matrix.on(values, 0, order, order, order));
        int needed = order * Math.max(trailing.widestPanel(order), PivotedPanel.WIDEST);
        if (workspace.length < needed) {
            workspace = new double[needed + needed / 4];
        }
        // Each refused panel doubles the wait for the next attempt, so only a logarithmic number is wasted.
        int wait = 0;
        int nextWait = 1;
        int k = 0;
        while (k < order) {
            int widest = trailing.widestPanel(order - k);
            int width = wait > 0 ? 0 : withinBlock.eliminate(k, widest, workspace);
            if (width == BlockPanel.UNSTABLE) {
                wait = nextWait;
                nextWait *= 2;
            }
            if (width <= 0) {
                width = pivoted.eliminate(k, widest, workspace);
                wait = Math.max(0, wait - 1);
            }
            pivots.endPanel(k, k + width);
            k += width;
            budgetCheck.run();
        }
    }

    void close() {
        trailing.close();
    }
}
