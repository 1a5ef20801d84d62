package io.sqp4j.core.search;

import static io.sqp4j.model.Functions.exp;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Options;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.SolveRequest;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.core.cases.Rules;
import io.sqp4j.core.run.Rule;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Parameter;
import io.sqp4j.model.Variable;
import org.junit.jupiter.api.Test;

/** With no start, a vertex is compared with the minima that the interior leads to. A chosen start is followed. */
class InteriorStartTest {
    /** Haverly's pool (1978), by the proportions of its two sources. Pumping nothing is a local minimum, and the least is -400. */
    private static Model pool() {
        Model model = new Model();
        Variable sour = model.variable("sour").bounds(0, 1);
        Variable sweet = model.variable("sweet").bounds(0, 1);
        model.subjectTo(sour.plus(sweet).equalTo(1));
        double[] demand = {100, 200};
        double[] price = {9, 15};
        double[] sulphur = {2.5, 1.5};
        var cost = sour.times(0);
        for (int k = 0; k < 2; k++) {
            Variable pooled = model.variable("pooled" + k).bounds(0, demand[k]);
            Variable direct = model.variable("direct" + k).bounds(0, demand[k]);
            Variable fromSour = model.variable("fromSour" + k).bounds(0, demand[k]);
            Variable fromSweet = model.variable("fromSweet" + k).bounds(0, demand[k]);
            model.subjectTo(fromSour.equalTo(sour.times(pooled)));
            model.subjectTo(fromSweet.equalTo(sweet.times(pooled)));
            var sold = fromSour.plus(fromSweet).plus(direct);
            model.subjectTo(sold.atMost(demand[k]));
            model.subjectTo(
                    fromSour.times(3).plus(fromSweet).plus(direct.times(2)).atMost(sold.times(sulphur[k])));
            cost = cost.plus(fromSour.times(6))
                    .plus(fromSweet.times(16))
                    .plus(direct.times(10))
                    .minus(sold.times(price[k]));
        }
        model.minimize(cost);
        return model;
    }

    /** It has minima at both ends, and that at 0 is the lower unless the tilt is negative. */
    private static Model hump(double tilt) {
        Model model = new Model();
        Variable x = model.variable("x").bounds(0, 4);
        Parameter slope = model.parameter("tilt", tilt);
        Variable y = model.variable("y");
        model.subjectTo(y.equalTo(slope));
        model.minimize(x.times(x.times(-1).plus(1))
                .plus(x.squared().squared().times(3.0 / 64))
                .plus(x.times(y)));
        return model;
    }

    private static Result solve(Model model) {
        return Solver.create().solve(model.compile().newProblem());
    }

    @Test
    void aPoolPumps() {
        assertThat(Rules.without(() -> solve(pool()), Rule.CENTRAL_BARRIER).objective())
                .isCloseTo(0, within(1e-9));
        assertThat(solve(pool()).objective()).isCloseTo(-400, within(1e-4));
    }

    @Test
    void pointsThatStartInOnePlaceAreSpreadOut() {
        Model model = new Model();
        Variable[] x = model.variables("x", 4);
        Variable[] y = model.variables("y", 4);
        Variable least = model.variable("least");
        for (int i = 0; i < 4; i++) {
            x[i].bounds(0, 1);
            y[i].bounds(0, 1);
            for (int j = 0; j < i; j++) {
                model.subjectTo(x[i].minus(x[j])
                        .squared()
                        .plus(y[i].minus(y[j]).squared())
                        .atLeast(least));
            }
        }
        model.maximize(least);
        assertThat(solve(model).objective()).isCloseTo(1, within(1e-6));
    }

    @Test
    void aChosenStartIsFollowedEvenIfItIsZero() {
        ModelProblem problem = hump(-0.1).compile().newProblem();
        assertThat(Solver.create().solve(problem).point()[0]).isGreaterThan(2);
        try (PreparedProblem prepared = Solver.create().prepare(problem)) {
            assertThat(prepared.solveFrom(new double[2]).point()[0]).isZero();
            assertThat(prepared.resolve().point()[0]).isZero();
            assertThat(prepared.run(SolveRequest.cold().withEffort(SolveRequest.Effort.LITTLE))
                            .point()[0])
                    .isZero();
            problem.setStart("x", 0);
            assertThat(prepared.solve().point()[0]).isZero();
        }
        Model chosen = hump(-0.1);
        chosen.variable("z").bounds(0, 0).start(0);
        assertThat(solve(chosen).point()[0]).isZero();
    }

    @Test
    void aBuilderTellsAChosenZeroFromNone() {
        var concave = Problem.builder(1)
                .minimize(x -> x[0] * (1 - x[0]))
                .gradient((x, g) -> g[0] = 1 - 2 * x[0])
                .hessian((x, weight, weights, h) -> h[0] = -2 * weight)
                .bounds(new double[] {0}, new double[] {4});
        assertThat(Solver.create().solve(concave.build()).objective()).isCloseTo(-12, within(1e-6));
        assertThat(Solver.create().solve(concave.start(0).build()).objective()).isZero();
    }

    @Test
    void aFirstSolutionThatIsTheLowestServesSensitivityAndWarmSolves() {
        ModelProblem problem = hump(0.9).compile().newProblem();
        try (PreparedProblem prepared = Solver.create().prepare(problem)) {
            Result result = prepared.solve();
            assertThat(Rules.attempts(result)).startsWith("active-set", "central-barrier");
            assertThat(result.point()).containsExactly(0, 0.9);
            assertThat(prepared.sensitivity(0).boundMultipliers()).containsExactly(new double[] {1, 0}, within(1e-9));
            assertThat(prepared.resolve().iterations()).isZero();
        }
    }

    @Test
    void noLimitCostsTheFirstSolution() {
        for (String limit : new String[] {"max-iterations", "max-evaluations"}) {
            Result result = Solver.create(Options.defaults().with(limit, "5"))
                    .solve(hump(0.9).compile().newProblem());
            assertThat(Rules.attempts(result)).contains("central-barrier");
            assertThat(result.status()).isEqualTo(Status.OPTIMAL);
            assertThat(result.point()).containsExactly(0, 0.9);
            assertThat(result.lastIterate()).containsExactly(0, 0.9);
        }
    }

    @Test
    void aVertexOfAConvexProblemIsFinal() {
        for (boolean isLinear : new boolean[] {true, false}) {
            Model model = new Model();
            Variable x = model.variable("x").bounds(0, 4);
            model.minimize(isLinear ? x : exp(x));
            assertThat(Rules.attempts(solve(model))).containsExactly("active-set");
        }
    }

    @Test
    void aBoxHasAVolumeThoughOnlyARowDefinesIt() {
        Model model = new Model();
        Variable[] sides = model.variables("side", 3);
        Variable volume = model.variable("volume").lowerBound(0);
        model.subjectTo(sides[0].lowerBound(0)
                .plus(sides[1].lowerBound(0))
                .plus(sides[2].lowerBound(0))
                .atMost(9000));
        model.subjectTo(volume.equalTo(sides[0].times(sides[1]).times(sides[2])));
        model.maximize(volume);
        assertThat(solve(model).objective()).isCloseTo(2.7e10, within(1e5));
    }

    @Test
    void circlesThatHaveMovedButNotGrownAreNoAnswer() {
        Model model = new Model();
        Variable[] x = model.variables("x", 3);
        Variable[] y = model.variables("y", 3);
        Variable radius = model.variable("radius").lowerBound(0);
        for (int i = 0; i < 3; i++) {
            for (Variable place : new Variable[] {x[i], y[i]}) {
                model.subjectTo(place.atLeast(radius));
                model.subjectTo(place.plus(radius).atMost(9));
            }
            for (int j = 0; j < i; j++) {
                model.subjectTo(x[i].minus(x[j])
                        .squared()
                        .plus(y[i].minus(y[j]).squared())
                        .atLeast(radius.squared().times(4)));
            }
        }
        model.maximize(radius.squared().times(3 * Math.PI));
        assertThat(solve(model).point()[6]).isGreaterThan(2);
    }
}
