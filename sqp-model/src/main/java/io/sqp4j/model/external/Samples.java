package io.sqp4j.model.external;

import java.util.HashMap;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;

/** A function of several values along one of its arguments. It keeps each sample, so that all values can be read from it. */
final class Samples {
    private final Map<Double, double[]> known = new HashMap<>();
    private final UnaryOperator<double[]> function;
    private final double[] moved;
    private final int argument;
    private final double x;
    private final double[] here;

    Samples(UnaryOperator<double[]> function, double[] at, int argument, double[] here) {
        this.function = function;
        this.argument = argument;
        this.here = here;
        moved = at.clone();
        x = at[argument];
    }

    /** Returns the line of one number that is made from the values. */
    Line line(ToDoubleFunction<double[]> number) {
        return new Line(setting -> number.applyAsDouble(at(setting)), x, number.applyAsDouble(here));
    }

    /** Returns one value's own stencil at the offsets of a blend's. If that is flat or undefined, it is so for all. */
    Stencil ofValue(int value, Stencil blended) {
        return blended.isFlat() || !blended.isDefined() ? blended : blended.along(line(values -> values[value]));
    }

    double[] at(double setting) {
        return known.computeIfAbsent(setting, absent -> {
            moved[argument] = setting;
            return function.apply(moved);
        });
    }
}
