package io.sqp4j.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.sqp4j.Solver;
import io.sqp4j.core.service.SqpEngine;
import io.sqp4j.model.Model;
import io.sqp4j.natives.jblas.JblasBackend;
import io.sqp4j.spi.support.Release;
import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Mixes this build with the released jars. In a list of jars, {@code core} is this build's and {@code core@COMMIT} a release's. */
class MixedReleasesTest {
    private static final String MIXED = "jars of different releases of SQP4J are mixed";

    /** The version in pom.xml. */
    private static final String VERSION = Run.sqp("-v").out().strip().replace("SQP4J ", "");

    private static final Map<String, Class<?>> BUILT =
            Map.of("api", Solver.class, "core", SqpEngine.class, "model", Model.class, "native", JblasBackend.class);

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            solver   | api core@OLD                          | core@OLD api
            solver   | api@OLD core                          | api@OLD core
            solver   | api core native@OLD                   | native@OLD api
            solver   | api core model@OLD                    | model@OLD api
            solver   | api@OLD api core                      | api@OLD core
            solver   | api core@OLD core                     | core@OLD api
            model    | api core model@OLD                    | model@OLD api
            file     | api core model@OLD                    | model@OLD api
            model    | api core@OLD model                    | core@OLD api model
            model    | api@OLD core@OLD model                | api@OLD model
            file     | api@OLD core@OLD model                | api@OLD model
            control  | api@OLD core@OLD model                | api@OLD model
            model    | api@OLD core model@OLD                | api@OLD core
            jblas    | api@OLD core@OLD native               | api@OLD native
            openblas | api@OLD core@OLD native               | api@OLD native
            cuda     | api@OLD core@OLD native               | api@OLD native
            """)
    void aMixIsRefusedByName(String way, String jars, String named) {
        for (String release : List.of("1d073b1", "a014724")) {
            assertRefused(way, paths(jars.replace("OLD", release)), named.replace("OLD", release));
        }
    }

    @ParameterizedTest
    @CsvSource({"fit", "control"})
    void theSecondReleasesOwnFeaturesReachTheMessage(String way) {
        assertRefused(way, paths("api core model@a014724"), "model@a014724 api");
    }

    @Test
    void aJarOfALaterReleaseIsRefused() {
        assertThat(catchThrowable(() -> Release.require("sqp-model", "9.0.0", Model.class)))
                .hasMessageContainingAll(MIXED, "sqp-model 9.0.0 (" + urlOf(pathOf("model")), "sqp-api " + VERSION);
    }

    @Test
    void aReleaseThatIsWhollyHiddenDoesNoHarm() throws Exception {
        assertThat(run("model", paths("api core model api@a014724 core@a014724 model@a014724")))
                .isEqualTo("OPTIMAL");
    }

    @Test
    void aModelInAnApplicationsOwnLoaderIsCheckedToo() throws Exception {
        try (URLClassLoader shared = loader(paths("api@a014724 core@a014724"), ClassLoader.getPlatformClassLoader());
                URLClassLoader own = loader(paths("api model"), shared)) {
            assertThat(catchThrowable(() -> own.loadClass(Model.class.getName())
                            .getConstructor()
                            .newInstance()))
                    .rootCause()
                    .hasMessageContainingAll(MIXED, "sqp-core 0.1.0", "sqp-model " + VERSION);
        }
    }

    @Test
    void aShadedJarNeedsNoMetadata(@TempDir Path folder) throws Exception {
        Path matched = shade(paths("api core model"), folder.resolve("matched.jar"));
        assertThat(run("model", List.of(matched))).isEqualTo("OPTIMAL");

        Path mixed = shade(paths("api core@a014724 model"), folder.resolve("mixed.jar"));
        assertThat(catchThrowable(() -> run("model", List.of(mixed))))
                .rootCause()
                .hasMessageContainingAll(MIXED, "sqp-api " + VERSION, "sqp-core 0.1.0", "mixed.jar");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            api core@a014724 model         | sqp-core 0.1.0
            api core model@a014724         | sqp-model 0.1.0
            api@a014724 core model@a014724 | sqp-api 0.1.0
            api@a014724 core@a014724 model | sqp-api 0.1.0
            """)
    void aMixOnTheModulePathIsRefused(String jars, String named) throws Exception {
        Run run = Run.of(new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "--module-path="
                        + paths(jars).stream().map(Path::toString).collect(Collectors.joining(File.pathSeparator)),
                "--add-modules=ALL-MODULE-PATH",
                "--class-path=" + placeOf(UserProgram.class),
                UserProgram.class.getName(),
                "model"));
        assertThat(run.err()).contains(MIXED, named, " " + VERSION + " (");
    }

    private static void assertRefused(String way, List<Path> jars, String named) {
        var refusal = assertThat(catchThrowable(() -> run(way, jars)))
                .as("%s on %s", way, jars)
                .rootCause()
                .isInstanceOf(IllegalStateException.class)
                .hasMessageStartingWith(MIXED);
        for (String jar : named.split(" ", -1)) {
            String version = jar.contains("@") ? "0.1.0" : VERSION;
            refusal.hasMessageContaining(
                    "sqp-" + jar.replaceFirst("@.*", "") + " " + version + " (" + urlOf(pathOf(jar)));
        }
    }

    private static Object run(String way, List<Path> jars) throws Exception {
        List<Path> path = new ArrayList<>(jars);
        path.add(placeOf(UserProgram.class));
        try (URLClassLoader loader = loader(path, ClassLoader.getPlatformClassLoader())) {
            return loader.loadClass(UserProgram.class.getName())
                    .getMethod("run", String.class)
                    .invoke(null, way);
        }
    }

    /** Merges jars or folders as a build does that drops all of META-INF but the services. */
    private static Path shade(List<Path> parts, Path jar) throws IOException {
        try (FileSystem merged = FileSystems.newFileSystem(jar, Map.of("create", "true", "noCompression", "true"))) {
            for (Path part : parts) {
                try (FileSystem zip = Files.isDirectory(part) ? null : FileSystems.newFileSystem(part)) {
                    copyClassesAndServices(zip == null ? part : zip.getPath("/"), merged);
                }
            }
        }
        return jar;
    }

    private static void copyClassesAndServices(Path root, FileSystem merged) throws IOException {
        try (Stream<Path> files = Files.walk(root)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                Path copy = merged.getPath(root.relativize(file).toString());
                if (copy.startsWith("io") || copy.startsWith("META-INF/services")) {
                    Files.createDirectories(copy.getParent());
                    Files.copy(file, copy);
                }
            }
        }
    }

    private static URLClassLoader loader(List<Path> path, ClassLoader parent) {
        return new URLClassLoader(path.stream().map(MixedReleasesTest::urlOf).toArray(URL[]::new), parent);
    }

    private static List<Path> paths(String jars) {
        return Stream.of(jars.split(" ", -1)).map(MixedReleasesTest::pathOf).toList();
    }

    private static Path pathOf(String jar) {
        String[] words = jar.split("@", -1);
        String module = "sqp-" + words[0];
        return words.length == 1
                ? placeOf(BUILT.get(jar))
                : Path.of("..", module, "src/test/released", words[1], module + "-0.1.0.jar")
                        .toAbsolutePath()
                        .normalize();
    }

    private static Path placeOf(Class<?> type) {
        try {
            return Path.of(
                    type.getProtectionDomain().getCodeSource().getLocation().toURI());
        } catch (URISyntaxException impossible) {
            throw new AssertionError(impossible);
        }
    }

    private static URL urlOf(Path path) {
        try {
            return path.toUri().toURL();
        } catch (IOException impossible) {
            throw new AssertionError(impossible);
        }
    }
}
