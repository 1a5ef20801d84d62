package io.sqp4j.bench.control;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** Loads {@link ShiftedSolves} on the jars of another build, beside this one in the same JVM. */
final class Baseline {
    private static final List<String> MODULES = List.of("sqp-api", "sqp-core", "sqp-model");

    /** A checkout keeps its jars in MODULE/target. */
    private static final int DEEPEST_JAR = 3;

    private Baseline() {}

    /** Returns the baseline on the build in a folder. The loader stays open for as long as the controller is used. */
    @SuppressWarnings("unchecked") // It is the same class, from another loader.
    static BiFunction<Double, double[], double[]> on(Path build, String plant, int horizon) throws IOException {
        List<URL> path = new ArrayList<>();
        for (String module : MODULES) {
            path.add(jarOf(build, module).toUri().toURL());
        }
        // The jar of the benchmarks names this build's jars in its manifest, and those must come last.
        path.add(Baseline.class.getProtectionDomain().getCodeSource().getLocation());
        ClassLoader loader = new URLClassLoader(path.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
        Thread thread = Thread.currentThread();
        ClassLoader own = thread.getContextClassLoader();
        thread.setContextClassLoader(loader);
        try {
            return (BiFunction<Double, double[], double[]>) loader.loadClass(ShiftedSolves.class.getName())
                    .getConstructor(String.class, int.class)
                    .newInstance(plant, horizon);
        } catch (ReflectiveOperationException fault) {
            Throwable cause = fault.getCause() == null ? fault : fault.getCause();
            throw new IllegalArgumentException("the build in " + build + " cannot run the baseline: " + cause, fault);
        } finally {
            thread.setContextClassLoader(own);
        }
    }

    private static Path jarOf(Path build, String module) throws IOException {
        try (Stream<Path> files = Files.walk(build, DEEPEST_JAR)) {
            return files.filter(
                            file -> String.valueOf(file.getFileName()).matches(module + "-[\\d.]+(-SNAPSHOT)?\\.jar"))
                    .sorted()
                    .findFirst()
                    .orElseThrow(() -> new IllegalArgumentException(
                            "there is no jar of " + module + " in " + build + "; build it with mvn package"));
        }
    }
}
