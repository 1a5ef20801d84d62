package io.sqp4j.spi.support;

import java.util.List;
import java.util.function.Predicate;

/** What a model's {@link SumOfSquares} adds for the questions that JᵀJ cannot answer. It is far slower than that. */
public interface ResidualGradients {
    /** A function's value and its slopes by some variables, which ascend. */
    @SuppressWarnings("ArrayRecordComponent") // Gradients are never compared.
    record Gradient(double value, int[] variables, double[] slopes) {}

    /**
     * A term ρ of the objective. Its influence ψ is half its gradient by its weighted residuals, so a square has ψ = r and ψ′ = 1.
     *
     * @param copies how often the objective has it
     * @param size its number of data
     * @param pull ‖ψ‖²
     * @param along ψ′ in the direction of the residuals
     * @param across ψ′ in each other direction, which is the part of a square's pull that it keeps. By the rest it counts as an outlier
     */
    record Term(double copies, int size, double pull, double along, double across, boolean isSquare) {}

    /** Takes the rows of the residuals' Jacobian, and the terms that they belong to. */
    interface Rows {
        /** Takes a row with its factors in the objective's gradient, in its curvature, and in the outliers' part of the gradient's variance. */
        void add(Gradient row, double slope, double curvature, double score);

        void add(Term term);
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
