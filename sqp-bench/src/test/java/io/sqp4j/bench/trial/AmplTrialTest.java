package io.sqp4j.bench.trial;

import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.bench.results.Outcome;
import io.sqp4j.model.Model;
import io.sqp4j.model.ampl.NlFile;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Scripts stand for solvers of min x² with x ≥ 3, whose multiplier is 6. */
@DisabledOnOs(OS.WINDOWS)
class AmplTrialTest {
    @TempDir
    Path folder;

    private AmplTrial trial(String script, double timeLimit) throws IOException {
        var model = new Model();
        var x = model.variable("x");
        model.minimize(x.squared());
        model.subjectTo("floor", x.atLeast(3));
        Path file = folder.resolve("m.nl.gz");
        NlFile.write(model, file);
        var problem = NlFile.read(file).compile().newProblem();
        var process =
                new AmplProcess(AmplPeer.script(folder.resolve("peer"), script).toString(), file);
        return new AmplTrial(process, problem, timeLimit, new AnswerCheck(problem, Double.NaN));
    }

    private Sample answer(byte[] sol) throws IOException {
        try (AmplTrial trial = trial(
                "grep -q '^g3' \"$1.nl\" && cp '" + Files.write(folder.resolve("given"), sol) + "' \"$1.sol\"", 600)) {
            return trial.once();
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ok;;Options;3;1;1;0;1;1;1;1;6;3;objno 0 0          | SOLVED | ''
            ' ;Ipopt;;Options;3;1;1;0;1;1;1;1;6;3;objno 0 100' | SOLVED | ''
            ok;;Options;5;1;3;0;1;1;1;1;1e-8;6;3;objno 0 0     | SOLVED | ''
            ok;;6;3                                            | SOLVED | ''
            ok;;Options;3;1;1;0;1;1;1;1;-6;3;objno 0 0         | WRONG  | optimality residual
            ok;;Options;3;1;1;0;1;1;1;1;0;0;objno 0 0          | WRONG  | violation is 1.0e+00
            ok;;Options;3;1;1;0;1;1;1;1;6;-nan;objno 0 0       | WRONG  | violation is NaN
            ok;;Options;3;1;1;0;1;0;1;1;2;objno 0 0            | WRONG  | no multipliers
            ok;;Options;3;1;1;0;1;0;1;1;3;objno 0 0            | FAILED | no multipliers
            ok;;Options;3;1;1;0;1;1;1;1;0;4;objno 0 100        | FAILED | code 100
            gave up;;Options;3;1;1;0;1;1;1;1;6;3;objno 0 400   | FAILED | code 400: gave up
            no;;Options;3;1;1;0;1;0;1;0;objno 0 500            | FAILED | no point
            ok;;Options;3;1;1;0;1;1;2;2;6;3;3;objno 0 0        | FAILED | number of variables is 2
            ok;;Options;3;1;1;0;1;1;1;2000000000;6             | FAILED | needs 1 or none
            ok;;Options;3;1;1;0;1;1;1;1;6;3,0                  | FAILED | found "3,0"
            ''                                                 | FAILED | empty
            """)
    void judgesTheAnswerAndNotTheClaim(String lines, Outcome outcome, String detail) throws IOException {
        Sample sample = answer(lines.replace(";", "\r\n").getBytes(StandardCharsets.UTF_8));
        assertThat(sample.outcome()).as(sample.detail()).isEqualTo(outcome);
        assertThat(sample.detail()).contains(detail);
    }

    @Test
    void anEarlierAnswerIsNotTakenForTheNext() throws IOException {
        try (AmplTrial trial = trial("[ -e ran ] || printf 'ok\\n\\n6\\n3\\n' > \"$1.sol\"; touch ran", 600)) {
            assertThat(trial.once().outcome()).isEqualTo(Outcome.SOLVED);
            assertThat(trial.once().outcome()).isEqualTo(Outcome.CRASHED);
        }
    }

    @Test
    void aSolverThatHangsIsEnded() throws IOException {
        List<ProcessHandle> before = ProcessHandle.current().children().toList();
        try (AmplTrial trial = trial("exec sleep 600", 0.05)) {
            assertThat(trial.once().outcome()).isEqualTo(Outcome.TIMEOUT);
            assertThat(ProcessHandle.current().children().filter(child -> !before.contains(child)))
                    .isEmpty();
        }
    }
}
