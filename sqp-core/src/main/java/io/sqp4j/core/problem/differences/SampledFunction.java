package io.sqp4j.core.problem.differences;

import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A function to difference. */
@FunctionalInterface
public interface SampledFunction {
    /** Writes the values at x, and returns whether they are all defined. */
    boolean evaluate(double[] x, double[] values);

    /**
     * Returns what to tell of the points that will probably be asked for next, in order, or null if that gains nothing. It may keep
     * and change them. An empty list has it forget them, as it must before the problem's data can change.
     */
    default @Nullable Consumer<List<double[]>> lookahead() {
        return null;
    }

    /** Returns a function with a {@link #lookahead()}. */
    static SampledFunction of(SampledFunction function, @Nullable Consumer<List<double[]>> lookahead) {
        return lookahead == null
                ? function
                : new SampledFunction() {
                    @Override
                    public boolean evaluate(double[] x, double[] values) {
                        return function.evaluate(x, values);
                    }

                    @Override
                    public Consumer<List<double[]>> lookahead() {
                        return lookahead;
                    }
                };
    }
}
