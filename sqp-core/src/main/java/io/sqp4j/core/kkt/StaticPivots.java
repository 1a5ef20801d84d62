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

    /** An audit costs about as much as ten factorisations, so the first waits for this many surpluses, and later ones grow rarer. */
    private static final int FIRST_AUDIT = 32;

    private static final int AUDIT_SPACING = 4;

    private final BackOff backOff = new BackOff();
    private boolean isHigh;
    private boolean hasJustFailed;
    private long surpluses;
    private long nextAudit = FIRST_AUDIT;

    void reset() {
        backOff.reset();
        surpluses = 0;
        nextAudit = FIRST_AUDIT;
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

    /**
     * Notes a surplus of negative pivots, and returns whether a search for pivots is to check it. Growth can feign one, and no
     * refinement shows that: the caller just shifts H, and crawls.
     */
    boolean isDueForAudit() {
        return ++surpluses >= nextAudit;
    }

    void noteAudit(boolean wasRight) {
        nextAudit = wasRight ? AUDIT_SPACING * surpluses : surpluses;
        if (!wasRight) {
            noteFailure();
        }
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
