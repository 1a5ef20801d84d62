package io.sqp4j.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sqp4j.Status;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

/** What scripts rely on in the command of the releases. Neither their output nor the words here may be edited. */
class ReleasedCommandTest {
    private static final Path RESOURCES = Path.of("src/test/resources/io/sqp4j/cli");

    /** No line asks for help beside another flag, since that would excuse an unknown one. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "solve --json --time-limit 5 --sol-dir answers --solution -q -o kkt=dense --config a.properties m.nl",
                "solve --quiet --option kkt=dense m.nl",
                "backends -o threads=1 --option cuda-device=1 --config a.properties",
                "options --markdown -o threads=1 --option kkt=dense --config a.properties",
                "-h",
                "--help",
                "solve -h",
                "solve --help",
                "-v",
                "--version"
            })
    void itsFlagsTakeTheSameArguments(String line) {
        var parsed = new CommandLine(new SqpCommand()).parseArgs(line.split(" ", -1));
        // A flag that no longer took its value would pass it on as a model, and one that began to would take the model.
        var verb = parsed.hasSubcommand() ? parsed.subcommand() : parsed;
        assertThat(verb.matchedPositionalValue(0, List.<String>of()))
                .isEqualTo(line.endsWith("m.nl") ? List.of("m.nl") : List.of());
    }

    @ParameterizedTest
    @ValueSource(strings = {"released-0.1.0", "released-a014724"})
    void itsJsonFieldsKeepTheirPlacesAndTypes(String release, @TempDir Path folder) throws IOException {
        Run run = Run.sqp(
                "solve",
                "--json",
                "--solution",
                "--sol-dir",
                folder.resolve("answers"),
                Models.write(folder.resolve("capped.nl"), Models.CAPPED),
                Models.write(folder.resolve("infeasible.nl"), Models.INFEASIBLE),
                folder.resolve("missing.nl"));
        List<JsonNode> released = new Run(2, Files.readString(RESOURCES.resolve(release + "/solve.jsonl")), "").lines();
        List<JsonNode> present = run.lines();

        assertThat(run.exitCode()).isEqualTo(2);
        assertThat(present).hasSameSizeAs(released);
        for (int line = 0; line < released.size(); line++) {
            assertThat(present.get(line).get("status"))
                    .isEqualTo(released.get(line).get("status"));
            assertHasEveryField(present.get(line), released.get(line), "line " + (line + 1));
        }
    }

    @Test
    void itsKeywordsForModellingToolsStay() throws IOException {
        String released = Files.readString(RESOURCES.resolve("released-a014724/keywords.txt"));
        assertThat(firstWords(Run.sqp("-=").out())).containsAll(firstWords(released));
    }

    @Test
    void itsFlagsForModellingToolsStay(@TempDir Path folder) throws IOException {
        Path model = Models.write(folder.resolve("capped.nl"), Models.CAPPED);
        Run.sqp("-s", "-e", "-o" + folder.resolve("joined.sol"), model);
        Run.sqp("-o", folder.resolve("apart.sol"), model);
        Run.sqp(folder.resolve("capped"), "-AMPL", "wantsol=1");
        for (String name : List.of("joined.sol", "apart.sol", "capped.sol")) {
            assertThat(Run.resultCode(folder.resolve(name))).as(name).isZero();
        }
    }

    private static List<String> firstWords(String listing) {
        return listing.lines().map(line -> line.split(" ", 2)[0]).toList();
    }

    @Test
    void itsStatusWordsStay() {
        assertThat(Arrays.stream(Status.values()).map(Text::word))
                .contains(
                        "optimal",
                        "reduced-accuracy",
                        "infeasible",
                        "unbounded",
                        "iteration-limit",
                        "evaluation-limit",
                        "time-limit",
                        "cancelled",
                        "evaluation-error",
                        "stalled",
                        "too-large",
                        "error");
    }

    private static void assertHasEveryField(JsonNode present, JsonNode released, String place) {
        assertThat(present.getNodeType()).as(place).isEqualTo(released.getNodeType());
        assertThat(present.isIntegralNumber()).as(place + " is whole").isEqualTo(released.isIntegralNumber());
        for (var field : released.properties()) {
            assertHasEveryField(present.path(field.getKey()), field.getValue(), place + "/" + field.getKey());
        }
        for (int i = 0; released.isArray() && i < released.size(); i++) {
            assertHasEveryField(present.path(i), released.get(i), place + "/" + i);
        }
    }
}
