package io.sqp4j.core.kkt;

/** Spaces out the tries of a short cut that fails: each failure doubles the wait, so that failures cost a bounded part of the work. */
final class BackOff {
    private static final int LONGEST_WAIT = 1 << 20;

    private int wait;
    private int remaining;

    void reset() {
        wait = 0;
        remaining = 0;
    }

    boolean isDue() {
        return remaining == 0;
    }

    void noteFailure() {
        wait = Math.min(LONGEST_WAIT, Math.max(2, 2 * wait));
        remaining = wait;
    }

    /** Notes a turn on which the short cut was not taken. */
    void noteSkip() {
        remaining = Math.max(0, remaining - 1);
    }
}
