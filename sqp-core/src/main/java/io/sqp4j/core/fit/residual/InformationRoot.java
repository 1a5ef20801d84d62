package io.sqp4j.core.fit.residual;

import io.sqp4j.InvalidProblemException;
import java.util.Arrays;

/** The square root of a residual block's information matrix, which may be singular. */
public final class InformationRoot {
    /** The relative error of a matrix that was computed as an inverse, or printed with nine digits. */
    private static final double ROUND_OFF = 1e-8;

    /** That of a pivot, after a few operations for each row. */
    private static final double PIVOT_ROUND_OFF = 1e-14;

    private InformationRoot() {}

    /** Returns the rows of U, with UᵀU = Ω, one after the other. A row is 0 exactly if its diagonal entry is. */
    public static double[] of(double[][] information) {
        check(information);
        return factor(information);
    }

    private static void check(double[][] information) {
        for (int i = 0; i < information.length; i++) {
            if (information[i].length != information.length) {
                throw new InvalidProblemException("an information matrix has " + information.length + " rows, but row "
                        + i + " has " + information[i].length + " entries; it must be square");
            }
            for (int j = 0; j <= i; j++) {
                double difference = information[i][j] - information[j][i];
                if (!Double.isFinite(difference) || Math.abs(difference) > ROUND_OFF * sizeOf(information, i, j)) {
                    throw new InvalidProblemException(
                            "an information matrix has " + information[i][j] + " at (" + i + ", " + j + ")"
                                    + (i == j ? "" : " and " + information[j][i] + " at (" + j + ", " + i + ")")
                                    + "; it must be finite and symmetric");
                }
            }
        }
    }

    /** Cholesky's method. It takes the largest relative pivot first, since only that reveals a rank (Higham, 1990). */
    private static double[] factor(double[][] information) {
        int size = information.length;
        double[][] rest = Arrays.stream(information).map(double[]::clone).toArray(double[][]::new);
        double[] root = new double[size * size];
        for (int k = pivotOf(rest, information); k >= 0; k = pivotOf(rest, information)) {
            double length = Math.sqrt(rest[k][k]);
            for (int j = 0; j < size; j++) {
                root[k * size + j] = rest[k][j] / length;
            }
            for (int i = 0; i < size; i++) {
                for (int j = 0; j < size; j++) {
                    rest[i][j] = i == k || j == k ? 0 : rest[i][j] - root[k * size + i] * root[k * size + j];
                }
            }
        }
        for (int i = 0; i < size; i++) {
            for (int j = 0; j <= i; j++) {
                if (Math.abs(rest[i][j]) > ROUND_OFF * sizeOf(information, i, j)) {
                    throw new InvalidProblemException(
                            "an information matrix is not positive semidefinite, as shows in row " + i
                                    + "; it must be the inverse of a covariance");
                }
            }
        }
        return root;
    }

    /** Returns -1 if only round-off is left. The first pivot that is nearly the best will do, which keeps the usual U triangular. */
    private static int pivotOf(double[][] rest, double[][] information) {
        int best = -1;
        double least = PIVOT_ROUND_OFF;
        for (int k = 0; k < rest.length; k++) {
            if (information[k][k] > 0 && rest[k][k] > least * information[k][k]) {
                best = k;
                least = 2 * rest[k][k] / information[k][k];
            }
        }
        return best;
    }

    private static double sizeOf(double[][] information, int i, int j) {
        return Math.sqrt(Math.abs(information[i][i])) * Math.sqrt(Math.abs(information[j][j]));
    }
}
