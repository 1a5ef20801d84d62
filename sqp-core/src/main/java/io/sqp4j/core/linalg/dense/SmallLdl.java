package io.sqp4j.core.linalg.dense;

import io.sqp4j.core.linalg.matrix.Vectors;

/**
 * Bunch-Kaufman LDLᵀ, in place and one column at a time, for matrices that fit the first-level cache. It skips zero
 * multipliers, of which KKT matrices have many. Bunch and Kaufman 1977, algorithm A.
 */
public final class SmallLdl implements WholeLdl {
    /** Workspace for two columns. */
    private double[] saved = {};

    SmallLdl() {}

    @Override
    public void factor(double[] matrix, int order, Pivots pivots) {
        if (saved.length < 2 * order) {
            saved = new double[4 * order];
        }
        int k = 0;
        while (k < order - 1) {
            if (choosePivot(matrix, order, pivots, k)) {
                eliminatePair(matrix, order, pivots, k, saved);
                k += 2;
            } else {
                eliminateSingle(matrix, order, pivots, k);
                k++;
            }
        }
        if (k < order) {
            pivots.addSingle(k, matrix[k + k * order]);
        }
    }

    /** Moves the next pivot to row k, and tells whether it is a 2 × 2 block. */
    private static boolean choosePivot(double[] matrix, int order, Pivots pivots, int k) {
        int column = k * order;
        int row = Pivots.largestAt(matrix, column, k + 1, order);
        double diagonal = Math.abs(matrix[column + k]);
        double largest = Math.abs(matrix[column + row]);
        if (pivots.needsNoSearch(k, diagonal, row, largest)) {
            return false;
        }
        double rowLargest = largestOffDiagonal(matrix, order, k, row);
        if (Pivots.isSafeAfterSearch(diagonal, largest, rowLargest)) {
            return false;
        }
        boolean pair = Math.abs(matrix[row + row * order]) < Pivots.ALPHA * rowLargest;
        int target = pair ? k + 1 : k;
        if (target != row) {
            pivots.exchange(target, row);
            exchange(matrix, order, 0, order, target, row);
        }
        return pair;
    }

    private static double largestOffDiagonal(double[] matrix, int order, int k, int row) {
        double largest = 0;
        for (int j = k; j < order; j++) {
            double size = Math.abs(matrix[j < row ? row + j * order : j + row * order]);
            if (size > largest && j != row) {
                largest = size;
            }
        }
        return largest;
    }

    /** Exchanges rows and columns {@code first < second} of a lower triangle, in the square from {@code from} to {@code end - 1}. */
    public static void exchange(double[] matrix, int order, int from, int end, int first, int second) {
        for (int j = from; j < first; j++) {
            Vectors.swap(matrix, first + j * order, second + j * order);
        }
        Vectors.swap(matrix, first + first * order, second + second * order);
        for (int j = first + 1; j < second; j++) {
            Vectors.swap(matrix, j + first * order, second + j * order);
        }
        for (int i = second + 1; i < end; i++) {
            Vectors.swap(matrix, i + first * order, i + second * order);
        }
    }

    private static void eliminateSingle(double[] matrix, int order, Pivots pivots, int k) {
        int column = k * order;
        double inverse = pivots.addSingle(k, matrix[column + k]);
        double[] mass = pivots.mass;
        for (int j = k + 1; j < order; j++) {
            double entry = matrix[column + j];
            if (entry != 0) {
                double multiplier = entry * inverse;
                int target = j * order;
                for (int i = j; i < order; i++) {
                    matrix[target + i] -= multiplier * matrix[column + i];
                }
                matrix[column + j] = multiplier;
                mass[j] += Math.abs(multiplier * entry);
            }
        }
    }

    private static void eliminatePair(double[] matrix, int order, Pivots pivots, int k, double[] saved) {
        int first = k * order;
        int second = first + order;
        pivots.addPair(k, matrix[first + k], matrix[first + k + 1], matrix[second + k + 1]);
        matrix[first + k + 1] = 0;
        pivots.dividePair(k, order, matrix, first, saved, 0);
        for (int j = k + 2; j < order; j++) {
            double p = saved[j];
            double q = saved[order + j];
            if (p != 0 || q != 0) {
                int target = j * order;
                for (int i = j; i < order; i++) {
                    matrix[target + i] -= p * matrix[first + i] + q * matrix[second + i];
                }
            }
            matrix[first + j] = p;
            matrix[second + j] = q;
        }
    }
}
