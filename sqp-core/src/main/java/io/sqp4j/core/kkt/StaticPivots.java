package io.sqp4j.core.kkt;

import io.sqp4j.core.run.BackOff;

/**
 * Decides whether the next factorisation takes its pivots in a fixed order, and what it raises tiny ones to. Too high a floor
 * spoils an ill-conditioned matrix, and too low a one brings growth. So after a failure the other floor gets a try, and after
 * both have failed the pivots are searched for, during a wait that doubles each time.
 */
final class StaticPivots {
    /** Near the root of the machine precision, a raised pivot's error and the growth that it brings are in balance. */
    private static final double HIGH_FLOOR = 1e-8;
    /** This one still leaves a few digits for refinement to build on, and suits fine meshes, so it has the first try. */
    static final double LOW_FLOOR = 1e-11;

    /** An audit costs about as much as ten factorisations, so the first waits for this many surpluses, and later ones grow rarer. */
    private final BackOff audits = new BackOff(32, 4, 0);

    private final BackOff tries = new BackOff(0, 2, 2);
    private long searches;
    private boolean isHigh;
    private boolean hasJustFailed;
    private long surpluses;

    void reset() {
        tries.reset();
        audits.reset();
        searches = 0;
        surpluses = 0;
        isHigh = false;
        hasJustFailed = false;
    }

    /** Returns the floor for one more factorisation, or zero if that is to search for its pivots. */
    double next() {
        if (!tries.isDue((double) searches)) {
            searches++;
            return 0;
        }
        return isHigh ? HIGH_FLOOR : LOW_FLOOR;
    }

    /**
     * Notes a surplus of negative pivots, and returns whether a search for pivots is to check it. Growth can feign one, and no
     * refinement shows that: the caller just shifts H, and crawls.
     */
    boolean isDueForAudit() {
        return audits.isDue((double) ++surpluses);
    }

    void noteAudit(boolean wasRight) {
        if (wasRight) {
            audits.postpone((double) surpluses);
        } else {
            noteFailure();
        }
    }

    void noteSuccess() {
        hasJustFailed = false;
    }

    void noteFailure() {
        isHigh = !isHigh;
        if (hasJustFailed) {
            tries.postpone((double) searches);
        }
        hasJustFailed = !hasJustFailed;
    }
}
