package io.sqp4j.model.control;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The structure of a square system of equations, given by the unknowns that occur in each row. */
final class Incidence {
    private Incidence() {}

    /** Returns a row of its own for each unknown, by augmenting paths. With a -1 among them, the system is singular. */
    static int[] rowsOfUnknowns(BitSet[] rows) {
        int[] rowOf = new int[rows.length];
        Arrays.fill(rowOf, -1);
        for (int row = 0; row < rows.length; row++) {
            assign(row, rows, rowOf, new BitSet());
        }
        return rowOf;
    }

    /**
     * Returns the unknowns of each block of the block triangular form, so that a block needs only those before it. Row i
     * belongs to unknown i.
     */
    static List<int[]> blocks(BitSet[] rows) {
        BitSet[] needs = new BitSet[rows.length];
        for (int i = 0; i < rows.length; i++) {
            needs[i] = (BitSet) rows[i].clone();
            needs[i].set(i);
        }
        for (int via = 0; via < rows.length; via++) {
            for (BitSet need : needs) {
                if (need.get(via)) {
                    need.or(needs[via]);
                }
            }
        }
        // Unknowns that need each other need the same, and more than any block that they depend on.
        Map<BitSet, List<Integer>> blocks = new LinkedHashMap<>();
        IntStream.range(0, rows.length)
                .boxed()
                .sorted(Comparator.comparingInt(i -> needs[i].cardinality()))
                .forEach(i -> blocks.computeIfAbsent(needs[i], first -> new ArrayList<>())
                        .add(i));
        return blocks.values().stream()
                .map(block -> block.stream().mapToInt(Integer::intValue).toArray())
                .toList();
    }

    private static boolean assign(int row, BitSet[] rows, int[] rowOf, BitSet tried) {
        for (int j = rows[row].nextSetBit(0); j >= 0; j = rows[row].nextSetBit(j + 1)) {
            if (!tried.get(j)) {
                tried.set(j);
                if (rowOf[j] < 0 || assign(rowOf[j], rows, rowOf, tried)) {
                    rowOf[j] = row;
                    return true;
                }
            }
        }
        return false;
    }
}
