package io.sqp4j.core.fit;

import static io.sqp4j.model.Functions.constant;
import static io.sqp4j.model.Functions.constants;
import static io.sqp4j.model.Functions.exp;
import static io.sqp4j.model.Functions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Covariance;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.core.fit.Curve.Way;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.Rotation;
import io.sqp4j.model.Solution;
import io.sqp4j.model.Variable;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Fits whose model can go flat, and minima that only look like that. */
class PlateauTest {
    private final Solver solver = Solver.create();

    private final Curve peak = new Curve(
            (b, t) -> b[0].times(exp(b[1].minus(t).dividedBy(b[2]).squared().negated())),
            Curve.grid(41, 600, 700),
            0.005,
            2,
            640,
            6);
    private final Curve growth = new Curve(
            (b, t) -> b[0].dividedBy(
                    exp(b[1].minus(b[2].times(t))).plus(1).pow(constant(1).dividedBy(b[3]))),
            Curve.grid(18, 1, 18),
            4,
            500,
            6,
            0.8,
            1.5);
    private final Curve rise =
            new Curve((b, t) -> b[0].minus(b[0].times(exp(b[1].times(-t)))), Curve.grid(10, 1, 10), 1, 90, 0.4);

    @ParameterizedTest
    @EnumSource
    void findsTheFitFromAPlateau(Way way) {
        assertFindsTheFit(peak, way, 0.3, 720, 15);
        assertFindsTheFit(peak, way, 1, 900, 3);
        assertFindsTheFit(growth, way, 60, 12, 1, 1);
        assertFindsTheFit(growth, way, 300, -40, 1, 1);
        assertFindsTheFit(rise, way, 1, 2);
        assertFindsTheFit(rise, way, 50, 2000);
    }

    @ParameterizedTest
    @EnumSource(names = {"AUTO", "EXACT", "BFGS"})
    void noStartAndNoMethodCallsAPlateauOptimal(Option.Hessian hessian) {
        Solver chosen =
                Solver.create(Options.defaults().with(Option.HESSIAN, hessian).with(Option.MAX_ITERATIONS, 1000));
        Random random = new Random(1);
        double least = solver.solve(rise.problem(Way.DECLARED, rise.truth)).objective();
        int found = 0;
        for (int trial = 0; trial < 30; trial++) {
            double[] start = Arrays.stream(rise.truth)
                    .map(value -> value * Math.pow(1000, 2 * random.nextDouble() - 1))
                    .toArray();
            Result result = chosen.solve(rise.problem(Way.DECLARED, start));
            if (result.status() == Status.OPTIMAL) {
                assertThat(result.objective()).as(Arrays.toString(start)).isCloseTo(least, within(1e-6));
                found++;
            }
        }
        assertThat(found).isGreaterThanOrEqualTo(hessian == Option.Hessian.AUTO ? 30 : 20);
    }

    @Test
    void aPlainModelUnderAConstraintIsTriedAgainToo() {
        Model model = new Model();
        Variable[] b = rise.variablesIn(model, 50, 2000);
        Expression[] r = rise.residuals(b);
        model.minimize(sum(r.length, i -> r[i].squared()));
        model.subjectTo(b[0].equalTo(90));
        Solution fit = model.solve();
        assertThat(fit.status()).isEqualTo(Status.OPTIMAL);
        assertThat(fit.value(b[1])).isCloseTo(0.4, within(0.02));
    }

    @ParameterizedTest
    @EnumSource
    void aBestFitAtInfinityIsNeverOptimalEvenOnASecondSolve(Way way) {
        // Falling data are met best by a curve that has risen at once.
        Arrays.setAll(rise.samples, i -> 90 - i);
        try (PreparedProblem prepared = solver.prepare(rise.problem(way, 50, 1))) {
            Result first = prepared.solve();
            for (Result result : new Result[] {first, prepared.resolve(), prepared.solveFrom(first.point())}) {
                assertThat(result.status()).isEqualTo(Status.STALLED);
                assertThat(result.message()).contains("plateau", "[1]");
                assertThat(result.point()[0]).isCloseTo(85.5, within(1e-4));
            }
        }
    }

    @ParameterizedTest
    @EnumSource
    void anEndlessValleyIsLeftPromptly(Way way) {
        // A straight line is the limit of an ever larger and slower rise, and convex data lie beyond it.
        Arrays.setAll(rise.samples, i -> rise.times[i] + 0.05 * i * i);
        rise.lower[1] = 0;
        Result result = solver.solve(rise.problem(way, 10, 0.1));
        assertThat(result.status()).as(result.toString()).isEqualTo(Status.STALLED);
        assertThat(result.message()).contains("plateau");
        assertThat(result.iterations()).isLessThan(2000);
    }

    @ParameterizedTest
    @EnumSource
    void aBoundMakesTheLimitAMinimum(Way way) {
        Arrays.setAll(rise.samples, i -> 90 - i);
        rise.upper[1] = 8;
        Result result = solver.solve(rise.problem(way, 50, 1));
        assertThat(result.status()).isEqualTo(Status.OPTIMAL);
        assertThat(result.point()[1]).isEqualTo(8);
    }

    @ParameterizedTest
    @EnumSource
    void aTermThatItsBoundSwitchesOffIsNoPlateau(Way way) {
        Curve curve = Curve.decay(20, 0);
        Arrays.setAll(curve.samples, i -> 1 + 0.1 * i);
        curve.lower[0] = 0;
        curve.lower[1] = 0.1;
        Problem problem = curve.problem(way, 1, 1, 1);
        Result result = solver.solve(problem);
        assertThat(result.status()).as(result.toString()).isEqualTo(Status.OPTIMAL);
        assertThat(result.point()[0]).isZero();
        assertThat(Covariance.of(problem, result).standing(1)).isNotEqualTo(Covariance.Standing.ESTIMATED);
    }

    @ParameterizedTest
    @EnumSource
    void unusedRedundantAndDegenerateVariablesAreNoPlateau(Way way) {
        Curve curve = new Curve(
                (b, t) -> t == 0
                        ? b[3].pow(4).plus(1)
                        : exp(b[0].plus(b[1]).times(-t)).times(b[4].dividedBy(b[5])),
                Curve.grid(20, 0, 3),
                0.01,
                0.5,
                0.5,
                0,
                0,
                2,
                1);
        curve.samples[0] = 0;
        Result result = solver.solve(curve.problem(way, 1, 2, 3, 0, 1, 1));
        assertThat(result.status()).as(result.toString()).isEqualTo(Status.OPTIMAL);
        assertThat(result.point()[0] + result.point()[1]).isCloseTo(1, within(0.03));
    }

    private void assertFindsTheFit(Curve curve, Way way, double... start) {
        Result result = solver.solve(curve.problem(way, start));
        assertThat(result.status()).as("%s: %s", Arrays.toString(start), result).isEqualTo(Status.OPTIMAL);
        assertThat(result.objective())
                .as(Arrays.toString(start))
                .isCloseTo(solver.solve(curve.problem(way, curve.truth)).objective(), within(1e-7));
    }

    @Test
    void theFreeScaleOfAQuaternionIsNoPlateau() {
        Random random = new Random(1);
        Model model = new Model();
        Variable[] q = model.variables("q", 4);
        q[0].start(1);
        Rotation turn = Rotation.ofQuaternion(q);
        Expression[] residuals = new Expression[30];
        for (int i = 0; i < residuals.length; i += 3) {
            double[] before = random.doubles(3, -1, 1).toArray();
            Expression[] after = turn.apply(constants(before));
            // Half a turn about the diagonal, on which the first part of the quaternion is 0.
            double twiceMean = 2 * Arrays.stream(before).sum() / 3;
            for (int k = 0; k < 3; k++) {
                residuals[i + k] = after[k].minus(twiceMean - before[k] + 0.01 * random.nextGaussian());
            }
        }
        model.minimizeSquares(residuals);
        Solution fit = model.solve();
        assertThat(fit.status()).isEqualTo(Status.OPTIMAL);
        assertThat(fit.objective()).isLessThan(0.01);
    }
}
