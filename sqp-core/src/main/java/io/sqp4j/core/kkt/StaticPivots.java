package io.sqp4j.core.kkt;

/**
 * Decides whether the next factorisation takes its pivots in a fixed order, and what it raises tiny ones to. Too high a floor
 * spoils an ill-conditioned matrix, and too low a one brings growth. So after a failure the other floor gets a try, and after
 * both have failed the pivots are searched for, during a wait that doubles each time.
 */
final class StaticPivots {
    /** Near the root of the machine precision, a raised pivot's error and the growth that it brings are in balance. */
    private static final double HIGH_FLOOR = 1e-8;
    /** This one still leaves a few digits for refinement to build on, and suits fine meshes, so it has the first try. */
    private static final double LOW_FLOOR = 1e-11;

    private final BackOff backOff = new BackOff();
    private boolean isHigh;
    private boolean hasJustFailed;

    void reset() {
        backOff.reset();
        isHigh = false;
        hasJustFailed = false;
    }

    /** Returns the floor for one more factorisation, or zero if that is to search for its pivots. */
    double next() {
        if (!backOff.isDue()) {
            backOff.noteSkip();
            return 0;
        }
        return isHigh ? HIGH_FLOOR : LOW_FLOOR;
    }

    void noteSuccess() {
        hasJustFailed = false;
    }

    void noteFailure() {
        isHigh = !isHigh;
        if (hasJustFailed) {
            backOff.noteFailure();
        }
        hasJustFailed = !hasJustFailed;
    }
}
