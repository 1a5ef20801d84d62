package io.sqp4j.core.linalg.ordering;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.SolveAborted;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class OrderingTest {
    private final WorkMeter meter = new WorkMeter(new Budget());

    @Property(tries = 200, seed = "1")
    void treeAndCountsAgreeWithEliminationOnSets(@ForAll long seed) {
        var random = new Random(seed);
        Graph graph = randomGraph(random, 1 + random.nextInt(120));
        int[] stage = random.ints(graph.size, 0, 1 + random.nextInt(3)).toArray();
        int[] order = MinimumDegree.order(graph, stage, meter);
        assertThat(IntStream.of(order).sorted().toArray())
                .isEqualTo(IntStream.range(0, graph.size).toArray());
        assertThat(IntStream.of(order).map(vertex -> stage[vertex]).toArray()).isSorted();

        var tree = new EliminationTree(graph, order, meter);
        int[] place = Forest.inverse(
                IntStream.range(0, graph.size).map(tree::vertexAt).toArray());
        BitSet[] columns = emptySets(graph.size);
        for (int column = 0; column < graph.size; column++) {
            int vertex = tree.vertexAt(column);
            for (int arc = graph.start[vertex]; arc < graph.start[vertex + 1]; arc++) {
                columns[column].set(place[graph.neighbours[arc]]);
            }
            columns[column].clear(0, column + 1);
            assertThat(tree.columnCount(column)).isEqualTo(columns[column].cardinality() + 1);
            assertThat(tree.parent(column)).isEqualTo(columns[column].nextSetBit(0));
            if (tree.parent(column) != Forest.NO_PARENT) {
                columns[tree.parent(column)].or(columns[column]);
            }
        }
    }

    @Property(tries = 60, seed = "2")
    void noEdgeCrossesASeparator(@ForAll long seed) {
        var random = new Random(seed);
        Graph graph = randomGraph(random, 2 + random.nextInt(600));
        WeightedGraph fine = WeightedGraph.unweighted(graph);
        WeightedGraph coarse = fine.coarsen(2, new SplittableRandom(seed), meter);
        byte[] side = Separator.grownFrom(0, coarse, meter).refinedOn(fine).side;
        for (int vertex = 0; vertex < graph.size; vertex++) {
            for (int arc = graph.start[vertex]; arc < graph.start[vertex + 1]; arc++) {
                assertThat(side[vertex] + side[graph.neighbours[arc]]).isNotEqualTo(1);
            }
        }
    }

    @Example
    void minimumDegreeLeavesATreeWithoutFill() {
        var random = new Random(1);
        BitSet[] sets = emptySets(2000);
        for (int vertex = 1; vertex < sets.length; vertex++) {
            link(sets, vertex, random.nextInt(vertex));
        }
        assertThat(flops(graphOf(sets), new int[sets.length])).isEqualTo(4.0 * sets.length - 3);
    }

    @Example
    void dissectionBeatsMinimumDegreeOnACube() {
        Graph cube = cube(22);
        assertThat(flops(cube, NestedDissection.stages(cube, cube.size, meter)))
                .isLessThan(0.6 * flops(cube, new int[cube.size]));
    }

    /** Minimum degree would prune each long row once for each of its entries, and so exceed the work that is allowed here. */
    @Example
    void aFewLongRowsGoLastWhereTheFactorIsCheapAnyway() {
        int leaves = 3000;
        int hubs = 10;
        int[] columnStart = new int[leaves + hubs + 1];
        int[] rowIndex = new int[2 * leaves + hubs];
        for (int column = 0; column < leaves + hubs; column++) {
            rowIndex[columnStart[column]] = column;
            columnStart[column + 1] = columnStart[column] + (column < leaves ? 2 : 1);
            if (column < leaves) {
                rowIndex[columnStart[column] + 1] = leaves + column % hubs;
            }
        }
        // A meter first looks at its budget after 100,000 steps.
        var spent = new Budget();
        spent.start(System.nanoTime() - 1, 0);
        EliminationTree tree = FillReducingOrder.of(leaves + hubs, columnStart, rowIndex, 1, new WorkMeter(spent));
        assertThat(tree.entries()).isEqualTo(rowIndex.length);
        Graph graph = Graph.ofLowerTriangle(leaves + hubs, columnStart, rowIndex);
        assertThatThrownBy(() -> MinimumDegree.order(graph, new int[graph.size], new WorkMeter(spent)))
                .isInstanceOf(SolveAborted.class);
    }

    @Example
    void bothOrderingsHeedTheBudget() {
        Graph cube = cube(22);
        var spent = new Budget();
        spent.start(System.nanoTime() - 1, 0);
        assertThatThrownBy(() -> MinimumDegree.order(cube, new int[cube.size], new WorkMeter(spent)))
                .isInstanceOf(SolveAborted.class);
        assertThatThrownBy(() -> NestedDissection.stages(cube, cube.size, new WorkMeter(spent)))
                .isInstanceOf(SolveAborted.class);
    }

    private double flops(Graph graph, int[] stage) {
        return new EliminationTree(graph, MinimumDegree.order(graph, stage, meter), meter).flops();
    }

    private static Graph cube(int side) {
        BitSet[] sets = emptySets(side * side * side);
        for (int vertex = 0; vertex < sets.length; vertex++) {
            for (int step = 1; step < sets.length; step *= side) {
                if (vertex / step % side > 0) {
                    link(sets, vertex, vertex - step);
                }
            }
        }
        return graphOf(sets);
    }

    private static Graph randomGraph(Random random, int size) {
        BitSet[] sets = emptySets(size);
        for (int edge = random.nextInt(5 * size); edge > 0; edge--) {
            link(sets, random.nextInt(size), random.nextInt(size));
        }
        return graphOf(sets);
    }

    private static BitSet[] emptySets(int size) {
        return IntStream.range(0, size).mapToObj(vertex -> new BitSet()).toArray(BitSet[]::new);
    }

    private static void link(BitSet[] sets, int first, int second) {
        sets[first].set(second, first != second);
        sets[second].set(first, first != second);
    }

    private static Graph graphOf(BitSet[] sets) {
        int[] start = new int[sets.length + 1];
        for (int vertex = 0; vertex < sets.length; vertex++) {
            start[vertex + 1] = start[vertex] + sets[vertex].cardinality();
        }
        return new Graph(
                sets.length,
                start,
                Arrays.stream(sets).flatMapToInt(BitSet::stream).toArray());
    }
}
