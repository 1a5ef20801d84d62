package io.sqp4j.core.linalg.supernodal;

import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.linalg.ordering.EliminationTree;
import io.sqp4j.core.linalg.ordering.Forest;
import io.sqp4j.core.linalg.ordering.SubtreeMapping;
import io.sqp4j.spi.support.Checkpoint;
import java.util.Arrays;

/**
 * The {@link ColumnGroups} of an elimination tree, ordered by thread: a branch of whole subtrees for each, and last the top of
 * the tree.
 */
final class Supernodes {
    /** Each thread must save this much to pay for waking it, for the factorisation and twice for each solve. */
    private static final double LEAST_SAVED_COST = 1e6;

    /** So many neighbours are sorted at a time, which keeps their entries in the cache. */
    private static final int WINDOW = 1024;

    /** Few supernodes are higher than this within a window, unless they form a chain. They keep their order. */
    private static final int HEIGHTS = 8;

    /** Longer loops hide their own end. */
    private static final int BOUNDARIES = 16;

    private static final int SHAPES = ColumnGroups.NARROW * BOUNDARIES;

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
        ColumnGroups groups = new ColumnGroups(tree);
        count = groups.count;
        int[] place = new int[count];
        partStart = deal(groups, threads, place);
        int[] shape = new int[count];
        for (int group = 0; group < count; group++) {
            shape[group] = shapeOf(groups.width(group), groups.boundary(group));
        }
        sortByShape(groups.parent, shape, partStart, place);
        parent = Forest.renumber(groups.parent, place);
        firstColumn = new int[count + 1];
        rowStart = new int[count + 1];
        rowOfColumn = new int[tree.size()];
        int next = 0;
        for (int group : Forest.inverse(place)) {
            append(tree, groups, group, next++);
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

    private void append(EliminationTree tree, ColumnGroups groups, int group, int supernode) {
        Checkpoint.reach(supernode);
        firstColumn[supernode + 1] = firstColumn[supernode] + groups.width(group);
        rowStart[supernode + 1] = rowStart[supernode] + groups.boundary(group);
        for (int k = 0; k < groups.width(group); k++) {
            rowOfColumn[firstColumn[supernode] + k] = tree.vertexAt(groups.columns[groups.first[group] + k]);
        }
    }

    /** Writes each group's place in the order by thread, and returns where the parts start. */
    private static int[] deal(ColumnGroups groups, int mostThreads, int[] place) {
        double[] costs = new double[mostThreads > 1 ? place.length : 0];
        double total = 0;
        for (int group = 0; group < costs.length; group++) {
            costs[group] = groups.cost(group);
            total += costs[group];
        }
        int threads = SubtreeMapping.threadsThatPay(total, LEAST_SAVED_COST, mostThreads);
        SubtreeMapping mapping = threads > 1 ? new SubtreeMapping(groups.parent, costs, threads) : null;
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
        return (Math.min(width, ColumnGroups.NARROW) - 1) * BOUNDARIES + Math.min(boundary, BOUNDARIES - 1);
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
