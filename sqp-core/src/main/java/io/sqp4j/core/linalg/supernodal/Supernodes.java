package io.sqp4j.core.linalg.supernodal;

import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.linalg.ordering.EliminationTree;
import io.sqp4j.core.linalg.ordering.Forest;
import io.sqp4j.core.linalg.ordering.SubtreeMapping;
import io.sqp4j.spi.support.Checkpoint;
import java.util.Arrays;

/**
 * Groups the columns of an elimination tree into supernodes of up to four, and orders those by thread: a branch of whole
 * subtrees for each, and last the top of the tree.
 */
final class Supernodes {
    /** Four multipliers and their products still fit the registers. */
    static final int WIDEST = 4;

    /** Rough nanoseconds: for a supernode's loops, for an update of an entry elsewhere, and for one more product in that. */
    private static final double SUPERNODE_COST = 30;

    private static final double UPDATE_COST = 1;
    private static final double PRODUCT_COST = 0.3;
    /** The same for an entry of the factor, in the few solves that follow a factorisation. */
    private static final double ENTRY_COST = 4;
    /** Each thread must save this much to pay for waking it, for the factorisation and twice for each solve. */
    private static final double LEAST_SAVED_COST = 1e6;

    /** So many neighbours are sorted at a time, which keeps their entries in the cache. */
    private static final int WINDOW = 1024;

    /** Few supernodes are higher than this within a window, unless they form a chain. They keep their order. */
    private static final int HEIGHTS = 8;

    /** Longer loops hide their own end. */
    private static final int BOUNDARIES = 16;

    private static final int SHAPES = WIDEST * BOUNDARIES;

    final int count;
    final int[] parent;
    final int[] firstColumn;
    /** Where each supernode's rows below its own columns start, in a list of them all. */
    final int[] rowStart;
    /** The row of the matrix that each column eliminates. */
    final int[] rowOfColumn;
    /** The first supernode of each branch, then that of the top, then the count. */
    final int[] partStart;

    Supernodes(EliminationTree tree, int threads) {
        int[] first = group(tree);
        count = first.length - 1;
        int[] groupOf = ownersOfColumns(first);
        int[] above = new int[count];
        for (int group = 0; group < count; group++) {
            int column = tree.parent(first[group + 1] - 1);
            above[group] = column == Forest.NO_PARENT ? Forest.NO_PARENT : groupOf[column];
        }
        int[] place = new int[count];
        partStart = deal(tree, first, above, threads, place);
        int[] shape = new int[count];
        for (int group = 0; group < count; group++) {
            shape[group] = shapeOf(first[group + 1] - first[group], tree.columnCount(first[group + 1] - 1) - 1);
        }
        sortByShape(above, shape, partStart, place);
        parent = Forest.renumber(above, place);
        firstColumn = new int[count + 1];
        rowStart = new int[count + 1];
        rowOfColumn = new int[tree.size()];
        int next = 0;
        for (int group : Forest.inverse(place)) {
            append(tree, first[group], first[group + 1], next++);
        }
    }

    int width(int supernode) {
        return firstColumn[supernode + 1] - firstColumn[supernode];
    }

    int boundary(int supernode) {
        return rowStart[supernode + 1] - rowStart[supernode];
    }

    int branchCount() {
        return partStart.length - 2;
    }

    /** Returns the supernode of each column, given the first column of each. */
    static int[] ownersOfColumns(int[] first) {
        int[] owner = new int[first[first.length - 1]];
        for (int supernode = 1; supernode < first.length - 1; supernode++) {
            owner[first[supernode]] = 1;
        }
        Vectors.accumulate(owner);
        return owner;
    }

    private void append(EliminationTree tree, int from, int to, int supernode) {
        Checkpoint.reach(supernode);
        firstColumn[supernode + 1] = firstColumn[supernode] + to - from;
        rowStart[supernode + 1] = rowStart[supernode] + tree.columnCount(to - 1) - 1;
        for (int column = from; column < to; column++) {
            rowOfColumn[firstColumn[supernode] + column - from] = tree.vertexAt(column);
        }
    }

    /** Returns the first column of each group, and then the order. */
    private static int[] group(EliminationTree tree) {
        int[] first = new int[tree.size() + 1];
        int at = tree.size();
        first[at] = at;
        while (first[at] > 0) {
            first[at - 1] = firstOfGroup(tree, first[at] - 1);
            at--;
        }
        return Arrays.copyOfRange(first, at, first.length);
    }

    /** A column joins the group of its parent if the zeros that it must store cost less than a supernode of its own. */
    private static int firstOfGroup(EliminationTree tree, int last) {
        int boundary = tree.columnCount(last) - 1;
        int first = last;
        while (first > 0 && last - first + 1 < WIDEST) {
            int parent = tree.parent(first - 1);
            int own = tree.columnCount(first - 1) - 1;
            double joined = ENTRY_COST * (boundary + last - first + 1 - own) + PRODUCT_COST * triangle(boundary);
            boolean isChild = parent != Forest.NO_PARENT && parent <= last;
            if (!isChild || joined > SUPERNODE_COST + (UPDATE_COST + PRODUCT_COST) * triangle(own)) {
                break;
            }
            first--;
        }
        return first;
    }

    /** Writes each group's place in the order by thread, and returns where the parts start. */
    private static int[] deal(EliminationTree tree, int[] first, int[] above, int mostThreads, int[] place) {
        double[] costs = new double[mostThreads > 1 ? place.length : 0];
        double total = 0;
        for (int group = 0; group < costs.length; group++) {
            int width = first[group + 1] - first[group];
            int boundary = tree.columnCount(first[group + 1] - 1) - 1;
            costs[group] = SUPERNODE_COST
                    + ENTRY_COST * width * (width + boundary)
                    + (UPDATE_COST + PRODUCT_COST * width) * triangle(boundary);
            total += costs[group];
        }
        int threads = SubtreeMapping.threadsThatPay(total, LEAST_SAVED_COST, mostThreads);
        SubtreeMapping mapping = threads > 1 ? new SubtreeMapping(above, costs, threads) : null;
        boolean pays = mapping != null && mapping.savedWork() >= LEAST_SAVED_COST;
        int[] owner = mapping != null && pays ? mapping.owners() : new int[place.length];
        int[] start = new int[(mapping != null && pays ? mapping.threadsUsed() : 0) + 2];
        for (int part : owner) {
            start[part + 1]++;
        }
        Vectors.accumulate(start);
        int[] next = start.clone();
        for (int group = 0; group < place.length; group++) {
            place[group] = next[owner[group]]++;
        }
        return start;
    }

    static long triangle(long order) {
        return order * (order + 1) / 2;
    }

    static int shapeOf(int width, int boundary) {
        return (width - 1) * BOUNDARIES + Math.min(boundary, BOUNDARIES - 1);
    }

    /**
     * Changes the supernodes' places, each within its part, to bring those of one shape together. Most are so small that guessing their
     * loops' lengths wrongly costs the processor more than their arithmetic. Any order with children before parents has the same
     * factor, so those of one height can be sorted freely.
     */
    static void sortByShape(int[] parent, int[] shape, int[] partStart, int[] place) {
        int[] atPlace = Forest.inverse(place);
        int[] keys = new int[place.length];
        int[] next = new int[HEIGHTS * SHAPES + 2];
        for (int part = 0; part + 1 < partStart.length; part++) {
            for (int from = partStart[part]; from < partStart[part + 1]; from += WINDOW) {
                int to = Math.min(partStart[part + 1], from + WINDOW);
                Arrays.fill(next, 0);
                next[0] = from;
                for (int at = from; at < to; at++) {
                    int supernode = atPlace[at];
                    // Until its turn, a supernode's key is its height.
                    int height = keys[supernode];
                    int above = parent[supernode];
                    if (above != Forest.NO_PARENT && place[above] < to) {
                        keys[above] = Math.max(keys[above], height + 1);
                    }
                    keys[supernode] = height < HEIGHTS ? height * SHAPES + shape[supernode] : HEIGHTS * SHAPES;
                    next[keys[supernode] + 1]++;
                }
                Vectors.accumulate(next);
                for (int at = from; at < to; at++) {
                    place[atPlace[at]] = next[keys[atPlace[at]]]++;
                }
            }
        }
    }
}
