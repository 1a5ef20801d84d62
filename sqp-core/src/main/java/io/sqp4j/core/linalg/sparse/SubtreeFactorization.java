package io.sqp4j.core.linalg.sparse;

import static io.sqp4j.core.linalg.ordering.Forest.NO_PARENT;
import static io.sqp4j.core.linalg.sparse.AssemblyTree.NONE;
import static io.sqp4j.core.linalg.sparse.AssemblyTree.PLACE_BITS;

import io.sqp4j.core.linalg.ordering.WorkMeter;
import io.sqp4j.core.run.Budget;
import io.sqp4j.spi.FrontUpdater;
import java.util.Arrays;
import java.util.function.Supplier;

/** Factors one thread's subtrees in postorder: assemble, eliminate, keep the columns, stack the rest. */
final class SubtreeFactorization {
    /** When siblings have delayed so many allowances, the threshold is down to round-off and they delay no more. */
    private static final int MOST_ALLOWANCES = 6;

    final LowerFactor lower;
    final ContributionStack stack;
    final Pivoting pivoting;
    final TrailingUpdate trailing;
    /** The work of the fronts as they turned out. */
    double work;

    private final Factorization whole;
    private final AssemblyTree tree;
    private final ThreadSubtrees subtrees;
    private final WorkMeter meter;
    private final Front front = new Front();
    /** For each front, the rows that its children in these subtrees have delayed so far. */
    private final int[] delayedInto;

    SubtreeFactorization(Factorization whole, ThreadSubtrees subtrees, Supplier<FrontUpdater> updaters, Budget budget) {
        this.whole = whole;
        this.subtrees = subtrees;
        meter = new WorkMeter(budget);
        trailing = new TrailingUpdate(front, updaters, whole.analysis.flops(), meter);
        tree = whole.tree;
        lower = new LowerFactor(subtrees);
        stack = new ContributionStack(tree, whole.directory, subtrees);
        pivoting = new Pivoting(front, whole, trailing, meter);
        delayedInto = new int[tree.frontCount];
        front.reserve(subtrees.largestFront);
    }

    void clear() {
        work = 0;
        lower.clear();
        stack.clear();
        pivoting.negatives = 0;
        pivoting.zeros = 0;
        Arrays.fill(delayedInto, 0);
    }

    long bytes() {
        return lower.bytes() + stack.bytes() + front.bytes();
    }

    /**
     * Factors the subtrees, unless the matrix proves to have too many negative eigenvalues.
     *
     * <p>The rows eliminated so far and the constraint rows that they have not touched form a block diagonal principal
     * submatrix. By interlacing, the whole has at least as many negative eigenvalues as that.
     */
    void run(long mostNegative) {
        for (int number : subtrees.fronts) {
            if (whole.abandoned) {
                return;
            }
            factorFront(number);
            int untouched = Math.max(0, whole.schedule.untouchedConstraints[number] - whole.doubtfulConstraints);
            if (pivoting.negatives + untouched > mostNegative) {
                whole.abandoned = true;
            }
        }
    }

    private void factorFront(int number) {
        int delayed = 0;
        for (int child = tree.lastChild[number]; child != NONE; child = tree.previousSibling[child]) {
            delayed += whole.directory.delayedCount[child];
        }
        front.clear(delayed + tree.order(number));
        meter.add((long) front.order * front.order);
        addEntries(number, delayed);
        addChildren(number, delayed);
        eliminate(number, delayed + tree.pivotCount[number], whole.level);
        work += AssemblyTree.work(front.eliminated, front.order - front.eliminated);
        lower.append(front);
        stack.push(number, front);
    }

    private void addEntries(int number, int delayed) {
        System.arraycopy(tree.rows, tree.rowStart[number], front.rows, delayed, tree.order(number));
        for (int entry = tree.entryStart[number]; entry < tree.entryStart[number + 1]; entry++) {
            int place = tree.entryPlace[entry];
            int column = (place >>> PLACE_BITS) + delayed;
            int row = (place & ((1 << PLACE_BITS) - 1)) + delayed;
            front.entries[column * front.stride + row] = whole.values[tree.entrySource[entry]];
        }
    }

    private void addChildren(int number, int delayed) {
        int firstDelayed = 0;
        for (int child = tree.lastChild[number]; child != NONE; child = tree.previousSibling[child]) {
            ContributionStack owner = whole.stackOf(child);
            owner.addTo(front, child, firstDelayed, delayed);
            firstDelayed += whole.directory.delayedCount[child];
            if (whole.schedule.ownerOf[child] == subtrees.index) {
                stack.release(child);
            }
            meter.add(AssemblyTree.triangle(tree.boundary(child)));
        }
    }

    /**
     * The rest of the matrix can pair off only as many delayed rows as it shares rows with them. Any more end on their
     * own tiny diagonals anyway, at cubic cost, so a front or a crowd of siblings takes those pivots where they are.
     */
    private void eliminate(int number, int fullySummed, PivotLevel level) {
        if (level == PivotLevel.STATIC) {
            pivoting.eliminateInOrder(fullySummed, whole.analysis.primalCount);
            return;
        }
        int parent = tree.parent[number];
        if (parent == NO_PARENT) {
            pivoting.eliminate(fullySummed, level.threshold, 0);
            return;
        }
        int allowance = level.spareDelays + 2 * tree.order(parent);
        int used = delayedInto[parent] < allowance ? 0 : delayedInto[parent] / allowance;
        double threshold = used == 0 ? level.threshold : level.threshold * Math.pow(Pivoting.LENIENCY, used);
        pivoting.eliminate(
                fullySummed, threshold, used < MOST_ALLOWANCES ? level.spareDelays + tree.boundary(number) : 0);
        delayedInto[parent] += fullySummed - front.eliminated;
    }
}
