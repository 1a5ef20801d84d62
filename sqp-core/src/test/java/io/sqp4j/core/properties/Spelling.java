package io.sqp4j.core.properties;

import io.sqp4j.Problem;

/** The ways to write one problem down. In each, its own variables and rows come first. */
enum Spelling {
    /** With abs, max and norm, and each square written out. */
    EXPRESSIONS,
    /** Each kink is a new variable, with rows that hold it above the kink. */
    KINKS_AS_ROWS,
    NORM_SQUARED,
    /** The objective's squares go through {@code minimizeSquares}. */
    DECLARED_SQUARES,
    CALLBACKS_WITH_HESSIAN,
    CALLBACKS_WITH_GRADIENTS,
    CALLBACKS_ALONE,
    /** Residual callbacks with no derivatives, for an objective of squares alone. */
    RESIDUALS_ALONE;

    Problem write(Planted problem, Frame frame) {
        return switch (this) {
            case EXPRESSIONS, KINKS_AS_ROWS, NORM_SQUARED, DECLARED_SQUARES ->
                AsExpressions.write(problem, frame, this);
            default -> new AsCallbacks(problem, frame).write(this);
        };
    }
}
