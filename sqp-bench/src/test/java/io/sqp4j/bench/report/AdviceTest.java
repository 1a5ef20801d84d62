package io.sqp4j.bench.report;

import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.bench.results.Fixture;
import io.sqp4j.bench.results.Measurement;
import io.sqp4j.bench.results.Results;
import io.sqp4j.bench.results.Timing;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jsoup.Jsoup;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AdviceTest {
    @TempDir
    Path folder;

    /** Returns the opening of the page when auto takes 1 s at each size, a peer 1 ms, and java these times; 0 fails. */
    private String opening(double errorBar, double... seconds) throws IOException {
        List<Measurement> all = new ArrayList<>();
        for (int i = 0; i < seconds.length; i++) {
            all.add(measurement("auto", i + 1, 1, errorBar));
            all.add(measurement("peer", i + 1, 1e-3, errorBar));
            all.add(measurement("java", i + 1, seconds[i], errorBar));
        }
        return opening(all);
    }

    private String opening(List<Measurement> all) throws IOException {
        Results run = Fixture.read(Fixture.text(), folder).after(1, all, true);
        return Jsoup.parse(Report.write(List.of(run), folder))
                .select("h1 + div")
                .text();
    }

    private static Measurement measurement(String solver, int size, double seconds, double errorBar) {
        return measurement(
                solver, size, seconds == 0 ? List.of() : List.of(seconds / errorBar, seconds, seconds * errorBar));
    }

    private static Measurement measurement(String solver, int size, List<Double> samples) {
        Timing time = samples.isEmpty() ? null : Timing.of(samples);
        return new Measurement("dense", "<b>p", size, solver, time == null ? "failed" : "solved", null, time, null);
    }

    @Test
    void namesABackEndThatWinsASuiteAndItsGain() throws IOException {
        assertThat(opening(1.01, 0.25, 1))
                .contains(
                        "backend=java Dense problems 2.00× as fast",
                        "up to 4.00× as fast (java on <b>p 1)",
                        "1 of 2 problems");
    }

    @Test
    void advisesOnlyAProfileWhereTheWinnerChangesOrFails() throws IOException {
        assertThat(opening(1.01, 0.5, 2)).contains("hardware-profile", "2.00×").doesNotContain("backend=");
        assertThat(opening(1.01, 0.01, 0)).contains("hardware-profile").doesNotContain("backend=");
    }

    @Test
    void advisesNothingOnSmallGainsOrNoise() throws IOException {
        assertThat(opening(1.01, 0.95, 0.95)).contains("Nothing. On 2 problems");
        assertThat(opening(2, 0.5, 0.5)).contains("Nothing. On 2 problems");
        assertThat(opening(1)).contains("cannot say");
    }

    @Test
    void quartilesThatAreApartAreNotEnough() throws IOException {
        assertThat(opening(List.of(
                        measurement("auto", 1, List.of(1.0, 1.25, 1.29, 1.3, 1.4)),
                        measurement("java", 1, List.of(0.95, 0.98, 1.0, 1.02, 1.35)))))
                .contains("Nothing. On 1 problem");
    }

    @Test
    void twoSamplesAreNotEnough() throws IOException {
        assertThat(opening(
                        List.of(measurement("auto", 1, List.of(2.0, 2.0)), measurement("java", 1, List.of(1.0, 1.0)))))
                .contains("Nothing. On 1 problem");
    }

    @Test
    void noiseOnOneProblemAddsNothingToALeadOnAnother() throws IOException {
        assertThat(opening(List.of(
                        measurement("auto", 1, 1.15, 1.01), measurement("java", 1, 1, 1.01),
                        measurement("auto", 2, 3, 4), measurement("java", 2, 1, 4))))
                .contains("up to 1.15×")
                .doesNotContain("backend=");
    }
}
