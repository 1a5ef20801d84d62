package io.sqp4j.core.method;

import io.sqp4j.core.run.Streak;

/**
 * The damping of Levenberg-Marquardt steps towards feasibility. It is relative to the sum of squares, so that it vanishes at a
 * solution (Yamashita and Fukushima, 2001).
 */
public final class Damping {
    /** The first damping, for a unit radius: light, so that the first step is nearly Gauss-Newton's. */
    private static final double FIRST = 1e-2;

    /** The damping falls by this factor after a step that keeps the good part of its prediction, and grows below the poor. */
    public static final double RATE = 5;

    public static final double GOOD_RATIO = 0.5;
    private static final double POOR_RATIO = 0.25;

    /** A ratio this near to 1 shows constraints that act as if linear, and next to no damping is needed. */
    private static final double AS_IF_LINEAR = 1e-3;

    private static final double LINEAR_FALL = 100;

    /** Without second derivatives a positive minimum is approached slowly, so ten steps that remove under 1% are the end. */
    private static final double SLOW_FRACTION = 1e-2;

    private static final int MOST_SLOW_STEPS = 10;

    /** A step that gains this many times as much as any before it is not slow. */
    private static final double GROWING_GAIN = 1.2;

    private final Streak slowSteps = new Streak(MOST_SLOW_STEPS);
    private double relative;
    private double largestGain;

    public void begin(double radius) {
        relative = FIRST / Math.min(1, radius * radius);
        largestGain = 0;
        slowSteps.reset();
    }

    /** Returns the damping at a sum of squares. */
    public double at(double sum) {
        return relative * sum;
    }

    public boolean hasSlowedDown() {
        return slowSteps.isTooLong();
    }

    /** Notes a rejected step, and raises the damping by at least a factor. */
    public void reject(double factor) {
        relative *= Math.max(RATE, factor);
        slowSteps.note(true);
    }

    /** Notes a step that has taken a gain off a sum, at some ratio to its prediction. Returns whether the damping has fallen. */
    public boolean accept(double ratio, double gain, double sum) {
        // From a start that is far too small, the gains begin tiny but grow as the damping falls.
        boolean isFast = gain > SLOW_FRACTION * sum;
        if (isFast || !(gain > GROWING_GAIN * largestGain)) {
            slowSteps.note(!isFast);
        }
        largestGain = isFast ? Double.POSITIVE_INFINITY : Math.max(largestGain, gain);
        relative *= Math.abs(ratio - 1) < AS_IF_LINEAR
                ? 1 / LINEAR_FALL
                : ratio >= GOOD_RATIO ? 1 / RATE : ratio > POOR_RATIO ? 1 : RATE;
        return ratio >= GOOD_RATIO;
    }
}
