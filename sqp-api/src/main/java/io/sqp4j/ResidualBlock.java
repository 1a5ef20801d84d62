package io.sqp4j;

import java.util.Objects;

/**
 * How a vector r of residuals enters a fit: as one loss of the length √(rᵀΩr), for an information matrix Ω. That is the inverse of
 * the covariance of r. A robust loss then takes the whole vector for an outlier or none of it, as suits an edge of a pose graph or a
 * point in an image. Immutable, so one object can serve many vectors.
 */
public final class ResidualBlock {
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
     * Returns a block with a residual for each row of Ω. The matrix is singular if some direction was not measured. Factoring it
     * needs sqp-core.
     *
     * @throws InvalidProblemException unless it is square, finite, symmetric and positive semidefinite
     */
    public static ResidualBlock of(double[][] information, Loss loss) {
        return new ResidualBlock(information.length, InstalledEngine.get().rootOfInformation(information), loss);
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
}
