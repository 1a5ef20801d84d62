package io.sqp4j.bench.results;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ResultsFileTest {
    @TempDir
    Path folder;

    @Test
    void opensVersionOneWhole() throws IOException {
        Path copy = folder.resolve("copy.json");
        ResultsFile.write(Fixture.read(Fixture.text(), folder), copy);

        var json = new JsonMapper();
        assertThat(json.readTree(copy.toFile())).isEqualTo(json.readTree(Fixture.text()));
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("given.json", "copy.json");
    }

    @ParameterizedTest
    @ValueSource(strings = {"released-0.1.0", "released-a014724"})
    void opensWholeWhatAReleaseWrote(String release) throws IOException {
        Path released = Path.of("src/test/resources/io/sqp4j/bench/results", release, "results.json");
        Path copy = folder.resolve("copy.json");
        ResultsFile.write(ResultsFile.read(released), copy);
        var json = new JsonMapper();
        assertThat(json.readTree(copy.toFile())).isEqualTo(json.readTree(released.toFile()));
    }

    @Test
    void ignoresUnknownFields() throws IOException {
        String later = Fixture.text()
                .replace("\"cores\"", "\"watts\": {\"idle\": [1]}, \"cores\"")
                .replace("\"size\"", "\"rows\": 3, \"size\"");
        assertThat(Fixture.read(later, folder)).isEqualTo(Fixture.read(Fixture.text(), folder));
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void opensAFileSavedOnWindows(String encoding) throws IOException {
        String saved = "\uFEFF" + Fixture.text().replace("\n", "\r\n");
        Path file = Files.writeString(folder.resolve("saved.json"), saved, Charset.forName(encoding));
        assertThat(ResultsFile.read(file)).isEqualTo(Fixture.read(Fixture.text(), folder));
    }

    @Test
    void refusesToGuessACodePage() throws IOException {
        Path file = Files.writeString(folder.resolve("saved.json"), Fixture.text(), Charset.forName("windows-1252"));
        assertThatThrownBy(() -> ResultsFile.read(file)).hasMessageContaining("save it as UTF-8");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            "version": 1        | "version": 2         | has format version 2
            "version": 1        | "version": "one"     | must be a whole number
            sqp4j-bench-results | other                | is not a results file
            "cores": 8,         | "other": 8,          | at machine.cores
            "cores": 8          | "cores": "many"      | at machine.cores
            "measurements"      | "other"              | is missing
            "median": 0.002     | "median": -1         | at measurements[0].seconds
            "timeout"           | "solved"             | at measurements[3]
            "size": 300         | "size": 30           | measured twice
            "complete": true    | "complete": true,,   | at line 7
            """)
    void refusesDamage(String original, String damaged, String message) {
        assertThatThrownBy(() -> Fixture.read(Fixture.text().replace(original, damaged), folder))
                .isInstanceOf(IOException.class)
                .hasMessageContainingAll("given.json", message);
    }

    @Test
    void refusesAFileCutAnywhere() throws IOException {
        String whole = Fixture.text().strip();
        for (int length = 0; length < whole.length(); length += 13) {
            String cut = whole.substring(0, length);
            assertThatThrownBy(() -> Fixture.read(cut, folder))
                    .hasMessageContaining(length == 0 ? "is empty" : "is damaged");
        }
    }

    @Test
    void summarisesSamplesByTheirQuartiles() {
        List<Double> samples = List.of(100.0, 2.0, 4.0, 1.0, 3.0);
        assertThat(Timing.of(samples)).isEqualTo(new Timing(3, 2, 4, samples));
    }
}
