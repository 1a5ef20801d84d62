package io.sqp4j;

/**
 * Computes one of a problem's functions at many points in one call, as a GPU or a remote service does best. The solver uses it for
 * the samples of finite differences, and calls the ordinary function for single points. If the two give the same values, the
 * result has the same bits with or without it.
 */
@FunctionalInterface
public interface BatchFunction {
    /**
     * Writes the values at {@code points[k]} into {@code values[k]}, which arrives filled with zeros and has one entry for an
     * objective. It runs on the solving thread, and must neither change the points nor keep any array.
     *
     * <p>Write NaN for a point where the function is undefined. After an {@link EvaluationException} the points are evaluated by
     * the ordinary function. Any other exception ends the solve.
     */
    void evaluate(double[][] points, double[][] values);
}
