package io.sqp4j.core.linalg.ordering;

import io.sqp4j.spi.support.Checkpoint;
import java.util.Arrays;

/** An undirected graph without loops. The neighbours of v are {@code neighbours[start[v] .. start[v + 1])}. */
final class Graph {
    final int size;
    final int[] start;
    final int[] neighbours;

    Graph(int size, int[] start, int[] neighbours) {
        this.size = size;
        this.start = start;
        this.neighbours = neighbours;
    }

    /** Returns the graph of a symmetric matrix, from a lower triangle whose columns each begin with the diagonal. */
    static Graph ofLowerTriangle(int order, int[] columnStart, int[] rowIndex) {
        int[] start = new int[order + 1];
        for (int column = 0; column < order; column++) {
            start[column + 1] += columnStart[column + 1] - columnStart[column] - 1;
            for (int entry = columnStart[column] + 1; entry < columnStart[column + 1]; entry++) {
                start[rowIndex[entry] + 1]++;
            }
            start[column + 1] += start[column];
        }
        int[] next = Arrays.copyOf(start, order);
        int[] neighbours = new int[start[order]];
        for (int column = 0; column < order; column++) {
            for (int entry = columnStart[column] + 1; entry < columnStart[column + 1]; entry++) {
                int row = rowIndex[entry];
                neighbours[next[column]++] = row;
                neighbours[next[row]++] = column;
            }
        }
        return new Graph(order, start, neighbours);
    }

    int degree(int vertex) {
        return start[vertex + 1] - start[vertex];
    }

    /** Returns the length of all neighbour lists together, which is twice the number of edges. */
    int arcCount() {
        return start[size];
    }

    /** Returns a vertex as far as any from the given one. */
    int farthestFrom(int vertex) {
        int[] reached = new int[size];
        boolean[] isReached = new boolean[size];
        reached[0] = vertex;
        isReached[vertex] = true;
        int count = 1;
        for (int next = 0; next < count; next++) {
            for (int arc = start[reached[next]]; arc < start[reached[next] + 1]; arc++) {
                if (!isReached[neighbours[arc]]) {
                    isReached[neighbours[arc]] = true;
                    reached[count++] = neighbours[arc];
                }
            }
        }
        return reached[count - 1];
    }

    /**
     * Returns the subgraph on the given vertices, numbered by their place in that list.
     *
     * @param place scratch of this graph's size, all zero before and after
     */
    Graph induced(int[] vertices, int[] place) {
        int mostArcs = 0;
        for (int i = 0; i < vertices.length; i++) {
            place[vertices[i]] = i + 1;
            mostArcs += degree(vertices[i]);
        }
        int[] newStart = new int[vertices.length + 1];
        int[] newNeighbours = new int[mostArcs];
        for (int i = 0; i < vertices.length; i++) {
            Checkpoint.reach(i);
            newStart[i + 1] = copyPlaced(vertices[i], place, newNeighbours, newStart[i]);
        }
        for (int vertex : vertices) {
            place[vertex] = 0;
        }
        return new Graph(vertices.length, newStart, newNeighbours);
    }

    private int copyPlaced(int vertex, int[] place, int[] target, int from) {
        int end = from;
        for (int arc = start[vertex]; arc < start[vertex + 1]; arc++) {
            if (place[neighbours[arc]] != 0) {
                target[end++] = place[neighbours[arc]] - 1;
            }
        }
        return end;
    }
}
