package io.sqp4j.spi.support;

/** The structure of an objective that is a constant plus Σᵢ ρ(rᵢ(x)), or if it is maximised, minus that sum. */
public interface SumOfSquares {
    /** The factor on each residual's outer product. Both are 2 for a square. */
    enum Weighting {
        /** ρ′(r) / r, which is positive for every loss: iteratively reweighted least squares. */
        REWEIGHTED,
        /** ρ″(r). */
        CURVATURE
    }

    /** Returns the number of residuals, without those that are known to have no weight. */
    int residualCount();

    /** Returns whether the problem states its residuals, so that they were not merely recognised. */
    boolean isDeclared();

    /** Returns whether any loss is not the square. */
    boolean isRobust();

    /** Returns the objective's value where all residuals are zero. */
    double constant();

    /** Writes Σᵢ factorᵢ ∇rᵢ ∇rᵢᵀ, with the objective's sign, in the layout of the problem's Hessian. */
    void normalMatrix(double[] x, Weighting weighting, double[] values);
}
