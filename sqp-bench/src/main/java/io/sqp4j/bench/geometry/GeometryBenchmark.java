package io.sqp4j.bench.geometry;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.sqp4j.Covariance;
import io.sqp4j.Loss;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.model.CompiledModel;
import io.sqp4j.model.Model;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.zip.GZIPInputStream;

/** Times the third whole solve of a pose graph or a bundle adjustment, on one thread. Each solve has a new problem and solver. */
public final class GeometryBenchmark {
    private static final int SOLVES = 3;

    /** One line of JSON, and the result that it is about. */
    public record Report(String json, Result result) {}

    final CompiledModel model;

    /** The variables whose standard errors are reported. */
    private final int[] watched;

    /** Reads a .g2o file, or else a bundle. Either may end in .gz. A loss is squared, huber or cauchy, with the scale 1. */
    public GeometryBenchmark(Path file, String lossName) throws IOException {
        Loss loss = switch (lossName) {
            case "squared" -> Loss.squared();
            case "huber" -> Loss.huber(1);
            case "cauchy" -> Loss.cauchy(1);
            default -> throw new IllegalArgumentException("the loss must be squared, huber or cauchy, not " + lossName);
        };
        String name = String.valueOf(file.getFileName());
        Model written = new Model();
        try (InputStream raw = Files.newInputStream(file);
                InputStream bytes = name.endsWith(".gz") ? new GZIPInputStream(raw) : raw) {
            Words words = new Words(new BufferedReader(new InputStreamReader(bytes, ISO_8859_1)), name);
            if (name.contains(".g2o")) {
                watched = PoseGraph.read(words, loss, written);
            } else {
                Bundle.read(words, loss, written);
                watched = new int[0];
            }
        }
        model = written.compile();
    }

    /** Solves, and for a pose graph can add the standard errors of three poses, which are timed likewise. */
    public Report measure(boolean withCovariance) {
        Report report = solve(withCovariance);
        for (int solves = 1; solves < SOLVES; solves++) {
            report = solve(withCovariance);
        }
        return report;
    }

    private Report solve(boolean withCovariance) {
        long start = System.nanoTime();
        Result result =
                Solver.create(Options.defaults().with(Option.THREADS, 1)).solve(model.newProblem());
        String json = "{\"cost\":" + number("%.9g", result.objective()) + ",\"iterations\":" + result.iterations()
                + ",\"seconds\":" + secondsSince(start);
        boolean hasErrors =
                withCovariance && watched.length > 0 && result.status().isSolved();
        return new Report(json + (hasErrors ? standardErrors(result) : "") + "}", result);
    }

    private String standardErrors(Result result) {
        long start = System.nanoTime();
        Covariance covariance = Covariance.of(model.newProblem(), result).withAbsoluteWeights();
        double[] errors =
                Arrays.stream(watched).mapToDouble(covariance::standardError).toArray();
        return ",\"covariance_seconds\":" + secondsSince(start) + ",\"standard_errors\":"
                + Arrays.stream(errors)
                        .mapToObj(error -> number("%.6g", error))
                        .collect(Collectors.joining(",", "[", "]"));
    }

    private static String secondsSince(long start) {
        return number("%.3g", (System.nanoTime() - start) / 1e9);
    }

    private static String number(String format, double value) {
        return Double.isFinite(value) ? String.format(Locale.ROOT, format, value) : "null";
    }
}
