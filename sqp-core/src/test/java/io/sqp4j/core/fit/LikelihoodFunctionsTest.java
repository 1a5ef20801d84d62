package io.sqp4j.core.fit;

import static io.sqp4j.model.Functions.log;
import static io.sqp4j.model.Functions.logGamma;
import static io.sqp4j.model.Functions.logSumExp;
import static io.sqp4j.model.Functions.normalCdf;
import static io.sqp4j.model.Functions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.sqp4j.SolveRequest;
import io.sqp4j.Solver;
import io.sqp4j.model.Capture;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Formula;
import io.sqp4j.model.Functions;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Solution;
import io.sqp4j.model.Variable;
import io.sqp4j.model.ampl.NlFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The values in the tables are the C library's. */
class LikelihoodFunctionsTest {
    private static final double EULER = 0.5772156649015329;

    private static double valueOf(UnaryOperator<Expression> function, double x) {
        return Formula.of(1, a -> new Expression[] {function.apply(a[0])}).evaluate(x)[0];
    }

    @ParameterizedTest
    @CsvSource({
        "1e-08, 18.42068073818021",
        "0.5, 0.5723649429247004",
        "1.5, -0.12078223763524543",
        "9.99, 12.779315214350197",
        "10.0, 12.801827480081467",
        "171.3, 708.114947038997",
        "1000000000000.0, 26631021115915.652"
    })
    void logGammaHasItsDigits(double x, double expected) {
        assertThat(valueOf(Functions::logGamma, x)).isCloseTo(expected, within(1e-14 * Math.max(1, expected)));
        assertThat(valueOf(Functions::logGamma, -x)).isNaN();
    }

    @ParameterizedTest
    @CsvSource({
        "-37.0, 5.725571222525139e-300",
        "-12.0, 1.776482112077702e-33",
        "-5.0, 2.866515718791946e-07",
        "-2.0, 0.02275013194817922",
        "-1.999, 0.022804176932658883",
        "-0.3, 0.3820885778110474",
        "0.0, 0.5",
        "1.96, 0.9750021048517795",
        "2.5, 0.9937903346742238",
        "9.0, 1.0"
    })
    void theNormalDistributionKeepsItsDigitsInTheTail(double x, double expected) {
        assertThat(valueOf(Functions::normalCdf, x)).isCloseTo(expected, within(1e-14 * (2 + x * x / 50) * expected));
    }

    @Test
    void logSumExpNeitherOverflowsNorCancels() {
        assertThat(valueOf(x -> logSumExp(x, x, x), 1000)).isCloseTo(1000 + Math.log(3), within(1e-12));
        assertThat(valueOf(x -> logSumExp(x.minus(1e300), x), 0.1)).isEqualTo(0.1);
        assertThat(valueOf(x -> logSumExp(logSumExp(), logSumExp(), x), 0.1)).isEqualTo(0.1);
    }

    /** The digamma function is -γ at 1, and its slope π²/6. */
    @Test
    void theShapeOfAGammaDistributionHasItsFisherInformation() {
        Model model = new Model();
        Variable shape = model.variable("shape").lowerBound(0.01).start(30);
        model.maximize(shape.times(-EULER).minus(logGamma(shape)).times(100));
        Solution fit = model.solve().asLikelihood();
        assertThat(fit.value(shape)).isCloseTo(1, within(1e-7));
        assertThat(fit.standardError(shape)).isCloseTo(Math.sqrt(6.0 / 100) / Math.PI, withinPercentage(1e-4));
    }

    @Test
    void aProbitHasTheErrorOfItsProportion() {
        Model model = new Model();
        Variable z = model.variable("z").start(-20);
        model.maximize(
                log(normalCdf(z)).times(975).plus(log(normalCdf(z.negated())).times(25)));
        Solution fit = model.solve().asLikelihood();
        assertThat(fit.value(z)).isCloseTo(1.959963985, within(1e-7));
        assertThat(fit.standardError(normalCdf(z))).isCloseTo(Math.sqrt(0.975 * 0.025 / 1000), withinPercentage(1e-4));
    }

    /** Each datum has an offset that changes nothing, so that the larger model has a term for each, in kernels. */
    @ParameterizedTest
    @ValueSource(ints = {6, 600})
    void aSoftmaxHasTheErrorsOfLogOdds(int count, @TempDir Path folder) throws IOException {
        Model model = new Model();
        Variable[] b = model.variables("b", 3);
        b[0].bounds(0, 0);
        int[] classes = {0, 1, 1, 2, 2, 2};
        model.maximize(sum(
                count, i -> b[classes[i % 6]].plus(i).minus(logSumExp(b[0].plus(i), b[1].plus(i), b[2].plus(i)))));
        Solution fit = model.solve().asLikelihood();
        assertThat(fit.value(b[2])).isCloseTo(Math.log(3), within(1e-6));
        assertThat(fit.standardError(b[2])).isCloseTo(Math.sqrt(8.0 / count), withinPercentage(1e-4));

        NlFile.write(model, folder.resolve("softmax.nl"));
        assertThat(NlFile.read(folder.resolve("softmax.nl"))
                        .compile()
                        .newProblem()
                        .objective(fit.result().point()))
                .isCloseTo(fit.result().objective(), within(1e-8));
    }

    @Test
    void aCaptureHoldsWhatAFileCannot(@TempDir Path folder) throws IOException {
        Model model = new Model();
        Variable x = model.variable("x").start(2);
        model.minimize(logSumExp(logGamma(x), normalCdf(x)));
        ModelProblem problem = model.compile().newProblem();
        Capture capture = Capture.fromBytes(
                Capture.of(Solver.create(), problem, SolveRequest.cold()).toBytes());
        assertThat(capture.newProblem().objective(new double[] {3})).isEqualTo(problem.objective(new double[] {3}));
        assertThatThrownBy(() -> NlFile.write(model, folder.resolve("gamma.nl")))
                .hasMessageContaining("logGamma");
    }
}
