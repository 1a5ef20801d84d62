package io.sqp4j;

import java.util.Arrays;
import java.util.Objects;

/**
 * How a vector r of residuals enters a fit: as one loss of the length √(rᵀΩr), for an information matrix Ω. That is the inverse of
 * the covariance of r. A robust loss then takes the whole vector for an outlier or none of it, as suits an edge of a pose graph or a
 * point in an image. Immutable, so one object can serve many vectors.
 */
public final class ResidualBlock {
    /** The relative error of a matrix that was computed as an inverse, or printed with nine digits. */
    private static final double ROUND_OFF = 1e-8;

    /** That of a pivot, after a few operations for each row. */
    private static final double PIVOT_ROUND_OFF = 1e-14;

    private final int size;
    private final Loss loss;

    /** The rows of U, one after the other; empty for the identity. */
    private final double[] root;

    private ResidualBlock(int size, double[] root, Loss loss) {
        if (size < 1) {
            throw new InvalidProblemException("a residual block has the size " + size + "; it must be at least 1");
        }
        this.size = size;
        this.root = root;
        this.loss = Objects.requireNonNull(loss, "loss");
    }

    /** Returns a block of so many residuals, for which Ω is the identity. */
    public static ResidualBlock of(int size, Loss loss) {
        return new ResidualBlock(size, new double[0], loss);
    }

    /**
     * Returns a block with a residual for each row of Ω. The matrix is singular if some direction was not measured.
     *
     * @throws InvalidProblemException unless it is square, finite, symmetric and positive semidefinite
     */
    public static ResidualBlock of(double[][] information, Loss loss) {
        check(information);
        return new ResidualBlock(information.length, factor(information), loss);
    }

    /** Returns the number of residuals. */
    public int size() {
        return size;
    }

    /** Returns the loss. */
    public Loss loss() {
        return loss;
    }

    /**
     * Returns an entry of the square root of the information: the U with UᵀU = Ω, so that Ur has the covariance I. It has a row of
     * zeros for each direction that was not measured.
     */
    public double root(int row, int column) {
        int entry = Objects.checkIndex(row, size) * size + Objects.checkIndex(column, size);
        return root.length > 0 ? root[entry] : row == column ? 1 : 0;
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
