package io.sqp4j.core.linalg.supernodal;

import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.linalg.ordering.Forest;
import java.util.Arrays;

/**
 * Brings supernodes of one shape together. Most are so small that guessing their loops' lengths wrongly costs the processor more
 * than their arithmetic. Any order with children before parents has the same factor, so those of one height can be sorted freely.
 */
final class ShapeOrder {
    /** So many neighbours are sorted at a time, which keeps their entries in the cache. */
    private static final int WINDOW = 1024;

    /** Few supernodes are higher than this within a window, unless they form a chain. They keep their order. */
    private static final int HEIGHTS = 8;

    /** Longer loops hide their own end. */
    private static final int BOUNDARIES = 16;

    private static final int SHAPES = Supernodes.WIDEST * BOUNDARIES;

    private ShapeOrder() {}

    static int shapeOf(int width, int boundary) {
        return (width - 1) * BOUNDARIES + Math.min(boundary, BOUNDARIES - 1);
    }

    /** Changes the supernodes' places, each within its part. */
    static void apply(int[] parent, int[] shape, int[] partStart, int[] place) {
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
