package io.sqp4j.core.linalg.sparse;

import io.sqp4j.core.linalg.MemoryBudget;
import io.sqp4j.core.linalg.ordering.SubtreeMapping;
import java.util.ArrayList;
import java.util.List;

/**
 * Maps the fronts to owners: a branch of whole subtrees for each thread, and the top of the tree, which follows them
 * (Geist and Ng, 1989). That depends on the pattern and the thread count alone, so timing cannot change a result.
 */
final class Schedule {
    /** Threads must save about half a millisecond to pay for waking them and for moving the factors between caches. */
    private static final double LEAST_SAVED_FLOPS = 2e6;

    /** Each further thread must save about a quarter of that, to pay for its own waking and workspace. */
    private static final double LEAST_SAVED_FLOPS_PER_THREAD = 5e5;

    /** Each thread's subtrees; none on one thread. */
    final List<ThreadSubtrees> branches = new ArrayList<>();

    final ThreadSubtrees top;
    /** The index of each front's branch, or the number of branches for the top. */
    final int[] ownerOf;
    /**
     * The constraint rows that no front has touched once this one is done, counting its own branch and, for the top,
     * the branches.
     */
    final int[] untouchedConstraints;

    private Schedule(AssemblyTree tree, int order, int primalCount, int[] ownerOf, int branchCount) {
        this.ownerOf = ownerOf;
        untouchedConstraints = new int[tree.frontCount];
        int[] touchedBy = new int[order - primalCount];
        for (int branch = 0; branch < branchCount; branch++) {
            ThreadSubtrees subtrees = new ThreadSubtrees(tree, ownerOf, branch);
            branches.add(subtrees);
            countUntouched(tree, subtrees, primalCount, touchedBy, branch + 1);
        }
        for (int constraint = 0; constraint < touchedBy.length; constraint++) {
            touchedBy[constraint] = touchedBy[constraint] == 0 ? 0 : branchCount + 1;
        }
        top = new ThreadSubtrees(tree, ownerOf, branchCount);
        countUntouched(tree, top, primalCount, touchedBy, branchCount + 1);
    }

    static Schedule serial(AssemblyTree tree, int order, int primalCount) {
        return new Schedule(tree, order, primalCount, new int[tree.frontCount], 0);
    }

    /** Returns a schedule for at most so many threads, or the serial one if they would not pay. */
    static Schedule of(SymbolicAnalysis analysis, int mostThreads) {
        AssemblyTree tree = analysis.tree;
        int threads = SubtreeMapping.threadsThatPay(analysis.work(), LEAST_SAVED_FLOPS_PER_THREAD, mostThreads);
        if (threads < 2 || analysis.work() < 2 * LEAST_SAVED_FLOPS) {
            return analysis.serialSchedule;
        }
        double[] work = new double[tree.frontCount];
        for (int front = 0; front < work.length; front++) {
            work[front] = tree.work(front);
        }
        var mapping = new SubtreeMapping(tree.parent, work, threads);
        if (mapping.savedWork() < LEAST_SAVED_FLOPS) {
            return analysis.serialSchedule;
        }
        var parallel =
                new Schedule(tree, analysis.order, analysis.primalCount, mapping.owners(), mapping.threadsUsed());
        // Each thread has a front of its own, which a tight heap is better off without.
        return MemoryBudget.canSpare(analysis.bytesNeeded(parallel)) ? parallel : analysis.serialSchedule;
    }

    private void countUntouched(
            AssemblyTree tree, ThreadSubtrees subtrees, int primalCount, int[] touchedBy, int stamp) {
        int untouched = 0;
        for (int toucher : touchedBy) {
            untouched += toucher == stamp ? 0 : 1;
        }
        for (int front : subtrees.fronts) {
            for (int at = tree.rowStart[front]; at < tree.rowStart[front + 1]; at++) {
                int constraint = tree.rows[at] - primalCount;
                if (constraint >= 0 && touchedBy[constraint] != stamp) {
                    touchedBy[constraint] = stamp;
                    untouched--;
                }
            }
            untouchedConstraints[front] = untouched;
        }
    }

    long bytes() {
        long bytes = top.bytes();
        for (ThreadSubtrees branch : branches) {
            bytes += branch.bytes();
        }
        return bytes;
    }
}
