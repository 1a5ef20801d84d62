package io.sqp4j.bench.control;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sqp4j.bench.control.Simulation.Run;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ControlBenchmarkTest {
    /** The quadrotor passes its first pillar in these ticks. */
    @ParameterizedTest
    @ValueSource(strings = {"quadrotor", "car"})
    void theRealTimeLoopCostsWhatTheConvergedOneDoes(String name) {
        Plant plant = Plant.named(name);
        Simulation simulation = new Simulation(plant);
        Run realTime = simulation.run(new RealTimeLoop(plant, 25), 70, 1);
        Run converged = simulation.run(new ShiftedSolves(name, 25), 70, 1);

        assertThat(realTime.cost / converged.cost).isBetween(0.98, 1.02);
        assertThat(realTime.clearance).isPositive();
        assertThat(plant.pillars().isEmpty() || realTime.clearance < 2 * Plant.Pillar.MARGIN)
                .isTrue();
    }

    @Test
    void reportsAndPlots(@TempDir Path folder) throws IOException {
        ControlBenchmark benchmark = new ControlBenchmark("car", 20, null, true);
        benchmark.measure(2, 10);
        benchmark.plot(folder.resolve("path.svg"));

        assertThat(benchmark.report()).contains("car, 2 runs of 10 ticks", "horizon 200 over horizon 20");
        assertThat(Files.readString(folder.resolve("path.svg")))
                .startsWith("<svg")
                .contains("<polyline");
    }

    @Test
    void refusesAFolderWithoutABuild(@TempDir Path folder) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> new ControlBenchmark("car", 20, folder, false))
                .withMessageContaining("no jar of sqp-api");
    }

    /** The release's solver is not in the repository, so getting as far as asking for it is the test. */
    @ParameterizedTest
    @ValueSource(strings = {"quadrotor", "car"})
    void theBaselineIsWrittenAgainstTheFirstRelease(String name) throws Exception {
        URL[] path = {
            urlOf("../sqp-api/src/test/released/1d073b1/sqp-api-0.1.0.jar"),
            urlOf("../sqp-model/src/test/released/1d073b1/sqp-model-0.1.0.jar"),
            urlOf("target/classes")
        };
        try (URLClassLoader loader = new URLClassLoader(path, ClassLoader.getPlatformClassLoader())) {
            var constructor = loader.loadClass(ShiftedSolves.class.getName()).getConstructor(String.class, int.class);
            assertThatThrownBy(() -> constructor.newInstance(name, 2))
                    .cause()
                    .hasMessageContaining("no solver is installed");
        }
    }

    private static URL urlOf(String file) throws IOException {
        return Path.of(file).toUri().toURL();
    }
}
