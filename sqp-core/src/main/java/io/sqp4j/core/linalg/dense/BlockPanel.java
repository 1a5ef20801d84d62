package io.sqp4j.core.linalg.dense;

import io.sqp4j.core.linalg.WorkerPool;
import io.sqp4j.core.linalg.matrix.Vectors;
import java.util.Arrays;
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

    /** A row of a definite matrix gains at most its own diagonal; the factor leaves room for round-off. */
    private static final double DEFINITE_GAIN = 2;

    private final Pivots pivots;
    private final TrailingMatrix trailing;
    private final Block matrix;

    /** The pivots of the diagonal block, until they are kept. */
    private final Pivots block = new Pivots();

    /** A copy of the diagonal block, which becomes L. */
    private final Block l = new Block();

    /** L D for the rows below the pivots. */
    private final Block w = new Block();

    private final Block part = new Block();
    private final int threads;
    private final WorkerPool.Job swapRows = this::swapRows;

    /** Measures rows of W, for {@link #stableColumns}. */
    private final RowPass measure = this::measureRows;

    /** Stores rows of L. */
    private final RowPass store = this::storeRows;
    /** The place of L below the pivots, where L = W D⁻¹ is first measured, and then stored if it is kept. */
    private final Block below = new Block();

    private @Nullable IndefiniteBlock indefinite;
    private double[] copy = {};
    private double[] workspace = {};
    private int from;
    private int size;
    /** How many interchanges the matrix has had, and is to have. */
    private int applied;

    private int wanted;

    /** For each row, the mass that the panel adds, and the sum of its squared multipliers. */
    private double[] gain = {};

    private double[] squares = {};

    private final Kernel kernel;

    /** L D in the diagonal block. */
    private final Block ld = new Block();

    private final Block left = new Block();
    private final Block right = new Block();
    private double[] products = {};

    BlockPanel(Pivots pivots, TrailingMatrix trailing, Block matrix, int threads) {
        this.pivots = pivots;
        this.trailing = trailing;
        this.matrix = matrix;
        kernel = trailing.hostKernel();
        this.threads = threads;
    }

    /** Returns how many columns it eliminated. After 0 or {@link #UNSTABLE}, the matrix is as it was. */
    int eliminate(int from, int widest, double[] workspace) {
        this.from = from;
        this.workspace = workspace;
        size = widest;
        trailing.download(from, from, size, size);
        boolean mayPivot = !trailing.isRemote() && matrix.rows - from >= SMALLEST_INDEFINITE;
        int run = factorDefinite();
        // A short run would make a shallow product, where pivots of both signs may fill the panel.
        if (mayPivot && run < size / 2) {
            int width = eliminateIndefinite();
            if (width > 0 || run < SHORTEST_RUN) {
                return width;
            }
            run = factorDefinite();
        }
        if (run < Math.min(SHORTEST_RUN, size)) {
            return 0;
        }
        return solveAndMeasure(run, DEFINITE_LIMIT) == run ? keep(run) : UNSTABLE;
    }

    private int eliminateIndefinite() {
        if (indefinite == null) {
            indefinite = new IndefiniteBlock(kernel, block);
        }
        int width = indefinite.factor(copyBlock());
        applied = 0;
        // The columns before an unstable one are solved again, since the rows below them then begin higher up.
        while (width >= Math.max(SHORTEST_RUN, size / 4)) {
            applyInterchanges(width);
            int stable = solveAndMeasure(width, INDEFINITE_LIMIT);
            if (stable == width) {
                return keep(width);
            }
            width = stable;
        }
        applyInterchanges(0);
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

    private int solveAndMeasure(int width, double limit) {
        int end = from + width;
        l.on(l, 0, 0, width, width);
        w.on(workspace, 0, matrix.rows - end, matrix.rows - end, width);
        below.on(matrix, end, from, w.rows, width);
        if (gain.length < w.rows) {
            gain = new double[2 * w.rows];
            squares = new double[gain.length];
        }
        if (w.rows > 0 && trailing instanceof RemoteMatrix remote) {
            // Without W only the count of an unstable panel's columns is wrong, and a definite one is refused whole.
            remote.measureBelow(from, l, block.inverse, gain, squares);
        } else if (w.rows > 0) {
            trailing.solveBelow(from, l, w, measure);
        }
        return stableColumns(limit);
    }

    private int keep(int width) {
        int end = from + width;
        pivots.adopt(block, from, width);
        part.on(matrix, from, from, width, width).copyFrom(l);
        if (w.rows > 0) {
            for (int i = 0; i < w.rows; i++) {
                pivots.mass[end + i] += gain[i];
            }
            trailing.updateSolved(from, w, store);
        }
        return width;
    }

    /** Leaves the matrix itself with the interchanges of just the first so many steps that were chosen in the copy. */
    private void applyInterchanges(int steps) {
        wanted = steps;
        boolean changed = false;
        for (int turn = 0; turn < Math.abs(wanted - applied); turn++) {
            int k = stepAt(turn);
            if (block.exchanged[k] != k) {
                int other = from + block.exchanged[k];
                SmallLdl.exchange(matrix.values, matrix.stride, from, from + size, from + k, other);
                Vectors.swap(pivots.mass, from + k, other);
                changed = true;
            }
        }
        if (changed) {
            trailing.upload(from, from, size, size);
            int rows = matrix.rows - from - size;
            WorkerPool.forEachPiece(Streaming.threadsFor(rows, size, threads), Streaming.pieces(rows), swapRows);
        }
        applied = wanted;
    }

    private int stepAt(int turn) {
        return wanted > applied ? applied + turn : applied - 1 - turn;
    }

    private void swapRows(int worker, int piece) {
        int end = from + size;
        int first = Streaming.firstRow(piece, matrix.rows - end);
        int rows = Streaming.firstRow(piece + 1, matrix.rows - end) - first;
        for (int turn = 0; turn < Math.abs(wanted - applied); turn++) {
            int k = stepAt(turn);
            if (block.exchanged[k] != k) {
                trailing.swapColumns(worker, end + first, rows, from + k, from + block.exchanged[k]);
            }
        }
    }

    /**
     * Returns how many leading columns are stable. Each row must keep the sum of its squared multipliers within the
     * limit, or else gain no more than a row of a definite matrix could.
     */
    private int stableColumns(double limit) {
        int stable = w.columns;
        for (int i = 0; i < w.rows; i++) {
            if (!(squares[i] <= limit || gain[i] <= DEFINITE_GAIN * pivots.mass[from + w.columns + i])) {
                stable = columnsWithin(limit, i, Math.min(stable, w.columns - 1));
            }
        }
        return block.wholePivotsBefore(stable);
    }

    private int columnsWithin(double limit, int row, int most) {
        double sum = 0;
        for (int j = 0; j < most; j++) {
            double multiplier = w.values[w.index(row, j)] * block.inverse[j];
            if (block.beginsPair(j)) {
                multiplier += w.values[w.index(row, j + 1)] * block.inverseBelow[j];
            } else if (j > 0 && block.beginsPair(j - 1)) {
                multiplier += w.values[w.index(row, j - 1)] * block.inverseBelow[j - 1];
            }
            sum += multiplier * multiplier;
            if (!(sum <= limit)) {
                return j;
            }
        }
        return most;
    }

    private void measureRows(int first, int end) {
        Arrays.fill(gain, first, end, 0);
        Arrays.fill(squares, first, end, 0);
        int j = 0;
        while (j < w.columns) {
            if (block.beginsPair(j)) {
                measurePair(j, first, end);
                j += 2;
            } else {
                boolean two = j + 1 < w.columns && !block.beginsPair(j + 1);
                measureSingles(j, two, first, end);
                j += two ? 2 : 1;
            }
        }
    }

    /** Takes two columns at a time if it may, which halves the traffic to the sums. */
    private void measureSingles(int j, boolean two, int first, int end) {
        double[] values = w.values;
        int column = w.index(0, j);
        int next = two ? column + w.stride : column;
        double inverse = Math.abs(block.inverse[j]);
        double nextInverse = two ? Math.abs(block.inverse[j + 1]) : 0;
        for (int i = first; i < end; i++) {
            double u = values[column + i];
            double v = values[next + i];
            double p = u * inverse;
            double q = v * nextInverse;
            gain[i] += p * u + q * v;
            squares[i] += p * p + q * q;
        }
    }

    private void measurePair(int j, int first, int end) {
        double[] values = w.values;
        int column = w.index(0, j);
        int next = column + w.stride;
        double inverse = block.inverse[j];
        double nextInverse = block.inverse[j + 1];
        double coupling = block.inverseBelow[j];
        for (int i = first; i < end; i++) {
            double u = values[column + i];
            double v = values[next + i];
            double p = u * inverse + v * coupling;
            double q = u * coupling + v * nextInverse;
            gain[i] += Pivots.pairMass(p, q, u, v);
            squares[i] += p * p + q * q;
        }
    }

    private void storeRows(int first, int end) {
        for (int j = 0; j < w.columns; j++) {
            if (block.beginsPair(j)) {
                storeCoupled(j, j + 1, block.inverseBelow[j], first, end);
            } else if (j > 0 && block.beginsPair(j - 1)) {
                storeCoupled(j, j - 1, block.inverseBelow[j - 1], first, end);
            } else {
                storeSingle(j, first, end);
            }
        }
    }

    private void storeSingle(int j, int first, int end) {
        double[] source = w.values;
        double[] target = below.values;
        int in = w.index(0, j);
        int out = below.index(0, j);
        double inverse = block.inverse[j];
        for (int i = first; i < end; i++) {
            target[out + i] = source[in + i] * inverse;
        }
    }

    private void storeCoupled(int j, int partner, double coupling, int first, int end) {
        double[] source = w.values;
        double[] target = below.values;
        int in = w.index(0, j);
        int other = w.index(0, partner);
        int out = below.index(0, j);
        double inverse = block.inverse[j];
        for (int i = first; i < end; i++) {
            target[out + i] = source[in + i] * inverse + source[other + i] * coupling;
        }
    }

    /**
     * Factors a copy of the diagonal block without pivoting, as a square-root-free Cholesky does, and returns how many leading pivots
     * have one sign and stand clear of round-off. So it runs through a positive definite H, and then through its negative definite
     * Schur complement.
     */
    private int factorDefinite() {
        copyBlock();
        if (products.length < size * size) {
            products = new double[Math.max(size * size, 2 * products.length)];
        }
        ld.on(products, 0, size, size, size);
        double sign = Math.signum(l.values[l.offset]);
        for (int leaf = 0; leaf < size; leaf += Kernel.LEAF) {
            int end = Math.min(leaf + Kernel.LEAF, size);
            for (int j = leaf; j < end; j++) {
                double pivot = l.values[l.index(j, j)];
                if (!(pivot * sign > 0) || block.isNoise(pivot, block.mass[j])) {
                    return j;
                }
                eliminateWithinLeaf(j, end, block.addSingle(j, pivot));
            }
            if (end < size) {
                Kernel.solveLeaf(part.on(l, end, 0, size - end, size), l, leaf, end);
                for (int j = leaf; j < end; j++) {
                    divideBelowLeaf(j, end, block.inverse[j]);
                }
                int span = Kernel.finishedSpan(end);
                int columns = Math.min(span, size - end);
                left.on(l, end, end - span, size - end, span);
                right.on(ld, end, end - span, columns, span);
                kernel.subtractProduct(part.on(l, end, end, size - end, columns), left, right, true);
            }
        }
        return size;
    }

    private void eliminateWithinLeaf(int j, int end, double inverse) {
        double[] mass = block.mass;
        double[] values = l.values;
        for (int i = j + 1; i < end; i++) {
            int at = l.index(i, j);
            double multiplier = values[at] * inverse;
            Kernel.subtractMultiple(values, l.index(i, i), multiplier, values, at, end - i);
            mass[i] += Math.abs(multiplier * values[at]);
            values[at] = multiplier;
        }
    }

    private void divideBelowLeaf(int j, int end, double inverse) {
        double[] mass = block.mass;
        double[] values = l.values;
        int column = l.index(0, j);
        int kept = ld.index(0, j);
        for (int i = end; i < l.rows; i++) {
            double entry = values[column + i];
            double multiplier = entry * inverse;
            products[kept + i] = entry;
            values[column + i] = multiplier;
            mass[i] += Math.abs(multiplier * entry);
        }
    }
}
