package io.sqp4j.core.service;

import static io.sqp4j.core.service.Results.solved;
import static io.sqp4j.model.Functions.exp;
import static io.sqp4j.model.Functions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Sensitivity;
import io.sqp4j.Sensitivity.Caveat;
import io.sqp4j.Solver;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Functions;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Parameter;
import io.sqp4j.model.Variable;
import java.util.Random;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SensitivityTest {
    private static final double STEP = 1e-5;
    private static final Options TIGHT =
            Options.defaults().with(Option.TOLERANCE, 1e-10).with(Option.FEASIBILITY_TOLERANCE, 1e-11);

    private final Model model = new Model();
    private final Parameter p = model.parameter("p", 1);
    private final Variable x = model.variable("x");
    private final Variable y = model.variable("y");

    @ParameterizedTest
    @ValueSource(strings = {"dense", "sparse"})
    void randomProblemsOfEitherSenseAgreeWithResolving(String kkt) {
        for (int seed = 0; seed < 100; seed++) {
            Sensitivity rates = checkedByResolving(randomProblem(seed, false), 1, TIGHT.with("kkt", kkt));
            assertThat(rates.caveats()).as("seed %d", seed).isEmpty();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"dense", "sparse"})
    void aRepeatedRowIsReportedAndLeavesThePointsDerivativeRight(String kkt) {
        for (int seed = 0; seed < 100; seed++) {
            Sensitivity rates = checkedByResolving(randomProblem(seed, true), 1, TIGHT.with("kkt", kkt));
            assertThat(rates.caveats()).as("seed %d", seed).containsExactly(Caveat.DEPENDENT_CONSTRAINTS);
        }
    }

    @Test
    void theBarrierStepLeavesWhatSensitivityNeeds() {
        for (int seed = 0; seed < 100; seed++) {
            Sensitivity rates = checkedByResolving(randomProblem(seed, false), 1, TIGHT.with("step", "barrier"));
            assertThat(rates.caveats()).as("seed %d", seed).isEmpty();
        }
    }

    @Test
    void aLargeSparseProblemAgreesWithResolving() {
        ModelProblem problem = new Chain(20_000).model.newProblem();
        assertThat(checkedByResolving(problem, 1, TIGHT).caveats()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-6, 1, 1e8})
    void unitsOfTheObjectiveAndRowsDoNotMatter(double unit) {
        model.minimize(x.minus(3).squared().plus(y.minus(3).squared()).times(unit));
        model.subjectTo(x.plus(y).minus(p).dividedBy(Math.sqrt(unit)).atMost(0));
        Sensitivity rates = sensitivity();
        assertThat(rates.caveats()).isEmpty();
        assertThat(rates.point()).containsExactly(new double[] {0.5, 0.5}, within(1e-9));
        assertThat(rates.objective() / unit).isCloseTo(-5, within(1e-6));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "hessian=bfgs",
                "hessian=lbfgs",
                "hessian=differences",
                "convexify=gershgorin",
                "convexify=inertia",
                "step=composite",
                "globalization=line-search"
            })
    void everyMethodGetsTheDerivativesOfTheExactHessian(String setting) {
        Options options = Options.defaults().with(setting.replaceAll("=.*", ""), setting.replaceAll(".*=", ""));
        for (int seed = 0; seed < 10; seed++) {
            Sensitivity rates = sensitivity(randomProblem(seed, false), options);
            assertThat(rates.caveats()).isEmpty();
            assertThat(rates.point())
                    .containsExactly(
                            sensitivity(randomProblem(seed, false), TIGHT).point(), within(1e-4));
        }
    }

    @Test
    void withoutAHessianDifferencesServeAndAreReported() {
        Sensitivity rates = sensitivity(Tapped.withoutHessian(randomProblem(1, false)), Options.defaults());
        assertThat(rates.caveats()).containsExactly(Caveat.APPROXIMATE_HESSIAN);
        assertThat(rates.point())
                .containsExactly(sensitivity(randomProblem(1, false), TIGHT).point(), within(1e-4));
    }

    @Test
    void aLargeProblemWithNoHessianPatternGetsOnlyTheObjectivesDerivative() {
        Variable[] many = model.variables("many", 3000);
        model.minimize(sum(many.length, j -> many[j].minus(p).squared()).plus(p.times(7)));
        Sensitivity rates = sensitivity(Tapped.withoutHessian(model.compile().newProblem()), Options.defaults());
        assertThat(rates.objective()).isCloseTo(7, within(1e-2));
        assertThat(rates.point()[2]).isNaN();
        assertThat(rates.message()).contains("declare its pattern");
    }

    @Test
    void aBoundWithAZeroMultiplierIsNamed() {
        x.lowerBound(1).start(4);
        model.minimize(x.minus(p).squared().plus(y.squared()));
        Sensitivity rates = sensitivity();
        assertThat(rates.caveats()).containsExactly(Caveat.WEAKLY_ACTIVE);
        assertThat(rates.message()).contains("bound on x");
    }

    @Test
    void aRowWithAZeroMultiplierIsNamed() {
        model.minimize(x.minus(p).squared().plus(y.squared()));
        model.subjectTo("disc", x.squared().plus(y.squared()).atMost(1));
        assertThat(sensitivity().message()).contains("Constraint disc is active with a zero multiplier");
    }

    @Test
    void dependentRowsAreNamedAndNoOthers() {
        model.minimize(x.minus(p).squared().plus(y.minus(3).squared()));
        model.subjectTo("disc", Functions.norm(x, y).atMost(1));
        model.subjectTo("other", model.variable("z").equalTo(x));
        model.subjectTo("twice", Functions.norm(x, y).times(2).atMost(2));
        assertThat(sensitivity().message()).contains("dependent (disc; twice)");
    }

    @Test
    void aParameterThatPullsDependentRowsApartHasNoDerivative() {
        model.minimize(x.squared().plus(y.squared()));
        model.subjectTo(x.plus(y).equalTo(p));
        model.subjectTo(x.plus(y).times(3).equalTo(3));
        Sensitivity rates = sensitivity();
        assertThat(rates.caveats()).containsExactly(Caveat.DEPENDENT_CONSTRAINTS);
        assertThat(rates.point()[0]).isNaN();
        assertThat(rates.objective()).isNaN();
        assertThat(rates.message()).contains("no known derivative");
    }

    @Test
    void aRowThatOnlyHeldVariablesCanMoveIsDependent() {
        x.bounds(1, 1);
        model.minimize(y.squared());
        model.subjectTo(x.equalTo(p));
        assertThat(sensitivity().caveats()).containsExactly(Caveat.DEPENDENT_CONSTRAINTS);
        assertThat(sensitivity().point()[0]).isNaN();
    }

    @Test
    void aValleyOfSolutionsIsReportedAndFollowed() {
        model.minimize(x.times(0.3).plus(y.times(0.7)).minus(p).squared());
        Sensitivity rates = sensitivity();
        assertThat(rates.caveats()).containsExactly(Caveat.NO_CURVATURE);
        assertThat(0.3 * rates.point()[0] + 0.7 * rates.point()[1]).isCloseTo(1, within(1e-6));
    }

    @Test
    void aParameterThatTiltsAValleyLeavesOnlyTheObjectivesDerivative() {
        y.start(2);
        model.minimize(x.squared().plus(p.minus(1).times(y)));
        Sensitivity rates = sensitivity();
        assertThat(rates.caveats()).containsExactly(Caveat.NO_CURVATURE);
        assertThat(rates.point()[1]).isNaN();
        assertThat(rates.objective()).isEqualTo(model.solve().value(y));
    }

    @Test
    void theVertexOfALinearProgramIsRegular() {
        y.lowerBound(0);
        model.maximize(x.minus(y));
        model.subjectTo(x.plus(y).atMost(p.times(2)));
        Sensitivity rates = sensitivity();
        assertThat(rates.caveats()).isEmpty();
        assertThat(rates.point()).containsExactly(new double[] {2, 0}, within(1e-12));
    }

    @Test
    void misuseIsRefusedWithItsReason() {
        model.minimize(x.minus(p).squared().plus(y.squared()));
        ModelProblem problem = model.compile().newProblem();
        try (PreparedProblem prepared = Solver.create().prepare(problem)) {
            assertThatIllegalStateException()
                    .isThrownBy(() -> prepared.sensitivity(0))
                    .withMessageContaining("no solve");
            prepared.solve(iteration -> false);
            assertThatIllegalStateException()
                    .isThrownBy(() -> prepared.sensitivity(0))
                    .withMessageContaining("CANCELLED");
            prepared.solve();
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> prepared.sensitivity(1))
                    .withMessageContaining("index 1");
            problem.setParameter(p, 2);
            assertThatIllegalStateException()
                    .isThrownBy(() -> prepared.sensitivity(0))
                    .withMessageContaining("changed");
        }
    }

    private Sensitivity sensitivity() {
        return sensitivity(model.compile().newProblem(), Options.defaults());
    }

    private static Sensitivity sensitivity(Problem problem, Options options) {
        try (PreparedProblem prepared = Solver.create(options).prepare(problem)) {
            solved(prepared.solve());
            return prepared.sensitivity(0);
        }
    }

    /** Returns the derivatives by parameter 0, which has the given value. */
    private static Sensitivity checkedByResolving(ModelProblem problem, double value, Options options) {
        try (PreparedProblem prepared = Solver.create(options).prepare(problem)) {
            solved(prepared.solve());
            Sensitivity rates = prepared.sensitivity(0);
            problem.setParameter(0, value + STEP);
            Result up = solved(prepared.resolve());
            problem.setParameter(0, value - STEP);
            Result down = solved(prepared.resolve());
            assertSlope(new double[] {rates.objective()}, up, down, result -> new double[] {result.objective()});
            assertSlope(rates.point(), up, down, Result::point);
            if (rates.caveats().isEmpty()) {
                assertSlope(rates.multipliers(), up, down, Result::multipliers);
                assertSlope(rates.boundMultipliers(), up, down, Result::boundMultipliers);
            }
            return rates;
        }
    }

    private static void assertSlope(double[] rates, Result up, Result down, Function<Result, double[]> part) {
        double[] above = part.apply(up);
        double[] below = part.apply(down);
        for (int i = 0; i < rates.length; i++) {
            double slope = (above[i] - below[i]) / (2 * STEP);
            assertThat(rates[i]).isCloseTo(slope, within(1e-4 * Math.max(1, Math.abs(slope))));
        }
    }

    /** Returns a convex problem with bounds, a range, an equality and a ball, all of which the parameter moves. */
    private static ModelProblem randomProblem(int seed, boolean repeatsRow) {
        Random random = new Random(seed);
        Model model = new Model();
        Parameter p = model.parameter("p", 1);
        Variable[] x = model.variables("x", 6 + random.nextInt(6));
        for (int j = 0; j < x.length / 2; j++) {
            x[j].bounds(-0.3, 0.3);
        }
        Expression cost = sum(
                x.length,
                j -> exp(x[j].times(p))
                        .plus(x[j].minus(p.times(2 * random.nextGaussian())).squared()));
        if (seed % 2 == 0) {
            model.minimize(cost);
        } else {
            model.maximize(cost.negated());
        }
        Expression plane =
                sum(x.length, j -> x[j].times(p.plus(random.nextGaussian()))).minus(p.times(0.1));
        model.subjectTo(plane.equalTo(0));
        if (repeatsRow) {
            model.subjectTo(plane.times(random.nextGaussian()).equalTo(0));
        }
        model.subjectTo(
                sum(x.length, j -> x[j].times(random.nextGaussian())).times(p).between(-1, 1));
        model.subjectTo(sum(x.length, j -> x[j].squared()).atMost(p.times(4)));
        return model.compile().newProblem();
    }
}
