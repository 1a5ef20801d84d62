package io.sqp4j.bench.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each set-up compares the answers of its contenders, and throws if they differ. */
class FitBenchmarksTest {
    @ParameterizedTest
    @EnumSource
    void everyFitterFindsThePeaks(RefitBenchmark.Fitter fitter) {
        RefitBenchmark benchmark = new RefitBenchmark();
        benchmark.points = 3000;
        benchmark.fromLast = true;
        benchmark.fitter = fitter;
        benchmark.open();
        double[] fit = benchmark.refit();
        assertThat(new double[] {fit[3], fit[6]}).containsExactly(new double[] {3.5, 6}, within(0.15));
    }

    @Test
    void bothFormsOfTurnoverInvestEverything() {
        TurnoverBenchmark benchmark = new TurnoverBenchmark();
        benchmark.assets = 40;
        benchmark.open();
        assertThat(Arrays.stream(benchmark.byAbs()).sum()).isCloseTo(1, within(1e-9));
    }

    @Test
    void theFirstReleaseEvaluatesBesideThisBuild(@TempDir Path jars) throws IOException {
        List<Path> models = List.of(Path.of("..", "examples", "hs071.nl"));
        assertThatThrownBy(() -> EvaluationBenchmark.compare(jars, models)).hasMessageContaining("does not hold");
        for (String module : List.of("sqp-api", "sqp-model")) {
            String name = module + "-0.1.0.jar";
            Files.copy(Path.of("..", module, "src", "test", "released", "1d073b1", name), jars.resolve(name));
        }
        assertThat(EvaluationBenchmark.compare(jars, models)).isPositive().isFinite();
    }
}
