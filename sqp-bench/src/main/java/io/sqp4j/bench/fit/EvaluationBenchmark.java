package io.sqp4j.bench.fit;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Times an {@link EvaluationRound} of each model in this build and in another, in turns within one JVM. */
public final class EvaluationBenchmark {
    private static final int TURNS = 7;

    /** Long enough for the clock, and after a few turns for the JIT compiler. */
    private static final long TURN_NANOS = 60_000_000;

    private EvaluationBenchmark() {}

    /** Prints each model's median times, and returns the geometric mean of this build's over the other's. */
    public static double compare(Path otherJars, List<Path> models) throws IOException {
        double logarithms = 0;
        try (URLClassLoader other = loaderOf(otherJars)) {
            for (Path model : models) {
                Runnable[] rounds = {new EvaluationRound(model), roundIn(other, model)};
                double[][] micros = new double[rounds.length][TURNS];
                for (int turn = 0; turn < TURNS; turn++) {
                    for (int side = 0; side < rounds.length; side++) {
                        micros[side][turn] = microsPerRound(rounds[side]);
                    }
                }
                double ours = median(micros[0]);
                double theirs = median(micros[1]);
                logarithms += Math.log(ours / theirs);
                System.out.printf(
                        Locale.ROOT,
                        "%-32s %9.1f us %9.1f us %5.2f%n",
                        model.getFileName(),
                        ours,
                        theirs,
                        ours / theirs);
            }
        }
        double ratio = Math.exp(logarithms / models.size());
        System.out.printf(Locale.ROOT, "this build over the other, geometric mean: %.2f%n", ratio);
        return ratio;
    }

    private static URLClassLoader loaderOf(Path folder) throws IOException {
        List<URL> places = new ArrayList<>();
        try (Stream<Path> files = Files.list(folder)) {
            for (Path jar : files.filter(file -> file.toString().matches(".*sqp-(api|model)[^/\\\\]*\\.jar"))
                    .toList()) {
                places.add(jar.toUri().toURL());
            }
        }
        if (places.size() < 2) {
            throw new IllegalArgumentException(folder + " does not hold the jars of sqp-api and sqp-model");
        }
        places.add(EvaluationRound.class.getProtectionDomain().getCodeSource().getLocation());
        return new URLClassLoader(places.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
    }

    private static Runnable roundIn(ClassLoader loader, Path model) {
        try {
            return loader.loadClass(EvaluationRound.class.getName())
                    .asSubclass(Runnable.class)
                    .getConstructor(Path.class)
                    .newInstance(model);
        } catch (ReflectiveOperationException failure) {
            throw new IllegalArgumentException("the other build cannot evaluate " + model, failure);
        }
    }

    private static double microsPerRound(Runnable round) {
        long began = System.nanoTime();
        int count = 0;
        do {
            round.run();
            count++;
        } while (System.nanoTime() - began < TURN_NANOS);
        return (System.nanoTime() - began) / 1e3 / count;
    }

    private static double median(double[] values) {
        Arrays.sort(values);
        return values[values.length / 2];
    }
}
