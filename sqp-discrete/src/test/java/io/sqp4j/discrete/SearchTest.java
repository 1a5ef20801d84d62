package io.sqp4j.discrete;

import static io.sqp4j.model.Functions.dot;
import static io.sqp4j.model.Functions.quadraticForm;
import static io.sqp4j.model.Functions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.sqp4j.Certificate;
import io.sqp4j.Decision;
import io.sqp4j.EvaluationException;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Problem;
import io.sqp4j.ProblemBuilder;
import io.sqp4j.Result;
import io.sqp4j.SolveRequest;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.TreeSearch;
import io.sqp4j.discrete.lift.Analysis;
import io.sqp4j.discrete.lift.Statement;
import io.sqp4j.discrete.nlp.Limits;
import io.sqp4j.discrete.relaxation.OuterApproximation;
import io.sqp4j.discrete.tree.Completions;
import io.sqp4j.discrete.tree.Crew;
import io.sqp4j.discrete.tree.Incumbent;
import io.sqp4j.discrete.tree.Tree;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Functions;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Parameter;
import io.sqp4j.model.Solution;
import io.sqp4j.model.Variable;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SearchTest {
    private static final Options ONE = Options.defaults().with(Option.THREADS, 1);

    private static ModelProblem large() {
        return Problems.marketSplit(40, 5).compile().newProblem();
    }

    private static void assertHasPoint(Result result, Status status) {
        TreeSearch search = result.treeSearch().orElseThrow();
        assertThat(result.status()).isEqualTo(status);
        assertThat(search.isProved()).isFalse();
        assertThat(search.bound()).isLessThan(result.objective());
        assertThat(Certificate.of(large(), result.point(), result.multipliers()).passed())
                .isTrue();
        assertThat(large().objective(result.point())).isEqualTo(result.objective());
    }

    @Test
    void aLimitStopsTheAnalysisOfALargeModel() {
        Model m = new Model();
        Variable[] x = m.variables("x", 3000);
        for (Variable each : x) {
            each.integer().bounds(0, 5);
        }
        m.minimize(Functions.sum(x.length, j -> x[j].minus(1.4).squared()));
        try (PreparedProblem prepared = Solver.create(ONE).prepare(m.compile().newProblem())) {
            Result stopped = prepared.run(SolveRequest.cold().withLimit(Option.TIME_LIMIT, 1e-9));
            assertThat(stopped.status()).isEqualTo(Status.TIME_LIMIT);
            assertThat(stopped.message()).contains("being analysed");
            assertThat(stopped.objective()).isNaN();
            assertThat(stopped.treeSearch().orElseThrow().bound()).isEqualTo(Double.NEGATIVE_INFINITY);

            Thread.currentThread().interrupt();
            Result cancelled = prepared.solve();
            assertThat(Thread.interrupted()).isTrue();
            assertThat(cancelled.status()).isEqualTo(Status.CANCELLED);
        }
    }

    @Test
    void theBestPointOutlastsALastSolveThatHasNoTime() {
        AtomicBoolean isOver = new AtomicBoolean();
        Problem problem = Problem.builder(2)
                .minimize(x -> Math.cosh(x[0] - 1.4) + Math.cosh(x[1] - x[0] / 3))
                .constraints(new double[] {0}, new double[] {9}, (x, c) -> {
                    c[0] = x[0] + x[1];
                    if (isOver.get()) {
                        Thread.currentThread().interrupt();
                        throw new EvaluationException("gone");
                    }
                })
                .integer(0)
                .build();
        double[] seen = {0};
        double[][] where = {{}};
        Result result = Solver.create(ONE).solve(problem, iteration -> {
            seen[0] = iteration.objective();
            where[0] = iteration.point();
            isOver.set(Double.isFinite(seen[0]));
            return !isOver.get();
        });
        assertThat(Thread.interrupted()).isTrue();
        assertThat(result.status()).isEqualTo(Status.CANCELLED);
        assertThat(result.objective()).isEqualTo(seen[0]);
        assertThat(result.point()).isEqualTo(where[0]);
        assertThat(problem.objective(result.point())).isEqualTo(seen[0]);
        assertThat(result.infeasibility()).isZero();
    }

    @Test
    void everyLimitReturnsTheBestPointSoFar() {
        Result byNodes = Solver.create(ONE.with(Option.NODE_LIMIT, 50)).solve(large());
        assertHasPoint(byNodes, Status.NODE_LIMIT);
        assertThat(byNodes.treeSearch().orElseThrow().nodes()).isEqualTo(50);

        SolveRequest fromIt = SolveRequest.cold(byNodes.point());
        assertHasPoint(Solver.create().run(large(), fromIt.withLimit(Option.TIME_LIMIT, 0.5)), Status.TIME_LIMIT);

        double[] seen = {0};
        Result byListener = Solver.create().solve(large(), iteration -> {
            seen[0] = iteration.objective();
            return iteration.restoring();
        });
        assertHasPoint(byListener, Status.CANCELLED);
        assertThat(byListener.objective()).isEqualTo(seen[0]);

        Result byInterrupt = Solver.create().solve(large(), iteration -> {
            if (iteration.accepted()) {
                Thread.currentThread().interrupt();
            }
            return true;
        });
        assertThat(Thread.interrupted()).isTrue();
        assertHasPoint(byInterrupt, Status.CANCELLED);
    }

    @Test
    void aWideGapEndsTheSearchEarly() {
        Result result = Solver.create(ONE.with(Option.ABSOLUTE_GAP, 1e5)).solve(large());

        assertThat(result.status()).isEqualTo(Status.OPTIMAL);
        assertThat(result.objective() - result.treeSearch().orElseThrow().bound())
                .isBetween(1.0, 1e5);
    }

    @Test
    void theStartIsTheFirstSolutionAndWithoutOneThereIsNoObjective() {
        Solver noNodes = Solver.create(ONE.with(Option.NODE_LIMIT, 0));
        double[] start = IntStream.range(0, 40).mapToDouble(j -> j % 2).toArray();

        assertThat(noNodes.run(large(), SolveRequest.cold(start)).point()).isEqualTo(start);
        Result none = noNodes.solve(large());
        assertThat(none.objective()).isNaN();
        assertThat(none.infeasibility()).isInfinite();
    }

    @Test
    void threadsGiveTheSameBitsEveryTimeAndTheSameOptimumAsOne() {
        ModelProblem problem = Problems.marketSplit(21, 4).compile().newProblem();
        Solver three = Solver.create(Options.defaults().with(Option.THREADS, 3));

        Result alone = Solver.create(ONE).solve(problem);
        Result first = three.solve(problem);
        Result second = three.solve(problem);

        assertThat(first.status()).isEqualTo(Status.OPTIMAL);
        assertThat(first.objective()).isEqualTo(alone.objective());
        assertThat(first.treeSearch()).isEqualTo(second.treeSearch()).isNotEqualTo(alone.treeSearch());
        assertThat(first.point()).isEqualTo(second.point());
    }

    @Test
    void aFullTreeGoesDepthFirstAndStopsGrowing() {
        assertThat(mostBytesOfTree(20_000)).isLessThan(mostBytesOfTree(Long.MAX_VALUE) / 3);
    }

    private static long mostBytesOfTree(long limit) {
        Problem problem = large();
        Analysis analysis = new Analysis(new Statement(problem, problem.decisions()), true, 1e-7, () -> false);
        Limits limits = new Limits(Double.POSITIVE_INFINITY, new AtomicBoolean());
        try (Crew crew = new Crew(analysis, Solver.create(), limits, 1)) {
            Incumbent best = Incumbent.none(Double.POSITIVE_INFINITY);
            Completions completions = new Completions(analysis, crew.subproblemsOf(0), ONE, true, best);
            Tree tree =
                    new Tree(analysis.form, new OuterApproximation(analysis, () -> false), completions, crew, limit);
            long most = 0;
            while (tree.nodes() < 2000) {
                best = tree.advance(best, 20);
                most = Math.max(most, tree.openBytes());
            }
            return most;
        }
    }

    @Test
    void aNodeThatFailsIsNotCountedAsInfeasible() {
        Solver solver = Solver.create(Options.defaults().with(Option.ASSUME_CONVEX, true));
        ProblemBuilder builder = Problem.builder(2)
                .bounds(new double[] {0, 0}, new double[] {2, 1})
                .integer(0);

        Result partly = solver.solve(builder.minimize(x -> x[0] == 1 ? Double.NaN : Math.pow(x[0] - 0.9, 2) + x[1])
                .build());
        Result wholly = solver.solve(
                builder.minimize(x -> x[0] % 1 == 0 ? Double.NaN : x[1]).build());

        assertThat(partly.status()).isEqualTo(Status.FEASIBLE);
        assertThat(partly.message()).contains("could not be solved");
        assertThat(partly.treeSearch().orElseThrow().bound()).isLessThan(0.02);
        assertThat(wholly.status()).isEqualTo(Status.STALLED);
    }

    @Test
    void callbacksAreAHeuristicUntilDeclaredConvex() {
        Problem fit = Problem.builder(2)
                .residuals(2, (x, r) -> {
                    r[0] = x[0] - 2.6;
                    r[1] = x[1] - 0.4 * x[0];
                })
                .integer(0)
                .binary(1)
                .build();

        Result plain = Solver.create().solve(fit);
        Result declared = Solver.create(Options.defaults().with(Option.ASSUME_CONVEX, true))
                .solve(fit);

        assertThat(plain.status()).isEqualTo(Status.FEASIBLE);
        assertThat(plain.message()).contains("heuristic").doesNotContainIgnoringCase("proved");
        assertThat(declared.status()).isEqualTo(Status.OPTIMAL);
        assertThat(declared.point()).containsExactly(3, 1).isEqualTo(plain.point());
    }

    @Test
    void cutoffsParametersAndSensitivityServeAPreparedProblem() {
        Model model = new Model();
        Parameter target = model.parameter("target", 2.4);
        Parameter weight = model.parameter("weight", 1);
        Variable k = model.variable("k").bounds(-5, 5).integer();
        model.minimize(k.minus(target).squared().times(weight));
        ModelProblem problem = model.compile().newProblem();
        try (PreparedProblem prepared = Solver.create().prepare(problem)) {
            assertThat(prepared.solve().point()).containsExactly(2);
            assertThat(prepared.sensitivity(target.index()).objective()).isCloseTo(0.8, within(1e-9));
            assertThat(prepared.run(SolveRequest.cold().withCutoff(0.1)).status())
                    .isEqualTo(Status.CUT_OFF);
            assertThatThrownBy(() -> prepared.sensitivity(0)).hasMessageContaining("needs a solution");

            problem.setParameter(weight, -1);
            Result concave = prepared.resolve();
            assertThat(concave.point()).containsExactly(-5);
            assertThat(concave.treeSearch().orElseThrow().isConvex()).isFalse();
        }
    }

    @Test
    void unboundedVariablesNeedNoBigM() {
        Model model = new Model();
        Variable[] x = model.variables("x", 4);
        double[] targets = {3, -2000, 0.4, 50};
        x[2].minimumSize(0.5);
        x[3].multipleOf(7);
        model.atMostNonzero(2, x[0], x[1], x[3]);
        model.minimize(sum(4, j -> x[j].minus(targets[j]).squared()));

        Solution best = model.solve();

        assertThat(best.status()).isEqualTo(Status.OPTIMAL);
        assertThat(best.values(x)).containsExactly(new double[] {0, -2000, 0.5, 49}, within(1e-6));
    }

    @Test
    void aRayAlongIntegersOrBesideThemIsUnbounded() {
        for (boolean isAlong : new boolean[] {true, false}) {
            Model model = new Model();
            Variable k = model.variable("k").lowerBound(0).integer();
            Variable y = model.variable("y").lowerBound(0);
            model.subjectTo(isAlong ? y.atMost(1) : k.atMost(2.5));
            model.maximize(k.plus(y));

            assertThat(model.solve().status()).isEqualTo(Status.UNBOUNDED);
        }
    }

    @Test
    void aDenseCovarianceOfAFactorModelIsSolvedAsItsFactorsAre() {
        int assets = 60;
        Random random = new Random(1);
        double[][] loadings = {
            random.doubles(assets).toArray(), random.doubles(assets, -1, 1).toArray()
        };
        double[] own = random.doubles(assets, 1, 3).toArray();
        double[][] covariance = new double[assets][assets];
        for (int i = 0; i < assets; i++) {
            for (int j = 0; j < assets; j++) {
                covariance[i][j] =
                        loadings[0][i] * loadings[0][j] + loadings[1][i] * loadings[1][j] + (i == j ? own[i] : 0);
            }
        }
        double[] risks = new double[2];
        for (int form = 0; form < 2; form++) {
            Model model = new Model();
            Variable[] x = model.variables("x", assets);
            Arrays.stream(x).forEach(holding -> holding.semicontinuous(0.05, 0.5));
            model.atMostNonzero(8, x);
            model.subjectTo(sum(x).equalTo(1));
            model.minimize(
                    form == 0
                            ? quadraticForm(covariance, x)
                            : sum(2, k -> dot(loadings[k], x).squared())
                                    .plus(sum(assets, i -> x[i].squared().times(own[i]))));
            Solution best = model.solve(Solver.create(ONE.with(Option.NODE_LIMIT, 200)));
            assertThat(best.status()).isEqualTo(Status.OPTIMAL);
            risks[form] = best.objective();
        }
        assertThat(risks[0]).isCloseTo(risks[1], withinPercentage(0.01));
    }

    @Test
    void anEqualityThatOnlyDefinesACostKeepsTheProofAndAnyOtherLosesIt() {
        for (double floor : new double[] {Double.NEGATIVE_INFINITY, 0.5}) {
            Model model = new Model();
            Variable k = model.variable("k").bounds(0, 4).integer();
            Variable t = model.variable("t").lowerBound(floor);
            model.subjectTo(t.equalTo(k.minus(1.4).squared()));
            model.minimize(t.plus(k.times(0.01)));

            Solution best = model.solve();

            assertThat(best.status()).isEqualTo(floor < 0 ? Status.OPTIMAL : Status.FEASIBLE);
            assertThat(best.value(k)).isEqualTo(floor < 0 ? 1 : 0);
        }
    }

    @Test
    void aRelaxationSaysSoAndIsRefusedAsAnAnswer() {
        Model model = new Model();
        Variable k = model.variable("k").integer();
        model.minimize(k.minus(0.3).squared());
        ModelProblem problem = model.compile().newProblem();

        Result relaxed = Solver.create(Options.defaults().with(Option.RELAX_INTEGERS, true))
                .solve(problem);

        assertThat(relaxed.isRelaxed()).isTrue();
        assertThat(relaxed.message()).contains("Integrality was dropped");
        assertThat(Certificate.of(problem, relaxed.point(), new double[0]))
                .asString()
                .contains("k is not an integer");
        assertThat(Solver.create().solve(problem).isRelaxed()).isFalse();
    }

    @Test
    void aSweepSolvesEachCaseWithItsDecisions() {
        Model model = new Model();
        Parameter target = model.parameter("target", 0);
        model.minimize(model.variable("x").multipleOf(0.25).minus(target).squared());

        List<Result> results = Solver.create()
                .sweep(
                        model.compile()::newProblem,
                        List.of(0.3, -7.7),
                        (own, value) -> own.setParameter(target, value),
                        ForkJoinPool.commonPool());

        assertThat(results).extracting(result -> result.point()[0]).containsExactly(0.25, -7.75);
    }

    @Test
    void badDecisionsAreRefusedByName() {
        Model model = new Model();
        Variable x = model.variable("x");
        assertThatThrownBy(() -> x.multipleOf(0)).hasMessageContaining("lot size of variable x is 0.0");
        assertThatThrownBy(() -> x.semicontinuous(-1, 1)).hasMessageContaining("includes 0");
        assertThatThrownBy(() -> model.sos1(x, x)).hasMessageContaining("twice");
        assertThatThrownBy(() -> model.atMostNonzero(-1, x)).hasMessageContaining("cannot be negative");
        assertThatThrownBy(() -> model.sos2(x, new Model().variable("y"))).isInstanceOf(IllegalArgumentException.class);
        assertThatThrownBy(() -> Problem.builder(1).integer(1)).hasMessageContaining("has 1 variables");
        Problem noRow =
                Problem.builder(1).decision(Decision.complementary(2, 0)).build();
        assertThatThrownBy(() -> Solver.create().solve(noRow)).hasMessageContaining("names constraint 2");
        assertThatThrownBy(() -> Solver.create().run(large(), SolveRequest.cold(new double[2])))
                .hasMessageContaining("length 2");
    }

    @Test
    void aRelaxationThatOnlyTheDecisionsBoundIsNotUnbounded() {
        Model model = new Model();
        Variable[] x = model.variables("x", 2);
        model.sos1(x);
        model.subjectTo(x[0].minus(x[1]).between(-1, 2));
        model.maximize(sum(x));

        Solution best = model.solve();

        assertThat(best.status()).isEqualTo(Status.OPTIMAL);
        assertThat(best.values(x)).containsExactly(2, 0);
    }

    @Test
    void aBinaryKeepsTheBoundsThatFixIt() {
        Model model = new Model();
        model.minimize(model.variable("on").lowerBound(1).binary());

        assertThat(model.solve().objective()).isEqualTo(1);
    }

    @Test
    void aConcaveFunctionOfABinaryIsConvexOnlyToTheLinearTree() {
        Model model = new Model();
        model.minimize(model.variable("b").binary().minus(0.4).squared().negated());
        Problem problem = model.compile().newProblem();

        Analysis analysis = new Analysis(new Statement(problem, problem.decisions()), true, 1e-7, () -> false);

        assertThat(analysis.isShownConvex).isTrue();
        assertThat(analysis.isConvexAsWritten(() -> false)).isFalse();
    }

    @Test
    void neitherAFarOriginNorAConstantWidensTheGap() {
        double[][] form = {{4, 3, -1}, {3, 6, 1}, {-1, 1, 10}};
        double[] costs = new double[2];
        for (int k = 0; k < 2; k++) {
            double origin = k * 1e5;
            Model model = new Model();
            Expression[] moves = new Expression[3];
            Arrays.setAll(
                    moves,
                    j -> model.variable("x")
                            .bounds(origin - 9, origin + 9)
                            .integer()
                            .minus(origin + 0.4 + 0.07 * j));
            model.minimize(quadraticForm(form, moves).plus(origin));
            costs[k] = model.solve().objective() - origin;
        }
        assertThat(costs[1]).isCloseTo(costs[0], within(1e-6));
    }

    @Test
    void anOddSumOfEvenTermsIsInfeasibleWithoutBounds() {
        Model model = new Model();
        Variable[] k = model.variables("k", 2);
        model.subjectTo(
                k[0].integer().times(0.2).minus(k[1].integer().times(0.6)).equalTo(0.1));

        assertThat(model.solve(Solver.create(ONE.with(Option.NODE_LIMIT, 100))).status())
                .isEqualTo(Status.INFEASIBLE);
    }
}
