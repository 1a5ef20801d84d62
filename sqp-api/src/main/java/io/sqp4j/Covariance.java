package io.sqp4j;

/**
 * The uncertainty of a fit's variables, from the residuals' Jacobian J at the solution. Immutable; {@code toString()}
 * is a table of the estimates and their standard errors.
 *
 * <p>For squares it is s² (JᵀWJ)⁻¹, where s² is the {@link #residualVariance()}, so only the ratios of the weights
 * matter. For a robust loss it is Huber's sandwich estimate. Active bounds and constraints count as equalities. An
 * entry that does not exist is NaN; {@link #standing} and {@link #message()} say why.
 *
 * <p>Only SQP4J implements this interface, and later releases add to it.
 */
public interface Covariance {
    /** What determines a variable. Later releases may add constants. */
    enum Standing {
        /** The data do, and it has a standard error. */
        ESTIMATED,
        /** It lies on a bound, where no standard error applies. Those of the others take it as fixed. */
        ON_BOUND,
        /** Equal bounds or the active constraints leave it no freedom, so its standard error is 0. */
        FIXED,
        /** It can change, alone or with others, without changing the fit. Its standard error is infinite. */
        NOT_IDENTIFIABLE
    }

    /**
     * Computes the covariance at a solution. Call it before changing the problem's data or bounds.
     *
     * @param problem a {@link LeastSquaresProblem}, or a problem of sqp-model whose objective is a sum of squares
     * @throws InvalidProblemException if it is neither, or has too many variables for a dense matrix
     * @throws IllegalArgumentException if the result is no solution of the problem as it now is
     */
    static Covariance of(Problem problem, Result result) {
        return InstalledEngine.get().covariance(problem, result);
    }

    /** Returns the covariance of two variables. */
    double get(int first, int second);

    /** Returns a copy of the whole matrix. */
    double[][] matrix();

    /** Returns the square root of a variable's variance. */
    double standardError(int variable);

    /** Returns the correlation of two variables. */
    double correlation(int first, int second);

    /** Returns what determines a variable. */
    Standing standing(int variable);

    /** Returns the number of residuals with a positive weight, less the number of independent quantities fitted. */
    int degreesOfFreedom();

    /** Returns the sum of the losses over the degrees of freedom, which is the reduced χ²; NaN if there are none. */
    double residualVariance();

    /**
     * Returns the covariance for weights that are known to be 1/σ². It is (JᵀWJ)⁻¹, whatever the scatter of the
     * residuals, and needs no degrees of freedom. With a robust loss, W includes the loss's curvature.
     */
    Covariance withAbsoluteWeights();

    /** Returns for people which variables have no standard error, and why. Its wording may change. */
    String message();
}
