package io.sqp4j.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.Listener;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.Solver;
import io.sqp4j.model.ampl.SolClient;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Failures in the middle of a solve, which the reader's and the solver's own guards leave no file to cause. */
class ModelRunnerTest {
    private final StringWriter err = new StringWriter();

    @TempDir
    Path folder;

    @Test
    void aFullHeapGetsOneLineWithTheRemedy() throws IOException {
        Outcome outcome = runWith(iteration -> {
            throw new OutOfMemoryError("Java heap space");
        });
        assertThat(outcome.status()).isEqualTo("too-large");
        assertThat(outcome.exitCode()).isEqualTo(1);
        assertThat(err.toString().lines()).singleElement().asString().contains("model.nl", "out of memory", "-Xmx");
    }

    @Test
    void aBugGetsOneLineWithItsOrigin() throws IOException {
        Outcome outcome = runWith(iteration -> {
            throw new ArithmeticException("two\nlines");
        });
        assertThat(outcome.status()).isEqualTo("error");
        assertThat(err.toString().lines()).singleElement().asString().contains("internal error", "ModelRunnerTest");
    }

    @Test
    void aModellingToolLearnsOfAFailureFromTheSolFile() throws IOException {
        Path answer = folder.resolve("model.sol");
        Outcome outcome = runWith(new SolutionFile(answer, SolClient.GENERAL), iteration -> {
            throw new OutOfMemoryError("Java heap space");
        });
        assertThat(outcome.solFile()).isEqualTo(answer);
        assertThat(Run.resultCode(answer)).isEqualTo(502);
    }

    private Outcome runWith(Listener listener) throws IOException {
        return runWith(null, listener);
    }

    private Outcome runWith(Destination destination, Listener listener) throws IOException {
        Report report = new Report() {
            @Override
            public Listener start(ModelFile model, Problem problem) {
                return listener;
            }

            @Override
            public void end(Outcome outcome) {}
        };
        Terminal terminal = new Terminal(new PrintWriter(new StringWriter()), new PrintWriter(err));
        Path model = Models.write(folder.resolve("model.nl"), Models.CAPPED);
        return new ModelRunner(
                        Solver.create(), Options.defaults(), null, destination, report, terminal, new Cancellation())
                .run(new ModelFile(model.toString()));
    }
}
