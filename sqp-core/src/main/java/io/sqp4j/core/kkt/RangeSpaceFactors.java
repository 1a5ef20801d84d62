package io.sqp4j.core.kkt;

import io.sqp4j.Options;
import io.sqp4j.core.linalg.MemoryBudget;
import io.sqp4j.core.linalg.backend.BackendChoice;
import io.sqp4j.core.linalg.dense.HeapMatrix;
import io.sqp4j.core.linalg.dense.KktDevice;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.run.Budget;
import io.sqp4j.spi.DenseFactorization;
import io.sqp4j.spi.FrontUpdater;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The range-space method for a diagonal H and a dense J (Nocedal and Wright 2006, section 16.2). Variables with a good
 * pivot d are eliminated by one product, A Aᵀ with A = J d^-½. The others and the rows are factored as a dense matrix.
 * A multifrontal factorisation would take the same pivots, but needs an ordering and moves every entry several times.
 */
final class RangeSpaceFactors extends DenseKktFactors {
    private static final String STORAGE = "The sparse factorisation";

    /** With fewer entries in J, fronts cost too little to matter. */
    private static final int FEWEST_ENTRIES = 20_000;

    /** With this fraction of J filled, its zeros save a sparse factorisation nothing. */
    private static final double DENSE_FILL = 0.5;

    /** Keeps the dense matrix affordable even if no variable has a good pivot. */
    private static final int MOST_VARIABLES_PER_ROW = 5;

    /** Equilibrated entries are at most 1, so this is the usual threshold of sparse pivoting. */
    private static final double LEAST_PIVOT = 0.01;

    /** So many rows of J are turned into columns together, which writes long runs of A and reads from the cache. */
    private static final int ROWS_PER_PASS = 64;

    private final int variables;

    /** S, with zeros for the variables that are eliminated here. */
    private final double[] restScale;

    /** For each column of A, its variable and d^-½. */
    private final int[] eliminated;

    private final double[] inverseRoot;
    private final int[] activeRows;

    /** For each variable, what turns its column of J into that of A; zero unless it is eliminated. */
    private final double[] weights;

    /** A by columns, in the active rows. Empty while a device has it. */
    private double[] a = {};

    /** Some rows of J with their gaps filled in, while they are transposed. Empty if J has no gaps. */
    private final double[] fullRows;

    /** For the rows of one pass, where each begins in full, and its entry of S. */
    private final int[] rowAt = new int[ROWS_PER_PASS];

    private final double[] rowScale = new double[ROWS_PER_PASS];

    private final double[] inRows;
    private int columns;
    private int rows;
    private @Nullable FrontUpdater updater;

    RangeSpaceFactors(SparseRows jacobian, BackendChoice choice, Options options, Budget budget) {
        super(jacobian.columnCount + jacobian.rowCount, choice, options, budget);
        variables = jacobian.columnCount;
        MemoryBudget.require(STORAGE, (long) Double.BYTES * variables * jacobian.rowCount);
        restScale = new double[variables + jacobian.rowCount];
        eliminated = new int[variables];
        inverseRoot = new double[variables];
        activeRows = new int[jacobian.rowCount];
        weights = new double[variables];
        fullRows = new double[jacobian.values.length == variables * jacobian.rowCount ? 0 : ROWS_PER_PASS * variables];
        inRows = new double[jacobian.rowCount];
    }

    /** Tells whether the method suits these patterns. */
    static boolean suits(SparseRows hessianLower, SparseRows jacobian) {
        long full = (long) jacobian.rowCount * jacobian.columnCount;
        if (jacobian.values.length < Math.max(FEWEST_ENTRIES, DENSE_FILL * full)
                || !MemoryBudget.fitsOneArray(full)
                || jacobian.columnCount > MOST_VARIABLES_PER_ROW * jacobian.rowCount
                || jacobian.rowCount > jacobian.columnCount) {
            return false;
        }
        for (int j = 0; j < hessianLower.rowCount; j++) {
            int start = hessianLower.rowStart[j];
            if (start < hessianLower.rowStart[j + 1] && hessianLower.column[start] != j) {
                return false;
            }
        }
        return true;
    }

    /** Returns the order of a dense matrix whose factorisation is as much work. */
    static int equivalentOrder(SparseRows jacobian) {
        double rows = jacobian.rowCount;
        return (int) Math.cbrt(rows * rows * (3.0 * jacobian.columnCount + rows));
    }

    @Override
    public int factor(SparseRows hessianLower, SparseRows jacobian, double[] scale, double[] added) {
        System.arraycopy(scale, 0, restScale, 0, restScale.length);
        rows = 0;
        for (int i = 0; i < jacobian.rowCount; i++) {
            if (scale[variables + i] != 0) {
                activeRows[rows++] = i;
            }
        }
        // By interlacing, the whole has at least as many negative eigenvalues as H.
        int surplus = choosePivots(hessianLower, scale, added) - rows;
        if (surplus > 0) {
            return surplus;
        }
        return super.factor(hessianLower, jacobian, restScale, added);
    }

    /** Returns how many entries of the diagonal are negative. */
    private int choosePivots(SparseRows hessianLower, double[] scale, double[] added) {
        int negative = 0;
        columns = 0;
        Arrays.fill(weights, 0);
        for (int j = 0; j < variables; j++) {
            if (scale[j] == 0) {
                continue;
            }
            int at = hessianLower.rowStart[j];
            double curvature = at < hessianLower.rowStart[j + 1] ? hessianLower.values[at] : 0;
            double pivot = curvature * scale[j] * scale[j] + added[j];
            negative += pivot < 0 ? 1 : 0;
            if (pivot >= LEAST_PIVOT && pivot < Double.POSITIVE_INFINITY) {
                restScale[j] = 0;
                eliminated[columns] = j;
                inverseRoot[columns] = 1 / Math.sqrt(pivot);
                weights[j] = scale[j] * inverseRoot[columns++];
            }
        }
        return negative;
    }

    @Override
    double[] eliminatedWeights() {
        return weights;
    }

    /** Subtracts A Aᵀ from the block of the rows. */
    @Override
    void subtractEliminated(SparseRows jacobian, double[] matrix, int order) {
        if (a.length == 0) {
            a = new double[variables * jacobian.rowCount];
        }
        for (int first = 0; first < rows; first += ROWS_PER_PASS) {
            budget.check();
            transpose(jacobian, first, Math.min(ROWS_PER_PASS, rows - first));
        }
        if (updater == null) {
            updater = choice.backend().newFrontUpdater(options);
            if (updater instanceof HeapMatrix ours) {
                ours.setBudgetCheck(budget::check);
            }
        }
        if (rows > 0) {
            updater.update(rows, rows, columns, a, 0, rows, a, 0, rows, matrix, (order - rows) * (order + 1), order);
        }
    }

    private void transpose(SparseRows jacobian, int first, int count) {
        boolean hasGaps = fullRows.length > 0;
        for (int i = 0; i < count; i++) {
            int row = activeRows[first + i];
            rowScale[i] = restScale[variables + row];
            rowAt[i] = hasGaps ? fillGaps(jacobian, row, i * variables) : jacobian.rowStart[row];
        }
        for (int k = 0; k < columns; k++) {
            int j = eliminated[k];
            gather(hasGaps ? fullRows : jacobian.values, j, weights[j], first + k * rows, count);
        }
    }

    private int fillGaps(SparseRows jacobian, int row, int at) {
        Arrays.fill(fullRows, at, at + variables, 0);
        for (int k = jacobian.rowStart[row]; k < jacobian.rowStart[row + 1]; k++) {
            fullRows[at + jacobian.column[k]] = jacobian.values[k];
        }
        return at;
    }

    private void gather(double[] source, int variable, double factor, int at, int count) {
        for (int i = 0; i < count; i++) {
            a[at + i] = source[rowAt[i] + variable] * rowScale[i] * factor;
        }
    }

    @Override
    public void solve(double[] x) {
        divideByRoots(x);
        super.solve(x);
        divideByRoots(x);
    }

    private void divideByRoots(double[] x) {
        for (int k = 0; k < columns; k++) {
            x[eliminated[k]] *= inverseRoot[k];
        }
    }

    /** Subtracts A x from the rows' entries of y, which are its last; solves for y; and subtracts Aᵀ y from x. */
    @Override
    void solveGathered(DenseFactorization factors, double[] x, double[] y, int order) {
        if (factors instanceof KktDevice device) {
            device.solve(x, y);
            return;
        }
        Arrays.fill(inRows, 0);
        for (int k = 0; k < columns; k += 2) {
            addTwoColumns(k, x);
        }
        for (int i = 0; i < rows; i++) {
            y[order - rows + i] -= inRows[i];
        }
        factors.solve(y);
        System.arraycopy(y, order - rows, inRows, 0, rows);
        for (int k = 0; k < columns; k++) {
            x[eliminated[k]] -= Vectors.dot(a, k * rows, inRows, rows);
        }
    }

    /** Two at a time halves the traffic to the sums. An odd column at the end is paired with nothing. */
    private void addTwoColumns(int k, double[] x) {
        int next = Math.min(k + 1, columns - 1);
        double p = x[eliminated[k]];
        double q = next > k ? x[eliminated[next]] : 0;
        for (int i = 0, first = k * rows, second = next * rows; i < rows; i++) {
            inRows[i] += p * a[first + i] + q * a[second + i];
        }
    }

    @Override
    public void close() {
        FrontUpdater open = updater;
        updater = null;
        try {
            super.close();
        } finally {
            if (open != null) {
                choice.close(open);
            }
        }
    }
}
