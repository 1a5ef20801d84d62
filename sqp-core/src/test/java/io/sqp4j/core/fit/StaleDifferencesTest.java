package io.sqp4j.core.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.SolveRequest;
import io.sqp4j.Solver;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.UserFunction;
import io.sqp4j.model.Variable;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What differences have learnt at one point, or from one value, must not spoil them at another. */
class StaleDifferencesTest {
    @Test
    void aStepThatPassedForNoiseIsForgottenOnceItIsGentle() {
        Random random = new Random(172 * 7717L + 3);
        random.nextLong();
        Model model = new Model();
        Variable[] b = model.variables("b", 4);
        Expression[] residuals = new Expression[24];
        for (int i = 0; i < residuals.length; i++) {
            double time = 0.4 * (i + 1);
            double datum = sigmoid(new double[] {3, 4, 0.7, 0.5}, time) + 0.05 * random.nextGaussian();
            residuals[i] = UserFunction.of("sigmoid", 4, a -> sigmoid(a, time))
                    .apply(b)
                    .minus(datum);
        }
        model.minimizeSquares(residuals);
        double least = Solver.create()
                .run(model.compile().newProblem(), SolveRequest.cold(new double[] {3, 4, 0.7, 0.5}))
                .objective();
        Result result = Solver.create()
                .run(model.compile().newProblem(), SolveRequest.cold(new double[] {1.05, 43.49, 0.56, 0.2}));
        assertThat(result.objective()).as("%s", result).isCloseTo(least, within(1e-8));
    }

    private static double sigmoid(double[] b, double time) {
        return b[0] / (1 + Math.exp((b[1] - time) / b[2])) + b[3];
    }

    @Test
    void lengthsFromAWildTrialPointGiveNoFalseSolution() {
        Random random = new Random(5);
        double[] data = new double[24];
        Arrays.setAll(data, i -> twoDecays(new double[] {3, 0.3, 2, 2}, i) + 0.05 * random.nextGaussian());
        for (double[] start : new double[][] {{7, -18, 5, -8}, {-9, -18, -1, 4}}) {
            Problem problem = Problem.builder(4)
                    .start(start)
                    .residuals(data.length, (x, residuals) -> Arrays.setAll(residuals, i -> twoDecays(x, i) - data[i]))
                    .build();
            Result result = Solver.create().solve(problem);
            assertThat(result.objective()).as("%s", result).isLessThan(1);
        }
    }

    private static double twoDecays(double[] x, int sample) {
        double time = 0.4 * (sample + 1);
        return x[0] * Math.exp(-x[1] * time) + x[2] * Math.exp(-x[3] * time);
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 1e-8})
    void manyRoundedValuesGiveSlopesAsGoodAsOneDoes(double unit) {
        UserFunction decay = UserFunction.ofVector(
                "decay",
                3,
                15,
                (a, values) ->
                        Arrays.setAll(values, i -> Math.rint(1e4 * (a[0] * Math.exp(-i * unit / a[1]) + a[2])) / 1e4));
        Random random = new Random(1);
        for (int trial = 0; trial < 30; trial++) {
            double[] x = {3 + random.nextDouble(), (3 + random.nextDouble()) * unit, random.nextDouble()};
            Model model = new Model();
            model.minimize(decay.applyVector(model.variables("a", 3))[3]);
            double[] slopes = new double[3];
            model.compile().newProblem().gradient(x, slopes);
            double share = Math.exp(-3 * unit / x[1]);
            assertThat(slopes[0]).isCloseTo(share, within(0.05));
            assertThat(slopes[1] * x[1]).isCloseTo(x[0] * share * 3 * unit / x[1], within(0.1));
            assertThat(slopes[2]).isCloseTo(1, within(0.05));
        }
    }
}
