package io.sqp4j.core.fit;

import static io.sqp4j.model.Functions.abs;
import static io.sqp4j.model.Functions.exp;
import static io.sqp4j.model.Functions.max;
import static io.sqp4j.model.Functions.maxNorm;
import static io.sqp4j.model.Functions.norm;
import static io.sqp4j.model.Functions.sin;
import static io.sqp4j.model.Functions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.sqp4j.Covariance;
import io.sqp4j.Covariance.Standing;
import io.sqp4j.Loss;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.core.cases.Rules;
import io.sqp4j.core.fit.Curve.Way;
import io.sqp4j.core.run.Rule;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.Solution;
import io.sqp4j.model.Variable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Fits whose answers or errors are easy to get wrong, each against an easy statement of the same fit or a closed form. */
class HardFitsTest {
    private static final double EPOCH = 1.7e9;
    private static final double JULIAN = 2.46e6;

    @ParameterizedTest
    @EnumSource
    void aLineInEpochSeconds(Way way) {
        assertSameAboutOrigin(way, EPOCH, (b, t) -> b[0].plus(b[1].times(t)), new double[2], 1e-3, 3, 0.5);
    }

    @ParameterizedTest
    @EnumSource
    void aQuadraticInJulianDates(Way way) {
        assertSameAboutOrigin(
                way,
                JULIAN,
                (b, t) -> b[0].plus(b[1].times(t)).plus(b[2].times(t * t)),
                new double[3],
                2,
                3,
                0.5,
                0.02);
    }

    @ParameterizedTest
    @EnumSource
    void itIsTheRefinementThatResolvesDates(Way way) {
        Curve parabola = new Curve(
                (b, t) -> b[0].plus(b[1].times(t)).plus(b[2].times(t * t)),
                Curve.grid(20, JULIAN, JULIAN + 19),
                0,
                0,
                0,
                0);
        Arrays.setAll(parabola.samples, i -> 0.02 * i * i + 0.05 * Math.sin(i * i));
        Problem problem = parabola.problem(way, 0, 0, 0);
        Result refined = solved(problem);
        assertThat(Rules.names(refined.trace())).contains("refinement");
        assertThat(Rules.without(() -> Solver.create().solve(problem), Rule.REFINEMENT)
                        .objective())
                .isGreaterThan(10 * refined.objective());
    }

    @ParameterizedTest
    @EnumSource
    void aPolynomialOfDegreeTen(Way way) {
        double[] truth = new double[11];
        truth[0] = 3;
        BiFunction<Expression[], Double, Expression> shape = (b, t) -> sum(11, k -> b[k].times(Math.pow(t / 3 - 3, k)));
        assertSameAboutOrigin(way, -18, shape, new double[11], 1e-2, truth);
    }

    @Test
    void aWaveInEpochSeconds() {
        double[] start = {1, -0.28 * EPOCH, 0.28};
        assertSameAboutOrigin(
                Way.DECLARED, EPOCH, (b, t) -> b[0].times(sin(b[1].plus(b[2].times(t)))), start, 0.01, 2, 0.1, 0.3);
    }

    @ParameterizedTest
    @EnumSource
    void aBoundThatHidesBehindDatesIsLeftOrHeld(Way way) {
        Curve line =
                new Curve((b, t) -> b[0].plus(b[1].times(t)), Curve.grid(20, EPOCH, EPOCH + 19), 0.1, -EPOCH / 2, 0.5);
        line.lower[1] = 0;
        assertThat(solved(line.problem(way, 0, 0)).point()[1]).isCloseTo(0.5, within(0.02));
        line.upper[1] = 0.25;
        assertThat(solved(line.problem(way, 0, 0)).point()[1]).isCloseTo(0.25, within(1e-6));
    }

    @ParameterizedTest
    @EnumSource
    void aRedundancyIsToldFromDates(Way way) {
        Curve line = new Curve(
                (b, t) -> b[0].plus(b[1].times(t)).plus(b[2].times(b[3]).times(Math.sin(t))),
                Curve.grid(20, EPOCH, EPOCH + 19),
                0.1,
                -EPOCH / 2,
                0.5,
                1,
                2);
        Problem problem = line.problem(way, 0, 0, 1, 1);
        Covariance covariance = Covariance.of(problem, solved(problem));
        assertThat(IntStream.range(0, 4).mapToObj(covariance::standing))
                .containsExactly(
                        Standing.ESTIMATED, Standing.ESTIMATED, Standing.NOT_IDENTIFIABLE, Standing.NOT_IDENTIFIABLE);
        assertThat(covariance.degreesOfFreedom()).isEqualTo(17);
    }

    @ParameterizedTest
    @ValueSource(ints = {30, 60})
    void statesAsVariablesGiveTheErrorsOfSingleShooting(int samples) {
        Covariance single = kinetics(samples, false);
        Covariance multiple = kinetics(samples, true);
        assertThat(multiple.degreesOfFreedom())
                .isEqualTo(single.degreesOfFreedom())
                .isEqualTo(4 * samples - 4);
        for (int j = 0; j < 4; j++) {
            assertThat(multiple.standardError(j)).isCloseTo(single.standardError(j), withinPercentage(1e-3));
        }
        assertThat(multiple.message()).isEqualTo("The data determine every variable.");
    }

    @ParameterizedTest
    @EnumSource
    void aRobustScaleFarBelowTheNoiseIsRefused(Way way) {
        Curve level = new Curve((b, t) -> b[0], new double[41], 60, 0);
        level.loss = Loss.huber(0.001);
        Problem problem = level.problem(way, 0);
        Covariance covariance = Covariance.of(problem, solved(problem));
        assertThat(covariance.standing(0)).isEqualTo(Standing.UNRELIABLE);
        assertThat(covariance.standardError(0)).isNaN();
        assertThat(covariance.message()).contains("scale of the loss");
    }

    @ParameterizedTest
    @EnumSource(names = {"AUTO", "BARRIER"})
    void anActiveKinkHoldsItsVariables(Option.Step step) {
        Solver solver = Solver.create(Options.defaults().with(Option.STEP, step));
        assertThat(standings(solver, (a, b) -> abs(a).plus(abs(b)), 3, 0.2)).containsOnly(Standing.FIXED);
        assertThat(standings(solver, (a, b) -> abs(a).plus(abs(b)), 1.5, 1.2)).containsOnly(Standing.ESTIMATED);
        assertThat(standings(solver, (a, b) -> maxNorm(a, b), 3, -2)).containsOnly(Standing.FIXED);
        assertThat(standings(solver, (a, b) -> max(a, b), 3, 0.2)).containsExactly(Standing.FIXED, Standing.ESTIMATED);
        assertThat(standings(solver, (a, b) -> a.plus(norm(b, b.times(2))), 3, 0.2))
                .containsOnly(Standing.FIXED);
        assertThat(standings(solver, (a, b) -> abs(a).plus(abs(b)), 0.5, 0)).containsOnly(Standing.ESTIMATED);
    }

    @Test
    void aNormAsAResidualStandsForItsEntries() {
        Covariance byNorms = meanInThePlane(true, Loss.squared());
        Covariance byEntries = meanInThePlane(false, Loss.squared());
        assertThat(byNorms.degreesOfFreedom()).isEqualTo(398);
        assertThat(byNorms.standardError(0)).isCloseTo(byEntries.standardError(0), withinPercentage(1e-4));
        // Huber's loss is some 95% efficient under normal noise.
        assertThat(meanInThePlane(true, Loss.huber(1.5)).standardError(0) / byEntries.standardError(0))
                .isBetween(0.95, 1.15);
    }

    @ParameterizedTest
    @EnumSource
    void aHugeOutlierPullsAsAnyOtherDoes(Way way) {
        Curve line = new Curve((b, t) -> b[0].plus(b[1].times(t)), Curve.grid(5, 0, 4), 0, 1, 2);
        line.samples[2] = 1e12;
        line.loss = Loss.huber(1);
        Problem problem = line.problem(way, 0, 0);
        Result result = solved(problem);
        assertThat(result.point()[0]).isCloseTo(1.25, within(0.01));
        assertThat(Covariance.of(problem, result).standardError(0)).isCloseTo(0.4146, within(0.01));
    }

    @ParameterizedTest
    @EnumSource
    void aSigmoidThatEndsAsAStepIsNotOptimal(Way way) {
        Curve sigmoid = new Curve(
                (b, t) -> b[0].dividedBy(exp(b[1].times(b[2].minus(t))).plus(1)),
                Curve.grid(20, 0, 950),
                0,
                2,
                0.02,
                475);
        Result result = Solver.create().solve(sigmoid.problem(way, 1, 1, 1));
        assertThat(result.status() == Status.STALLED || result.objective() < 1e-12)
                .as(result.toString())
                .isTrue();
    }

    /** The last variable, which leads the abscissa, does not depend on its origin. */
    private static void assertSameAboutOrigin(
            Way way,
            double origin,
            BiFunction<Expression[], Double, Expression> shape,
            double[] start,
            double percent,
            double... truth) {
        Curve near = new Curve(shape, Curve.grid(20, 0, 19), 0.1, truth);
        Curve far = new Curve(shape, Curve.grid(20, origin, origin + 19), 0, truth);
        System.arraycopy(near.samples, 0, far.samples, 0, 20);
        Problem easy = near.problem(way, truth);
        Problem hard = far.problem(way, start);
        Result expected = solved(easy);
        Result result = solved(hard);
        int last = truth.length - 1;
        assertThat(result.objective()).isCloseTo(expected.objective(), withinPercentage(percent));
        assertThat(result.point()[last]).isCloseTo(expected.point()[last], withinPercentage(percent));
        assertThat(Covariance.of(hard, result).standardError(last))
                .isCloseTo(Covariance.of(easy, expected).standardError(last), withinPercentage(percent));
    }

    /** A → B → C with Arrhenius rates by Euler's method, at four temperatures. Only B is measured. */
    private static Covariance kinetics(int samples, boolean keepsStates) {
        Model model = new Model();
        Variable[] p = model.variables("p", 4);
        double[] truth = {0, 5, -0.7, 7};
        Arrays.stream(p).forEach(one -> one.start(truth[one.index()] + 0.1));
        Random random = new Random(1);
        List<Expression> residuals = new ArrayList<>();
        double h = 6.0 / samples;
        for (double temperature : new double[] {300, 315, 330, 345}) {
            double coldness = 1 - 320 / temperature;
            Expression first = exp(p[0].plus(p[1].times(coldness))).times(h);
            Expression second = exp(p[2].plus(p[3].times(coldness))).times(h);
            Expression[] state = {p[0].times(0).plus(1), p[0].times(0)};
            double[] real = {1, 0};
            for (int k = 0; k < samples; k++) {
                double formed = h * Math.exp(truth[0] + truth[1] * coldness) * real[0];
                real[1] += formed - h * Math.exp(truth[2] + truth[3] * coldness) * real[1];
                real[0] -= formed;
                Expression flow = first.times(state[0]);
                state[1] = state[1].plus(flow).minus(second.times(state[1]));
                state[0] = state[0].minus(flow);
                for (int s = 0; keepsStates && s < 2; s++) {
                    Variable kept =
                            model.variable("x" + s + "_" + residuals.size()).start(real[s]);
                    model.subjectTo(kept.equalTo(state[s]));
                    state[s] = kept;
                }
                residuals.add(state[1].minus(real[1] + 0.01 * random.nextGaussian()));
            }
        }
        model.minimizeSquares(residuals.toArray(Expression[]::new));
        return model.solve().covariance();
    }

    private static List<Standing> standings(
            Solver solver, BiFunction<Expression, Expression, Expression> atMostOne, double... centre) {
        Model model = new Model();
        Variable[] b = model.variables("b", 2);
        model.minimizeSquares(IntStream.range(0, 8)
                .mapToObj(i -> b[i % 2].minus(centre[i % 2] + 0.1 * (i / 2 % 2 == 0 ? 1 : -1) * (i < 4 ? 1 : 2)))
                .toArray(Expression[]::new));
        model.subjectTo(atMostOne.apply(b[0], b[1]).atMost(1));
        Covariance covariance = model.solve(solver).covariance();
        return List.of(covariance.standing(0), covariance.standing(1));
    }

    private static Covariance meanInThePlane(boolean byNorms, Loss loss) {
        Model model = new Model();
        Variable[] centre = model.variables("centre", 2);
        Random random = new Random(2);
        List<Expression> residuals = new ArrayList<>();
        for (int i = 0; i < 200; i++) {
            Expression u = centre[0].minus(random.nextGaussian());
            Expression v = centre[1].minus(random.nextGaussian());
            residuals.addAll(byNorms ? List.of(norm(u, v)) : List.of(u, v));
        }
        model.minimizeSquares(residuals.toArray(Expression[]::new), loss);
        Solution fit = model.solve();
        return fit.covariance();
    }

    private static Result solved(Problem problem) {
        Result result = Solver.create().solve(problem);
        assertThat(result.status().isSolved()).as(result.toString()).isTrue();
        return result;
    }
}
