package io.sqp4j.core.fit;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A basis Z of the directions that keep some variables and some linearised rows as they are, by Gauss-Jordan elimination.
 * Each direction moves one variable by its unit, and with it those that the rows determine.
 */
final class FreeDirections {
    /** An entry below this fraction of its row's largest is what elimination or differences leave of a zero. */
    private static final double NEGLIGIBLE = 1e-8;

    /** Z by rows: how each variable moves along each direction. */
    final double[][] basis;

    final int count;

    /** Takes the rows as dense vectors, which it overwrites. */
    FreeDirections(List<double[]> rows, boolean[] isHeld, double[] units) {
        int order = units.length;
        double[][] rowOf = new double[order][];
        List<Integer> basics = new ArrayList<>();
        for (double[] row : rows) {
            for (int j = 0; j < order; j++) {
                row[j] = isHeld[j] ? 0 : row[j] * units[j];
            }
            eliminate(row, rowOf, basics);
        }
        int[] leaders = IntStream.range(0, order)
                .filter(j -> !isHeld[j] && rowOf[j] == null)
                .toArray();
        count = leaders.length;
        basis = new double[order][count];
        for (int k = 0; k < count; k++) {
            basis[leaders[k]][k] = units[leaders[k]];
            for (int basic : basics) {
                double entry = rowOf[basic][leaders[k]];
                basis[basic][k] = Math.abs(entry) > NEGLIGIBLE ? -entry * units[basic] : 0;
            }
        }
    }

    private static void eliminate(double[] row, double[][] rowOf, List<Integer> basics) {
        double size = Vectors.maxAbs(row);
        for (int basic : basics) {
            Vectors.addScaled(-row[basic], rowOf[basic], row);
        }
        int pivot = 0;
        for (int j = 0; j < row.length; j++) {
            pivot = Math.abs(row[j]) > Math.abs(row[pivot]) ? j : pivot;
        }
        if (Vectors.maxAbs(row) > NEGLIGIBLE * size) {
            Vectors.scale(1 / row[pivot], row);
            for (int basic : basics) {
                Vectors.addScaled(-rowOf[basic][pivot], row, rowOf[basic]);
            }
            rowOf[pivot] = row;
            basics.add(pivot);
        }
    }

    /** Returns ZᵀAZ, given the lower triangle of A. */
    double[][] reduce(SparseRows lower) {
        double[][] half = new double[basis.length][count];
        for (int i = 0; i < basis.length; i++) {
            for (int k = lower.rowStart[i]; k < lower.rowStart[i + 1]; k++) {
                int j = lower.column[k];
                Vectors.addScaled(lower.values[k], basis[j], half[i]);
                if (j != i) {
                    Vectors.addScaled(lower.values[k], basis[i], half[j]);
                }
            }
        }
        return product(transposed(basis, count), half, count);
    }

    /** Returns ZCZᵀ for a symmetric C. */
    double[][] expand(double[][] reduced) {
        return product(basis, transposed(product(basis, reduced, count), count), basis.length);
    }

    /** Multiplies matrices, given the second's number of columns. Zeros in the first cost nothing. */
    static double[][] product(double[][] left, double[][] right, int columns) {
        double[][] result = new double[left.length][columns];
        for (int i = 0; i < left.length; i++) {
            for (int k = 0; k < right.length; k++) {
                if (left[i][k] != 0) {
                    Vectors.addScaled(left[i][k], right[k], result[i]);
                }
            }
        }
        return result;
    }

    private static double[][] transposed(double[][] matrix, int columns) {
        double[][] result = new double[columns][matrix.length];
        for (int i = 0; i < matrix.length; i++) {
            for (int j = 0; j < columns; j++) {
                result[j][i] = matrix[i][j];
            }
        }
        return result;
    }
}
