package io.sqp4j.core.linalg.dense;

import org.jspecify.annotations.Nullable;

/**
 * Eliminates a panel whose pivots all come from its diagonal block, so that the work below the block is level 3. The panel
 * is computed on a copy and checked before it is kept, so a failure costs one panel and no more. With interchanges, this is
 * the a posteriori threshold pivoting of Duff, Hogg and Lopez (2020).
 */
final class BlockPanel {
    /** Returned when the panel was computed and then refused. */
    static final int UNSTABLE = -1;

    /** A shorter run of pivots does not repay a pass over the trailing matrix. */
    private static final int SHORTEST_RUN = 12;

    /** Limits the squares of a row's multipliers in sum: one of 1000, or about 60 each in the widest panel. */
    private static final double DEFINITE_LIMIT = 1e6;

    /** Mixed signs let growth compound: one multiplier of 100, as the usual threshold of 0.01 allows, or about 6 each. */
    private static final double INDEFINITE_LIMIT = 1e4;

    /** In a smaller trailing matrix, a search of whole columns costs no more. */
    private static final int SMALLEST_INDEFINITE = 200;

    private final Pivots pivots;
    private final TrailingMatrix trailing;
    private final Block matrix;

    /** The pivots of the diagonal block, until they are kept. */
    private final Pivots block = new Pivots();

    private final DefiniteBlock definite;
    private final Multipliers multipliers;
    private final BlockInterchanges interchanges;
    private @Nullable IndefiniteBlock indefinite;

    /** A copy of the diagonal block, which becomes L. */
    private final Block l = new Block();

    /** L D for the rows below the pivots. */
    private final Block w = new Block();

    private final Block part = new Block();
    private double[] copy = {};
    private double[] workspace = {};
    private int from;
    private int size;

    BlockPanel(Pivots pivots, TrailingMatrix trailing, Block matrix, int threads) {
        this.pivots = pivots;
        this.trailing = trailing;
        this.matrix = matrix;
        definite = new DefiniteBlock(trailing.hostKernel());
        multipliers = new Multipliers(block);
        interchanges = new BlockInterchanges(pivots, block, trailing, matrix, threads);
    }

    /** Returns how many columns it eliminated. After 0 or {@link #UNSTABLE}, the matrix is as it was. */
    int eliminate(int from, int widest, double[] workspace) {
        this.from = from;
        this.workspace = workspace;
        size = widest;
        trailing.download(from, from, size, size);
        boolean mayPivot = !trailing.isRemote() && matrix.rows - from >= SMALLEST_INDEFINITE;
        int run = definite.factor(copyBlock(), block);
        // A short run would make a shallow product, where pivots of both signs may fill the panel.
        if (mayPivot && run < size / 2) {
            int width = eliminateIndefinite();
            if (width > 0 || run < SHORTEST_RUN) {
                return width;
            }
            run = definite.factor(copyBlock(), block);
        }
        if (run < Math.min(SHORTEST_RUN, size)) {
            return 0;
        }
        return stableColumns(run, DEFINITE_LIMIT) == run ? keep(run) : UNSTABLE;
    }

    private int eliminateIndefinite() {
        if (indefinite == null) {
            indefinite = new IndefiniteBlock(trailing.hostKernel(), block);
        }
        int width = indefinite.factor(copyBlock());
        interchanges.begin(from, size);
        // The columns before an unstable one are solved again, since the rows below them then begin higher up.
        while (width >= Math.max(SHORTEST_RUN, size / 4)) {
            interchanges.applyFirst(width);
            int stable = stableColumns(width, INDEFINITE_LIMIT);
            if (stable == width) {
                return keep(width);
            }
            width = stable;
        }
        interchanges.applyFirst(0);
        return UNSTABLE;
    }

    private Block copyBlock() {
        if (copy.length < size * size) {
            copy = new double[Math.max(size * size, 2 * copy.length)];
        }
        l.on(copy, 0, size, size, size).copyFrom(part.on(matrix, from, from, size, size));
        block.startWithin(pivots, from, size);
        return l;
    }

    private int stableColumns(int width, double limit) {
        int end = from + width;
        l.on(l, 0, 0, width, width);
        w.on(workspace, 0, matrix.rows - end, matrix.rows - end, width);
        multipliers.begin(w, part.on(matrix, end, from, w.rows, width));
        if (w.rows > 0 && trailing instanceof RemoteMatrix remote) {
            // Without W only the count of an unstable panel's columns is wrong, and a definite one is refused whole.
            remote.measureBelow(from, l, block.inverse, multipliers.gain, multipliers.squares);
        } else if (w.rows > 0) {
            trailing.solveBelow(from, l, w, multipliers.measure);
        }
        return multipliers.stableColumns(pivots.mass, end, limit);
    }

    private int keep(int width) {
        int end = from + width;
        pivots.adopt(block, from, width);
        part.on(matrix, from, from, width, width).copyFrom(l);
        if (w.rows > 0) {
            multipliers.addGain(pivots.mass, end);
            trailing.updateSolved(from, w, multipliers.store);
        }
        return width;
    }
}
