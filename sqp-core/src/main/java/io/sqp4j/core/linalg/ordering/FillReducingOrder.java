package io.sqp4j.core.linalg.ordering;

import static io.sqp4j.core.linalg.ordering.Forest.NO_PARENT;

import java.util.Arrays;

/** Chooses the order of elimination: minimum degree, or nested dissection where that pays. Dense rows go last. */
public final class FillReducingOrder {
    /** A row is dense above this multiple of the root of the order. Minimum degree is quadratic in a row's length. */
    private static final double DENSE_ROW_FACTOR = 10;
    /** Rows of this many times the mean length are tried last too, if they would more than double the search's usual work. */
    private static final double LONG_ROW_FACTOR = 5;

    private static final double USUAL_WORK_PER_ARC = 50;

    /** That order stands if its flops are below this fraction of the work, since a better one could then not repay its search. */
    private static final double NEGLIGIBLE_FLOPS = 0.3;

    /**
     * Dissection costs about what a factorisation of this many flops for each arc does in ten runs. It often halves the
     * flops, and a solve factors some tens of times.
     */
    private static final double DISSECTION_FLOPS_PER_ARC = 2500;
    /** The same for the time that its code takes to warm up. */
    private static final double DISSECTION_FLOPS = 1e8;

    /** The time of a column beyond its flops, and of each of its entries, in flops. */
    private static final double COLUMN_WORK = 400;

    private static final double ENTRY_WORK = 30;

    /** A smaller piece does not pay for waking a thread and for a second ordering. */
    private static final double LEAST_PIECE_WORK = 4e6;

    /** A side branch with less work than this is not worth giving to another thread. */
    private static final double LEAST_BRANCH_WORK = 4e4;

    /** A gain is clear if it brings the time down to this fraction. */
    private static final double CLEAR_GAIN = 0.75;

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

    private FillReducingOrder(Graph matrix, int[] mate, double mostNeighbours, WorkMeter meter) {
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
        int sparseCount = setDenseRowsAside(mostNeighbours);
        sparsePart = sparseCount == size ? graph : graph.induced(Arrays.copyOf(vertices, sparseCount), new int[size]);
    }

    /**
     * Orders a symmetric matrix, given by a lower triangle whose columns each begin with the diagonal.
     *
     * @param mate for each row, itself or a neighbour that must be its parent or child in the tree
     */
    public static EliminationTree of(int[] columnStart, int[] rowIndex, int[] mate, int threads, WorkMeter meter) {
        Graph matrix = Graph.ofLowerTriangle(mate.length, columnStart, rowIndex);
        double dense = DENSE_ROW_FACTOR * Math.sqrt(matrix.size);
        double longRow = LONG_ROW_FACTOR * matrix.arcCount() / matrix.size;
        double work = 0;
        for (int row = 0; row < matrix.size; row++) {
            double length = matrix.degree(row);
            work += length > longRow && length <= dense ? length * length : 0;
        }
        if (work > USUAL_WORK_PER_ARC * matrix.arcCount()) {
            EliminationTree quick = new FillReducingOrder(matrix, mate, longRow, meter).choose(threads);
            if (quick.flops() < NEGLIGIBLE_FLOPS * work) {
                return quick;
            }
        }
        return new FillReducingOrder(matrix, mate, dense, meter).choose(threads);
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
        EliminationTree dissected = Arrays.equals(stage, oneStage) ? byDegree : inStages(stage);
        return dissected.flops() < byDegree.flops() ? dissected : cutForThreads(byDegree, threads);
    }

    /**
     * Cuts a band into pieces for threads. Minimum degree eliminates a band from one end, so its tree is a chain. The rows that
     * follow a point of that order and touch a row before it are a separator, and in a band they are few.
     */
    private EliminationTree cutForThreads(EliminationTree whole, int threads) {
        int pieces = threads > 1 ? piecesFor(whole, threads) : 1;
        if (pieces == 1) {
            return whole;
        }
        EliminationTree cut = inStages(bandStages(whole, pieces));
        double limit = CLEAR_GAIN * parallelTime(whole, pieces);
        return parallelTime(cut, pieces) < limit ? cut : whole;
    }

    private int setDenseRowsAside(double mostNeighbours) {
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

    /** Returns how many pieces to cut into; 1 if the work is small, or the tree has branches enough. */
    private static int piecesFor(EliminationTree tree, int threads) {
        double work = totalWork(tree);
        int pieces = (int) Math.min(threads, work / LEAST_PIECE_WORK);
        return pieces > 1 && work / pieces < CLEAR_GAIN * longestPath(tree) ? pieces : 1;
    }

    /** Returns each vertex's stage: 1 in a separator, and otherwise 0. */
    private int[] bandStages(EliminationTree tree, int pieces) {
        int[] pieceOfRow = new int[tree.size()];
        double pieceWork = totalWork(tree) / pieces;
        double work = 0;
        for (int column = 0; column < tree.size(); column++) {
            pieceOfRow[tree.vertexAt(column)] = (int) (work / pieceWork);
            work += work(tree, column);
        }
        int[] stage = new int[sparsePart.size];
        for (int vertex = 0; vertex < sparsePart.size; vertex++) {
            int piece = pieceOfRow[leader[vertices[vertex]]];
            for (int arc = sparsePart.start[vertex]; arc < sparsePart.start[vertex + 1]; arc++) {
                stage[vertex] |= pieceOfRow[leader[vertices[sparsePart.neighbours[arc]]]] < piece ? 1 : 0;
            }
        }
        return stage;
    }

    /** Returns a bound on the time that some threads take: their fraction of the work, or that of the longest path to a root. */
    private static double parallelTime(EliminationTree tree, int threads) {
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
