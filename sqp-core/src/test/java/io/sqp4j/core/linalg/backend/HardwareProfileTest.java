package io.sqp4j.core.linalg.backend;

import static io.sqp4j.model.Functions.abs;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.sqp4j.InvalidOptionException;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.model.Model;
import io.sqp4j.model.Variable;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HardwareProfileTest {
    /** Format version 1, which every later release must read. */
    private static final String TEXT = """
            sqp4j-hardware-profile 1
            # a comment
            hardware Abacus, 2 processors
            time vector dense 100 java 1 1e-3
            time vector dense 400 java 1 64e-3
            time vector dense 100 java 2 2e-3
            time vector dense 400 java 2 32e-3
            time vector dense 100 absent 1 0.99e-3
            time vector dense 400 absent 1 0.04
            time scalar dense 100 java 1 1e-3
            time scalar dense 100 java 2 0.5e-3
            end
            """;

    @TempDir
    Path folder;

    private String file(String text) throws IOException {
        return Files.writeString(folder.resolve("My Profile.txt"), text).toString();
    }

    private Options optionsWith(String text) throws IOException {
        return Options.defaults().with("hardware-profile", file(text));
    }

    private List<String> ranking(int size, int threads) throws IOException {
        return ProfileReader.read(file(TEXT)).ranking(true, Work.DENSE, size, threads, "java").stream()
                .map(series -> series.backend() + series.threads())
                .toList();
    }

    @Test
    void opensWholeWhatAReleaseWrote() throws IOException {
        Path file = Path.of("src/test/resources/io/sqp4j/core/linalg/backend/released-a014724/hardware-profile.txt");
        HardwareProfile profile = ProfileReader.read(file.toString());

        List<String> read = new ArrayList<>();
        profile.seconds()
                .forEach((series, times) -> times.forEach((size, seconds) -> read.add(String.format(
                        Locale.ROOT,
                        "time %s %s %d %s %d %.3e",
                        series.vectors() ? "vector" : "scalar",
                        series.work().name().toLowerCase(Locale.ROOT),
                        size,
                        series.backend(),
                        series.threads(),
                        seconds))));
        assertThat(profile.hardware()).isEqualTo("AMD EPYC, amd64, 2 processors");
        assertThat(read)
                .hasSize(24)
                .containsExactlyInAnyOrderElementsOf(Files.readAllLines(file).stream()
                        .filter(line -> line.startsWith("time "))
                        .map(line -> line.replaceAll(" +", " "))
                        .toList());
    }

    @Test
    void ranksByTheInterpolatedTimesWithinTheThreadsAllowed() throws IOException {
        assertThat(ranking(99, 2)).isEmpty();
        assertThat(ranking(100, 2)).containsExactly("java1", "absent1", "java2");
        // The two lines of java cross at 200, and one thread must lead by 7%.
        assertThat(ranking(184, 2)).containsExactly("absent1", "java1", "java2");
        assertThat(ranking(190, 2)).containsExactly("absent1", "java2", "java1");
        assertThat(ranking(9000, 2)).containsExactly("java2", "absent1", "java1");
        assertThat(ranking(9000, 1)).containsExactly("absent1", "java1");
    }

    @Test
    void autoTakesTheMeasuredThreadsAndPassesOverWhatIsNotInstalled() throws IOException {
        Options options = optionsWith(TEXT.replace("Abacus, 2 processors", Backends.hardware()));
        for (int threads = 1; threads <= 3; threads++) {
            Backends backends = Backends.of(options.with(Option.THREADS, threads));
            assertThat(backends.remarks()).isEmpty();
            assertThat(backends.forOrder(250).name()).isEqualTo("java");
            assertThat(((ThreadLimited) backends.forOrder(250)).threads()).isEqualTo(Math.min(threads, 2));
        }
    }

    @Test
    void farAboveTheLargestMeasuredSizeAutoGoesByItsEstimates() throws IOException {
        Backends backends = Backends.of(optionsWith(TEXT.replace("Abacus, 2 processors", Backends.hardware())));
        assertThat(backends.forOrder(400)).isInstanceOf(ThreadLimited.class);
        assertThat(backends.forOrder(1601)).isNotInstanceOf(ThreadLimited.class);
    }

    @Test
    void aProfileOfOtherHardwareIsNotUsedAndTheResultSaysSo() throws IOException {
        Options options = optionsWith(TEXT);
        assertThat(Backends.of(options).forOrder(250)).isNotInstanceOf(ThreadLimited.class);
        Result result = Solver.create(options)
                .solve(Problem.builder(1).minimize(x -> (x[0] - 1) * (x[0] - 1)).build());
        assertThat(result.status()).isEqualTo(Status.OPTIMAL);
        assertThat(result.message()).contains("profile was not used", "Abacus, 2 processors", Backends.hardware());
    }

    /** A model with kinks is solved in another form, whose result is rewritten. Fallbacks are remarked on the same way. */
    @ParameterizedTest
    @CsvSource({"5, OPTIMAL", "-1, INFEASIBLE"})
    void theResultOfASmoothFormKeepsTheRemark(double bound, Status ending) throws IOException {
        Model model = new Model();
        Variable x = model.variable("x").start(3);
        model.minimize(abs(x.minus(1)));
        model.subjectTo("near", abs(x).atMost(bound));
        Result result = Solver.create(optionsWith(TEXT)).solve(model.compile().newProblem());
        assertThat(result.point()).hasSize(1);
        assertThat(result.status()).isEqualTo(ending);
        assertThat(result.message()).containsOnlyOnce("profile was not used");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void readsWhatAnEditorSaved(String encoding) throws IOException {
        String edited = "\uFEFF" + TEXT.replace(" ", " \t").replace("\n", " \r\n\r\n");
        Path saved = Files.writeString(folder.resolve("saved"), edited, Charset.forName(encoding));
        assertThat(ProfileReader.read(saved.toString())).isEqualTo(ProfileReader.read(file(TEXT)));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            (?s).*            | ""         | is empty
            sqp4j-            | ""         | is not a hardware profile
            profile 1         | profile 2  | has format version 2, and this release reads up to 1
            profile 1         | profile    | line 1: version must be
            end               | ""         | is cut short
            "# a comment"     | end        | line 3: nothing may follow
            "# a comment"     | hardware B | line 3: 'hardware' is given twice
            hardware Abacus.* | ""         | no 'hardware' line
            time.*            | ""         | no 'time' line
            time scalar       | tim scalar | line 10: a line starts with
            scalar            | skalar     | line 10: kernels must be vector or scalar, not 'skalar'
            400               | 100        | line 5: this case already has a time
            java 2            | java 0     | line 6: threads must be
            absent            | a/b        | line 8: 'a/b' is not the name
            0.04              | 0,04       | line 9: seconds must be a number above 0
            0.04              | 1e999      | line 9: seconds must be a number above 0
            0.04              | ""         | line 9: 'time' takes
            """)
    void refusesDamageWithItsCause(String pattern, String replacement, String cause) throws IOException {
        Options options = optionsWith(TEXT.replaceAll(pattern, replacement));
        assertThatExceptionOfType(InvalidOptionException.class)
                .isThrownBy(() -> Solver.create(options))
                .withMessageContainingAll("hardware-profile", "My Profile.txt", cause);
    }

    @Test
    void refusesAMissingFile() {
        Options options = Options.defaults()
                .with(Option.HARDWARE_PROFILE, folder.resolve("lost").toString());
        assertThatExceptionOfType(InvalidOptionException.class)
                .isThrownBy(() -> Solver.create(options))
                .withMessageContaining("lost cannot be read: no such file");
    }
}
