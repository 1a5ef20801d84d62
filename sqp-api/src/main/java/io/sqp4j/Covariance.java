package io.sqp4j;

/**
 * The uncertainty of a fit's variables, from the residuals' Jacobian J at the solution. Immutable; {@code toString()}
 * is a table of the estimates and their standard errors.
 *
 * <p>For squares it is s² (JᵀWJ)⁻¹, where s² is the {@link #residualVariance()}, so only the ratios of the weights
 * matter. For a robust loss it is Huber's sandwich estimate, in which the inliers' scatter is pooled and each outlier
 * adds its own pull. Active bounds, constraints and their kinks count as equalities. An entry that does not exist is NaN;
 * {@link #standing} and {@link #message()} say why.
 *
 * <p>It holds sparse factors, and each variable or function that is asked about costs one solve with them.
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
        NOT_IDENTIFIABLE,
        /** The theory behind a standard error does not hold here, so it is NaN. {@link #message()} says why. */
        UNRELIABLE
    }

    /**
     * Computes the covariance at a solution. Call it before changing the problem's data or bounds.
     *
     * @param problem a {@link LeastSquaresProblem}, or a problem of sqp-model whose objective is a sum of squares
     * @throws InvalidProblemException if it is neither, or the factors do not fit in the heap
     * @throws IllegalArgumentException if the result is no solution of the problem as it now is
     */
    static Covariance of(Problem problem, Result result) {
        return InstalledEngine.get().covariance(problem, result);
    }

    /**
     * Computes the covariance of maximum-likelihood estimates, which is the inverse of the Lagrangian's Hessian along the active
     * constraints. It has no residuals, so {@link #degreesOfFreedom()} is 0 and {@link #residualVariance()} NaN.
     *
     * @param problem one that maximises a log-likelihood, or minimises its negative, with no factor such as 2 or 1/n
     * @throws InvalidProblemException if it is a {@link LeastSquaresProblem}, or the factors do not fit in the heap
     * @throws IllegalArgumentException if the result is no solution of the problem as it now is
     */
    static Covariance ofLikelihood(Problem problem, Result result) {
        return InstalledEngine.get().likelihoodCovariance(problem, result);
    }

    /** Returns the covariance of two variables. */
    double get(int first, int second);

    /** Returns a copy of the whole matrix. */
    double[][] matrix();

    /** Returns the square root of a variable's variance. */
    double standardError(int variable);

    /**
     * Returns the standard error of a function of the variables by the delta method, given its gradient at the solution. It is
     * finite if the data determine the function, even where they do not determine its variables. Variables on a bound count as
     * fixed, and if there are no others it is NaN.
     *
     * @throws IllegalArgumentException unless the gradient has one entry for each variable
     */
    double standardErrorOf(double[] gradient);

    /**
     * Returns how many standard errors a confidence interval reaches to each side. That is the quantile of Student's t if the
     * scatter is estimated from the residuals, and otherwise that of the normal distribution.
     *
     * @param level the probability that the interval covers the true value, such as 0.95
     * @throws IllegalArgumentException unless it lies strictly between 0 and 1
     */
    double coverageFactor(double level);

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
