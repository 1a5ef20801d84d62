package io.sqp4j.core.linalg.ordering;

import java.util.Arrays;

/** Chooses the order of elimination: minimum degree, or nested dissection where that pays. Dense rows go last. */
public final class FillReducingOrder {
    /** A row is dense above this multiple of the root of the order. Minimum degree is quadratic in a row's length. */
    private static final double DENSE_ROW_FACTOR = 10;
    /**
     * Dissection costs about what a factorisation of this many flops for each arc does in ten runs. It often halves the
     * flops, and a solve factors some tens of times.
     */
    private static final double DISSECTION_FLOPS_PER_ARC = 2500;
    /** The same for the time that its code takes to warm up. */
    private static final double DISSECTION_FLOPS = 1e8;

    private final Graph matrix;
    private final int[] mate;
    private final WorkMeter meter;
    /** The graph to order, in which a pair of rows is one vertex. */
    private final Graph graph;
    /** The first row of each vertex. */
    private final int[] leader;
    /** The sparse vertices, then the dense ones by rising degree. */
    private final int[] vertices;

    private final Graph sparsePart;

    private FillReducingOrder(Graph matrix, int[] mate, WorkMeter meter) {
        this.matrix = matrix;
        this.mate = mate;
        this.meter = meter;
        leader = new int[matrix.size];
        int size = 0;
        for (int row = 0; row < matrix.size; row++) {
            if (mate[row] >= row) {
                leader[size++] = row;
            }
        }
        graph = size == matrix.size ? matrix : WeightedGraph.unweighted(matrix).contract(mate, meter).graph;
        vertices = new int[size];
        int sparseCount = setDenseRowsAside();
        sparsePart = sparseCount == size ? graph : graph.induced(Arrays.copyOf(vertices, sparseCount), new int[size]);
    }

    /**
     * Orders a symmetric matrix, given by a lower triangle whose columns each begin with the diagonal.
     *
     * @param mate for each row, itself or a neighbour that must be its parent or child in the tree
     */
    public static EliminationTree of(int[] columnStart, int[] rowIndex, int[] mate, int threads, WorkMeter meter) {
        return new FillReducingOrder(Graph.ofLowerTriangle(mate.length, columnStart, rowIndex), mate, meter)
                .choose(threads);
    }

    /** Does the same with no pairs. */
    public static EliminationTree of(int order, int[] columnStart, int[] rowIndex, int threads, WorkMeter meter) {
        return of(columnStart, rowIndex, Forest.identity(order), threads, meter);
    }

    private EliminationTree choose(int threads) {
        int[] oneStage = new int[sparsePart.size];
        EliminationTree byDegree = inStages(oneStage);
        if (byDegree.flops() < DISSECTION_FLOPS + DISSECTION_FLOPS_PER_ARC * sparsePart.arcCount()) {
            return cutForThreads(byDegree, threads);
        }
        // A separator of s vertices alone takes s³/3 flops. Above half of those to beat, the whole will not win.
        int largestSeparator = (int) Math.cbrt(3 * byDegree.flops() / 2);
        int[] stage = NestedDissection.stages(sparsePart, largestSeparator, meter);
        if (Arrays.equals(stage, oneStage)) {
            return cutForThreads(byDegree, threads);
        }
        EliminationTree dissected = inStages(stage);
        return dissected.flops() < byDegree.flops() ? dissected : cutForThreads(byDegree, threads);
    }

    private EliminationTree cutForThreads(EliminationTree whole, int threads) {
        int pieces = threads > 1 ? BandDissection.piecesFor(whole, threads) : 1;
        if (pieces == 1) {
            return whole;
        }
        int[] rowOfVertex = new int[sparsePart.size];
        for (int i = 0; i < rowOfVertex.length; i++) {
            rowOfVertex[i] = leader[vertices[i]];
        }
        EliminationTree cut = inStages(BandDissection.stages(sparsePart, rowOfVertex, whole, pieces));
        double limit = BandDissection.CLEAR_GAIN * BandDissection.parallelTime(whole, pieces);
        return BandDissection.parallelTime(cut, pieces) < limit ? cut : whole;
    }

    private int setDenseRowsAside() {
        double mostNeighbours = DENSE_ROW_FACTOR * Math.sqrt(graph.size);
        int sparseCount = 0;
        int denseFrom = graph.size;
        for (int vertex = 0; vertex < graph.size; vertex++) {
            vertices[graph.degree(vertex) > mostNeighbours ? --denseFrom : sparseCount++] = vertex;
        }
        long[] byDegree = new long[graph.size - denseFrom];
        for (int i = 0; i < byDegree.length; i++) {
            int vertex = vertices[denseFrom + i];
            byDegree[i] = (long) graph.degree(vertex) << Integer.SIZE | vertex;
        }
        Arrays.sort(byDegree);
        for (int i = 0; i < byDegree.length; i++) {
            vertices[denseFrom + i] = (int) byDegree[i];
        }
        return sparseCount;
    }

    private EliminationTree inStages(int[] stage) {
        meter.add(graph.arcCount());
        int[] sparseOrder = MinimumDegree.order(sparsePart, stage, meter);
        int[] order = new int[matrix.size];
        int ordered = 0;
        for (int i = 0; i < vertices.length; i++) {
            int row = leader[vertices[i < sparseOrder.length ? sparseOrder[i] : i]];
            order[ordered++] = row;
            if (mate[row] != row) {
                order[ordered++] = mate[row];
            }
        }
        return new EliminationTree(matrix, order, meter);
    }
}
