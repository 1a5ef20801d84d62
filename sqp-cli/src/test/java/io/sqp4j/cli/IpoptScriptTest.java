package io.sqp4j.cli;

import static io.sqp4j.cli.Run.resultCode;
import static io.sqp4j.cli.Run.sqp;
import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.Option;
import io.sqp4j.Options;
import java.io.IOException;
import java.nio.charset.Charset;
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

/** Calls that were written for Ipopt. */
class IpoptScriptTest {
    @TempDir
    Path folder;

    private Path model;

    @BeforeEach
    void writeModel() throws IOException {
        model = Models.write(folder.resolve("m.nl"), Models.CAPPED);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            tol=1e-9                             | tolerance             | 1e-9
            tol 1.5D-3                           | tolerance             | 0.0015
            constr_viol_tol="1e-5"               | feasibility-tolerance | 1e-5
            constr_viol_tol=1e3                  | feasibility-tolerance | 0.9999999999999999
            max_iter=7                           | max-iterations        | 7
            maxit=7                              | max-iterations        | 7
            max_iter=7 max_iterations=8          | max-iterations        | 8
            max_cpu_time=3 max_wall_time=1e20    | time-limit            | 3
            max_wall_time=3 max_wall_time=9      | time-limit            | 9
            hessian_approximation=limited-memory | hessian               | lbfgs
            hessian_approximation=exact          | hessian               | exact
            """)
    void itsOptionsSetOurs(String phrases, String key, String value) {
        Options expected = Options.defaults().with(key, value);
        assertThat(optionsOf(Map.of(), phrases)).isEqualTo(expected);
        assertThat(optionsOf(Map.of("ipopt_options", phrases))).isEqualTo(expected);
    }

    @Test
    void itsOtherOptionsAreIgnoredInOneLine() throws IOException {
        Map<String, String> environment = Map.of("ipopt_options", "mu_strategy=adaptive linear_solver ma27");
        Run run = Run.withEnvironment(
                environment,
                model,
                "-AMPL",
                "mu_strategy=adaptive",
                "output_file=a log.txt",
                "resto.tol=1",
                "warm_start_init_point=yes");
        assertThat(run.err().lines())
                .containsExactly(
                        "sqp: these options of Ipopt are ignored: mu_strategy, linear_solver, output_file, resto.tol");
        assertThat(run.out()).doesNotContainIgnoringCase("ipopt");
        assertThat(resultCode(folder.resolve("m.sol"))).isZero();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            mu_stratgy=adaptive        | unknown option 'mu_stratgy'
            mu_strategy                | it needs a value
            tol=0                      | tol cannot be '0'
            max_cpu_time=1,5           | max_cpu_time cannot be '1,5'
            max_iter=-1                | max_iter: option max-iterations cannot be '-1'
            print_level=high           | print_level cannot be 'high'
            hessian_approximation=bfgs | it takes exact, limited-memory
            obj_scaling_factor=-1      | reverses the objective
            """)
    void aMistakeIsStillRefused(String phrase, String message) {
        sqp(model, "-AMPL", phrase).assertRefused(message);
        Run.withEnvironment(Map.of("ipopt_options", phrase), model, "-AMPL").assertRefused("ipopt_options", message);
    }

    @Test
    void anAbsentFileOfOptionsDrawsAWarning() throws IOException {
        Path absent = folder.resolve("absent.opt");
        assertThat(sqp(model, "-AMPL", "option_file_name=" + absent).err().lines())
                .containsExactly("sqp: option_file_name is ignored: there is no file " + absent);
        assertThat(resultCode(folder.resolve("m.sol"))).isZero();
    }

    @ParameterizedTest
    @CsvSource({"-2, true", "2, false"})
    void aNegativeFactorOnTheObjectiveIsRemarkedOn(int factor, boolean remarks) throws IOException {
        Models.write(model, Models.CAPPED + "S6 1 scaling_factor\n0 " + factor + "\n");
        sqp(model, "-AMPL");
        Path answer = folder.resolve("m.sol");
        assertThat(resultCode(answer)).isZero();
        assertThat(Files.readString(answer).contains("scaling_factor is ignored"))
                .isEqualTo(remarks);
    }

    @Test
    void thePrintLevelChoosesHowMuchIsShown() {
        assertThat(sqp(model, "-AMPL", "print_level=0").out()).isEmpty();
        assertThat(sqp(model, "-AMPL", "print_level=3").out())
                .contains("optimal")
                .doesNotContain("radius");
        assertThat(sqp(model, "-AMPL", "print_level=12").out()).contains("radius");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16", "UTF-16LE", "x-UTF-16LE-BOM"})
    void itsFileWinsOverItsVariableAndYieldsToOurs(String charset) throws IOException {
        String text = "# limits\r\nmax_iter 5 # was 3\r\n\r\ntol\t1d-3\r\n";
        Path file = Files.writeString(folder.resolve("my ipopt.opt"), text, Charset.forName(charset));
        Map<String, String> environment = Map.of("ipopt_options", "max_iter=4", "sqp_options", "tolerance=0.5");
        assertThat(optionsOf(environment, "option_file_name=" + file))
                .isEqualTo(Options.defaults().with(Option.MAX_ITERATIONS, 5).with(Option.TOLERANCE, 0.5));
    }

    private static Options optionsOf(Map<String, String> environment, String... arguments) {
        return new AmplOptions(AmplPhrases.gather(environment, List.of(arguments))).solverOptions();
    }
}
