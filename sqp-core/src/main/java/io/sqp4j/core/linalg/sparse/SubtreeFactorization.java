package io.sqp4j.core.linalg.sparse;

import static io.sqp4j.core.linalg.ordering.Forest.NO_PARENT;
import static io.sqp4j.core.linalg.sparse.AssemblyTree.NONE;
import static io.sqp4j.core.linalg.sparse.AssemblyTree.PLACE_BITS;

import io.sqp4j.core.linalg.ordering.WorkMeter;
import io.sqp4j.core.run.Budget;
import io.sqp4j.spi.FrontUpdater;
import java.util.Arrays;
import java.util.function.Supplier;

/**
 * Factors one thread's subtrees in postorder: assemble, eliminate, keep the columns, stack the rest.
 *
 * <p>Pivots are 1×1 or 2×2, from a front's fully summed columns. A pivot's quality is the inverse of the largest entry that it
 * would put in L, and must reach the threshold (Duff and Reid, 1983). The threshold is loose, to avoid delays, so a pivot that
 * only just reaches it gives way to a better one in the same front.
 */
final class SubtreeFactorization {
    /** When siblings have delayed so many allowances, the threshold is down to round-off and they delay no more. */
    private static final int MOST_ALLOWANCES = 6;

    /** The step by which the threshold falls when too many pivots are delayed. */
    private static final double LENIENCY = 0.01;

    /** A 1×1 pivot this good is taken without a look at the alternatives. */
    private static final double GOOD_QUALITY = 0.01;
    /**
     * A 2×2 pivot needs |a11 a22| below this part of a21². Its determinant is then negative and free of cancellation;
     * otherwise one of its diagonal entries is about as good a pivot.
     */
    private static final double MOST_DIAGONAL_PRODUCT = 0.5;
    /** What is left of an entry of size 1 after a few subtractions that should have cancelled it. */
    private static final double ROUND_OFF = 0x1p-48;

    /** Up to this order, the copying in a panel costs more than its blocked loops save. */
    private static final int LARGEST_IN_PLACE = 16;

    /** A diagonal below this looks for a partner in its own front. */
    private static final double WEAK_PIVOT = 1e-4;

    final LowerFactor lower;
    final ContributionStack stack;
    final Front front;
    /** The work of the fronts as they turned out. */
    double work;

    int negatives;
    int zeros;

    private final Factorization whole;
    private final AssemblyTree tree;
    private final ThreadSubtrees subtrees;
    private final WorkMeter meter;
    /** For each front, the rows that its children in these subtrees have delayed so far. */
    private final int[] delayedInto;

    private int fullySummed;
    private double threshold;

    SubtreeFactorization(Factorization whole, ThreadSubtrees subtrees, Supplier<FrontUpdater> updaters, Budget budget) {
        this.whole = whole;
        this.subtrees = subtrees;
        meter = new WorkMeter(budget);
        front = new Front(updaters, whole.analysis.flops(), meter);
        tree = whole.tree;
        lower = new LowerFactor(subtrees);
        stack = new ContributionStack(whole, subtrees);
        delayedInto = new int[tree.frontCount];
        front.reserve(subtrees.largestFront);
    }

    void clear() {
        work = 0;
        lower.clear();
        stack.clear();
        negatives = 0;
        zeros = 0;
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
            if (negatives + untouched > mostNegative) {
                whole.abandoned = true;
            }
        }
    }

    private void factorFront(int number) {
        int delayed = 0;
        for (int child = tree.lastChild[number]; child != NONE; child = tree.previousSibling[child]) {
            delayed += whole.delayedCount[child];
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
            whole.stackOf(child).addTo(front, child, firstDelayed, delayed);
            firstDelayed += whole.delayedCount[child];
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
    private void eliminate(int number, int columns, PivotLevel level) {
        if (level == PivotLevel.STATIC) {
            eliminateInOrder(columns);
            return;
        }
        int parent = tree.parent[number];
        if (parent == NO_PARENT) {
            eliminateWithSearch(columns, level.threshold, 0);
            return;
        }
        int allowance = level.spareDelays + 2 * tree.order(parent);
        int used = delayedInto[parent] < allowance ? 0 : delayedInto[parent] / allowance;
        double leastQuality = used == 0 ? level.threshold : level.threshold * Math.pow(LENIENCY, used);
        eliminateWithSearch(
                columns, leastQuality, used < MOST_ALLOWANCES ? level.spareDelays + tree.boundary(number) : 0);
        delayedInto[parent] += columns - front.eliminated;
    }

    /**
     * Eliminates among the first columns of the front, and leaves the Schur complement in the rest.
     *
     * @param mostDelayed the columns that may be left for the parent; the threshold falls until no more are left
     */
    private void eliminateWithSearch(int columns, double leastQuality, int mostDelayed) {
        fullySummed = columns;
        threshold = leastQuality;
        front.beginElimination(columns);
        if (front.order <= LARGEST_IN_PLACE) {
            takeGoodPivotsInPlace();
        }
        while (front.eliminated < columns) {
            if (tryEachColumn()) {
                continue;
            }
            if (columns - front.eliminated <= mostDelayed) {
                break;
            }
            threshold *= LENIENCY;
            if (threshold < LENIENCY * ROUND_OFF) {
                force(columns - mostDelayed);
            }
        }
        front.finishElimination();
    }

    /** Eliminates the first columns on their own diagonals, and replaces those that are too small. */
    private void eliminateInOrder(int columns) {
        fullySummed = columns;
        threshold = WEAK_PIVOT;
        front.beginElimination(columns);
        while (front.order <= LARGEST_IN_PLACE && front.eliminated < columns) {
            double pivot = front.entries[front.eliminated * (front.stride + 1)];
            if (Math.abs(pivot) < WEAK_PIVOT && front.eliminated + 1 < columns) {
                break;
            }
            front.eliminateInPlace(recordOne(safePivot(pivot)));
        }
        while (front.eliminated < columns) {
            int column = front.eliminated;
            makeRoomInPanel();
            front.fetchThrough(column);
            int offset = front.load(column, 0);
            double pivot = front.panel[offset + column];
            if (Math.abs(pivot) < WEAK_PIVOT && column + 1 < columns) {
                takeBestWithPartner(column, offset, 0);
            }
            if (front.eliminated == column) {
                takeOne(column, safePivot(pivot));
            }
        }
        front.finishElimination();
    }

    /** A replacement has the sign that its row would have in a quasi-definite matrix (Vanderbei, 1995). */
    private double safePivot(double pivot) {
        boolean isPrimal = front.rows[front.eliminated] < whole.analysis.primalCount;
        return Math.abs(pivot) > whole.leastPivot ? pivot : isPrimal ? whole.leastPivot : -whole.leastPivot;
    }

    /** The short way for a small front: no panel and no exchange, until a diagonal is in any doubt. */
    private void takeGoodPivotsInPlace() {
        double leastQuality = Math.max(GOOD_QUALITY, threshold);
        while (front.eliminated < fullySummed) {
            int diagonal = front.eliminated * (front.stride + 1);
            double pivot = front.entries[diagonal];
            double largest = largestIn(front.entries, diagonal + 1, diagonal + front.order - front.eliminated);
            if (!(Math.abs(pivot) > ROUND_OFF + leastQuality * largest)) {
                return;
            }
            front.eliminateInPlace(recordOne(pivot));
        }
    }

    /** Returns whether any pivot was found. */
    private boolean tryEachColumn() {
        int before = front.eliminated;
        for (int column = before; column < fullySummed; column = Math.max(column + 1, front.eliminated)) {
            makeRoomInPanel();
            tryColumn(column);
        }
        return front.eliminated > before;
    }

    private void makeRoomInPanel() {
        if (front.pending >= Front.PANEL_WIDTH) {
            front.applyPending();
        }
        meter.add((long) front.order * (front.pending + 1));
    }

    /** Takes diagonals as they come. Only a singular matrix gets here. */
    private void force(int end) {
        while (front.eliminated < end) {
            makeRoomInPanel();
            int column = front.eliminated;
            front.fetchThrough(column);
            double pivot = front.panel[front.load(column, 0) + column];
            takeOne(column, Math.abs(pivot) > ROUND_OFF ? pivot : 0);
        }
    }

    private void tryColumn(int column) {
        front.fetchThrough(column);
        int offset = front.load(column, 0);
        double pivot = front.panel[offset + column];
        double size = Math.abs(pivot);
        double largest = largestBesides(offset, column, column);
        if (isRoundOff(column, size, largest)) {
            takeOne(column, 0);
        } else if (size >= GOOD_QUALITY * largest && size >= threshold * largest) {
            takeOne(column, pivot);
        } else {
            takeBestWithPartner(column, offset, size / largest);
        }
    }

    /** Weighs the column's own diagonal, that of its strongest fully summed partner, and the block of the two. */
    private void takeBestWithPartner(int column, int offset, double ownQuality) {
        double[] panel = front.panel;
        double a11 = panel[offset + column];
        int partner = strongestPartner(offset, column);
        if (partner != NONE) {
            front.fetchPartner(partner);
            int partnerOffset = front.load(partner, 1);
            double a21 = panel[offset + partner];
            double a22 = panel[partnerOffset + partner];
            double rest = largestBesides(offset, column, partner);
            double partnerRest = largestBesides(partnerOffset, column, partner);
            double partnerLargest = Math.max(partnerRest, Math.abs(a21));
            if (isRoundOff(partner, Math.abs(a22), partnerLargest)) {
                takePartner(partner, 0);
                return;
            }
            double partnerQuality = Math.abs(a22) / partnerLargest;
            double blockQuality = blockQuality(a11 / a21, a22 / a21, rest, partnerRest) * Math.abs(a21);
            if (blockQuality >= threshold && blockQuality > ownQuality && blockQuality > partnerQuality) {
                takeTwo(column, partner, a11, a21, a22);
                return;
            }
            if (partnerQuality >= threshold && partnerQuality > ownQuality) {
                takePartner(partner, a22);
                return;
            }
        }
        if (ownQuality >= threshold) {
            takeOne(column, a11);
        }
    }

    /** Returns the quality of the pivot [d11 1; 1 d22], given the largest other entries of its two columns. */
    private static double blockQuality(double d11, double d22, double rest1, double rest2) {
        if (!(Math.abs(d11 * d22) <= MOST_DIAGONAL_PRODUCT)) {
            return 0;
        }
        return (1 - d11 * d22) / Math.max(Math.abs(d22) * rest1 + rest2, rest1 + Math.abs(d11) * rest2);
    }

    /** A column that was given a tiny diagonal is taken at its word, unless that too has cancelled. */
    private boolean isRoundOff(int column, double diagonal, double largest) {
        if (diagonal > ROUND_OFF || largest > ROUND_OFF) {
            return false;
        }
        double given = Math.abs(whole.diagonal(front.rows[column]));
        return given < Double.MIN_NORMAL / ROUND_OFF || Math.max(diagonal, largest) <= ROUND_OFF * given;
    }

    /** Returns the largest size in a loaded column, outside two rows. */
    private double largestBesides(int offset, int row, int otherRow) {
        double[] panel = front.panel;
        double kept = panel[offset + row];
        double otherKept = panel[offset + otherRow];
        panel[offset + row] = 0;
        panel[offset + otherRow] = 0;
        double largest = largestIn(panel, offset + front.eliminated, offset + front.order);
        panel[offset + row] = kept;
        panel[offset + otherRow] = otherKept;
        return largest;
    }

    /** Sizes order as their bits do, and an integer maximum needs no branch. */
    private static double largestIn(double[] values, int from, int to) {
        long largest = 0;
        for (int i = from; i < to; i++) {
            largest = Math.max(largest, Double.doubleToRawLongBits(values[i]) & Long.MAX_VALUE);
        }
        return Double.longBitsToDouble(largest);
    }

    private int strongestPartner(int offset, int column) {
        int partner = NONE;
        double strongest = 0;
        for (int row = front.eliminated; row < fullySummed; row++) {
            double size = Math.abs(front.panel[offset + row]);
            if (size > strongest && row != column) {
                strongest = size;
                partner = row;
            }
        }
        return partner;
    }

    private void takePartner(int partner, double pivot) {
        int first = front.pending * front.stride + front.eliminated;
        System.arraycopy(front.panel, first + front.stride, front.panel, first, front.order - front.eliminated);
        takeOne(partner, pivot);
    }

    /** A zero pivot drops its column, and its unknown comes out as zero. */
    private void takeOne(int column, double pivot) {
        front.exchange(front.eliminated, column);
        front.eliminateOne(recordOne(pivot));
    }

    /** Enters the next row's 1×1 pivot in D and in the inertia, and returns its inverse. */
    private double recordOne(double pivot) {
        double reciprocal = pivot == 0 ? 0 : 1 / pivot;
        int row = front.rows[front.eliminated];
        whole.inverse.set(row, reciprocal, row, 0);
        negatives += pivot < 0 ? 1 : 0;
        zeros += pivot == 0 ? 1 : 0;
        return reciprocal;
    }

    private void takeTwo(int column, int partner, double a11, double a21, double a22) {
        int first = front.eliminated;
        front.exchange(first, column);
        front.exchange(first + 1, partner == first ? column : partner);
        // Dividing through by a21 keeps the determinant from underflowing.
        double d11 = a11 / a21;
        double d22 = a22 / a21;
        double inverse21 = 1 / ((1 - d11 * d22) * a21);
        whole.inverse.set(front.rows[first], -d22 * inverse21, front.rows[first + 1], inverse21);
        whole.inverse.set(front.rows[first + 1], -d11 * inverse21, front.rows[first], inverse21);
        negatives++;
        front.eliminateTwo(-d22 * inverse21, inverse21, -d11 * inverse21);
    }
}
