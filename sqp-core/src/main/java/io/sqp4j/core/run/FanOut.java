package io.sqp4j.core.run;

import io.sqp4j.spi.support.Checkpoint;
import java.util.concurrent.Executor;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Does the pieces of a job side by side on a user's executor, under the caller's {@link Checkpoint}. The executor may refuse tasks,
 * drop them, or be busy with the caller itself, so the caller does pieces for as long as it starts none.
 */
public final class FanOut extends Checkpoint {
    /** How often the caller looks at its budget, and at whether the executor has started anything. */
    private static final long POLL_MILLIS = 5;

    private final int pieces;
    private final @Nullable Checkpoint ofCaller = current();

    /** What the check has thrown on the caller's thread. Others could miss an interrupt, since waiting clears its flag. */
    private volatile @Nullable RuntimeException stop;

    /** Whether a task has started, and so will see to all the pieces. */
    private volatile boolean hasHelp;

    /** Null once no piece is to begin, so that a task left in the executor's queue holds nothing of the problem. */
    private @Nullable IntConsumer job;

    private int next;
    private int running;
    private int failedPiece = Integer.MAX_VALUE;
    private @Nullable Throwable failure;

    private FanOut(int pieces, IntConsumer job) {
        this.pieces = pieces;
        this.job = job;
    }

    /**
     * Begins the pieces in rising order. None begins after one has thrown. Once all that
     * began have ended, it throws what the first of them in that order threw. No thread is interrupted, and the caller's flag is kept.
     */
    public static void run(Executor executor, int pieces, IntConsumer job) {
        if (pieces <= 1) {
            sideBySide(null, pieces, job);
        } else {
            FanOut work = new FanOut(pieces, job);
            work.submitTo(executor);
            work.await();
        }
    }

    private void submitTo(Executor executor) {
        try {
            for (int task = 0; task < pieces && !hasBegunAll(); task++) {
                executor.execute(this::doPieces);
            }
        } catch (RuntimeException | OutOfMemoryError refusal) {
            // The tasks that were accepted do the rest, or else the caller does.
        }
    }

    private void doPieces() {
        hasHelp = true;
        boolean goesOn = true;
        while (goesOn) {
            goesOn = doPiece();
        }
    }

    private void await() {
        while (pause()) {
            try {
                check();
            } catch (RuntimeException thrown) {
                stop = thrown;
            }
            boolean goesOn = true;
            while (goesOn) {
                goesOn = !hasHelp && doPiece();
            }
        }
        Throwable thrown = firstFailure();
        if (thrown != null) {
            FanOut.<RuntimeException>rethrow(thrown);
        }
    }

    /** Does the next piece, and returns whether there was one. */
    private boolean doPiece() {
        IntConsumer work;
        int piece;
        synchronized (this) {
            work = job;
            if (work == null) {
                return false;
            }
            piece = next++;
            running++;
            job = next < pieces ? job : null;
        }
        Checkpoint outer = enter();
        Throwable thrown = null;
        try {
            check();
            work.accept(piece);
        } catch (Throwable escaped) { // Other JVM languages throw checked exceptions unannounced.
            thrown = escaped;
        }
        leave(outer);
        end(piece, thrown);
        return true;
    }

    @Override
    public void check() {
        RuntimeException thrown = stop;
        if (thrown != null) {
            throw thrown;
        }
        if (ofCaller != null) {
            ofCaller.check();
        }
    }

    @Override
    public void countUserCall() {
        if (ofCaller != null) {
            ofCaller.countUserCall();
        }
    }

    private synchronized void end(int piece, @Nullable Throwable thrown) {
        if (thrown != null && piece < failedPiece) {
            failedPiece = piece;
            failure = thrown;
            job = null;
        }
        if (--running == 0 && job == null) {
            notifyAll();
        }
    }

    /** Waits a little, and returns whether there is still work. */
    @SuppressWarnings("WaitNotInLoop") // The caller loops, and checks its budget in between.
    private synchronized boolean pause() {
        boolean wasInterrupted = Thread.interrupted();
        try {
            if (job != null || running > 0) {
                wait(POLL_MILLIS);
            }
        } catch (InterruptedException interruption) {
            wasInterrupted = true;
        }
        if (wasInterrupted) {
            Thread.currentThread().interrupt();
        }
        return job != null || running > 0;
    }

    private synchronized boolean hasBegunAll() {
        return job == null;
    }

    private synchronized @Nullable Throwable firstFailure() {
        return failure;
    }

    @SuppressWarnings("unchecked") // It reaches the caller as it was thrown.
    private static <T extends Throwable> void rethrow(Throwable thrown) throws T {
        throw (T) thrown;
    }
}
