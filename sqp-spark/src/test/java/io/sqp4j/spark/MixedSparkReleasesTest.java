package io.sqp4j.spark;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MixedSparkReleasesTest {
    /** The named modules are replaced by a release's jars. */
    @ParameterizedTest
    @CsvSource({"1d073b1,spark", "a014724,spark", "1d073b1,api core model", "a014724,api core model"})
    void aMixIsRefusedByName(String release, String replaced) throws Exception {
        List<String> entries =
                new ArrayList<>(List.of(System.getProperty("java.class.path").split(File.pathSeparator, -1)));
        List<String> modules = List.of(replaced.split(" ", -1));
        for (String module : modules) {
            String name = "sqp-" + module;
            entries.removeIf(entry -> entry.contains(File.separator + name + File.separator));
            entries.add("../" + name + "/src/test/released/" + release + "/" + name + "-0.1.0.jar");
        }
        List<URL> path = new ArrayList<>();
        for (String entry : entries) {
            path.add(Path.of(entry).toUri().toURL());
        }
        try (URLClassLoader loader =
                new URLClassLoader(path.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
            var create = loader.loadClass(SparkSolver.class.getName()).getMethod("create");
            assertThatThrownBy(() -> create.invoke(null))
                    .cause()
                    .isInstanceOf(IllegalStateException.class)
                    .hasMessageContainingAll(
                            "different releases", "sqp-" + modules.get(0) + " 0.1.0", "sqp-spark", release);
        }
    }
}
