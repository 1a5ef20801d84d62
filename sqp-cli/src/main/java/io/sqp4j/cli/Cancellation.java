package io.sqp4j.cli;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Turns Ctrl-C into the end of the current solve, whose best point is then reported and written as usual. Only a solve
 * is ever interrupted, because an interrupt would close a file that is being read or written.
 */
final class Cancellation {
    /** Long enough to finish a large factorisation and write its .sol, yet a read from a dead pipe does end. */
    private static final long GRACE_SECONDS = 20;

    private final CountDownLatch finished = new CountDownLatch(1);
    private volatile int exitCode = Exit.NOT_SOLVED;
    private boolean requested;
    private @Nullable Thread solving;

    /** Returns a cancellation that Ctrl-C and SIGTERM request. */
    static Cancellation onShutdown() {
        Cancellation cancellation = new Cancellation();
        Runtime.getRuntime().addShutdownHook(new Thread(cancellation::windDown, "sqp-shutdown"));
        return cancellation;
    }

    synchronized void request() {
        requested = true;
        if (solving != null) {
            solving.interrupt();
        }
    }

    synchronized boolean isRequested() {
        return requested;
    }

    /** Does some solving, which a request interrupts. */
    <T> T solve(Supplier<T> work) {
        enter();
        try {
            return work.get();
        } finally {
            leave();
        }
    }

    /** Says that everything is written, and with which code the process is to end. */
    void finish(int code) {
        exitCode = code;
        finished.countDown();
    }

    private synchronized void enter() {
        solving = Thread.currentThread();
        if (requested) {
            solving.interrupt();
        }
    }

    private synchronized void leave() {
        solving = null;
        Thread.interrupted();
    }

    /** Halts, since the JVM would exit with 128 plus the signal, and modelling tools would then ignore the .sol. */
    private void windDown() {
        if (finished.getCount() == 0) {
            return;
        }
        request();
        try {
            if (finished.await(GRACE_SECONDS, TimeUnit.SECONDS)) {
                Runtime.getRuntime().halt(exitCode);
            }
        } catch (InterruptedException stopped) {
            Thread.currentThread().interrupt();
        }
    }
}
