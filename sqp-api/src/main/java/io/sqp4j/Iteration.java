package io.sqp4j;

import java.util.Optional;

/**
 * The solver's state after an iteration. It is a view, valid only during {@link Listener#onIteration}.
 *
 * <p>Only SQP4J implements this interface, and later releases add to it.
 */
public interface Iteration {
    /** Returns the iteration's number; 0 is the start point. */
    int number();

    /** Returns f at the current point. */
    double objective();

    /** Returns the current {@link Result#infeasibility()}. */
    double infeasibility();

    /** Returns the larger of the current {@link Result#stationarity()} and {@link Result#complementarity()}. */
    double optimality();

    /** Returns the largest change of a variable in the step that was tried. */
    double stepSize();

    /** Returns the trust radius for the next step, or +∞ if the method has none. */
    double trustRadius();

    /** Returns whether the step was taken. */
    boolean accepted();

    /** Returns whether the step sought feasibility alone. */
    boolean restoring();

    /** Returns a copy of the current point. */
    double[] point();

    /**
     * Returns the state of the search, if the problem has {@link Decision}s. An iteration is then a batch of nodes, and its
     * point the best so far; until there is one, the objective is NaN.
     */
    default Optional<TreeSearch> treeSearch() {
        return Optional.empty();
    }
}
