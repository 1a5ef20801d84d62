package io.sqp4j.discrete.nlp;

import io.sqp4j.Status;
import io.sqp4j.spi.support.Checkpoint;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;

/** What ends a search from outside: the clock, an interruption of the calling thread, and a flag. Any thread may ask. */
public final class Limits {
    private final long began = System.nanoTime();
    private final Thread caller = Thread.currentThread();
    private final double seconds;
    private final AtomicBoolean cancelled;
    private volatile boolean isAbandoned;

    /** Ends the preparing of a search, or of one of its trees. */
    public static final class Reached extends RuntimeException {
        private static final long serialVersionUID = 1;

        private Reached() {
            super(null, null, false, false);
        }
    }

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

    /** Returns the status of a search that must stop. */
    public Status status() {
        return isCancelled() ? Status.CANCELLED : Status.TIME_LIMIT;
    }

    /** Makes something that is of no use unless it is whole. Its checkpoints throw {@link Reached}. */
    public <T> T prepare(Supplier<T> maker) {
        return Checkpoint.during(
                () -> {
                    if (mustStop()) {
                        throw new Reached();
                    }
                },
                maker);
    }

    public boolean mustStop() {
        return isCancelled() || secondsLeft() <= 0;
    }
}
