package io.sqp4j.spi;

/**
 * Factors dense symmetric KKT matrices [H Jᵀ; J -D], with D diagonal and not negative, and solves with them.
 *
 * <p>Call {@link #factor}, then {@link #solve} any number of times, and repeat with other matrices of any order. One
 * thread at a time uses an instance, though not always the same thread. The caller does iterative refinement.
 */
public interface DenseFactorization extends AutoCloseable {
    /**
     * Factors a matrix. A singular matrix is no error: it has {@link #zeroEigenvalues()}.
     *
     * @param matrix the lower triangle by columns, entry (i, j) at {@code i + j * order}. The rest of the array is
     *     arbitrary. The factorisation may overwrite the array and keep it until the next call of this method.
     * @param order the number of rows
     * @param primalCount the order of H
     */
    void factor(double[] matrix, int order, int primalCount);

    /**
     * Takes a check for {@link #factor} and {@link #solve} to run every few milliseconds, on any thread, so that a time limit or an
     * interrupt can end them. What the check throws must reach the caller, and the next factorisation must work. A back
     * end that ignores the check is stopped only between factorisations.
     */
    default void setBudgetCheck(Runnable check) {}

    /** Returns how many eigenvalues of the last matrix are negative. */
    int negativeEigenvalues();

    /** Returns how many pivots of the last matrix were zero or not finite. If any were, do not solve. */
    int zeroEigenvalues();

    /** Overwrites the first {@code order} entries of a right-hand side with the solution. */
    void solve(double[] rightHandSide);

    /** Frees native and device memory. */
    @Override
    void close();
}
