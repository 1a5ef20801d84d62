package io.sqp4j.natives.jblas;

import io.sqp4j.core.linalg.dense.Pivots;
import io.sqp4j.core.linalg.dense.WholeLdl;
import io.sqp4j.core.linalg.matrix.Vectors;

/** Has a library factor a matrix, and reads the result into the form that our own factorisations leave. */
final class LapackLdl implements WholeLdl {
    private final Jblas lapack;
    private int[] interchanges = {};

    LapackLdl(Jblas lapack) {
        this.lapack = lapack;
    }

    @Override
    public void factor(double[] matrix, int order, Pivots pivots) {
        if (!isFinite(matrix, order)) {
            // The pivot searches of BLAS kernels do not define their result for NaN.
            pivots.zero = order;
            return;
        }
        if (interchanges.length < order) {
            interchanges = new int[2 * order];
        }
        lapack.dsytrf(matrix, order, interchanges);
        int k = 0;
        while (k < order) {
            // LAPACK counts from 1, marks a 2 × 2 block by a negative row, and leaves earlier columns unexchanged.
            boolean pair = interchanges[k] < 0;
            int last = pair ? k + 1 : k;
            int row = Math.abs(interchanges[k]) - 1;
            if (row != last) {
                pivots.exchange(last, row);
                for (int j = 0; j < k; j++) {
                    Vectors.swap(matrix, last + j * order, row + j * order);
                }
            }
            if (pair) {
                readPair(matrix, order, pivots, k);
            } else {
                readSingle(matrix, order, pivots, k);
            }
            k = last + 1;
        }
    }

    private static boolean isFinite(double[] matrix, int order) {
        for (int j = 0; j < order; j++) {
            for (int i = j; i < order; i++) {
                if (!Double.isFinite(matrix[i + j * order])) {
                    return false;
                }
            }
        }
        return true;
    }

    private static void readSingle(double[] matrix, int order, Pivots pivots, int k) {
        int column = k * order;
        double pivot = matrix[column + k];
        pivots.addSingle(k, pivot);
        for (int i = k + 1; i < order; i++) {
            pivots.mass[i] += Math.abs(matrix[column + i] * pivot * matrix[column + i]);
        }
    }

    private static void readPair(double[] matrix, int order, Pivots pivots, int k) {
        int first = k * order;
        int second = first + order;
        double a = matrix[first + k];
        double b = matrix[first + k + 1];
        double c = matrix[second + k + 1];
        pivots.addPair(k, a, b, c);
        matrix[first + k + 1] = 0;
        for (int i = k + 2; i < order; i++) {
            double p = matrix[first + i];
            double q = matrix[second + i];
            pivots.mass[i] += Pivots.pairMass(p, q, p * a + q * b, p * b + q * c);
        }
    }
}
