package io.sqp4j.core.linalg.dense;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.spi.DenseFactorization;
import org.jspecify.annotations.Nullable;

/** A factorisation on a device that takes H and J as they are, so that the host neither transposes nor multiplies them. */
public interface KktDevice extends DenseFactorization {
    /**
     * Assembles S [H Jᵀ; J 0] S + diag(added), with each unknown at its position; -1 leaves it out. With weights, it
     * subtracts A Aᵀ from the rows' block, where A = S J diag(weights). The next {@link #factor} takes this matrix,
     * and its array only as workspace.
     */
    void assemble(
            SparseRows hessianLower,
            SparseRows jacobian,
            int[] position,
            double[] scale,
            double[] added,
            double @Nullable [] weights);

    /** Solves [I Aᵀ; A M] [x; y] = [x; y] in place, where M is the matrix before A Aᵀ was subtracted. A failure leaves x alone. */
    void solve(double[] x, double[] y);
}
