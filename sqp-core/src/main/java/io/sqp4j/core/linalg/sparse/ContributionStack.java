package io.sqp4j.core.linalg.sparse;

import io.sqp4j.core.linalg.MemoryBudget;

/**
 * The Schur complements that wait for their parent fronts, each a packed lower triangle. The rows that a front could
 * not eliminate come first in its block, and are listed on a stack of their own.
 */
final class ContributionStack {
    private final AssemblyTree tree;
    private final Factorization whole;
    private double[] values;
    private int[] delayedRows = new int[0];
    private int[] places = new int[0];
    private int valueEnd;
    private int delayedEnd;

    ContributionStack(Factorization whole, ThreadSubtrees subtrees) {
        tree = whole.tree;
        this.whole = whole;
        values = MemoryBudget.atLeast(new double[0], subtrees.stackPeak);
    }

    void clear() {
        valueEnd = 0;
        delayedEnd = 0;
    }

    long bytes() {
        return (long) Double.BYTES * values.length;
    }

    /** Stacks the uneliminated part of a front, under its number in the tree. */
    void push(int number, Front front) {
        int size = front.order - front.eliminated;
        int delayed = size - tree.boundary(number);
        whole.delayedCount[number] = delayed;
        whole.valueStart[number] = valueEnd;
        whole.delayedStart[number] = delayedEnd;
        if (delayed > 0) {
            delayedRows = MemoryBudget.atLeast(delayedRows, (long) delayedEnd + delayed);
            System.arraycopy(front.rows, front.eliminated, delayedRows, delayedEnd, delayed);
            delayedEnd += delayed;
        }
        values = MemoryBudget.atLeast(values, valueEnd + AssemblyTree.triangle(size));
        for (int column = front.eliminated; column < front.order; column++) {
            System.arraycopy(front.entries, column * front.stride + column, values, valueEnd, front.order - column);
            valueEnd += front.order - column;
        }
    }

    /** Frees a block and all that lies above it. */
    void release(int number) {
        valueEnd = whole.valueStart[number];
        delayedEnd = whole.delayedStart[number];
    }

    /**
     * Adds a child's block to its parent.
     *
     * @param firstDelayed the place in the parent for the child's delayed rows
     * @param shift the number of delayed rows from all children, which precede the parent's own rows
     */
    void addTo(Front parent, int child, int firstDelayed, int shift) {
        int delayed = whole.delayedCount[child];
        int size = delayed + tree.boundary(child);
        places = MemoryBudget.atLeast(places, size);
        int[] place = places;
        for (int i = 0; i < delayed; i++) {
            place[i] = firstDelayed + i;
            parent.rows[firstDelayed + i] = delayedRows[whole.delayedStart[child] + i];
        }
        int listed = tree.rowStart[child + 1] - size;
        for (int i = delayed; i < size; i++) {
            place[i] = tree.placeInParent[listed + i] + shift;
        }
        double[] source = values;
        double[] target = parent.entries;
        int offset = whole.valueStart[child];
        for (int column = 0; column < size; column++) {
            int targetOffset = place[column] * parent.stride;
            for (int row = column; row < size; row++) {
                target[targetOffset + place[row]] += source[offset + row];
            }
            offset += size - column - 1;
        }
    }
}
