package io.sqp4j.spi.support;

import java.util.List;
import java.util.function.Predicate;

/** What a model's {@link SumOfSquares} adds for the questions that JᵀJ cannot answer. It is far slower than that. */
public interface ResidualGradients {
    /** A function's value and its slopes by some variables, which ascend. */
    @SuppressWarnings("ArrayRecordComponent") // Gradients are never compared.
    record Gradient(double value, int[] variables, double[] slopes) {}

    /** Takes the rows of the residuals' Jacobian. */
    interface Rows {
        /**
         * Takes a row with its factors in the objective's gradient, in its curvature, and in the gradient's variance.
         *
         * @param plain the curvature that the row would have as a square, or 0 if it is no datum of its own
         */
        void add(Gradient row, double slope, double curvature, double score, double plain);
    }

    /**
     * Lists the rows at a point. A residual that is a norm stands for the block of its entries.
     *
     * @return how many more data such blocks hold than {@link SumOfSquares#residualCount} says
     */
    int linearize(double[] x, Rows rows);

    /** Returns whether the model has abs, min, max or a norm. */
    boolean hasKinks();

    /** Returns whether some slopes may come from differences. */
    boolean isInexact();

    /**
     * Returns the functions that must stay zero for some active constraints to stay on the kinks that they are on.
     *
     * @param isZero judges whether a function is zero as far as the solve could tell
     */
    List<Gradient> kinks(double[] x, boolean[] isActive, Predicate<Gradient> isZero);
}
