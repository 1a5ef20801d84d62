package io.sqp4j.cli;

import static io.sqp4j.cli.Run.sqp;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CheckCommandTest {
    private static final Path HS071 = Path.of("../examples/hs071.nl");

    /** max -(x - 3)² subject to the row x ≤ 2, so x = 2 and the multiplier is +2. */
    private static final String MAXIMIZED = Models.CAPPED.replace("O0 0\n", "O0 1\no16\n");

    @TempDir
    Path folder;

    @Test
    void ourOwnAnswerPasses() {
        sqp("solve", "--sol-dir", folder, HS071);
        Run run = sqp("check", HS071, folder.resolve("hs071.sol"));
        assertThat(run.out()).containsPattern("verdict +optimal").contains("17.01401", "gap", "(code 0)");
        assertThat(run.exitCode()).isZero();
    }

    /** Ipopt 3.14.19 wrote this. Its first variable is just outside its bound. */
    @Test
    void ipoptsAnswerPasses() throws IOException {
        Run run = sqp("check", "--json", HS071, "src/test/resources/io/sqp4j/cli/hs071-ipopt.sol");
        JsonNode line = run.onlyLine();
        assertThat(line.get("verdict").asText()).isEqualTo("optimal");
        assertThat(line.get("passed").asBoolean()).isTrue();
        assertThat(line.get("objective").asDouble()).isCloseTo(17.014017, within(1e-6));
        assertThat(line.get("solver_message").asText()).isEqualTo("Ipopt 3.14.19: Optimal Solution Found");
        assertThat(line.get("objections")).isEmpty();
        assertThat(run.exitCode()).isZero();
    }

    @ParameterizedTest
    @CsvSource({"-2|2", "2|2", "2", "nan|2"})
    void aSolutionPassesInEitherSenseWhateverItsMultiplier(String values) throws IOException {
        for (String model : List.of(Models.CAPPED, MAXIMIZED)) {
            assertThat(check(model, values).exitCode()).isZero();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "0|2.5, violation, 0, cap, constraint cap is violated by 0.500",
        "0|-7, descent, 0, höhe, moving variable höhe",
        "0|nan, undefined, 0, höhe, variable höhe is NaN",
        "'', undefined, -1, '', no point"
    })
    void aFalseClaimIsRefusedByName(String values, String kind, int index, String name, String words)
            throws IOException {
        Files.writeString(folder.resolve("m.col"), "höhe\n");
        Files.writeString(folder.resolve("m.row"), "cap\ncost\n");
        String model = kind.equals("descent") ? Models.CAPPED.replace("r\n1 2", "r\n1 9") : Models.CAPPED;
        Run run = check(model, values + "|objno 0 0", "--json");
        assertThat(run.exitCode()).isEqualTo(1);
        assertThat(run.onlyLine().get("verdict").asText()).isEqualTo("refused");
        assertThat(run.onlyLine().get("solver_code").isInt()).isTrue();
        JsonNode objection = run.onlyLine().get("objections").get(0);
        assertThat(objection.get("kind").asText()).isEqualTo(kind);
        assertThat(objection.get("index").asInt()).isEqualTo(index);
        assertThat(objection.get("name").asText()).isEqualTo(name);
        assertThat(check(model, values + "|objno 0 0").out()).contains(words);
    }

    @Test
    void theTolerancesAreOptions() throws IOException {
        assertThat(check(Models.CAPPED, "-2|2.0001").exitCode()).isEqualTo(1);
        assertThat(check(Models.CAPPED, "-2|2.0001", "-ofeasibility-tolerance=1e-3", "-otolerance=1e-2")
                        .exitCode())
                .isZero();
    }

    @Test
    void theAnswerNamesItsObjectiveUnlessTheUserDoes() throws IOException {
        // The second objective is x², least at 0.
        String model = Models.CAPPED.replace(" 1 1 1 0 0", " 1 1 2 0 0").replace("r\n", "O1 0\no5\nv0\nn2\nr\n");
        assertThat(check(model, "0|0|objno 1 0").out()).contains("optimal", "objective 2");
        assertThat(check(model, "0|0|objno 1 0", "-oobjective-number=1").exitCode())
                .isEqualTo(1);
        assertThat(check(model, "0|0|objno -1 0").exitCode()).isEqualTo(1);
        assertThat(check(model, "0|0|objno -1 0", "-oobjective-number=0").exitCode())
                .isZero();
        check(model, "0|0|objno 2 0").assertRefused("objective number 3");
    }

    @Test
    void badInputIsNotARefusal() throws IOException {
        check(Models.CAPPED, "1|2|3").assertRefused("m.sol", "another model");
        check(Models.CAPPED, "2", "-otolerance=tight").assertRefused("tolerance", "tight");
        check(Models.CAPPED.replace("b\n3", "b\n0 5 1"), "2").assertRefused("m.nl", "bound");
        sqp("check", HS071, folder.resolve("none.sol")).assertRefused("none.sol: no such file");
        sqp("check", HS071, HS071).assertRefused("not a .sol file");
        sqp("check", folder.resolve("m.sol"), HS071).assertRefused("not a .nl file");
        sqp("check", HS071).assertRefused("ANSWER");
    }

    /** In the values, | ends a line. */
    private Run check(String model, String values, String... flags) throws IOException {
        List<String> words = new ArrayList<>(Run.words(
                "check",
                Models.write(folder.resolve("m.nl"), model),
                Files.writeString(folder.resolve("m.sol"), "solved\n\n" + values.replace('|', '\n') + "\n")));
        words.addAll(List.of(flags));
        return sqp(words.toArray());
    }
}
