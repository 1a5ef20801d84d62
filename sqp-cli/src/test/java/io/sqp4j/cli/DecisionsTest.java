package io.sqp4j.cli;

import static io.sqp4j.cli.Run.sqp;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.sqp4j.Solver;
import io.sqp4j.model.Model;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DecisionsTest {
    private static final String JAVA =
            Path.of(System.getProperty("java.home"), "bin", "java").toString();

    /** min (x - 2.4)² with x an integer that is nonlinear in the objective alone. */
    private static final String ROUNDING = """
            g3 1 1 0
             1 0 1 0 0
             0 1
             0 0
             0 1 0
             0 0 0 1
             0 0 0 0 1
             0 1
             0 0
             0 0 0 0 0
            O0 0
            o5
            o0
            v0
            n-2.4
            n2
            b
            0 0 9
            G0 1
            0 0
            """;

    @TempDir
    Path folder;

    private Path model;
    private Path answer;

    @BeforeEach
    void writeModel() throws IOException {
        model = Models.write(folder.resolve("m.nl"), ROUNDING);
        answer = folder.resolve("m.sol");
    }

    @Test
    void aProofIsInTheJsonTheTextAndTheSol() throws IOException {
        JsonNode line =
                sqp("solve", "--json", "--solution", "--sol-dir", folder, model).onlyLine();

        assertThat(line.at("/variables/0/value").asDouble()).isEqualTo(2);
        assertThat(line.at("/search/proved").asBoolean()).isTrue();
        assertThat(line.at("/search/gap").asDouble(1)).isLessThanOrEqualTo(1e-4);
        assertThat(line.get("integers_relaxed").asBoolean()).isFalse();
        assertThat(Run.resultCode(answer)).isZero();
        assertThat(sqp("check", model, answer).exitCode()).isZero();
        assertThat(sqp("solve", model).out()).contains("nodes", "bound", "Proved optimal");
    }

    @Test
    void aHeuristicAndALimitHaveTheirOwnCodes() throws IOException {
        sqp(model, "-AMPL", "node_limit=0");
        assertThat(Run.resultCode(answer)).isEqualTo(474);

        sqp(Models.write(model, ROUNDING.replace("O0 0", "O0 1")), "-AMPL");
        assertThat(Run.resultCode(answer)).isEqualTo(102);
        assertThat(answer).content().contains("heuristic", "\n9\n");
    }

    @Test
    void aRelaxationSaysSoEverywhereAndFailsTheCheck() throws IOException {
        JsonNode line = sqp("solve", "--json", "-o", "relax-integers=true", "--sol-dir", folder, model)
                .onlyLine();

        assertThat(line.get("integers_relaxed").asBoolean()).isTrue();
        assertThat(line.has("search")).isFalse();
        assertThat(line.get("message").asText()).contains("Integrality was dropped");
        assertThat(answer).content().contains("Integrality was dropped");
        assertThat(sqp("check", model, answer).out()).contains("is not an integer");
    }

    @Test
    void thePortfolioExampleKeepsToItsLots() throws Exception {
        Run run = Run.of(new ProcessBuilder(
                JAVA, "-cp", System.getProperty("java.class.path"), "../examples/Portfolio.java", "lots"));

        assertThat(run.out()).as(run.err()).contains("Proved optimal");
        assertThat(run.out().lines().filter(line -> line.endsWith(" lots"))).hasSizeBetween(1, 3);
    }

    @Test
    void withoutTheModuleTheMessageSaysWhatToAdd() throws Exception {
        List<String> path = new ArrayList<>();
        for (Class<?> type : List.of(Solver.class, Model.class, Solver.create().getClass())) {
            path.add(Path.of(type.getProtectionDomain()
                            .getCodeSource()
                            .getLocation()
                            .toURI())
                    .toString());
        }
        Path source = Files.writeString(folder.resolve("Bare.java"), """
                public class Bare {
                    public static void main(String[] arguments) {
                        io.sqp4j.Solver.create().solve(io.sqp4j.Problem.builder(1).integer(0).build());
                    }
                }
                """);

        Run run = Run.of(new ProcessBuilder(JAVA, "-cp", String.join(File.pathSeparator, path), source.toString()));

        assertThat(run.err()).contains("InvalidProblemException", "add io.sqp4j:sqp-discrete");
    }
}
