package io.sqp4j.core.run;

/**
 * Spaces out something that is costly or has failed. Each wait is in proportion to a count so far, of iterations or of work, so
 * that all the tries together cost a bounded part of that.
 */
public final class BackOff {
    private final double first;
    private final double growth;
    private final double leastWait;
    private double due;

    /** It is first due at some count, and after a postponement at growth × count + leastWait. */
    public BackOff(double first, double growth, double leastWait) {
        this.first = first;
        this.growth = growth;
        this.leastWait = leastWait;
        due = first;
    }

    public void reset() {
        due = first;
    }

    public boolean isDue(double count) {
        return count >= due;
    }

    public void postpone(double count) {
        due = growth * count + leastWait;
    }
}
