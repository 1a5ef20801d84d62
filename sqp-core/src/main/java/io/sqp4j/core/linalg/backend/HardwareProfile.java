package io.sqp4j.core.linalg.backend;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * The times that {@code sqp-bench tune} measured on one machine. It holds times and not winners, so that it still ranks
 * the rest when a back end is missing or has failed, or fewer threads are allowed.
 *
 * @param seconds for each series, the time of a factorisation by size
 */
record HardwareProfile(String hardware, Map<Series, NavigableMap<Integer, Double>> seconds) {
    /** A library must win by more than the noise of a measurement to be worth loading. */
    private static final double LIBRARY_HANDICAP = 1.03;

    /** Spare threads cost little where they do not help, and a busy moment while tuning makes them look worse. */
    private static final double FEWER_THREADS_HANDICAP = 1.07;

    /** Small matrices are ranked by overheads, which say nothing of a matrix more than so many times their size. */
    private static final double FARTHEST_EXTRAPOLATION = 4;

    /**
     * What tells this machine's timings from another's: the processor's model, and how many of them the JVM may use. It is one line of
     * ASCII, so that it survives any editor.
     */
    static final String THIS_HARDWARE = (model() + ", " + System.getProperty("os.arch") + ", "
                    + Runtime.getRuntime().availableProcessors() + " processors")
            .replaceAll("[^!-~]+", " ")
            .strip();

    /** One back end on so many threads, in a JVM with or without the Vector API. */
    record Series(boolean vectors, Work work, String backend, int threads) {}

    /** Returns whether such work has been timed at a size that tells something of this one. */
    boolean covers(boolean vectors, Work work, int size) {
        return seconds.entrySet().stream()
                .anyMatch(times -> times.getKey().vectors == vectors
                        && times.getKey().work == work
                        && size <= FARTHEST_EXTRAPOLATION * times.getValue().lastKey());
    }

    /** Returns the series that apply, fastest first. None applies below its smallest size. */
    List<Series> ranking(boolean vectors, Work work, int size, int mostThreads, String builtIn) {
        List<Series> ranked = new ArrayList<>();
        seconds.forEach((series, times) -> {
            if (series.vectors == vectors
                    && series.work == work
                    && series.threads <= mostThreads
                    && times.firstKey() <= size) {
                ranked.add(series);
            }
        });
        int widest = ranked.stream().mapToInt(Series::threads).max().orElse(1);
        ranked.sort(Comparator.comparingDouble(series -> secondsAt(series, size)
                * (series.backend.equals(builtIn) ? 1 : LIBRARY_HANDICAP)
                * (series.threads == widest ? 1 : FEWER_THREADS_HANDICAP)));
        return ranked;
    }

    /** Follows a power law between two measured sizes, and the cube of the size beyond the last. */
    private double secondsAt(Series series, int size) {
        NavigableMap<Integer, Double> times = Objects.requireNonNull(seconds.get(series));
        Map.Entry<Integer, Double> below = times.floorEntry(size);
        Map.Entry<Integer, Double> above = times.higherEntry(size);
        double exponent = above == null
                ? 3
                : Math.log(above.getValue() / below.getValue()) / Math.log((double) above.getKey() / below.getKey());
        return below.getValue() * Math.pow((double) size / below.getKey(), exponent);
    }

    private static String model() {
        String fallback = System.getenv().getOrDefault("PROCESSOR_IDENTIFIER", System.getProperty("os.name"));
        try (Stream<String> lines = Files.lines(Path.of("/proc/cpuinfo"), StandardCharsets.ISO_8859_1)) {
            // Linux on ARM gives a part number and no name.
            return lines.filter(line -> line.startsWith("model name") || line.startsWith("CPU part"))
                    .map(line -> line.substring(line.indexOf(':') + 1).strip())
                    .findFirst()
                    .orElse(fallback);
        } catch (IOException | UncheckedIOException notLinux) {
            return fallback;
        }
    }
}
