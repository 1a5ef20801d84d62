package io.sqp4j.model.explain;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Linear members that conflict are irreducible if their gradients have just one dependence, in which all take part (Gleeson and
 * Ryan, 1990). Without any one of them the rest are independent, and so can all hold with equality.
 */
final class Circuit {
    /** The test is dense. Beyond this many entries, a solve for each member has to do. */
    private static final long MOST_ENTRIES = 1_000_000;

    /** Terms that cancel to this fraction are taken for 0. */
    private static final double CANCELLED = 1e-11;

    /** Terms that leave this fraction are surely not 0. Between the two, the test gives no answer. */
    private static final double SIGNIFICANT = 1e-6;

    private Circuit() {}

    /** The limits are those of the members with their definitions, and the slopes are the Jacobian. */
    static boolean isFormedBy(List<Integer> members, Limits limits, Incidence incidence, double[] slopes) {
        int variables = limits.variables;
        int[] rows = IntStream.range(0, limits.rows)
                .filter(row -> limits.binds(variables + row))
                .toArray();
        BitSet items = new BitSet();
        members.forEach(side -> items.set(side / 2));
        if (items.cardinality() < members.size() || (long) rows.length * (variables + rows.length) > MOST_ENTRIES) {
            return false;
        }
        // Each row has unit size, and is followed by its combination of the original rows.
        double[][] matrix = new double[rows.length][variables + rows.length];
        double[] sizes = new double[variables];
        for (int k = 0; k < rows.length; k++) {
            for (int entry : incidence.entriesOf(rows[k])) {
                matrix[k][incidence.column(entry)] += slopes[entry];
            }
            double size = Arrays.stream(matrix[k]).map(Math::abs).max().orElse(0);
            for (int j = 0; j < variables && size > 0; j++) {
                matrix[k][j] /= size;
                sizes[j] = Math.max(sizes[j], Math.abs(matrix[k][j]));
            }
            matrix[k][variables + k] = 1;
        }
        double[] dependence = onlyDependence(matrix, sizes, items);
        if (dependence == null) {
            return false;
        }
        double largest = Arrays.stream(dependence, variables, dependence.length)
                .map(Math::abs)
                .max()
                .orElse(0);
        return items.stream()
                .allMatch(item -> item < variables
                        ? Math.abs(dependence[item]) > SIGNIFICANT * largest * sizes[item]
                        : Math.abs(dependence[variables + Arrays.binarySearch(rows, item - variables)])
                                > SIGNIFICANT * largest);
    }

    /**
     * Eliminates the columns that no member bounds, and returns the one row that vanishes there, or null unless there is just one. Its
     * other entries are the multipliers of the bounds and of the rows.
     */
    private static double @Nullable [] onlyDependence(double[][] matrix, double[] sizes, BitSet bounded) {
        double[] dependence = null;
        for (int k = 0; k < matrix.length; k++) {
            double[] row = matrix[k];
            int pivot = -1;
            double largest = 0;
            for (int j = bounded.nextClearBit(0); j < sizes.length; j = bounded.nextClearBit(j + 1)) {
                if (Math.abs(row[j]) > largest * sizes[j]) {
                    largest = Math.abs(row[j]) / sizes[j];
                    pivot = j;
                }
            }
            if (largest < SIGNIFICANT) {
                if (largest > CANCELLED || dependence != null) {
                    return null;
                }
                dependence = row;
                continue;
            }
            for (int later = k + 1; later < matrix.length; later++) {
                double factor = matrix[later][pivot] / row[pivot];
                for (int j = 0; factor != 0 && j < row.length; j++) {
                    matrix[later][j] -= factor * row[j];
                }
            }
        }
        return dependence;
    }
}
