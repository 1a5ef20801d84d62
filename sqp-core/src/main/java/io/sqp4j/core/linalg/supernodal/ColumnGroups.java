package io.sqp4j.core.linalg.supernodal;

import static io.sqp4j.core.linalg.ordering.Forest.NO_PARENT;
import static io.sqp4j.core.linalg.supernodal.Supernodes.triangle;

import io.sqp4j.core.linalg.ordering.EliminationTree;
import io.sqp4j.spi.support.Checkpoint;
import java.util.Arrays;

/**
 * Cuts an elimination tree into connected groups of columns, from the roots down. A group's columns all store the rows of its
 * highest, with zeros where they have no entry (Ashcraft and Grimes, 1989). Groups are numbered with children before parents.
 */
final class ColumnGroups {
    /** Four multipliers and their products still fit the registers, so each width up to this has code of its own. */
    static final int NARROW = 4;

    /** In a wider group, the work within it would outweigh what its updates save. */
    static final int WIDEST = 32;

    /** A {@link WidePanel} pays from this width and this boundary on, for columns that are at least this full. */
    private static final int LEAST_WIDE = 10;

    private static final int LEAST_WIDE_BOUNDARY = 24;
    private static final double LEAST_FILL = 0.7;

    /** Rough nanoseconds: for a supernode's loops, for an update of an entry elsewhere, and for one more product in that. */
    private static final double SUPERNODE_COST = 30;

    private static final double UPDATE_COST = 1;
    private static final double PRODUCT_COST = 0.3;

    /** The same for an entry of the factor, in the few solves that follow a factorisation. */
    private static final double ENTRY_COST = 4;

    final int count;

    /** The columns, group by group, and in each the children before their parents. */
    final int[] columns;

    /** Where each group begins in that list, and then its length. */
    final int[] first;

    final int[] parent;

    private final EliminationTree tree;

    /** The children of each column, with the longest first. */
    private final int[] firstChild;

    private final int[] nextSibling;

    ColumnGroups(EliminationTree tree) {
        this.tree = tree;
        int size = tree.size();
        columns = new int[size];
        firstChild = new int[size];
        nextSibling = new int[size];
        Arrays.fill(firstChild, NO_PARENT);
        for (int column = 0; column < size; column++) {
            listUnderParent(column);
        }
        // Groups are found last first, so they are numbered back from the end for now.
        int[] starts = new int[size + 1];
        int[] groupOf = new int[size];
        int group = size;
        starts[group] = size;
        for (int column = size - 1; column >= 0; column--) {
            if (groupOf[column] == 0) {
                Checkpoint.reach(group);
                starts[group - 1] = form(column, starts[group], group, groupOf);
                group--;
            }
        }
        first = Arrays.copyOfRange(starts, group, size + 1);
        count = first.length - 1;
        parent = new int[count];
        for (int g = 0; g < count; g++) {
            int above = tree.parent(columns[first[g + 1] - 1]);
            parent[g] = above == NO_PARENT ? NO_PARENT : groupOf[above] - 1 - group;
        }
    }

    int width(int group) {
        return first[group + 1] - first[group];
    }

    int boundary(int group) {
        return tree.columnCount(columns[first[group + 1] - 1]) - 1;
    }

    /** Returns the rough nanoseconds that a group takes in a factorisation and its solves. */
    double cost(int group) {
        int width = width(group);
        return SUPERNODE_COST
                + ENTRY_COST * width * (width + boundary(group))
                + (UPDATE_COST + PRODUCT_COST * width) * triangle(boundary(group));
    }

    private void listUnderParent(int column) {
        int above = tree.parent(column);
        if (above == NO_PARENT) {
            return;
        }
        int longest = firstChild[above];
        if (longest == NO_PARENT || tree.columnCount(column) >= tree.columnCount(longest)) {
            nextSibling[column] = longest;
            firstChild[above] = column;
        } else {
            nextSibling[column] = nextSibling[longest];
            nextSibling[longest] = column;
        }
    }

    /** Lists the group of a highest column backwards from a place, marks its columns with a number, and returns its start. */
    private int form(int highest, int end, int number, int[] groupOf) {
        int start = tree.columnCount(highest) > LEAST_WIDE_BOUNDARY ? admit(highest, end - 1, end, true) : end;
        start = end - start >= LEAST_WIDE ? start : admit(highest, end - 1, end, false);
        for (int at = start; at < end; at++) {
            groupOf[columns[at]] = number;
        }
        return start;
    }

    /** Lists a column at a place, and before it those of its descendants that join it. Returns the group's start so far. */
    private int admit(int column, int place, int end, boolean isWide) {
        columns[place] = column;
        int boundary = tree.columnCount(columns[end - 1]) - 1;
        int limit = end - (isWide ? WIDEST : NARROW);
        int start = place;
        for (int child = firstChild[column]; child != NO_PARENT && start > limit; child = nextSibling[child]) {
            int own = tree.columnCount(child) - 1;
            int stored = boundary + end - start;
            if (isWide ? own >= LEAST_FILL * stored : paysToJoin(own, stored, boundary)) {
                start = admit(child, start - 1, end, isWide);
            }
        }
        return start;
    }

    /** A column joins a narrow group if the zeros that it must store cost less than a supernode of its own. */
    private boolean paysToJoin(int own, int stored, int boundary) {
        return ENTRY_COST * (stored - own) + PRODUCT_COST * triangle(boundary)
                <= SUPERNODE_COST + (UPDATE_COST + PRODUCT_COST) * triangle(own);
    }
}
