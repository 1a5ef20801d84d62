package io.sqp4j.core.linalg.supernodal;

import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.core.linalg.ordering.Forest;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ShapeOrderTest {
    @Test
    void leavesOfOneShapeComeTogether() {
        int narrow = Supernodes.shapeOf(1, 2);
        int wide = Supernodes.shapeOf(3, 2);
        int[] place = {0, 1, 2, 3, 4};

        Supernodes.sortByShape(
                new int[] {4, 4, 4, 4, Forest.NO_PARENT},
                new int[] {wide, narrow, wide, narrow, narrow},
                new int[] {0, 5},
                place);

        assertThat(place).containsExactly(2, 0, 3, 1, 4);
    }

    @Test
    void childrenStayBeforeTheirParentsAndInTheirParts() {
        var random = new Random(1);
        int count = 5000;
        int[] parent = IntStream.range(0, count)
                .map(node -> node + 1 + random.nextInt(node % 2 == 0 ? 3 : 2000))
                .map(above -> above < count ? above : Forest.NO_PARENT)
                .toArray();
        int[] shape = IntStream.range(0, count)
                .map(node -> Supernodes.shapeOf(1 + random.nextInt(4), random.nextInt(30)))
                .toArray();
        int[] place = IntStream.range(0, count).toArray();

        Supernodes.sortByShape(parent, shape, new int[] {0, 1500, count}, place);

        assertThat(place).doesNotHaveDuplicates();
        assertThat(IntStream.range(0, count))
                .allMatch(node -> parent[node] == Forest.NO_PARENT || place[node] < place[parent[node]])
                .allMatch(node -> (place[node] < 1500) == (node < 1500));
    }
}
