package io.sqp4j.bench.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.sqp4j.Options;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.bench.problems.Family;
import io.sqp4j.bench.results.Measurement;
import io.sqp4j.bench.results.Results;
import io.sqp4j.bench.results.ResultsFile;
import io.sqp4j.bench.trial.AmplPeer;
import io.sqp4j.model.ampl.NlFile;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MainTest {
    @TempDir
    Path folder;

    private final StringWriter out = new StringWriter();
    private final StringWriter errors = new StringWriter();

    /** An @ stands for the test's folder. */
    private int run(String line) {
        String[] arguments = Arrays.stream(line.split(" ", -1))
                .map(word -> word.replace("@", folder.toString()))
                .toArray(String[]::new);
        return Main.run(new PrintWriter(out, true), new PrintWriter(errors, true), arguments);
    }

    private Results results() throws IOException {
        return ResultsFile.read(folder.resolve("results.json"));
    }

    @Test
    void measuresAFolderPastABadFileAndKeepsTheEarlierRun() throws IOException {
        Files.writeString(folder.resolve("bad.nl"), "not a model");
        NlFile.write(Family.CHARGES.model(12), folder.resolve("good.nl"));
        Files.writeString(folder.resolve("results.json"), "earlier");

        boolean hasShell = !OS.WINDOWS.isCurrentOs();
        String peers = hasShell
                ? " --peer <i>real=" + AmplPeer.script(folder.resolve("real"), AmplPeer.command()) + " --peer dies="
                        + AmplPeer.script(folder.resolve("dies"), "echo no licence; exit 3")
                : "";

        assertThat(run("--quick --budget 30 --time-limit 30 --suite kkt --max-size 30 --backend java --models @ --out @"
                        + peers))
                .isZero();

        assertThat(results().complete()).isTrue();
        assertThat(results().libraries()).containsEntry("hipparchus", "5.0");
        assertThat(results().measurements())
                .filteredOn(each -> each.solver().equals("java"))
                .extracting(Measurement::problem, Measurement::size, Measurement::outcome)
                .containsExactly(
                        tuple("definite", 30, "solved"),
                        tuple("indefinite", 30, "solved"),
                        tuple("bad.nl", 0, "refused"),
                        tuple("good.nl", 12, "solved"));
        assertThat(folder.resolve("results-1.json")).hasContent("earlier");
        assertThat(run("compare --out @/both @/results.json @/results.json")).isZero();
        assertThat(folder.resolve("both/report.html")).content(UTF_8).contains("B · java", "bad.nl");
        if (hasShell) {
            assertPeersAreCheckedAndReported();
        }
    }

    @Test
    void reportsTheFirstSolveOfANewJvm() throws IOException {
        assertThat(run("--quick --time-limit 60 --suite first --max-size 200 --backend java --out @"))
                .isZero();
        assertThat(results().measurements())
                .extracting(Measurement::suite, Measurement::problem, Measurement::solver, Measurement::outcome)
                .containsExactly(tuple("first", "portfolio", "java", "solved"));
        assertThat(folder.resolve("report.html")).content(UTF_8).contains("First solves");
    }

    private void assertPeersAreCheckedAndReported() throws IOException {
        assertThat(results().measurements())
                .extracting(Measurement::problem, Measurement::solver, Measurement::outcome)
                .contains(
                        tuple("good.nl", "<i>real", "solved"),
                        tuple("bad.nl", "<i>real", "refused"),
                        tuple("good.nl", "dies", "crashed"));
        assertThat(folder).isDirectoryNotContaining("glob:**.sol");
        assertThat(folder.resolve("report.html"))
                .content(UTF_8)
                .contains("&lt;i&gt;real", "\\u003ci>real", "exited with 3 and wrote no .sol file. no licence")
                .doesNotContain("<i>real", "null iterations");
    }

    @Test
    void tuneWritesAProfileThatTheSolverTakes() throws IOException {
        assertThat(run("tune --budget 1e-9 --max-size 400 --backend java --out @/new/Profile.txt"))
                .isZero();
        Path profile = folder.resolve("new/Profile.txt");
        assertThat(errors.toString()).isEmpty();
        assertThat(out.toString()).contains("hardware-profile=" + profile).containsPattern("scalar +dense +16 +java");
        assertThat(Files.readString(profile).replaceAll(" +", " "))
                .contains("vector dense 16 java 1", "scalar dense 16 java 1", "vector front 400 java 1")
                .doesNotContain("auto");
        Result result = Solver.create(Options.defaults().with("hardware-profile", profile.toString()))
                .solve(Family.CHARGES.model(30).compile().newProblem());
        assertThat(result.status().isSolved()).isTrue();
        assertThat(result.message()).doesNotContain("profile");
    }

    @Test
    void tuneTriesOneThreadAllAndSomeBetween() {
        assertThat(TuneCommand.threadCounts(1)).containsExactly(1);
        assertThat(TuneCommand.threadCounts(3)).containsExactly(1, 3);
        assertThat(TuneCommand.threadCounts(64)).containsExactly(1, 4, 16, 32, 64);
    }

    @Test
    void whatABudgetCutsIsRecordedAsSkipped() throws IOException {
        assertThat(run("--quick --budget 1e-9 --suite dense --max-size 100 --backend java --out @"))
                .isZero();
        assertThat(results().measurements())
                .hasSize(6)
                .extracting(Measurement::outcome)
                .containsOnly("skipped");
        assertThat(out.toString()).contains("Measured 0 of ");
    }

    @Test
    void theHelpNamesTheSuites() {
        assertThat(run("--help")).isZero();
        assertThat(out.toString().replaceAll("\\s+", " ")).contains("kkt, dense, sparse, small, methods, first");
    }

    @Test
    void aTimeoutSkipsTheLargerSizes() throws IOException {
        assertThat(run("--quick --budget 30 --time-limit 1e-9 --suite kkt --max-size 100 --backend java --out @"))
                .isZero();
        assertThat(results().measurements())
                .extracting(Measurement::outcome)
                .containsExactly("timeout", "timeout", "skipped", "skipped");
    }

    @Test
    void aStoppedRunKeepsWhatItMeasured() throws Exception {
        assumeTrue(ProcessHandle.current().supportsNormalTermination());
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        List<String> command =
                new ArrayList<>(List.of(java, "-cp", System.getProperty("java.class.path"), Main.class.getName()));
        command.addAll(List.of("--budget", "30", "--suite", "kkt", "--backend", "java", "--out", folder.toString()));
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        try (BufferedReader progress = process.inputReader(UTF_8)) {
            assertThat(progress.lines().anyMatch(line -> line.startsWith("[  1/")))
                    .isTrue();
            process.toHandle().destroy();
            process.waitFor();
        }
        assertThat(results().complete()).isFalse();
        assertThat(results().measurements()).isNotEmpty();
        assertThat(folder.resolve("report.html")).content(UTF_8).contains("This run was interrupted");
    }

    @Test
    void scalingPrintsEachSizeAndTheRatios() {
        assertThat(run("scaling --heap 200m 30 60")).isZero();
        assertThat(out.toString())
                .containsPattern("status +optimal +optimal")
                .containsPattern("peak live memory +[\\d.]+ MB +[\\d.]+ MB +[\\d.]+")
                .contains("time per factorisation");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --quick                     | --out DIR is required
            --out @ --suite nope        | nope
            --out @ --suite models      | needs --models
            --out @ --backend nope      | nope
            --out @ -o thread=1         | threads
            --out @ --budget 0          | --budget must be
            --out @ --models @          | holds no .nl
            --out @ --suite kkt --max-size 1 | leaves nothing
            compare @/none.json         | none.json does not exist
            --out @ --peer a=b          | --peer needs --models
            --out @ --models ../examples --peer ipopt | takes NAME=EXECUTABLE
            --out @ --models ../examples --peer Java=sh | another solver has that name
            --out @ --models ../examples --peer a=@/none | none is not an executable file
            --out @ --models ../examples --peer a=no-such-solver | is not on the PATH
            --out @ -o hardware-profile=@/none | none cannot be read: no such file
            tune --out @                | is a folder
            tune --out @/p --budget 0   | --budget must be
            tune --out @/p --max-size 3 | at least 16
            tune --out @/p --backend nope | nope
            scaling 5                   | at least 12
            scaling --heap lots         | lots
            soak --solves 0             | --solves must be
            """)
    void refusesBadInputInOneLineAndWritesNothing(String line, String message) {
        assertThat(run(line)).isEqualTo(Main.BAD_INPUT);
        assertThat(errors.toString()).hasLineCount(1).contains(message);
        assertThat(folder).isEmptyDirectory();
    }
}
