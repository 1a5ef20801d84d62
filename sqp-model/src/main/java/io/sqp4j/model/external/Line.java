package io.sqp4j.model.external;

import java.util.function.DoubleUnaryOperator;

/**
 * A function along one of its arguments, through a point.
 *
 * @param function the value at a setting of the argument; not finite where it is undefined
 * @param value the value at x
 */
record Line(DoubleUnaryOperator function, double x, double value) {
    /** Returns the nearest offset that can be added to x without rounding. */
    double exact(double offset) {
        return (x + offset) - x;
    }

    /** Returns the change of the value over an offset. */
    double rise(double offset) {
        return function.applyAsDouble(x + offset) - value;
    }

    Line movedBy(double offset) {
        return new Line(function, x + offset, function.applyAsDouble(x + offset));
    }
}
