package io.sqp4j.core.run;

/** Counts the steps in a row that show some lack of progress. */
public final class Streak {
    private final int limit;
    private int length;

    public Streak(int limit) {
        this.limit = limit;
    }

    /** Adds a step to the streak if it shows that lack, and otherwise ends the streak. Returns {@link #isTooLong}. */
    public boolean note(boolean goesOn) {
        length = goesOn ? length + 1 : 0;
        return isTooLong();
    }

    public boolean isTooLong() {
        return length >= limit;
    }

    public int length() {
        return length;
    }

    public void reset() {
        length = 0;
    }
}
