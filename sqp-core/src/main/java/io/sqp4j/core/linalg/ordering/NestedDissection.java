package io.sqp4j.core.linalg.ordering;

import io.sqp4j.spi.support.Checkpoint;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Nested dissection (George, 1973) with multilevel separators (Karypis and Kumar, 1998). It only says which vertices
 * wait for which; minimum degree then orders each stage, and sees the separators around each small part.
 */
final class NestedDissection {
    /** The first few separators hold nearly all the work, and each further level costs as much to find. */
    private static final int MOST_LEVELS = 6;
    /** Minimum degree does as well on a part of this size. */
    private static final int SMALLEST_PART = 300;
    /** Coarsening stops at a graph this small, on which several starts are cheap. */
    private static final int COARSEST_SIZE = 100;
    /** It also stops when a level keeps this part of its vertices, as around the hub of a star. */
    private static final double STALLED_COARSENING = 0.9;

    private static final int STARTS = 5;
    /** A fixed seed, so that a pattern always gets the same order. */
    private static final long SEED = 1;

    private final int largestSeparator;
    private final WorkMeter meter;
    private final SplittableRandom random = new SplittableRandom(SEED);
    private final int[] stage;
    private final int[] scratch;

    private NestedDissection(int size, int largestSeparator, WorkMeter meter) {
        this.largestSeparator = largestSeparator;
        this.meter = meter;
        stage = new int[size];
        scratch = new int[size];
    }

    /**
     * Returns each vertex's stage: zero inside the parts, and higher for a separator than for all that it parts. A part
     * stays whole if it has no separator within the given size.
     */
    static int[] stages(Graph graph, int largestSeparator, WorkMeter meter) {
        var dissection = new NestedDissection(graph.size, largestSeparator, meter);
        dissection.dissect(graph, Forest.identity(graph.size), MOST_LEVELS);
        return dissection.stage;
    }

    private void dissect(Graph whole, int[] vertices, int levelsLeft) {
        if (levelsLeft == 0 || vertices.length < SMALLEST_PART) {
            return;
        }
        Checkpoint.reach();
        byte[] side = separate(whole.induced(vertices, scratch)).side;
        int[] separator = onSide(vertices, side, Separator.BETWEEN);
        if (separator.length > largestSeparator) {
            return;
        }
        for (int vertex : separator) {
            stage[vertex] = levelsLeft;
        }
        dissect(whole, onSide(vertices, side, 0), levelsLeft - 1);
        dissect(whole, onSide(vertices, side, 1), levelsLeft - 1);
    }

    private static int[] onSide(int[] vertices, byte[] side, int wanted) {
        int[] found = new int[vertices.length];
        int count = 0;
        for (int i = 0; i < vertices.length; i++) {
            if (side[i] == wanted) {
                found[count++] = vertices[i];
            }
        }
        return Arrays.copyOf(found, count);
    }

    /** Coarsening blurs the diagonal cuts that are best on a regular mesh, and growing from a corner finds them. */
    private Separator separate(Graph graph) {
        WeightedGraph finest = WeightedGraph.unweighted(graph);
        Separator multilevel = separateInLevels(finest);
        Separator grown = Separator.grownFrom(graph.farthestFrom(0), finest, meter);
        return grown.cost() < multilevel.cost() ? grown : multilevel;
    }

    private Separator separateInLevels(WeightedGraph finest) {
        List<WeightedGraph> finer = new ArrayList<>();
        WeightedGraph level = finest;
        int heaviest = 2 * finest.totalWeight / COARSEST_SIZE;
        boolean stalled = false;
        while (level.graph.size > COARSEST_SIZE && !stalled) {
            Checkpoint.reach();
            WeightedGraph coarser = level.coarsen(heaviest, random, meter);
            stalled = coarser.graph.size > STALLED_COARSENING * level.graph.size;
            finer.add(level);
            level = coarser;
        }
        Separator best = Separator.grownFrom(0, level, meter);
        for (int start = 1; start < STARTS; start++) {
            Separator other = Separator.grownFrom(random.nextInt(level.graph.size), level, meter);
            best = other.cost() < best.cost() ? other : best;
        }
        while (!finer.isEmpty()) {
            best = best.refinedOn(finer.remove(finer.size() - 1));
        }
        return best;
    }
}
