package io.sqp4j.core.linalg.dense;

/** A Bunch-Kaufman factorisation in one piece, for matrices so small that one call beats many. */
public interface WholeLdl {
    /** Leaves L below the diagonal of the matrix, and enters D and the interchanges in the pivots. */
    void factor(double[] matrix, int order, Pivots pivots);
}
