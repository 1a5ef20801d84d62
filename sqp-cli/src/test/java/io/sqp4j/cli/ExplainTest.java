package io.sqp4j.cli;

import static io.sqp4j.model.Functions.exp;
import static io.sqp4j.model.Functions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.sqp4j.Option;
import io.sqp4j.SolveRequest;
import io.sqp4j.Solver;
import io.sqp4j.model.Capture;
import io.sqp4j.model.Conflict;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Variable;
import io.sqp4j.model.ampl.NlFile;
import io.sqp4j.model.ampl.SolFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExplainTest {
    private final Solver solver = Solver.create();
    private final Model m = new Model();

    @TempDir
    Path folder;

    @Test
    void theTextAndTheJsonGiveTheConflictAndTheRelaxation() throws IOException {
        Path model = Models.write(folder.resolve("m.nl"), Models.INFEASIBLE);

        Run text = Run.sqp("solve", "-q", "--explain", model);
        JsonNode line = Run.sqp("solve", "--json", "--relax", "x[0]=2", "--solution", model)
                .onlyLine();

        assertThat(text.exitCode()).isEqualTo(1);
        assertThat(text.out())
                .contains("These cannot hold together: c[0] <= 2.0; x[0] >= 5.0.", "The least relaxation");
        assertThat(line.at("/conflict/verdict").asText()).isEqualTo("proved");
        assertThat(line.at("/conflict/members/1/side").asText()).isEqualTo("lower");
        assertThat(line.at("/relaxation/cost").asDouble()).isCloseTo(6, within(1e-3));
        assertThat(line.at("/relaxation/best/point/0").asDouble()).isCloseTo(2, within(1e-3));
        Run.sqp("solve", "--relax", "y=2", model).assertRefused("no constraint or variable named y");
        Run.sqp("solve", "--relax", "x[0]=1,5", model).assertRefused("the weight must be a number");
    }

    @Test
    void theConflictTravelsInTheSuffixIis() throws IOException {
        Path model = Models.write(folder.resolve("m.nl"), Models.INFEASIBLE);

        Run.sqp(model, "-AMPL", "iisfind=1");

        String answer = Files.readString(folder.resolve("m.sol"));
        assertThat(answer)
                .containsPattern("suffix 0 1 4 \\d+ 8\niis\n(.*\n){8}0 1\n")
                .containsPattern("suffix 1 1 4 \\d+ 8\niis\n(.*\n){8}0 4\n");
        assertThat(SolFile.read(
                                folder.resolve("m.sol"),
                                NlFile.read(model).compile().newProblem())
                        .point())
                .containsExactly(5);
    }

    @Test
    void aCapturedRequestWithDecisionsIsReplayedAndExplained() throws IOException {
        Variable[] x = m.variables("x", 3);
        Arrays.stream(x).forEach(holding -> holding.bounds(0, 100).multipleOf(10));
        m.atMostNonzero(2, x);
        m.subjectTo("budget", sum(x).between(100, 150));
        m.minimize(sum(3, i -> x[i].minus(33 + i).squared()));
        ModelProblem problem = m.compile().newProblem();
        Capture.of(solver, problem, SolveRequest.cold()).write(folder.resolve("good"));
        double objective = solver.solve(problem).objective();
        problem.setConstraintBounds("budget", 102, 105);
        Capture.of(solver, problem, SolveRequest.cold()).write(folder.resolve("bad.sqp"));

        List<JsonNode> lines = Run.sqp(
                        "solve", "--json", "--explain", folder.resolve("good"), folder.resolve("bad.sqp"))
                .lines();

        assertThat(lines.get(0).get("objective").asDouble()).isEqualTo(objective);
        assertThat(lines.get(1).get("model").asText()).isEqualTo("bad");
        assertThat(lines.get(1).at("/conflict/message").asText())
                .contains("budget >= 102.0; budget <= 105.0; x[0] >= 0.0", "may not be needed");
        assertThat(lines.get(1).at("/relaxation/changes/0/relaxed").asDouble()).isCloseTo(100, within(1e-3));
        assertThat(lines.get(1).at("/relaxation/best/objective").asDouble()).isCloseTo(objective, within(1e-6));
    }

    @Test
    void flagsWinOverACapturesOptionsAndABadCaptureIsRefused() throws IOException {
        m.minimize(exp(m.variable("x")).minus(3).squared());
        Path file = folder.resolve("r.sqp");
        Capture.of(solver, m.compile().newProblem(), SolveRequest.cold().withLimit(Option.MAX_ITERATIONS, 1))
                .write(file);

        assertThat(Run.sqp("solve", "--json", file).onlyLine().get("status").asText())
                .isEqualTo("iteration-limit");
        assertThat(Run.sqp("solve", "-o", "max-iterations=99", file).exitCode()).isZero();
        Run.sqp("solve", "--sol-dir", folder, file).assertRefused("no .nl file");
        Run.sqp("solve", Files.write(file, Arrays.copyOf(Files.readAllBytes(file), 99)))
                .assertRefused("r.sqp: the data are cut off");
    }

    @Test
    void complementarityIsRefused() {
        m.complementary("pair", m.variable("a"), m.variable("b"));

        assertThatThrownBy(() -> Conflict.find(solver, m.compile().newProblem()))
                .hasMessageContainingAll("complementarity", "pair");
    }

    @Test
    void anIntegerWithNoValueBetweenItsBoundsIsNamed() {
        m.variable("idle").bounds(0, 5).integer();
        m.variable("x").bounds(0.2, 0.8).integer();

        assertThat(Conflict.find(solver, m.compile().newProblem()).members()).hasToString("[x >= 0.2, x <= 0.8]");
    }

    @Test
    void theBoundsOfIntegersThatOnlyADecisionLinksAreNamed() {
        m.atMostNonzero(
                1,
                m.variable("x").bounds(1, 5).integer(),
                m.variable("y").bounds(2, 5).integer());

        assertThat(Conflict.find(solver, m.compile().newProblem()).message()).contains("x >= 1.0", "y >= 2.0");
    }

    @Test
    void aTreeIsReplayedUnderTheRequestsOwnLimit() throws IOException {
        Variable x = m.variable("x").bounds(0, 9).integer();
        Variable y = m.variable("y").bounds(-9, 9);
        m.subjectTo(x.squared().plus(y.squared()).atMost(20));
        m.minimize(exp(y.minus(x)).plus(y.minus(5).pow(4)).minus(x));
        ModelProblem problem = m.compile().newProblem();
        SolveRequest request = SolveRequest.cold().withLimit(Option.MAX_ITERATIONS, 1);

        Capture capture = Capture.fromBytes(Capture.of(solver, problem, request).toBytes());

        assertThat(capture.replay().point())
                .isEqualTo(solver.run(problem, request).point());
    }

    @Test
    void aDefinitionIsOnlyAPossibleMemberInTheSuffix() throws IOException {
        Variable x = m.variable("x").lowerBound(1);
        Variable twice = m.variable("twice");
        m.subjectTo(twice.equalTo(x.times(2)));
        m.subjectTo(twice.atMost(1));
        Path model = folder.resolve("d.nl");
        NlFile.write(m, model);

        Run.sqp("solve", "--explain", "--sol-dir", folder, model);

        assertThat(Files.readString(folder.resolve("d.sol")))
                .containsPattern("suffix 1 2 4 \\d+ 8\niis\n(.*\n){8}0 5\n1 4\n");
    }
}
