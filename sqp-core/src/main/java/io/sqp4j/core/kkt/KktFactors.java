package io.sqp4j.core.kkt;

import io.sqp4j.core.linalg.matrix.SparseRows;

/**
 * Assembles and factors S [H Jᵀ; J 0] S + diag(added) for one pattern of H and J. An unknown whose entry of S is zero
 * is left out. Call {@link #factor}, then {@link #solve} any number of times.
 */
interface KktFactors extends AutoCloseable {
    /**
     * Factors the matrix. The caller may then overwrite {@code added}, but not the rest.
     *
     * @return how many more negative eigenvalues it has than it has rows of J, or {@link #SINGULAR}. When there are
     *     more, the count may be low and the factors incomplete.
     */
    int factor(SparseRows hessianLower, SparseRows jacobian, double[] scale, double[] added);

    /** What {@link #factor} returns for a zero pivot. */
    int SINGULAR = Integer.MIN_VALUE;

    /** Overwrites a right-hand side with the solution. Entries that were left out must be zero, and stay so. */
    void solve(double[] rightHandSide);

    /** Pivots more carefully from now on; returns false if it cannot. */
    default boolean tightenPivoting() {
        return false;
    }

    /**
     * Lets the next factorisations be those of a nearby matrix, if that is quicker.
     *
     * @param leastPivot what a smaller pivot may be raised to; zero asks for exact factors
     */
    default void allowApproximation(double leastPivot) {}

    /** Returns whether the present factors are those of a nearby matrix. */
    default boolean isApproximate() {
        return false;
    }

    /** Forgets what earlier solves taught. */
    default void reset() {}

    /** Returns the name of the back end that does the dense work. */
    String backendName();

    @Override
    void close();
}
