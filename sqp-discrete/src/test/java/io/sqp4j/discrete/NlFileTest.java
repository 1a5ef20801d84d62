package io.sqp4j.discrete;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Solution;
import io.sqp4j.model.Variable;
import io.sqp4j.model.ampl.NlFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NlFileTest {
    @TempDir
    Path folder;

    @Test
    void aWrittenModelHasTheSameOptimum() throws IOException {
        for (int seed = 0; seed < 60; seed++) {
            Model model = new RandomModel(seed, 4, 1, true).model;
            assertSurvives(model, Options.defaults());
        }
    }

    @Test
    void complementaritySurvivesWritingAndRelaxing() throws IOException {
        Model model = new Model();
        Variable x = model.variable("x");
        Variable y = model.variable("y");
        model.minimize(x.minus(2).squared().plus(y.minus(1).squared()));
        model.complementary("pair", x.minus(0.5), y);

        assertSurvives(model, Options.defaults().with(Option.BEST_BRANCH, true).with(Option.RELAX_INTEGERS, true));
    }

    @Test
    void aSwitchWithoutBoundsCannotBeWritten() {
        Model model = new Model();
        model.variable("x").minimumSize(1);

        assertThatThrownBy(() -> NlFile.write(model, folder.resolve("m.nl")))
                .hasMessageContainingAll("variable x", "finite bounds");
    }

    private void assertSurvives(Model model, Options options) throws IOException {
        Path file = folder.resolve("m.nl");
        NlFile.write(model, file);
        Solver solver = Solver.create(options);
        Solution direct = model.solve(solver);
        ModelProblem problem = NlFile.read(file, options).compile().newProblem();
        Result read = solver.solve(problem);

        assertThat(read.status()).as(Files.readString(file)).isEqualTo(direct.status());
        if (direct.status().isSolved()) {
            assertThat(read.objective())
                    .isCloseTo(direct.objective(), within(2e-4 * Math.max(1, Math.abs(read.objective()))));
        }
    }
}
