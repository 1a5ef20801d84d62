package io.sqp4j.bench.problems;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.sqp4j.Options;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.model.CompiledModel;
import io.sqp4j.model.Solution;
import io.sqp4j.model.ampl.NlFile;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class FamilyTest {
    @ParameterizedTest
    @EnumSource(Family.class)
    void smallModelsAreSolved(Family family) {
        assertThat(family.model(Family.SMALLEST_SIZE).solve().status()).isEqualTo(Status.OPTIMAL);
        assertThat(family.model(100).solve().status()).isEqualTo(Status.OPTIMAL);
    }

    @ParameterizedTest
    @EnumSource(Family.class)
    void exportIsRepeatableAndReadsBackAtTheSizeAsked(Family family, @TempDir Path folder) throws IOException {
        Path first = folder.resolve("first.nl");
        Path second = folder.resolve("second.nl");
        for (Path file : new Path[] {first, second}) {
            assertThat(Export.run(new String[] {family.label(), "200", file.toString()}, System.err))
                    .isZero();
        }
        assertThat(first).hasSameBinaryContentAs(second);
        assertThat(NlFile.read(first).compile().variableCount()).isCloseTo(200, withinPercentage(10));
    }

    @Test
    void optimalControlReachesItsStateAndControlBounds() {
        double[] x = Family.OPTIMAL_CONTROL.model(99).solve().result().point();
        assertThat(Arrays.stream(x, 0, 33).map(Math::abs).max().orElseThrow())
                .isCloseTo(OptimalControl.LARGEST_ANGLE, within(1e-7));
        assertThat(Arrays.stream(x, 66, 99).map(Math::abs).max().orElseThrow())
                .isCloseTo(OptimalControl.LARGEST_TORQUE, within(1e-7));
    }

    @Test
    void powerFlowFillsSomeLinesAndLosesALittleOfWhatItGenerates() {
        int buses = 150;
        var problem = Family.POWER_FLOW.model(400).compile().newProblem();
        double[] x = Solver.create(Options.defaults()).solve(problem).point();
        double[] rows = new double[problem.constraintCount()];
        problem.constraints(x, rows);
        int lineEnds = rows.length - 2 * buses;
        double generated =
                IntStream.range(buses, x.length / 2).mapToDouble(k -> x[2 * k]).sum();
        double consumed = -IntStream.range(0, buses)
                .mapToDouble(bus -> rows[lineEnds + 2 * bus])
                .sum();

        assertThat(Arrays.stream(rows, 0, lineEnds).max().orElseThrow()).isCloseTo(PowerFlow.LINE_LIMIT, within(1e-6));
        assertThat(generated / consumed).isBetween(1.001, 1.1);
    }

    @Test
    void fourChargesFormATetrahedron() {
        Solution solution = Family.CHARGES.model(12).solve();
        assertThat(solution.objective()).isCloseTo(6 / Math.sqrt(8.0 / 3), within(1e-7));
    }

    @Test
    void maximumEntropyHasThreeRowsToTenVariables() {
        CompiledModel model = Family.MAXIMUM_ENTROPY.model(200).compile();
        assertThat(model.constraintCount()).isEqualTo(60);
    }

    @ParameterizedTest
    @CsvSource({
        "sphere, 100, a.nl, optimal-control",
        "charges, many, a.nl, whole number",
        "charges, 5, a.nl, at least 12",
        "charges, 12, absent/a.nl, Cannot write"
    })
    void exportNamesWhatIsWrong(String family, String size, String file, String message, @TempDir Path folder) {
        var errors = new ByteArrayOutputStream();
        String[] arguments = {family, size, folder.resolve(file).toString()};
        assertThat(Export.run(arguments, new PrintStream(errors, true, StandardCharsets.UTF_8)))
                .isEqualTo(2);
        assertThat(errors.toString(StandardCharsets.UTF_8)).contains(message).hasLineCount(1);
    }
}
