package io.sqp4j.core.step;

import io.sqp4j.core.qp.QuadraticProgram;

/** The radius of the box in which the local model is trusted, relative to max(1, |xⱼ|) in each variable. */
public final class TrustRadius {
    /** Wide, since one rejected step costs less than several cautious ones. */
    private static final double INITIAL = 10;

    private static final double SMALL = 0.1;

    /** A smaller step does not change x. */
    private static final double LEAST = 1e-16;

    private static final double GROWTH = 2;

    private static final double AFTER_FAILURE = 0.1;
    private static final int GOOD_STEPS_TO_FORGET = 2;

    /** A step this near the radius may have been held back by it: an interior method stops a little short. */
    public static final double AT_BOUNDARY = 0.9;

    private double value = INITIAL;

    /** How many good steps it takes before the radius counts as a mere guess again. */
    private int firmness;

    public double value() {
        return value;
    }

    /** Returns whether a step has lately been too long. */
    public boolean isFirm() {
        return firmness > 0;
    }

    public void reset(boolean modelIsExact) {
        firmness = 0;
        value = modelIsExact ? QuadraticProgram.WIDE_OPEN : INITIAL;
    }

    /** Goes on from the radius of a solve that was cut short, unless that is wider. */
    public void inherit(double earlier) {
        if (earlier < value) {
            value = earlier;
            firmness = GOOD_STEPS_TO_FORGET;
        }
    }

    /** Starts small, so that steps follow the slopes instead of leaping. */
    public void startSmall() {
        value = SMALL;
        firmness = Integer.MAX_VALUE;
    }

    /** Grows if the radius is what limited a good step. */
    public void growPast(double stepSize) {
        firmness--;
        if (stepSize >= AT_BOUNDARY * value) {
            value = Math.min(QuadraticProgram.WIDE_OPEN, GROWTH * Math.max(value, stepSize));
        }
    }

    /** Shrinks to a fraction of a step. */
    public void shrink(double stepSize, double fraction) {
        value = Math.min(value, fraction * stepSize);
        firmness = Math.max(firmness, GOOD_STEPS_TO_FORGET);
    }

    /** Shrinks because the subproblem could not be solved. */
    public void shrinkAfterFailure() {
        shrink(Math.min(value, INITIAL), AFTER_FAILURE);
    }

    /** Returns whether a step within the radius can still change x. */
    public boolean hasRoom() {
        return value >= LEAST;
    }

    public void raiseTo(double least) {
        value = Math.max(value, least);
    }
}
