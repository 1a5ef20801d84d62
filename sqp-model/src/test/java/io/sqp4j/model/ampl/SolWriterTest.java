package io.sqp4j.model.ampl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sqp4j.Result;
import io.sqp4j.Status;
import io.sqp4j.model.StubResult;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SolWriterTest {
    private static final Result RESULT =
            StubResult.of(Status.OPTIMAL, new double[] {-1, 1e-9}, new double[] {0.1}, new double[] {-2.5, 0});

    @TempDir
    Path folder;

    @Test
    void followsTheLayoutThatClientsRead() throws IOException {
        assertThat(solution(Samples.TEXT).replace('\n', '|'))
                .isEqualTo("SQP4J: two  paragraphs||Options|3|1|1|0|1|1|2|2|0.1|-1|1.0e-9|objno 0 0|"
                        + "suffix 4 2 18 0 0|lower_bound_duals|0 -2.5|1 0|"
                        + "suffix 4 2 18 0 0|upper_bound_duals|0 0|1 0|"
                        + "suffix 4 2 3 0 0|rc|0 -2.5|1 0|"
                        + "suffix 4 2 13 0 0|ipopt_zL_out|0 -2.5|1 0|"
                        + "suffix 4 2 13 0 0|ipopt_zU_out|0 0|1 0|");
    }

    @Test
    void whenMinimisingANegativeMultiplierBelongsToTheUpperBound() throws IOException {
        assertThat(solution(Samples.TEXT.replace("O0 1", "O0 0")))
                .contains("upper_bound_duals\n0 -2.5\n", "ipopt_zU_out\n0 -2.5\n");
    }

    @Test
    void aFailureHasACodeAndNoValues() throws IOException {
        NlFile model = NlFile.read(Files.writeString(folder.resolve("m.nl"), Samples.TEXT));
        Path file = folder.resolve("m.sol");
        model.writeFailure(file, Status.TOO_LARGE, "no\nroom");
        assertThat(Files.readString(file).replace('\n', '|'))
                .isEqualTo("SQP4J: no room||Options|3|1|1|0|1|0|2|0|objno 0 502|");
        assertThatThrownBy(() -> model.writeFailure(file, Status.OPTIMAL, "")).hasMessageContaining("needs a result");
    }

    @Test
    void returnsTheBoundToleranceOfTheHeader() throws IOException {
        assertThat(solution(Samples.TEXT.replace("g3 1 1 0", "g3 1 3 0 0.5")).replace('\n', '|'))
                .contains("Options|5|1|3|0|1|1|2|2|0.5|0.1|");
    }

    @ParameterizedTest
    @CsvSource({
        "ITERATION_LIMIT, 1e-7, 400", "ITERATION_LIMIT, 2e-7, 473", "EVALUATION_LIMIT, 0, 401",
                "EVALUATION_LIMIT, 1, 479",
        "TIME_LIMIT, 0, 402", "TIME_LIMIT, NaN, 472", "CANCELLED, 0, 403", "CANCELLED, 1, 471",
        "CUT_OFF, 0, 406", "CUT_OFF, 1, 475"
    })
    void theCodeOfALimitSaysWhetherThePointIsFeasible(Status status, double infeasibility, int code)
            throws IOException {
        Path file = folder.resolve("m.sol");
        NlFile.read(Files.writeString(folder.resolve("m.nl"), Samples.TEXT))
                .writeSolution(file, StubResult.of(status, infeasibility, new double[2], new double[1], new double[2]));
        assertThat(Files.readAllLines(file)).contains("objno 0 " + code);
    }

    @Test
    void aRefusalNeedsOnlyTheFirstTwoLinesEvenPacked() throws IOException {
        Path model = folder.resolve("m.nl.gz");
        try (var out = new GZIPOutputStream(Files.newOutputStream(model))) {
            out.write("g3 1 3 0 0.5\n 2000000000 7 1 0 0 4\n".getBytes(StandardCharsets.US_ASCII));
        }
        Path file = folder.resolve("m.sol");
        NlFile.writeRefusal(model, file, "too large");
        assertThat(Files.readString(file).replace('\n', '|'))
                .isEqualTo("SQP4J: too large||Options|5|1|3|0|7|0|2000000000|0|0.5|objno 0 504|");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void everyStatusHasItsOwnCodeAndOnlySolvedOnesAreBelow200(boolean isFeasible) {
        assertThat(Arrays.stream(Status.values()).map(status -> SolWriter.resultCode(status, isFeasible)))
                .doesNotHaveDuplicates();
        for (Status status : Status.values()) {
            assertThat(SolWriter.resultCode(status, isFeasible) < 200).isEqualTo(status.isSolved());
        }
    }

    @Test
    void anInterruptedThreadStillWrites() throws IOException {
        Thread.currentThread().interrupt();
        try {
            assertThat(solution(Samples.TEXT)).contains("objno 0 0");
        } finally {
            assertThat(Thread.interrupted()).isTrue();
        }
    }

    @Test
    void aFailedWriteLeavesTheOldFileAndNoDraft() throws IOException {
        Path file = Files.writeString(folder.resolve("m.sol"), "old");
        TextFiles.Content failing = out -> {
            out.write("x".repeat(100_000));
            throw new IOException("disk full");
        };
        assertThatThrownBy(() -> TextFiles.write(file, failing)).hasMessage("disk full");
        assertThat(file).hasContent("old");
        assertThat(folder.toFile().list()).containsExactly("m.sol");
    }

    @Test
    void aResultOfAnotherModelIsRefused() {
        assertThatThrownBy(() -> solution(Samples.minimizing("v0"))).hasMessageContaining("the .nl file has 2 and 0");
    }

    private String solution(String model) throws IOException {
        Path file = folder.resolve("m.sol");
        NlFile.read(Files.writeString(folder.resolve("m.nl"), model)).writeSolution(file, RESULT);
        return Files.readString(file);
    }
}
