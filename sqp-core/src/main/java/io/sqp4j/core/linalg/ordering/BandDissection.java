package io.sqp4j.core.linalg.ordering;

import static io.sqp4j.core.linalg.ordering.Forest.NO_PARENT;

/**
 * Cuts a band into pieces for threads. Minimum degree eliminates a band from one end, so its tree is a chain. The rows that
 * follow a point of that order and touch a row before it are a separator, and in a band they are few.
 */
final class BandDissection {
    /** The time of a column beyond its flops, and of each of its entries, in flops. */
    private static final double COLUMN_WORK = 400;

    private static final double ENTRY_WORK = 30;

    /** A smaller piece does not pay for waking a thread and for a second ordering. */
    private static final double LEAST_PIECE_WORK = 4e6;

    /** A side branch with less work than this is not worth giving to another thread. */
    private static final double LEAST_BRANCH_WORK = 4e4;

    /** A gain is clear if it brings the time down to this fraction. */
    static final double CLEAR_GAIN = 0.75;

    private BandDissection() {}

    /** Returns how many pieces to cut into; 1 if the work is small, or the tree has branches enough. */
    static int piecesFor(EliminationTree tree, int threads) {
        double work = totalWork(tree);
        int pieces = (int) Math.min(threads, work / LEAST_PIECE_WORK);
        return pieces > 1 && work / pieces < CLEAR_GAIN * longestPath(tree) ? pieces : 1;
    }

    /** Returns each vertex's stage: 1 in a separator, and otherwise 0. */
    static int[] stages(Graph graph, int[] rowOfVertex, EliminationTree tree, int pieces) {
        int[] pieceOfRow = new int[tree.size()];
        double pieceWork = totalWork(tree) / pieces;
        double work = 0;
        for (int column = 0; column < tree.size(); column++) {
            pieceOfRow[tree.vertexAt(column)] = (int) (work / pieceWork);
            work += work(tree, column);
        }
        int[] stage = new int[graph.size];
        for (int vertex = 0; vertex < graph.size; vertex++) {
            int piece = pieceOfRow[rowOfVertex[vertex]];
            for (int arc = graph.start[vertex]; arc < graph.start[vertex + 1]; arc++) {
                stage[vertex] |= pieceOfRow[rowOfVertex[graph.neighbours[arc]]] < piece ? 1 : 0;
            }
        }
        return stage;
    }

    /** Returns a bound on the time that some threads take: their fraction of the work, or that of the longest path to a root. */
    static double parallelTime(EliminationTree tree, int threads) {
        return Math.max(totalWork(tree) / threads, longestPath(tree));
    }

    private static double longestPath(EliminationTree tree) {
        double[] below = new double[tree.size()];
        double longest = 0;
        for (int column = 0; column < below.length; column++) {
            double path = below[column] + work(tree, column);
            int parent = tree.parent(column);
            if (parent != NO_PARENT) {
                double shorter = Math.min(path, below[parent]);
                below[parent] = Math.max(path, below[parent]) + (shorter < LEAST_BRANCH_WORK ? shorter : 0);
            }
            longest = Math.max(longest, path);
        }
        return longest;
    }

    private static double totalWork(EliminationTree tree) {
        double work = 0;
        for (int column = 0; column < tree.size(); column++) {
            work += work(tree, column);
        }
        return work;
    }

    private static double work(EliminationTree tree, int column) {
        double count = tree.columnCount(column);
        return COLUMN_WORK + count * (ENTRY_WORK + count);
    }
}
