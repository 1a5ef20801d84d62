package io.sqp4j.core.linalg.sparse;

import static io.sqp4j.core.linalg.ordering.Forest.NO_PARENT;

import io.sqp4j.core.linalg.MemoryBudget;
import io.sqp4j.core.linalg.ordering.EliminationTree;
import io.sqp4j.core.linalg.ordering.WorkMeter;
import java.util.Arrays;

/**
 * The fronts of a multifrontal factorisation (Duff and Reid, 1983) as they are when no pivot is delayed, in postorder.
 * A front's rows are its pivots and then its boundary, in order of elimination. Nothing changes after construction.
 */
final class AssemblyTree {
    static final int NONE = -1;
    /** A place in a front takes this many bits. A front too large for that is too large for an array as well. */
    static final int PLACE_BITS = 16;

    /** The time of a front's set-up, in the flops that a large front does in that time. */
    private static final double FLOPS_PER_FRONT = 2000;
    /** Likewise, the time of moving one entry of a front. */
    private static final double FLOPS_PER_ENTRY = 20;

    final int frontCount;
    final int[] parent;
    /** Children are linked from the last to the first. */
    final int[] lastChild;

    final int[] previousSibling;
    final int[] pivotCount;
    final int[] rowStart;
    /** The rows of each front, numbered as in the matrix. */
    final int[] rows;
    /** Parallel to {@link #rows}: the place of a boundary row in the parent front. */
    final int[] placeInParent;

    final int[] entryStart;
    /** The entries of the matrix that each front assembles, as indices into its values. */
    final int[] entrySource;
    /** Parallel to {@link #entrySource}: the column in the front in the high bits, and the row in the low bits. */
    final int[] entryPlace;

    AssemblyTree(EliminationTree columns, int[] columnStart, int[] rowIndex, int[] mate, WorkMeter meter) {
        Amalgamation groups = new Amalgamation(columns, mate, meter);
        parent = groups.frontParent;
        frontCount = parent.length;
        lastChild = new int[frontCount];
        previousSibling = new int[frontCount];
        pivotCount = new int[frontCount];
        rowStart = new int[frontCount + 1];
        entryStart = new int[frontCount + 1];
        linkChildren();
        RowWalk walk = new RowWalk(columns, groups.frontOfColumn, meter);
        walk.sortEntries(columnStart, rowIndex);
        rows = MemoryBudget.atLeast(new int[0], walk.measureFronts());
        placeInParent = new int[rows.length];
        entrySource = new int[entryStart[frontCount]];
        entryPlace = new int[entrySource.length];
        walk.fillFronts();
    }

    int order(int front) {
        return rowStart[front + 1] - rowStart[front];
    }

    int boundary(int front) {
        return order(front) - pivotCount[front];
    }

    double flops(int front) {
        return flops(pivotCount[front], boundary(front));
    }

    double work(int front) {
        return work(pivotCount[front], boundary(front));
    }

    /** Estimates the time of a front, in the flops that a large one does in that time. */
    static double work(int pivots, int boundary) {
        return FLOPS_PER_FRONT + FLOPS_PER_ENTRY * triangle((long) pivots + boundary) + flops(pivots, boundary);
    }

    /** Returns the sum of the squared lengths of a front's pivot columns. */
    static double flops(double pivots, double boundary) {
        return pivots * (boundary * (boundary + pivots + 1) + (pivots + 1) * (2 * pivots + 1) * (1.0 / 6));
    }

    /** Returns the number of entries below the diagonal in the first columns of a front. */
    static long entriesBelowDiagonal(long order, long columns) {
        return columns * (2 * order - columns - 1) / 2;
    }

    static long triangle(long order) {
        return order * (order + 1) / 2;
    }

    private void linkChildren() {
        Arrays.fill(lastChild, NONE);
        for (int front = 0; front < frontCount; front++) {
            previousSibling[front] = NONE;
            if (parent[front] != NO_PARENT) {
                previousSibling[front] = lastChild[parent[front]];
                lastChild[parent[front]] = front;
            }
        }
    }

    /**
     * Takes the rows in order of elimination. A row belongs to every front on the paths from the fronts of its earlier
     * entries up to its own, so each front receives its rows already sorted.
     */
    private final class RowWalk {
        private final WorkMeter meter;
        private final int[] rowAtStep;
        private final int[] stepOfRow;
        private final int[] frontOfStep;
        private final int[] firstStep = new int[frontCount + 1];
        private final int[] visitedAt = new int[frontCount];
        private final int[] filled = new int[frontCount];
        /** Entries, by the later of their two steps. */
        private final int[] stepStart;

        private int[] earlierStep = new int[0];
        private int[] source = new int[0];

        RowWalk(EliminationTree columns, int[] frontOfColumn, WorkMeter meter) {
            this.meter = meter;
            int size = columns.size();
            rowAtStep = new int[size];
            stepOfRow = new int[size];
            frontOfStep = new int[size];
            stepStart = new int[size + 2];
            for (int front : frontOfColumn) {
                pivotCount[front]++;
            }
            for (int front = 0; front < frontCount; front++) {
                firstStep[front + 1] = firstStep[front] + pivotCount[front];
            }
            for (int column = 0; column < size; column++) {
                int front = frontOfColumn[column];
                int step = firstStep[front] + filled[front]++;
                rowAtStep[step] = columns.vertexAt(column);
                stepOfRow[columns.vertexAt(column)] = step;
                frontOfStep[step] = front;
            }
        }

        void sortEntries(int[] columnStart, int[] rowIndex) {
            int size = rowAtStep.length;
            for (int column = 0; column < size; column++) {
                countEntries(stepOfRow[column], rowIndex, columnStart[column], columnStart[column + 1]);
            }
            for (int step = 0; step < size; step++) {
                stepStart[step + 2] += stepStart[step + 1];
            }
            earlierStep = new int[columnStart[size]];
            source = new int[columnStart[size]];
            for (int column = 0; column < size; column++) {
                placeEntries(stepOfRow[column], rowIndex, columnStart[column], columnStart[column + 1]);
            }
        }

        private void countEntries(int columnStep, int[] rowIndex, int from, int to) {
            for (int entry = from; entry < to; entry++) {
                stepStart[Math.max(columnStep, stepOfRow[rowIndex[entry]]) + 2]++;
            }
            meter.add(to - from);
        }

        private void placeEntries(int columnStep, int[] rowIndex, int from, int to) {
            for (int entry = from; entry < to; entry++) {
                int rowStep = stepOfRow[rowIndex[entry]];
                int at = stepStart[Math.max(columnStep, rowStep) + 1]++;
                earlierStep[at] = Math.min(columnStep, rowStep);
                source[at] = entry;
            }
            meter.add(to - from);
        }

        /** Sets where each front's rows and entries start, and returns the number of rows in all. */
        long measureFronts() {
            Arrays.fill(visitedAt, NONE);
            for (int step = 0; step < rowAtStep.length; step++) {
                countRow(step);
            }
            long total = 0;
            for (int front = 0; front < frontCount; front++) {
                total += filled[front];
                rowStart[front + 1] = (int) total;
                entryStart[front + 1] += entryStart[front];
            }
            return total;
        }

        private void countRow(int step) {
            int visits = stepStart[step + 1] - stepStart[step];
            visitedAt[frontOfStep[step]] = step;
            for (int at = stepStart[step]; at < stepStart[step + 1]; at++) {
                int front = frontOfStep[earlierStep[at]];
                entryStart[front + 1]++;
                for (; visitedAt[front] != step; front = parent[front]) {
                    visitedAt[front] = step;
                    filled[front]++;
                    visits++;
                }
            }
            meter.add(visits);
        }

        void fillFronts() {
            Arrays.fill(visitedAt, NONE);
            Arrays.fill(filled, 0);
            int[] nextEntry = entryStart.clone();
            for (int step = 0; step < rowAtStep.length; step++) {
                fillRow(step, nextEntry);
            }
        }

        private void fillRow(int step, int[] nextEntry) {
            int visits = stepStart[step + 1] - stepStart[step];
            append(step, frontOfStep[step]);
            for (int at = stepStart[step]; at < stepStart[step + 1]; at++) {
                int home = frontOfStep[earlierStep[at]];
                for (int front = home; visitedAt[front] != step; front = parent[front]) {
                    int above = parent[front];
                    placeInParent[append(step, front)] = visitedAt[above] == step ? filled[above] - 1 : filled[above];
                    visits++;
                }
                int entry = nextEntry[home]++;
                entrySource[entry] = source[at];
                entryPlace[entry] = (earlierStep[at] - firstStep[home]) << PLACE_BITS | (filled[home] - 1);
            }
            meter.add(visits);
        }

        private int append(int step, int front) {
            int at = rowStart[front] + filled[front]++;
            rows[at] = rowAtStep[step];
            visitedAt[front] = step;
            return at;
        }
    }
}
