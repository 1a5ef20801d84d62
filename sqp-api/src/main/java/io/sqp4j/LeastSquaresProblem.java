package io.sqp4j;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A problem that minimises Σᵢ loss(rᵢ(x) √wᵢ), under any bounds and constraints. The solver works from the residuals r,
 * and calls neither {@link #objective} nor {@link #gradient}. It calls {@link #hessian}, if that is supplied, only for
 * the constraints' curvature, with an objective weight of 0.
 *
 * <p>{@link ProblemBuilder#residuals} is the short form, from lambdas. {@link Covariance} gives standard errors.
 */
public interface LeastSquaresProblem extends Problem {
    /** Returns the length of r(x). */
    int residualCount();

    /** Writes r(x). The data behind it may change between solves. */
    void residuals(double[] x, double[] values);

    /** Returns r for many points at once, or null; see {@link #objectiveBatch()}. */
    default @Nullable BatchFunction residualBatch() {
        return null;
    }

    /** Returns whether {@link #residualJacobian} is implemented. If not, the solver takes differences of r. */
    default boolean hasResidualJacobian() {
        return false;
    }

    /**
     * Returns the entries (residual, variable) of r's Jacobian that can be nonzero, or null if it is dense. Without
     * {@link #residualJacobian}, a pattern still makes differences cheaper.
     */
    default @Nullable Sparsity residualJacobianPattern() {
        return null;
    }

    /**
     * Writes the Jacobian of r, without weights: one value for each entry of the pattern, or if dense, ∂rᵢ/∂xⱼ at
     * {@code i * n + j}. The array arrives filled with zeros.
     */
    default void residualJacobian(double[] x, double[] values) {
        throw new InvalidProblemException(
                "hasResidualJacobian() is true, but the problem does not override residualJacobian()");
    }

    /**
     * Writes w, which is 1/σ² for a residual of standard deviation σ. A weight of 0 leaves a residual out, whatever its
     * value. The array arrives filled with ones. Read at the start of every solve.
     */
    default void weights(double[] weights) {}

    /** Returns the loss. Read at the start of every solve. */
    default Loss loss() {
        return Loss.squared();
    }

    /** Returns the derivatives of the constraints that this problem implements; by default none. */
    @Override
    default Set<Derivative> derivatives() {
        return Set.of();
    }

    /** Returns the sum of the losses, which needs sqp-core. */
    @Override
    default double objective(double[] x) {
        return InstalledEngine.get().sumOfLosses(this, x);
    }
}
