package io.sqp4j.discrete.nlp;

import java.util.concurrent.atomic.AtomicBoolean;

/** What ends a search from outside: the clock, an interruption of the calling thread, and a flag. Any thread may ask. */
public final class Limits {
    private final long began = System.nanoTime();
    private final Thread caller = Thread.currentThread();
    private final double seconds;
    private final AtomicBoolean cancelled;
    private volatile boolean isAbandoned;

    public Limits(double seconds, AtomicBoolean cancelled) {
        this.seconds = seconds;
        this.cancelled = cancelled;
    }

    /** Ends the search as an interruption would. */
    public void abandon() {
        isAbandoned = true;
    }

    public long nanosSpent() {
        return System.nanoTime() - began;
    }

    public double secondsLeft() {
        return seconds - nanosSpent() / 1e9;
    }

    public boolean isCancelled() {
        return isAbandoned || cancelled.get() || caller.isInterrupted();
    }

    public boolean mustStop() {
        return isCancelled() || secondsLeft() <= 0;
    }
}
