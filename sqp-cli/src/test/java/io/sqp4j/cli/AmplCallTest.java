package io.sqp4j.cli;

import static io.sqp4j.cli.Run.resultCode;
import static io.sqp4j.cli.Run.sqp;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AmplCallTest {
    @TempDir
    Path folder;

    private Path model;
    private Path answer;

    @BeforeEach
    void writeModel() throws IOException {
        model = Models.write(folder.resolve("tmp 1.pyomo.nl"), Models.CAPPED);
        answer = folder.resolve("tmp 1.pyomo.sol");
    }

    @ParameterizedTest
    @ValueSource(strings = {"tmp 1.pyomo", "tmp 1.pyomo.nl"})
    void theAnswerIsWrittenBesideTheModel(String stub) throws IOException {
        Run run = sqp(folder.resolve(stub), "-AMPL", "hessian=\"exact\"", "feasibility_tolerance=1e-08");
        assertThat(run.err()).isEmpty();
        assertThat(run.exitCode()).isZero();
        assertThat(resultCode(answer)).isZero();
    }

    @Test
    void theExitCodeIsZeroWheneverThereIsAnAnswer() throws IOException {
        Models.write(model, Models.INFEASIBLE);
        assertThat(sqp(model, "-AMPL").exitCode()).isZero();
        assertThat(resultCode(answer)).isBetween(200, 299);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"max_iterations=0", "kkt = 'dense'\n max-iterations 0", " kkt=\" dense \" MAX_ITERATIONS= 0 "})
    void argumentsWinOverTheVariable(String phrases) throws IOException {
        Map<String, String> environment = Map.of("sqp_options", phrases);
        Run.withEnvironment(environment, model, "-AMPL");
        assertThat(resultCode(answer)).isBetween(400, 499);
        Run.withEnvironment(environment, model, "-AMPL", "max_iterations=50");
        assertThat(resultCode(answer)).isZero();
    }

    @ParameterizedTest
    @CsvSource({"sqp_big, sqp_big_options", "sqp.sh, sqp.sh_options", "sqp.cmd, SQP_OPTIONS", "big.sh, big_options"})
    void theVariableMayBeNamedAfterALink(String program, String variable) throws IOException {
        Run.withEnvironment(Map.of("SQP4J_PROGRAM", program, variable, "max_iterations=0"), model, "-AMPL");
        assertThat(resultCode(answer)).isEqualTo(400);
    }

    @ParameterizedTest
    @ValueSource(strings = {"-AMPLln", "-AMPLls"})
    void theFlagMayHaveLettersAdded(String flag) throws IOException {
        assertThat(sqp(model, flag, "wantsol=1").exitCode()).isZero();
        assertThat(resultCode(answer)).isZero();
    }

    @Test
    void amplIsNotSentItsBuiltInSuffix() {
        sqp(folder.resolve("tmp 1.pyomo"), "-AMPL");
        assertThat(answer).content().contains("\nipopt_zL_out\n").doesNotContain("\nrc\n");
        sqp(model, "-AMPL");
        assertThat(answer).content().contains("\nipopt_zL_out\n", "\nrc\n");
    }

    @ParameterizedTest
    @CsvSource({"b/3, b/0 2 1, variable x[0]", "r/1 2, r/0 2 1, constraint c[0]", "b/3, b/2 inf, variable x[0]"})
    void crossedBoundsAreAnInfeasibleModel(String bounds, String crossed, String owner) throws IOException {
        Models.write(model, Models.CAPPED.replace(bounds.replace('/', '\n'), crossed.replace('/', '\n')));
        assertThat(sqp(model, "-AMPL").exitCode()).isZero();
        assertThat(resultCode(answer)).isEqualTo(200);
        assertThat(answer).content().contains(owner);
        sqp("solve", model).assertRefused(owner);
        // This caller reads no result code, so only the exit code can tell it.
        assertThat(sqp("-o" + folder.resolve("bare.sol"), model).exitCode()).isNotZero();
    }

    @ParameterizedTest
    @CsvSource({"1, 2, objno 0 0", "2, -4, objno 1 0", "0, 0, objno 0 0"})
    void objnoChoosesTheObjective(int number, double x, String ending) throws IOException {
        String second = "O1 1\no16\no5\no0\nv0\nn4\nn2\n";
        Models.write(model, Models.CAPPED.replace(" 1 1 1 0 0", " 1 1 2 0 0") + second);
        sqp(model, "-AMPL", "objno=" + number);
        List<String> lines = Files.readAllLines(answer);
        assertThat(lines).contains(ending);
        assertThat(lines.get(0).contains("objective-number=0")).isEqualTo(number == 0);
        assertThat(Double.parseDouble(lines.get(lines.indexOf(ending) - 1))).isCloseTo(x, within(1e-6));
        sqp(model, "-AMPL", "objno=3");
        assertThat(answer).content().contains("number 3", "2 objectives", "\nobjno 0 504\n");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ' 0 0 0 0 0/ 1 1' | ' 0 2 0 0 0/ 1 1' | 2 integer variables among
            ' 1 1 1 0 0'      | ' 1 1 1 0 0 2'    | 2 logical constraints
            o5                | o74               | alldiff
            """)
    void aRefusedModelIsAnsweredWithTheReason(String sound, String faulty, String reason) throws IOException {
        Models.write(model, Models.CAPPED.replace(sound.replace('/', '\n'), faulty.replace('/', '\n')));
        Run run = sqp(model, "-AMPL");
        assertThat(run.exitCode()).isZero();
        assertThat(run.err()).contains(reason);
        assertThat(answer).content().contains(reason).endsWith("\nOptions\n3\n1\n1\n0\n1\n0\n1\n0\nobjno 0 504\n");
        sqp("solve", model).assertRefused(reason);
        sqp("-o" + folder.resolve("bare.sol"), model).assertRefused(reason);
    }

    @Test
    void aFileWithoutAHeaderCannotBeAnswered() throws IOException {
        sqp(Models.write(model, "var x;"), "-AMPL").assertRefused("AMPL source");
        assertThat(answer).doesNotExist();
    }

    @Test
    void aLimitWithoutAFeasiblePointHasItsOwnCode() throws IOException {
        sqp(Models.write(model, Models.INFEASIBLE), "-AMPL", "max_iterations=0");
        assertThat(resultCode(answer)).isEqualTo(473);
    }

    /** Pyomo's newer interface would read such a line as an iteration of Ipopt. */
    @Test
    void noLineOfTheLogBeginsWithADigit() {
        assertThat(sqp(model, "-AMPL").out()).contains("#1 ").doesNotContainPattern("(?m)^\\s*\\d");
    }

    /** CasADi makes the file first, asks for no suffixes, and reads the multipliers and the point from the end. */
    @Test
    void casadiFindsTheValuesInTheLastLines() throws IOException {
        Models.write(model, Models.CAPPED.replace(" 0 0 0 1\n", " 0 0 0 0\n"));
        Path named = Files.createFile(folder.resolve("casadi.sol"));
        assertThat(sqp("-o" + named, model).exitCode()).isZero();
        List<String> lines = Files.readAllLines(named);
        assertThat(Double.parseDouble(lines.get(lines.size() - 2))).isCloseTo(-2, within(1e-6));
        assertThat(Double.parseDouble(lines.get(lines.size() - 1))).isCloseTo(2, within(1e-6));
        assertThat(answer).doesNotExist();
    }

    @Test
    void theSolversOtherFlagsAreTaken() throws IOException {
        Path named = folder.resolve("named.sol");
        sqp("-e", "-o", named, model, "max_iterations=0");
        assertThat(resultCode(named)).isEqualTo(400);
        sqp("-s", model);
        assertThat(resultCode(answer)).isZero();
        assertThat(sqp("-=").out()).containsPattern("(?m)^time_limit ").containsPattern("(?m)^max_iter ");
        sqp("-o" + folder, model).assertRefused("not an ordinary file");
        sqp("-o" + model, model).assertRefused("the model itself");
        sqp("-o", "kkt=dense", "solve", model).assertRefused("'-o'");
    }

    @Test
    void outputCanBeTurnedOff() {
        assertThat(sqp(model, "-AMPL", "outlev=0").out()).isEmpty();
        assertThat(answer).exists();
        assertThat(sqp(model, "-AMPL", "outlev=1").out()).contains("optimal");
    }

    @Test
    void withoutAnAnswerTheExitCodeIsTwo() {
        sqp("-AMPL").assertRefused("STUB");
        sqp(folder.resolve("absent"), "-AMPL").assertRefused("absent.nl");
        sqp(model, "-AMPL", "max_iters=5").assertRefused("max_iters", "max-iterations");
        sqp(model, "-AMPL", "outlev=13").assertRefused("outlev", "'13'");
        sqp(model, "-AMPL", "=5").assertRefused("'5'");
        Run.withEnvironment(Map.of("sqp_options", "tolerance"), model, "-AMPL")
                .assertRefused("sqp_options", "tolerance");
        assertThat(answer).doesNotExist();
    }
}
