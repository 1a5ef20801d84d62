package io.sqp4j.core.linalg.sparse;

import io.sqp4j.core.linalg.MemoryBudget;
import io.sqp4j.core.linalg.WorkerPool;

/**
 * The triangular solves, with each branch of the tree on its own thread. Branches share only the rows of the top, so each works
 * in vectors of its own, and those rows are summed in a fixed order.
 */
final class ParallelSolve {
    /** A branch with fewer entries of L is solved in less time than a thread takes to wake twice. */
    private static final long LEAST_BRANCH_ENTRIES = 100_000;

    private final LowerFactor[] parts;
    private final int branchCount;
    private final BlockDiagonal inverse;

    /** The rows that each part eliminates, from its start in this list to the next part's. */
    private final int[] pivots;

    private final int[] start;
    private final double[][] forward;
    private final double[][] backward;
    private final WorkerPool.Job upwards = (worker, branch) -> solveUpwards(branch);
    private final WorkerPool.Job downwards = (worker, branch) -> solveDownwards(branch);
    private double[] vector = {};

    /** Takes the columns of each branch, and last those of the top. */
    ParallelSolve(LowerFactor[] parts, BlockDiagonal inverse, int order) {
        this.parts = parts;
        this.inverse = inverse;
        branchCount = parts.length - 1;
        pivots = new int[order];
        start = new int[parts.length + 1];
        forward = new double[branchCount][order];
        backward = new double[branchCount][order];
    }

    static boolean pays(Schedule schedule, int order) {
        int branches = schedule.branches.size();
        return branches > 1
                && schedule.branches.get(0).factorEntries >= LEAST_BRANCH_ENTRIES
                && MemoryBudget.canSpare(2L * Double.BYTES * branches * order);
    }

    /** Must follow each complete factorisation, since delayed pivots move rows between the parts. */
    void readPivots() {
        for (int part = 0; part < parts.length; part++) {
            start[part + 1] = parts[part].listPivots(pivots, start[part]);
        }
    }

    void solve(double[] x) {
        vector = x;
        WorkerPool.forEachPiece(branchCount, branchCount, upwards);
        solveTop();
        WorkerPool.forEachPiece(branchCount, branchCount, downwards);
    }

    private void solveUpwards(int branch) {
        double[] own = forward[branch];
        copyRows(branch, vector, own);
        for (int i = start[branchCount]; i < pivots.length; i++) {
            own[pivots[i]] = 0;
        }
        parts[branch].forward(own);
        inverse.solve(pivots, start[branch], start[branch + 1], own, backward[branch]);
    }

    /** The top borrows the first branch's vectors, and leaves its solution in those of all. */
    private void solveTop() {
        double[] sum = forward[0];
        for (int i = start[branchCount]; i < pivots.length; i++) {
            int row = pivots[i];
            sum[row] += vector[row];
            for (int branch = 1; branch < branchCount; branch++) {
                sum[row] += forward[branch][row];
            }
        }
        parts[branchCount].forward(sum);
        inverse.solve(pivots, start[branchCount], pivots.length, sum, backward[0]);
        parts[branchCount].backward(backward[0]);
        copyRows(branchCount, backward[0], vector);
        for (int branch = 1; branch < branchCount; branch++) {
            for (int i = start[branchCount]; i < pivots.length; i++) {
                backward[branch][pivots[i]] = backward[0][pivots[i]];
            }
        }
    }

    private void solveDownwards(int branch) {
        parts[branch].backward(backward[branch]);
        copyRows(branch, backward[branch], vector);
    }

    private void copyRows(int part, double[] source, double[] target) {
        for (int i = start[part]; i < start[part + 1]; i++) {
            target[pivots[i]] = source[pivots[i]];
        }
    }
}
