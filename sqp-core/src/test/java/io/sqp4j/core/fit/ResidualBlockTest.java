package io.sqp4j.core.fit;

import static io.sqp4j.model.Functions.constants;
import static io.sqp4j.model.Functions.subtract;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.sqp4j.Covariance;
import io.sqp4j.InvalidProblemException;
import io.sqp4j.LeastSquaresProblem;
import io.sqp4j.Loss;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Problem;
import io.sqp4j.ProblemBuilder;
import io.sqp4j.ResidualBlock;
import io.sqp4j.Result;
import io.sqp4j.SolveRequest;
import io.sqp4j.Solver;
import io.sqp4j.Sparsity;
import io.sqp4j.Status;
import io.sqp4j.core.fit.Curve.Way;
import io.sqp4j.core.fit.residual.CallbackFit;
import io.sqp4j.core.fit.residual.LossForms;
import io.sqp4j.model.Capture;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Solution;
import io.sqp4j.model.Variable;
import io.sqp4j.model.ampl.NlFile;
import io.sqp4j.spi.support.ModelAccess;
import io.sqp4j.spi.support.SumOfSquares.Weighting;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The centre of points in the plane with correlated noise, for which the gradient and the covariance have closed forms. */
class ResidualBlockTest {
    private static final double[][] INFORMATION = {{4, -1.5}, {-1.5, 1}};

    /** Geman and McClure's. */
    private static final Loss OWN = Loss.custom(3, (s, rho) -> {
        rho[0] = s / (1 + s);
        rho[1] = 1 / ((1 + s) * (1 + s));
        rho[2] = -2 * rho[1] / (1 + s);
    });

    private static final List<Loss> BUILT_IN =
            List.of(Loss.squared(), Loss.huber(1.5), Loss.softL1(1.5), Loss.cauchy(2), Loss.tukey(5));

    static Stream<Loss> builtIn() {
        return BUILT_IN.stream();
    }

    /** The larger model is evaluated by kernels. */
    static Stream<Arguments> statements() {
        return Stream.concat(builtIn(), Stream.of(OWN))
                .flatMap(loss -> Stream.concat(
                        Arrays.stream(Way.values()).map(way -> Arguments.of(way, loss, 40)),
                        Stream.of(Arguments.of(Way.DECLARED, loss, 400))));
    }

    @ParameterizedTest
    @MethodSource("statements")
    void theSolutionAndItsCovarianceAreThoseOfTheFormulas(Way way, Loss loss, int count) {
        double[][] points = points(count, new Random(1));
        Problem problem = centre(way, points, Collections.nCopies(count, ResidualBlock.of(INFORMATION, loss)));
        Result result = solved(problem);
        Sums sums = new Sums(points, result.point(), loss);
        assertThat(result.objective()).isCloseTo(sums.cost, withinPercentage(1e-10));
        assertThat(sums.gradient).containsExactly(new double[2], within(1e-5));

        Covariance covariance = Covariance.of(problem, result);
        assertThat(covariance.degreesOfFreedom()).isEqualTo(2 * count - 2);
        double[][] a = sums.curvature;
        double determinant = a[0][0] * a[1][1] - a[0][1] * a[0][1];
        double[] column = {a[1][1] / determinant, -a[0][1] / determinant};
        assertThat(covariance.withAbsoluteWeights().get(0, 1)).isCloseTo(2 * column[1], withinPercentage(1e-4));
        double variance = 2 * column[0] * sums.inliersPulls / sums.slopes + form(sums.outliersScores, column);
        assertThat(covariance.get(0, 0)).isCloseTo(variance * count / (count - 1), withinPercentage(1e-4));
    }

    /** The residuals are linear, so the curvature of Triggs and others is the whole Hessian. */
    @ParameterizedTest
    @MethodSource("statements")
    void eachNormalMatrixIsThatOfTheFormulas(Way way, Loss loss, int count) {
        double[][] points = points(count, new Random(2));
        Problem problem = centre(way, points, Collections.nCopies(count, ResidualBlock.of(INFORMATION, loss)));
        double[] x = {0.3, -0.2};
        Sums sums = new Sums(points, x, loss);
        var squares = problem instanceof LeastSquaresProblem fit
                ? new CallbackFit(fit, 0, unused -> {})
                : problem.capability(ModelAccess.class).orElseThrow().sumOfSquares();
        for (Weighting weighting : Weighting.values()) {
            double[][] expected = switch (weighting) {
                case REWEIGHTED -> sums.reweighted;
                case CURVATURE -> sums.curvature;
            };
            double[] values = new double[3];
            squares.normalMatrix(x, weighting, values);
            assertThat(values)
                    .as(weighting.name())
                    .containsExactly(
                            new double[] {expected[0][0], expected[1][0], expected[1][1]},
                            within(1e-6 * expected[0][0]));
        }
    }

    @Test
    void intervalsCoverAmongOutlyingPoints() {
        Random random = new Random(3);
        List<ResidualBlock> blocks = Collections.nCopies(60, ResidualBlock.of(INFORMATION, Loss.huber(1.5)));
        int covered = 0;
        for (int trial = 0; trial < 1000; trial++) {
            Problem problem = centre(Way.CALLBACKS, points(60, random), blocks);
            Result result = solved(problem);
            Covariance covariance = Covariance.of(problem, result);
            covered += Math.abs(result.point()[1]) <= covariance.coverageFactor(0.95) * covariance.standardError(1)
                    ? 1
                    : 0;
        }
        assertThat(covered).isBetween(930, 970);
    }

    @ParameterizedTest
    @EnumSource
    void squaredAndRobustBlocksMixAlikeInEveryWayAndWithoutOutliersAsSquaresDo(Way way) {
        double[][] points = points(20, new Random(5));
        List<ResidualBlock> blocks =
                new ArrayList<>(Collections.nCopies(20, ResidualBlock.of(INFORMATION, Loss.squared())));
        double ofSquares = errorOf(centre(Way.DECLARED, points, blocks));
        blocks.set(0, ResidualBlock.of(INFORMATION, Loss.huber(1000)));
        assertThat(errorOf(centre(way, points, blocks))).isCloseTo(ofSquares, withinPercentage(1e-4));
        blocks.set(0, ResidualBlock.of(INFORMATION, Loss.cauchy(2)));
        assertThat(errorOf(centre(way, points, blocks)))
                .isCloseTo(errorOf(centre(Way.DECLARED, points, blocks)), withinPercentage(1e-4));
    }

    @Test
    void minimizeSquaresDoesNotDropBlocksUnasked() {
        Model model = new Model();
        Variable x = model.variable("x");
        model.addResiduals(ResidualBlock.of(1, Loss.squared()), x);
        assertThatThrownBy(() -> model.minimizeSquares(x.minus(1))).hasMessageContaining("drop the blocks");
        model.minimize(x);
        model.minimizeSquares(x.minus(1));
        assertThat(model.solve().value(x)).isCloseTo(1, within(1e-7));
    }

    @ParameterizedTest
    @EnumSource
    void aScaleWhoseSquareOverflowsLeavesSquares(Way way) {
        double[][] points = points(10, new Random(6));
        double cost = new Sums(points, new double[2], Loss.squared()).cost;
        for (Loss loss : List.of(Loss.huber(1e200), Loss.softL1(1e200), Loss.cauchy(1e200), Loss.tukey(1e200))) {
            Problem problem = centre(way, points, Collections.nCopies(10, ResidualBlock.of(INFORMATION, loss)));
            assertThat(problem.objective(new double[2])).isCloseTo(cost, withinPercentage(1e-10));
            assertThat(errorOf(problem)).isFinite();
        }
    }

    private static double errorOf(Problem problem) {
        return Covariance.of(problem, solved(problem)).standardError(0);
    }

    @ParameterizedTest
    @EnumSource
    void eachBlockHasItsOwnLossAndASingularOneMeasuresOneDirection(Way way) {
        double[][] points = {{1, 77}, {-55, 2}, {3, 4}, {1000, 1000}};
        Problem problem = centre(
                way,
                points,
                List.of(
                        ResidualBlock.of(new double[][] {{1, 0}, {0, 0}}, Loss.squared()),
                        ResidualBlock.of(new double[][] {{0, 0}, {0, 1}}, Loss.squared()),
                        ResidualBlock.of(2, Loss.huber(10)),
                        ResidualBlock.of(2, Loss.tukey(3))));
        Result result = solved(problem);
        assertThat(result.point()).containsExactly(new double[] {2, 3}, within(1e-7));
        assertThat(result.objective()).isCloseTo(4 + 3, within(1e-9));
        assertThat(Covariance.of(problem, result).degreesOfFreedom()).isEqualTo(4);
    }

    @Test
    void singleResidualsFollowTheBlocksAndWeightsComeFirst() {
        Problem callbacks = Problem.builder(1)
                .residuals(3, (x, r) -> Arrays.setAll(r, i -> x[0] - i))
                .residualBlocks(List.of(ResidualBlock.of(INFORMATION, Loss.squared())))
                .weights(1, 4, 9)
                .loss(Loss.huber(0.5))
                .build();
        Model model = new Model();
        Variable x = model.variable("x");
        model.minimizeSquares(new Expression[] {x.minus(2)}, new double[] {9}, Loss.huber(0.5));
        Expression term = model.addResiduals(
                ResidualBlock.of(INFORMATION, Loss.squared()), x, x.minus(1).times(2));
        Solution solution = model.solve();
        // The block is 2x² - 2x + 4, and the outlier pulls with 3.
        assertThat(solution.value(x)).isCloseTo(1.25, within(1e-7));
        assertThat(solution.value(term)).isCloseTo(4.625, within(1e-6));
        assertThat(solution.covariance().degreesOfFreedom()).isEqualTo(2);
        assertThat(solved(callbacks).point()[0]).isCloseTo(1.25, within(1e-7));
    }

    @ParameterizedTest
    @EnumSource
    void tukeysLossAndACustomOneServeSingleResiduals(Way way) {
        for (Loss loss : List.of(Loss.tukey(4), OWN)) {
            Curve line = new Curve((b, t) -> b[0].plus(b[1].times(t)), Curve.grid(30, 0, 4), 0.5, 1, 2);
            line.samples[7] = 1000;
            line.loss = loss;
            Problem robust = line.problem(way, 1, 2);
            Result result = solved(robust);
            line.weights[7] = 0;
            Problem without = line.problem(Way.DECLARED, 1, 2);
            Result expected = solved(without);
            assertThat(result.point()).containsExactly(expected.point(), within(1e-6));
            assertThat(Covariance.of(robust, result).standardError(1))
                    .isCloseTo(Covariance.of(without, expected).standardError(1), withinPercentage(0.5));
        }
    }

    @Test
    void aLossMayChangeBetweenSolvesButASizeMayNot() {
        List<ResidualBlock> blocks = new ArrayList<>(List.of(ResidualBlock.of(2, Loss.squared())));
        LeastSquaresProblem problem = new LeastSquaresProblem() {
            @Override
            public int variableCount() {
                return 1;
            }

            @Override
            public int residualCount() {
                return 3;
            }

            @Override
            public void residuals(double[] x, double[] values) {
                Arrays.setAll(values, i -> x[0] - (i < 2 ? 30 : 0));
            }

            @Override
            public List<ResidualBlock> residualBlocks() {
                return blocks;
            }
        };
        try (PreparedProblem prepared = Solver.create().prepare(problem)) {
            assertThat(prepared.solve().point()[0]).isCloseTo(20, within(1e-6));
            blocks.set(0, ResidualBlock.of(2, Loss.huber(1)));
            assertThat(prepared.resolve().point()[0]).isCloseTo(Math.sqrt(2), within(1e-6));
            blocks.set(0, ResidualBlock.of(3, Loss.squared()));
            assertThatThrownBy(prepared::resolve)
                    .hasMessageContaining("residual block 0")
                    .hasMessageContaining("size");
        }
    }

    @ParameterizedTest
    @MethodSource("builtIn")
    void capturesAndFilesCarryBlocks(Loss loss, @TempDir Path folder) throws IOException {
        Model model = modelOf(points(30, new Random(4)), Collections.nCopies(30, ResidualBlock.of(INFORMATION, loss)));
        ModelProblem problem = model.compile().newProblem();
        Result result = solved(problem);
        Capture capture = Capture.fromBytes(
                Capture.of(Solver.create(), problem, SolveRequest.cold()).toBytes());
        assertThat(capture.replay().point()).containsExactly(result.point());
        assertThat(Covariance.of(capture.newProblem(), result).matrix())
                .isDeepEqualTo(Covariance.of(problem, result).matrix());

        NlFile.write(model, folder.resolve("blocks.nl"));
        assertThat(NlFile.read(folder.resolve("blocks.nl"))
                        .compile()
                        .newProblem()
                        .objective(result.point()))
                .isCloseTo(result.objective(), withinPercentage(1e-10));
    }

    @Test
    void neitherHoldsACustomLoss(@TempDir Path folder) {
        Model model = modelOf(new double[][] {{1, 2}}, List.of(ResidualBlock.of(2, OWN)));
        assertThatThrownBy(() -> Capture.of(Solver.create(), model.compile().newProblem(), SolveRequest.cold()))
                .isInstanceOf(InvalidProblemException.class)
                .hasMessageContaining("custom loss");
        assertThatThrownBy(() -> NlFile.write(model, folder.resolve("own.nl"))).hasMessageContaining("custom loss");
    }

    @Test
    void blocksThatDoNotFitAreRefused() {
        ResidualBlock pair = ResidualBlock.of(2, Loss.squared());
        Model model = new Model();
        Variable x = model.variable("x");
        assertThatThrownBy(() -> model.addResiduals(pair, x)).hasMessageContaining("size 2, but is given 1");
        model.maximize(x);
        assertThatThrownBy(() -> model.addResiduals(pair, x, x)).hasMessageContaining("maximised");
        ProblemBuilder builder = Problem.builder(1).residualBlocks(List.of(pair, pair));
        assertThatThrownBy(builder::build).hasMessageContaining("no residuals");
        assertThatThrownBy(() -> Solver.create()
                        .solve(builder.residuals(3, (at, r) -> {}).build()))
                .isInstanceOf(InvalidProblemException.class)
                .hasMessageContaining("residual block 1 begins at residual 2");
    }

    /** The sums over the points of each quantity, by the chain rule on s = rᵀΩr. */
    private static final class Sums {
        double cost;
        final double[] gradient = new double[2];
        final double[][] reweighted = new double[2][2];
        final double[][] curvature = new double[2][2];
        final double[][] outliersScores = new double[2][2];
        double inliersPulls;
        double slopes;

        Sums(double[][] points, double[] x, Loss loss) {
            double[] rho = new double[3];
            for (double[] point : points) {
                double[] r = {x[0] - point[0], x[1] - point[1]};
                double[] slope = {2 * (4 * r[0] - 1.5 * r[1]), 2 * (r[1] - 1.5 * r[0])};
                LossForms.evaluate(loss, form(INFORMATION, r), rho);
                cost += rho[0];
                double along = rho[1] + 2 * rho[2] * form(INFORMATION, r);
                double inlying = rho[1];
                inliersPulls += inlying * rho[1] * rho[1] * form(INFORMATION, r);
                slopes += along + rho[1];
                for (int i = 0; i < 2; i++) {
                    gradient[i] += rho[1] * slope[i];
                    for (int j = 0; j < 2; j++) {
                        reweighted[i][j] += 2 * rho[1] * INFORMATION[i][j];
                        curvature[i][j] += 2 * rho[1] * INFORMATION[i][j] + rho[2] * slope[i] * slope[j];
                        outliersScores[i][j] += (1 - inlying) * rho[1] * rho[1] * slope[i] * slope[j];
                    }
                }
            }
        }
    }

    private static double form(double[][] matrix, double[] v) {
        return matrix[0][0] * v[0] * v[0] + 2 * matrix[0][1] * v[0] * v[1] + matrix[1][1] * v[1] * v[1];
    }

    /** Points about 0 whose noise has that information, but for every tenth, which has ten times as much. */
    private static double[][] points(int count, Random random) {
        double[][] points = new double[count][];
        for (int i = 0; i < count; i++) {
            double size = i % 10 == 0 ? 10 : 1;
            double u = size * random.nextGaussian() / Math.sqrt(1.75);
            points[i] = new double[] {u, 1.5 * u + size * random.nextGaussian()};
        }
        return points;
    }

    private static Model modelOf(double[][] points, List<ResidualBlock> blocks) {
        Model model = new Model();
        Variable[] centre = model.variables("centre", 2);
        for (int i = 0; i < points.length; i++) {
            model.addResiduals(blocks.get(i), subtract(centre, constants(points[i])));
        }
        return model;
    }

    private static Problem centre(Way way, double[][] points, List<ResidualBlock> blocks) {
        if (way == Way.DECLARED) {
            return modelOf(points, blocks).compile().newProblem();
        }
        int[] rows = IntStream.range(0, 2 * points.length).toArray();
        ProblemBuilder builder = Problem.builder(2)
                .residuals(rows.length, (x, r) -> Arrays.setAll(r, i -> x[i % 2] - points[i / 2][i % 2]))
                .residualBlocks(blocks);
        if (way == Way.CALLBACKS) {
            builder.residualJacobian((x, values) -> Arrays.fill(values, 1))
                    .residualJacobianPattern(Sparsity.of(
                            rows, Arrays.stream(rows).map(i -> i % 2).toArray()));
        }
        return builder.build();
    }

    private static Result solved(Problem problem) {
        Result result = Solver.create().solve(problem);
        assertThat(result.status()).as(result.toString()).isEqualTo(Status.OPTIMAL);
        return result;
    }
}
