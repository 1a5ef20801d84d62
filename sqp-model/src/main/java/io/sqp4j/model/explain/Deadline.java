package io.sqp4j.model.explain;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Status;
import io.sqp4j.spi.support.Checkpoint;
import java.util.function.Supplier;

/** The time limit that all the work of one explanation shares, and its interruption. */
public final class Deadline {
    /** Ends the work between solves, such as the making of the next problem. */
    public static final class Reached extends RuntimeException {
        private static final long serialVersionUID = 1;

        public final Status status;

        private Reached(Status status) {
            super(inWords(status), null, false, false);
            this.status = status;
        }
    }

    private final long began = System.nanoTime();
    private final Thread caller = Thread.currentThread();
    private final double seconds;

    public Deadline(Options options) {
        seconds = options.get(Option.TIME_LIMIT);
    }

    /** Spells the time limit or the interruption. */
    public static String inWords(Status stop) {
        return stop == Status.TIME_LIMIT ? "The time limit was reached." : "The thread was interrupted.";
    }

    /** Does some work, whose checkpoints throw {@link Reached}. */
    public <T> T bound(Supplier<T> work) {
        return Checkpoint.during(this::check, work);
    }

    double secondsLeft() {
        return seconds - (System.nanoTime() - began) / 1e9;
    }

    void check() {
        if (caller.isInterrupted() || secondsLeft() <= 0) {
            throw new Reached(caller.isInterrupted() ? Status.CANCELLED : Status.TIME_LIMIT);
        }
    }
}
