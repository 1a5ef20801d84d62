package io.sqp4j.core.linalg;

import io.sqp4j.Option;
import io.sqp4j.Options;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The caller and some pooled threads, working on one job. All modules draw on the one pool. */
public final class WorkerPool {
    /** Workers usually finish within microseconds of each other, and waking a parked thread takes longer. */
    private static final int SPINS_BEFORE_PARKING = 2_000;

    /** How often a caller that only waits looks at its budget. */
    private static final long NANOS_PER_CHECK = 2_000_000;

    private static final int PROCESSORS = Runtime.getRuntime().availableProcessors();

    private final Thread caller = Thread.currentThread();
    private final AtomicInteger nextPiece = new AtomicInteger();
    private final AtomicInteger unfinished;
    private final int pieces;
    private final Job job;
    private @Nullable Throwable failure;

    /** Work that is split into pieces. */
    @FunctionalInterface
    public interface Job {
        /** Does one piece. No two threads have the same {@code worker} number, so it can select a workspace. */
        void run(int worker, int piece);
    }

    private WorkerPool(int pieces, Job job) {
        this.pieces = pieces;
        this.job = job;
        unfinished = new AtomicInteger(pieces);
    }

    /** Returns how many threads the options allow one solve. */
    public static int size(Options options) {
        int threads = options.get(Option.THREADS);
        return threads > 0 ? threads : PROCESSORS;
    }

    /** Returns how many pieces of a size it takes to cover a total. */
    public static int piecesOf(int total, int piece) {
        return (total + piece - 1) / piece;
    }

    /**
     * Runs every piece once, in rising order of start, on whichever of at most {@code threads} threads is free. The
     * caller does not wait for a thread that comes too late to find a piece, so a busy machine costs little. When all
     * pieces have ended it throws the first exception, if any. The caller's interrupt flag is kept.
     */
    public static void forEachPiece(int threads, int pieces, Job job) {
        if (threads <= 1 || pieces <= 1) {
            for (int piece = 0; piece < pieces; piece++) {
                job.run(0, piece);
            }
            return;
        }
        WorkerPool workers = new WorkerPool(pieces, job);
        try {
            for (int started = 1; started < Math.min(threads, pieces); started++) {
                int worker = started;
                Pool.THREADS.execute(() -> workers.takePieces(worker));
            }
        } catch (OutOfMemoryError noMoreThreads) {
            workers.fail(noMoreThreads);
        }
        workers.takePieces(0);
        workers.await();
    }

    /**
     * Makes something whose memory takes long to clear, such as a matrix of hundreds of megabytes. With more than one
     * thread a pooled one makes it, while the caller runs a check that may throw and so leave it to the collector.
     */
    public static <T> T allocate(int threads, Supplier<T> maker, Runnable budgetCheck) {
        if (threads <= 1) {
            return maker.get();
        }
        AtomicReference<@Nullable T> made = new AtomicReference<>();
        WorkerPool workers = new WorkerPool(1, (worker, piece) -> made.set(maker.get()));
        Pool.THREADS.execute(() -> workers.runPiece(1, 0));
        while (workers.unfinished.get() > 0) {
            budgetCheck.run();
            LockSupport.parkNanos(workers, NANOS_PER_CHECK);
        }
        workers.rethrow();
        return Objects.requireNonNull(made.get());
    }

    private void takePieces(int worker) {
        for (int piece = nextPiece.getAndIncrement(); piece < pieces; piece = nextPiece.getAndIncrement()) {
            runPiece(worker, piece);
        }
    }

    private void runPiece(int worker, int piece) {
        try {
            job.run(worker, piece);
        } catch (RuntimeException | Error thrown) {
            fail(thrown);
        } finally {
            if (unfinished.decrementAndGet() == 0 && worker != 0) {
                LockSupport.unpark(caller);
            }
        }
    }

    private synchronized void fail(Throwable thrown) {
        if (failure == null) {
            failure = thrown;
        }
    }

    private void await() {
        for (int spin = 0; spin < SPINS_BEFORE_PARKING && unfinished.get() > 0; spin++) {
            Thread.onSpinWait();
        }
        while (unfinished.get() > 0) {
            // With the interrupt flag set, park returns at once. The flag stays set, because the workers poll it.
            LockSupport.park(this);
        }
        rethrow();
    }

    private synchronized void rethrow() {
        if (failure instanceof RuntimeException exception) {
            throw exception;
        }
        if (failure instanceof Error error) {
            throw error;
        }
    }

    /** Unbounded and without a queue, so that nested and concurrent jobs never wait for each other's threads. */
    private static final class Pool {
        /** Long enough to span the gaps between the factorisations of one solve. */
        private static final long IDLE_SECONDS = 5;

        /** Native kernels keep buffers on the stack. Pages that are never touched cost nothing. */
        private static final long STACK_BYTES = 16L << 20;

        static final Executor THREADS = new ThreadPoolExecutor(
                0, Integer.MAX_VALUE, IDLE_SECONDS, TimeUnit.SECONDS, new SynchronousQueue<>(), Pool::newThread);

        private static Thread newThread(Runnable work) {
            Thread thread = new Thread(null, work, "sqp4j-worker", STACK_BYTES, false);
            thread.setDaemon(true);
            thread.setContextClassLoader(WorkerPool.class.getClassLoader());
            return thread;
        }
    }
}
