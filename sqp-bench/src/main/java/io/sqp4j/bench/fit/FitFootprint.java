package io.sqp4j.bench.fit;

import java.lang.management.ManagementFactory;
import java.lang.management.MemoryMXBean;
import java.lang.ref.Reference;
import java.util.Arrays;
import java.util.Locale;

/**
 * Prints what a {@link Spectrum}'s fit by expressions costs at each size: the time to build it, the median time of a
 * refit, and the heap that stays live with the model. The caller's own copy of the data is not counted.
 *
 * <p>Arguments: the numbers of points (100000 1000000).
 */
public final class FitFootprint {
    private static final int REFITS = 31;
    private static final int WARM_UP_POINTS = 20_000;
    private static final int THREADS = 1;

    /** A collector may leave dead objects in place, and compact fully only every fourth time. */
    private static final int COLLECTIONS = 4;

    private FitFootprint() {}

    /** The costs at one size. */
    public record Figures(double buildSeconds, double refitMillis, double liveMegabytes) {}

    public static void main(String[] args) {
        measure(WARM_UP_POINTS);
        Figures first = null;
        for (String size : args.length > 0 ? args : new String[] {"100000", "1000000"}) {
            Figures figures = measure(Integer.parseInt(size));
            first = first == null ? figures : first;
            System.out.printf(
                    Locale.ROOT,
                    "%s points: built in %.2f s, refit in %.1f ms (%.1f x), live %.1f MB (%.1f x)%n",
                    size,
                    figures.buildSeconds,
                    figures.refitMillis,
                    figures.refitMillis / first.refitMillis,
                    figures.liveMegabytes,
                    figures.liveMegabytes / first.liveMegabytes);
        }
    }

    /** Measures one size. */
    public static Figures measure(int points) {
        Spectrum spectrum = new Spectrum(points);
        double[][] recordings = {spectrum.recording(1), spectrum.recording(2)};
        long before = liveBytes();
        long began = System.nanoTime();
        try (ExpressionFit fit = new ExpressionFit(spectrum.times, THREADS)) {
            double buildSeconds = (System.nanoTime() - began) / 1e9;
            double[] millis = new double[REFITS];
            for (int k = 0; k < REFITS; k++) {
                began = System.nanoTime();
                ExpressionFit.solution(fit.fit(recordings[k % 2], true));
                millis[k] = (System.nanoTime() - began) / 1e6;
            }
            Arrays.sort(millis);
            return new Figures(buildSeconds, millis[REFITS / 2], (liveBytes() - before) / 1e6);
        } finally {
            Reference.reachabilityFence(recordings);
            Reference.reachabilityFence(spectrum);
        }
    }

    private static long liveBytes() {
        MemoryMXBean memory = ManagementFactory.getMemoryMXBean();
        long least = Long.MAX_VALUE;
        for (int k = 0; k < COLLECTIONS; k++) {
            memory.gc();
            least = Math.min(least, memory.getHeapMemoryUsage().getUsed());
        }
        return least;
    }
}
