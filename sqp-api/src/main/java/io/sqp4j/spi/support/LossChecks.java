package io.sqp4j.spi.support;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.Loss;

/** The only caller of a custom loss's curve during a solve. */
public final class LossChecks {
    private LossChecks() {}

    /** Evaluates the curve at a square that is in units of the scale, and refuses one that falls. */
    public static void evaluate(Loss custom, double square, double[] derivatives) {
        custom.curve().orElseThrow().evaluate(square, derivatives);
        if (derivatives[1] < 0) {
            throw new InvalidProblemException("a custom loss has the slope " + derivatives[1] + " at " + square
                    + "; it must not fall as a residual grows");
        }
    }
}
