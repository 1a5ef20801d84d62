package io.sqp4j.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.model.ampl.NlFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Keeps the results on the small CUTE and GLOBALLib models from falling. They are not part of the repository. */
class SmallCorpusTest {
    private static final Path CORPUS = Path.of(System.getenv().getOrDefault("SQP4J_CORPUS", "corpus"));

    @Test
    void solvesNearlyEveryModelThatAnySolverHasSolved() throws IOException {
        assumeTrue(Files.isDirectory(CORPUS), "SQP4J_CORPUS names no folder");
        Solver solver = Solver.create();
        int solved = 0;
        List<String> missed = new ArrayList<>();
        List<String> worse = new ArrayList<>();
        for (String line : Files.readAllLines(CORPUS.resolve("reference.tsv"))) {
            String[] fields = line.split("\t", -1);
            if (!fields[1].equals("small") || fields[4].isEmpty()) {
                continue;
            }
            Path file = CORPUS.resolve("small").resolve(fields[0] + ".nl.gz");
            Problem problem = NlFile.read(file, Options.defaults()).compile().newProblem();
            Result result = solver.solve(problem);
            double best = Double.parseDouble(fields[4]);
            double sign = problem.sense() == Problem.Sense.MAXIMIZE ? -1 : 1;
            double excess = sign * (result.objective() - best) / Math.max(1, Math.abs(best));
            boolean stationary = Math.max(result.stationarity(), result.complementarity()) <= 1e-5;
            if (result.status().isSolved() && result.infeasibility() <= 1e-6 && (stationary || excess <= 1e-6)) {
                solved++;
                if (excess > 1e-4) {
                    worse.add(fields[0]);
                }
            } else {
                missed.add(fields[0]);
            }
        }
        // A few long, chaotic paths end differently with another JDK's last bits of exp and sin.
        assertThat(solved).as("missed %s", missed).isGreaterThanOrEqualTo(416);
        assertThat(worse).as("models at a worse optimum than the best known").hasSizeLessThanOrEqualTo(25);
    }

    /** Each of these is solvable, and tempts a solver to call it unbounded, infeasible, or optimal too soon. */
    @ParameterizedTest
    @CsvSource({"osborne1, 0.04876", "structure5, 331.74263", "s380, 3.168221"})
    void makesNoFalseClaim(String name, double best) throws IOException {
        assumeTrue(Files.isDirectory(CORPUS), "SQP4J_CORPUS names no folder");
        Path file = CORPUS.resolve("design").resolve(name + ".nl.gz");

        Result result = Solver.create()
                .solve(NlFile.read(file, Options.defaults()).compile().newProblem());

        assertThat(result.status().isSolved()).as("%s", result).isTrue();
        assertThat(result.objective()).isLessThan(best + 1e-5);
    }
}
