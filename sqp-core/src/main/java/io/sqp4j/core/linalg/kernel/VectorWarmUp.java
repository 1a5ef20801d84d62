package io.sqp4j.core.linalg.kernel;

import java.lang.System.Logger.Level;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Decides when the vector code takes over. Until the JIT compiler's last tier has compiled it, it is a hundred times
 * slower than scalar code. So the scalar code does the real work, and a fraction of the time goes into rehearsing the
 * vector code until it proves faster. Both give the same bits, so the moment of the change does not show in a result.
 */
final class VectorWarmUp {
    /** Loading and compiling the vector code takes about this long, so less work without it never starts it. */
    private static final double SECONDS_BEFORE_REHEARSING = 0.4;

    /**
     * After this much rehearsal the fraction has halved, and it keeps falling: the compiler has had its cue and is only
     * busy, or this JVM will never make the code fast.
     */
    private static final double HALVING_NANOS = 60e6;

    /** Long enough to time, and to show the compiler a loop. */
    private static final int DEPTH = 16;

    private static final int CALLS_PER_TIMING = 8;

    /** The compiler waits for thousands of calls. Empty ones count too, and cost nothing. */
    private static final int EMPTY_CALLS = 200;

    /** Compiled code takes under 10 ns for each step of depth on any machine, and uncompiled code over 100. */
    private static final long COMPILED_NANOS = 25L * DEPTH * CALLS_PER_TIMING;

    private static final ReentrantLock REHEARSING = new ReentrantLock();

    private static volatile boolean ready;
    private static volatile boolean undecided = VectorSupport.isOffered();
    private static double plainSeconds;
    private static long owedNanos;
    private static long rehearsedNanos;

    private VectorWarmUp() {}

    /** Tells whether a product should use the vector code, given about how long it takes without. */
    static boolean useVectors(double seconds) {
        if (undecided && REHEARSING.tryLock()) {
            try {
                plainSeconds += seconds;
                if (plainSeconds > SECONDS_BEFORE_REHEARSING) {
                    double progress = rehearsedNanos / HALVING_NANOS;
                    owedNanos += (long) (seconds * 1e9 / (1 + progress * progress));
                    rehearse();
                }
            } catch (LinkageError changedApi) {
                undecided = false;
                System.getLogger(JavaBackend.class.getName()).log(Level.DEBUG, "Keeping to scalar kernels", changedApi);
            } finally {
                REHEARSING.unlock();
            }
        }
        return ready;
    }

    private static void rehearse() {
        if (owedNanos <= 0) {
            return;
        }
        int rows = VectorSupport.rows();
        double[] zeros = new double[Math.max(rows, Slivers.HEIGHT) * DEPTH];
        while (owedNanos > 0 && undecided) {
            for (int call = 0; call < EMPTY_CALLS; call++) {
                VectorSupport.subtract(0, zeros, 0, zeros, 0, zeros, 0, rows);
            }
            long start = System.nanoTime();
            for (int call = 0; call < CALLS_PER_TIMING; call++) {
                // Both parities of depth, so that the compiler sees every way out of an unrolled loop.
                VectorSupport.subtract(DEPTH - call % 2, zeros, 0, zeros, 0, zeros, 0, rows);
            }
            long taken = System.nanoTime() - start;
            owedNanos -= taken + 1;
            rehearsedNanos += taken;
            ready = taken < COMPILED_NANOS;
            undecided = !ready;
        }
    }
}
