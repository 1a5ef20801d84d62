package io.sqp4j.core.linalg.supernodal;

import io.sqp4j.core.linalg.MemoryBudget;
import io.sqp4j.core.linalg.WorkerPool;
import io.sqp4j.core.linalg.ordering.EliminationTree;
import io.sqp4j.core.linalg.ordering.WorkMeter;
import io.sqp4j.core.run.Budget;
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
    private static final double FRONT_FLOPS_PER_ENTRY = 75;

    private static final double FRONT_FLOPS_PER_ROW = 600;
    /** A target takes four bytes and serves about four flops. */
    private static final double BYTES_PER_FLOP = 1;
    /** An entry takes twelve bytes with its row, and padding adds at most as much again. */
    private static final double BYTES_PER_ENTRY = 24;

    /** The matrix, and then its factors. */
    public final double[] values;

    private final FactorLayout layout;
    private final Supernodes supernodes;
    private final int branches;
    private final Budget budget;
    private final Elimination[] parts;
    private final boolean[] isComplete;
    private final Substitution substitution;
    private final WorkerPool.Job factorBranch = (worker, branch) -> factorBranch(branch);
    private final WorkerPool.Job solveUpwards = (worker, branch) -> solveUpwards(branch);
    private final WorkerPool.Job solveDownwards = (worker, branch) -> solveDownwards(branch);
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
        this.budget = budget;
        supernodes = new Supernodes(order, threads);
        layout = new FactorLayout(supernodes, primalCount, columnStart, rowIndex, slots, new WorkMeter(budget));
        branches = supernodes.branchCount();
        values = new double[layout.firstTopValue() + Math.max(1, branches) * layout.topValues()];
        parts = new Elimination[branches + 1];
        for (int part = 0; part <= branches; part++) {
            parts[part] = new Elimination(layout, part, values, primalCount);
        }
        isComplete = new boolean[branches];
        substitution = new Substitution(layout, values);
    }

    /** Returns whether this method is the quicker one for an order, and the heap can spare its memory. */
    public static boolean suits(EliminationTree order) {
        return order.flops() <= FRONT_FLOPS_PER_ENTRY * order.entries() + FRONT_FLOPS_PER_ROW * order.size()
                && MemoryBudget.fitsOneArray((long) order.flops() + Supernodes.WIDEST * order.entries())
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
        return parts[branches].run(leastPivot, negatives, budget) ? parts[branches].negatives : Integer.MAX_VALUE;
    }

    /** Overwrites a right-hand side with the solution. */
    public void solve(double[] rightHandSide) {
        vector = rightHandSide;
        double[] unknowns = substitution.unknowns;
        Arrays.fill(unknowns, supernodes.rowOfColumn.length, unknowns.length, 0);
        gather(branches);
        WorkerPool.forEachPiece(branches, branches, solveUpwards);
        int first = layout.firstTopColumn();
        sumCopies(unknowns, first, layout.topColumns());
        substitution.forward(branches);
        solveDownwards(branches);
        for (int branch = 1; branch < branches; branch++) {
            System.arraycopy(unknowns, first, unknowns, first + branch * layout.topColumns(), layout.topColumns());
        }
        WorkerPool.forEachPiece(branches, branches, solveDownwards);
    }

    private void factorBranch(int branch) {
        isComplete[branch] = parts[branch].run(leastPivot, 0, budget);
    }

    private void solveUpwards(int branch) {
        gather(branch);
        substitution.forward(branch);
    }

    private void solveDownwards(int part) {
        substitution.backward(part);
        int end = supernodes.firstColumn[supernodes.partStart[part + 1]];
        for (int column = supernodes.firstColumn[supernodes.partStart[part]]; column < end; column++) {
            vector[supernodes.rowOfColumn[column]] = substitution.unknowns[column];
        }
    }

    private void gather(int part) {
        int end = supernodes.firstColumn[supernodes.partStart[part + 1]];
        for (int column = supernodes.firstColumn[supernodes.partStart[part]]; column < end; column++) {
            substitution.unknowns[column] = vector[supernodes.rowOfColumn[column]];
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
}
