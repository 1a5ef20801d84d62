package io.sqp4j.core.linalg.supernodal;

import io.sqp4j.core.linalg.MemoryBudget;
import io.sqp4j.core.linalg.WorkerPool;
import io.sqp4j.core.linalg.ordering.EliminationTree;
import io.sqp4j.core.linalg.ordering.WorkMeter;
import io.sqp4j.core.run.Budget;
import io.sqp4j.spi.support.Checkpoint;
import java.util.Arrays;

/**
 * A right-looking LDLᵀ of a KKT matrix, on the diagonals in a fixed order. Pivots that are too small are replaced, so factors and
 * inertia are those of a nearby matrix; they serve if refinement converges (Li and Demmel, 1998). The matrix must be equilibrated.
 *
 * <p>{@link #clear}, write the matrix into {@link #values}, {@link #factor}, then {@link #solve} any number of times. One thread
 * at a time uses an instance. The same input and thread count give the same bits.
 */
public final class SupernodalLdl {
    /** The multifrontal method's matrix products are quicker, but its fronts cost these flops for each entry and each row. */
    private static final double FRONT_FLOPS_PER_ENTRY = 250;

    private static final double FRONT_FLOPS_PER_ROW = 600;
    /** A target takes four bytes and serves about four flops, or in a wide supernode far more. */
    private static final double BYTES_PER_FLOP = 1;
    /** An entry takes twelve bytes with its row, and padding adds at most as much again. */
    private static final double BYTES_PER_ENTRY = 24;

    /** Many short calls get compiled sooner than one long loop. */
    private static final int SUPERNODES_PER_CALL = 256;

    /** The matrix, and then its factors. */
    public final double[] values;

    private final FactorLayout layout;
    private final Supernodes supernodes;
    private final int branches;
    private final Elimination[] parts;
    private final boolean[] isComplete;
    private final WorkerPool.Job factorBranch = new WorkerPool.Job() {
        @Override
        public void run(int worker, int branch) {
            factorBranch(branch);
        }
    };
    private final WorkerPool.Job solveUpwards = new WorkerPool.Job() {
        @Override
        public void run(int worker, int branch) {
            solveUpwards(branch);
        }
    };
    private final WorkerPool.Job solveDownwards = new WorkerPool.Job() {
        @Override
        public void run(int worker, int branch) {
            solveDownwards(branch);
        }
    };

    /** The unknowns by column, and then the branches' copies of the top's. */
    private final double[] unknowns;

    private final int[] valueStart;
    private final int[] rows;

    private double[] vector = {};
    private double leastPivot;

    /**
     * Takes the memory for a pattern that {@link #suits}, given as its lower triangle by columns.
     *
     * @param primalCount the rows from this one on are constraint rows, with negative diagonals and no entries between them
     * @param slots receives the place in {@link #values} of each entry of the pattern
     */
    public SupernodalLdl(
            EliminationTree order,
            int primalCount,
            int[] columnStart,
            int[] rowIndex,
            int[] slots,
            int threads,
            Budget budget) {
        supernodes = new Supernodes(order, threads);
        Checkpoint.reach();
        layout = new FactorLayout(supernodes, primalCount, columnStart, rowIndex, slots, new WorkMeter(budget));
        Checkpoint.reach();
        branches = supernodes.branchCount();
        values = new double[layout.firstTopValue() + Math.max(1, branches) * layout.topValues()];
        parts = new Elimination[branches + 1];
        for (int part = 0; part <= branches; part++) {
            parts[part] = new Elimination(layout, part, values, primalCount, budget);
        }
        isComplete = new boolean[branches];
        valueStart = layout.valueStart;
        rows = layout.rows;
        unknowns = new double[layout.firstTopColumn() + Math.max(1, branches) * layout.topColumns()];
    }

    /** Returns whether this method is the quicker one for an order, and the heap can spare its memory. */
    public static boolean suits(EliminationTree order) {
        return order.flops() <= FRONT_FLOPS_PER_ENTRY * order.entries() + FRONT_FLOPS_PER_ROW * order.size()
                && MemoryBudget.fitsOneArray((long) order.flops() + ColumnGroups.NARROW * order.entries())
                && MemoryBudget.canSpare((long) (BYTES_PER_FLOP * order.flops() + BYTES_PER_ENTRY * order.entries()));
    }

    public void clear() {
        Arrays.fill(values, 0);
    }

    /**
     * Factors the matrix, and returns how many negative pivots it has. If that proves to be more than it has constraint rows, it
     * may return {@link Integer#MAX_VALUE} and leave no factors.
     *
     * @param least the size that a smaller pivot is raised to
     */
    public int factor(double least) {
        leastPivot = least;
        WorkerPool.forEachPiece(branches, branches, factorBranch);
        int negatives = 0;
        for (int branch = 0; branch < branches; branch++) {
            if (!isComplete[branch]) {
                return Integer.MAX_VALUE;
            }
            negatives += parts[branch].negatives;
        }
        sumCopies(values, layout.firstTopValue(), layout.topValues());
        return parts[branches].run(leastPivot, negatives) ? parts[branches].negatives : Integer.MAX_VALUE;
    }

    /** Overwrites a right-hand side with the solution. */
    public void solve(double[] rightHandSide) {
        vector = rightHandSide;
        Arrays.fill(unknowns, supernodes.rowOfColumn.length, unknowns.length, 0);
        gather(branches);
        WorkerPool.forEachPiece(branches, branches, solveUpwards);
        int first = layout.firstTopColumn();
        sumCopies(unknowns, first, layout.topColumns());
        forward(branches);
        solveDownwards(branches);
        for (int branch = 1; branch < branches; branch++) {
            System.arraycopy(unknowns, first, unknowns, first + branch * layout.topColumns(), layout.topColumns());
        }
        WorkerPool.forEachPiece(branches, branches, solveDownwards);
    }

    private void factorBranch(int branch) {
        isComplete[branch] = parts[branch].run(leastPivot, 0);
    }

    private void solveUpwards(int branch) {
        gather(branch);
        forward(branch);
    }

    private void solveDownwards(int part) {
        backward(part);
        int end = supernodes.firstColumn[supernodes.partStart[part + 1]];
        for (int column = supernodes.firstColumn[supernodes.partStart[part]]; column < end; column++) {
            vector[supernodes.rowOfColumn[column]] = unknowns[column];
        }
    }

    private void gather(int part) {
        int end = supernodes.firstColumn[supernodes.partStart[part + 1]];
        for (int column = supernodes.firstColumn[supernodes.partStart[part]]; column < end; column++) {
            unknowns[column] = vector[supernodes.rowOfColumn[column]];
        }
    }

    /** Adds the branches' copies of the top to the top, in a fixed order. */
    private void sumCopies(double[] array, int first, int length) {
        for (int branch = 1; branch < branches; branch++) {
            for (int i = first; i < first + length; i++) {
                array[i] += array[i + branch * length];
            }
        }
    }

    /** Applies the inverse of a part's columns of L, as {@link Elimination} leaves them. Different branches may run at once. */
    private void forward(int part) {
        int end = supernodes.partStart[part + 1];
        for (int from = supernodes.partStart[part]; from < end; from += SUPERNODES_PER_CALL) {
            forward(from, Math.min(end, from + SUPERNODES_PER_CALL), parts[part].wide);
        }
    }

    /** Applies the inverse of D Lᵀ for the same columns. */
    private void backward(int part) {
        int start = supernodes.partStart[part];
        for (int to = supernodes.partStart[part + 1]; to > start; to -= SUPERNODES_PER_CALL) {
            backward(Math.max(start, to - SUPERNODES_PER_CALL), to, parts[part].wide);
        }
    }

    private void forward(int from, int to, WidePanel wide) {
        int[] firstColumn = supernodes.firstColumn;
        int[] rowStart = supernodes.rowStart;
        for (int s = from; s < to; s++) {
            switch (firstColumn[s + 1] - firstColumn[s]) {
                case 1 -> forwardOne(firstColumn[s], valueStart[s], rowStart[s], rowStart[s + 1]);
                case 2 -> forwardTwo(firstColumn[s], valueStart[s], rowStart[s], rowStart[s + 1]);
                case 3 -> forwardThree(firstColumn[s], valueStart[s], rowStart[s], rowStart[s + 1]);
                case 4 -> forwardFour(firstColumn[s], valueStart[s], rowStart[s], rowStart[s + 1]);
                default -> {
                    wide.select(valueStart[s], supernodes.width(s), supernodes.boundary(s));
                    wide.forward(unknowns, firstColumn[s], rowStart[s]);
                }
            }
        }
    }

    private void backward(int from, int to, WidePanel wide) {
        int[] firstColumn = supernodes.firstColumn;
        int[] rowStart = supernodes.rowStart;
        for (int s = to - 1; s >= from; s--) {
            switch (firstColumn[s + 1] - firstColumn[s]) {
                case 1 -> backwardOne(firstColumn[s], valueStart[s], rowStart[s], rowStart[s + 1]);
                case 2 -> backwardTwo(firstColumn[s], valueStart[s], rowStart[s], rowStart[s + 1]);
                case 3 -> backwardThree(firstColumn[s], valueStart[s], rowStart[s], rowStart[s + 1]);
                case 4 -> backwardFour(firstColumn[s], valueStart[s], rowStart[s], rowStart[s + 1]);
                default -> {
                    wide.select(valueStart[s], supernodes.width(s), supernodes.boundary(s));
                    wide.backward(unknowns, firstColumn[s], rowStart[s]);
                }
            }
        }
    }

    private void forwardOne(int j, int start, int from, int to) {
        double[] a = values;
        double[] x = unknowns;
        double w0 = x[j] * a[start];
        for (int i = from, k = start + 1; i < to; i++, k++) {
            x[rows[i]] -= a[k] * w0;
        }
    }

    private void forwardTwo(int j, int start, int from, int to) {
        double[] a = values;
        double[] x = unknowns;
        x[j + 1] -= a[start + 1] * x[j];
        double w0 = x[j] * a[start];
        double w1 = x[j + 1] * a[start + 2];
        for (int i = from, k = start + 3; i < to; i++, k += 2) {
            x[rows[i]] -= a[k] * w0 + a[k + 1] * w1;
        }
    }

    private void forwardThree(int j, int start, int from, int to) {
        double[] a = values;
        double[] x = unknowns;
        x[j + 1] -= a[start + 1] * x[j];
        x[j + 2] -= a[start + 3] * x[j] + a[start + 4] * x[j + 1];
        double w0 = x[j] * a[start];
        double w1 = x[j + 1] * a[start + 2];
        double w2 = x[j + 2] * a[start + 5];
        for (int i = from, k = start + 6; i < to; i++, k += 3) {
            x[rows[i]] -= a[k] * w0 + a[k + 1] * w1 + a[k + 2] * w2;
        }
    }

    private void forwardFour(int j, int start, int from, int to) {
        double[] a = values;
        double[] x = unknowns;
        x[j + 1] -= a[start + 1] * x[j];
        x[j + 2] -= a[start + 3] * x[j] + a[start + 4] * x[j + 1];
        x[j + 3] -= a[start + 6] * x[j] + a[start + 7] * x[j + 1] + a[start + 8] * x[j + 2];
        double w0 = x[j] * a[start];
        double w1 = x[j + 1] * a[start + 2];
        double w2 = x[j + 2] * a[start + 5];
        double w3 = x[j + 3] * a[start + 9];
        for (int i = from, k = start + 10; i < to; i++, k += 4) {
            x[rows[i]] -= (a[k] * w0 + a[k + 1] * w1) + (a[k + 2] * w2 + a[k + 3] * w3);
        }
    }

    private void backwardOne(int j, int start, int from, int to) {
        double[] a = values;
        double[] x = unknowns;
        double x0 = x[j];
        for (int i = from, k = start + 1; i < to; i++, k++) {
            x0 -= a[k] * x[rows[i]];
        }
        x[j] = x0 * a[start];
    }

    private void backwardTwo(int j, int start, int from, int to) {
        double[] a = values;
        double[] x = unknowns;
        double x0 = x[j];
        double x1 = x[j + 1];
        for (int i = from, k = start + 3; i < to; i++, k += 2) {
            double known = x[rows[i]];
            x0 -= a[k] * known;
            x1 -= a[k + 1] * known;
        }
        x[j + 1] = x1 * a[start + 2];
        x[j] = x0 * a[start] - a[start + 1] * x[j + 1];
    }

    private void backwardThree(int j, int start, int from, int to) {
        double[] a = values;
        double[] x = unknowns;
        double x0 = x[j];
        double x1 = x[j + 1];
        double x2 = x[j + 2];
        for (int i = from, k = start + 6; i < to; i++, k += 3) {
            double known = x[rows[i]];
            x0 -= a[k] * known;
            x1 -= a[k + 1] * known;
            x2 -= a[k + 2] * known;
        }
        x[j + 2] = x2 * a[start + 5];
        x[j + 1] = x1 * a[start + 2] - a[start + 4] * x[j + 2];
        x[j] = x0 * a[start] - a[start + 3] * x[j + 2] - a[start + 1] * x[j + 1];
    }

    private void backwardFour(int j, int start, int from, int to) {
        double[] a = values;
        double[] x = unknowns;
        double x0 = x[j];
        double x1 = x[j + 1];
        double x2 = x[j + 2];
        double x3 = x[j + 3];
        for (int i = from, k = start + 10; i < to; i++, k += 4) {
            double known = x[rows[i]];
            x0 -= a[k] * known;
            x1 -= a[k + 1] * known;
            x2 -= a[k + 2] * known;
            x3 -= a[k + 3] * known;
        }
        x[j + 3] = x3 * a[start + 9];
        x[j + 2] = x2 * a[start + 5] - a[start + 8] * x[j + 3];
        x[j + 1] = x1 * a[start + 2] - a[start + 7] * x[j + 3] - a[start + 4] * x[j + 2];
        x[j] = x0 * a[start] - a[start + 6] * x[j + 3] - a[start + 3] * x[j + 2] - a[start + 1] * x[j + 1];
    }
}
