package io.sqp4j.core.linalg.ordering;

import static io.sqp4j.core.linalg.ordering.Forest.NO_PARENT;

import java.util.Arrays;

/**
 * An elimination order in postorder, with its tree (Liu, 1986) and the column counts of its factor (Gilbert, Ng and
 * Peyton, 1994). Time and memory follow the matrix, not the factor. Columns are numbered by their place in the order.
 */
public final class EliminationTree {
    private final int[] vertexAt;
    private final int[] parent;
    private final int[] columnCount;
    private double flops;
    private long entries;
    private int longestColumn;

    EliminationTree(Graph graph, int[] order, WorkMeter meter) {
        int[] place = Forest.inverse(order);
        int[] unsortedParent = new int[graph.size];
        int[] shortcut = new int[graph.size];
        for (int column = 0; column < graph.size; column++) {
            adoptEarlierNeighbours(graph, order[column], place, unsortedParent, shortcut);
            meter.add(graph.degree(order[column]) + 1);
        }
        int[] postorder = Forest.postorderPlaces(unsortedParent, graph.size);
        parent = Forest.renumber(unsortedParent, postorder);
        for (int vertex = 0; vertex < graph.size; vertex++) {
            place[vertex] = postorder[place[vertex]];
        }
        vertexAt = Forest.inverse(place);
        columnCount = new ColumnCounter(graph, place).count(meter);
        for (int count : columnCount) {
            flops += (double) count * count;
            entries += count;
            longestColumn = Math.max(longestColumn, count);
        }
    }

    /** Returns the tree of a given order, for a pattern given as its lower triangle by columns. */
    public static EliminationTree of(int[] order, int[] columnStart, int[] rowIndex, WorkMeter meter) {
        return new EliminationTree(Graph.ofLowerTriangle(order.length, columnStart, rowIndex), order, meter);
    }

    private static void adoptEarlierNeighbours(Graph graph, int vertex, int[] place, int[] parent, int[] shortcut) {
        int column = place[vertex];
        parent[column] = NO_PARENT;
        shortcut[column] = column;
        for (int arc = graph.start[vertex]; arc < graph.start[vertex + 1]; arc++) {
            int node = place[graph.neighbours[arc]];
            while (node < column) {
                int next = shortcut[node];
                shortcut[node] = column;
                if (next == node) {
                    parent[node] = column;
                    break;
                }
                node = next;
            }
        }
    }

    public int size() {
        return parent.length;
    }

    /** Returns the row of the original matrix that is eliminated as this column. */
    public int vertexAt(int column) {
        return vertexAt[column];
    }

    /** Returns that row for each column. The caller must not write to it. */
    public int[] order() {
        return vertexAt;
    }

    public int parent(int column) {
        return parent[column];
    }

    /** Returns the number of entries in a column of the factor, its diagonal included. */
    public int columnCount(int column) {
        return columnCount[column];
    }

    /** Returns the floating-point operations of one factorisation. */
    public double flops() {
        return flops;
    }

    /** Returns the entries of the factor, its diagonal included. */
    public long entries() {
        return entries;
    }

    /** Returns the largest {@link #columnCount}. */
    public int longestColumn() {
        return longestColumn;
    }

    /**
     * Row i of the factor is a subtree. Adding one at each of its leaves, and taking one off where consecutive leaves
     * meet and above its root, makes the sum over the descendants of a column one just if the column is in it.
     */
    private final class ColumnCounter {
        private final Graph graph;
        private final int[] place;
        private final int[] count = new int[parent.length];
        private final int[] lastColumnInRow = new int[parent.length];
        private final int[] unfinishedAncestor = new int[parent.length];

        ColumnCounter(Graph graph, int[] place) {
            this.graph = graph;
            this.place = place;
            Arrays.fill(lastColumnInRow, -1);
            Arrays.fill(unfinishedAncestor, NO_PARENT);
        }

        int[] count(WorkMeter meter) {
            for (int column = 0; column < count.length; column++) {
                finish(column);
                meter.add(graph.degree(vertexAt[column]) + 1);
            }
            return count;
        }

        private void finish(int column) {
            int vertex = vertexAt[column];
            addToRow(column, column);
            for (int arc = graph.start[vertex]; arc < graph.start[vertex + 1]; arc++) {
                int row = place[graph.neighbours[arc]];
                if (row > column) {
                    addToRow(row, column);
                }
            }
            if (parent[column] != NO_PARENT) {
                count[parent[column]] += count[column] - 1;
                unfinishedAncestor[column] = parent[column];
            }
        }

        /** A column that is no leaf of the row's subtree meets the one before it at itself, so nothing changes. */
        private void addToRow(int row, int column) {
            count[column]++;
            if (lastColumnInRow[row] >= 0) {
                count[firstUnfinishedAbove(lastColumnInRow[row])]--;
            }
            lastColumnInRow[row] = column;
        }

        private int firstUnfinishedAbove(int from) {
            int top = from;
            while (unfinishedAncestor[top] != NO_PARENT) {
                top = unfinishedAncestor[top];
            }
            for (int node = from; node != top; ) {
                int next = unfinishedAncestor[node];
                unfinishedAncestor[node] = top;
                node = next;
            }
            return top;
        }
    }
}
