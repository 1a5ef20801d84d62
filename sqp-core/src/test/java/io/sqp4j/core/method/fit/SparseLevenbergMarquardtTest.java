package io.sqp4j.core.method.fit;

import static io.sqp4j.model.Functions.concat;
import static io.sqp4j.model.Functions.constant;
import static io.sqp4j.model.Functions.constants;
import static io.sqp4j.model.Functions.subtract;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.sqp4j.Covariance;
import io.sqp4j.Loss;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Problem;
import io.sqp4j.ProblemBuilder;
import io.sqp4j.ResidualBlock;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.core.cases.Rules;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Rotation;
import io.sqp4j.model.Variable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A pose graph of four laps round a circle, against SQP steps with the exact Hessian. */
class SparseLevenbergMarquardtTest {
    private static final int LAP = 50;
    private static final int POSES = 4 * LAP;
    private static final double[][] INFORMATION = {{400, 50, 0}, {50, 100, 20}, {0, 20, 2500}};

    private final Model model = new Model();
    private final Variable[][] poses = new Variable[POSES][];
    private final List<Expression[]> edges = new ArrayList<>();

    SparseLevenbergMarquardtTest() {
        Random random = new Random(1);
        for (int i = 0; i < POSES; i++) {
            poses[i] = model.variables("pose" + i, 3);
            double angle = 2 * Math.PI * i / LAP;
            poses[i][0].start(10 * Math.sin(angle) + random.nextGaussian());
            poses[i][1].start(10 - 10 * Math.cos(angle) + random.nextGaussian());
            poses[i][2].start(angle + 0.1 * random.nextGaussian());
            for (int back : new int[] {1, LAP - 1, LAP}) {
                if (i >= back) {
                    edges.add(edge(i - back, i, random));
                }
            }
        }
    }

    static Stream<Loss> losses() {
        return Stream.of(Loss.squared(), Loss.huber(1), Loss.softL1(1));
    }

    @ParameterizedTest
    @MethodSource("losses")
    void aGraphTakesFewerFactorisationsThanIterations(Loss loss) {
        holdFirstPose();
        Result result = solved(problem(loss));
        assertThat(Rules.names(result.trace())).contains("levenberg-marquardt", "old-factors");
        assertThat(Rules.names(result.trace()).contains("residual-curvature")).isEqualTo(!loss.equals(Loss.squared()));
        assertThat(result.count(Result.Count.FACTORIZATIONS))
                .isLessThan(result.iterations())
                .isLessThan(20);
        assertThat(result.objective()).isCloseTo(byExactHessian().objective(), withinPercentage(1e-7));
    }

    @ParameterizedTest
    @MethodSource("losses")
    void aFreeGaugeCostsLittle(Loss loss) {
        Result free = solved(problem(loss));
        holdFirstPose();
        Result held = solved(model.compile().newProblem());
        assertThat(free.objective()).isCloseTo(held.objective(), withinPercentage(1e-7));
        assertThat(free.count(Result.Count.FACTORIZATIONS))
                .isLessThanOrEqualTo(held.count(Result.Count.FACTORIZATIONS) + 5);
    }

    @Test
    void aBoundInTheWayIsLeftToTheActiveSet() {
        holdFirstPose();
        poses[LAP / 2][1].start(15).upperBound(16);
        Result result = solved(problem(Loss.squared()));
        assertThat(result.point()[poses[LAP / 2][1].index()]).isEqualTo(16);
        assertThat(result.objective()).isCloseTo(byExactHessian().objective(), withinPercentage(1e-7));
    }

    @Test
    void aSaddleThatTheNormalMatrixCannotSeeIsLeft() {
        holdFirstPose();
        Variable[] pair = model.variables("pair", 2);
        // At 0 each has an effect and no slope, and the sum curves down along (1, 1).
        model.addResiduals(
                ResidualBlock.of(3, Loss.squared()),
                pair[0],
                pair[1],
                pair[0].times(pair[1]).minus(5));
        Result result = solved(problem(Loss.squared()));
        assertThat(Math.abs(result.point()[pair[0].index()])).isCloseTo(2, within(1e-6));
    }

    @Test
    void aSolveThatALimitHasPausedGoesOn() {
        holdFirstPose();
        Problem problem = problem(Loss.huber(1));
        try (PreparedProblem prepared =
                Solver.create(Options.defaults().with(Option.MAX_ITERATIONS, 3)).prepare(problem)) {
            Result result = prepared.solve();
            assertThat(result.status()).isEqualTo(Status.ITERATION_LIMIT);
            for (int round = 0; round < 10 && result.status() == Status.ITERATION_LIMIT; round++) {
                result = prepared.resolve();
            }
            assertThat(result.status()).isEqualTo(Status.OPTIMAL);
            assertThat(result.objective()).isCloseTo(byExactHessian().objective(), withinPercentage(1e-7));
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void callbacksGiveTheModelsAnswerAndErrors(boolean hasJacobian) {
        holdFirstPose();
        Problem declared = problem(Loss.huber(1));
        Result expected = solved(declared);
        edges.stream().flatMap(Arrays::stream).forEach(residual -> model.subjectTo(residual.equalTo(0)));
        ModelProblem rows = model.compile().newProblem();
        double[][] values = new double[3][3 * POSES];
        rows.start(values[0]);
        rows.variableBounds(values[1], values[2]);
        ProblemBuilder builder = Problem.builder(3 * POSES)
                .start(values[0])
                .bounds(values[1], values[2])
                .residuals(3 * edges.size(), rows::constraints)
                .residualJacobianPattern(rows.jacobianPattern())
                .residualBlocks(Collections.nCopies(edges.size(), ResidualBlock.of(INFORMATION, Loss.huber(1))));
        Problem problem = (hasJacobian ? builder.residualJacobian(rows::jacobian) : builder).build();
        Result result = Solver.create().solve(problem);
        assertThat(result.status().isSolved()).as(result.toString()).isTrue();
        assertThat(result.point()).containsExactly(expected.point(), within(1e-5));
        assertThat(Covariance.of(problem, result).standardError(3 * LAP / 2))
                .isCloseTo(Covariance.of(declared, expected).standardError(3 * LAP / 2), withinPercentage(1e-2));
    }

    /** Every fortieth edge is ten times as far off as the others. */
    private Expression[] edge(int from, int to, Random random) {
        double turn = 2 * Math.PI * (to - from) / LAP;
        double noise = edges.size() % 40 == 39 ? 0.5 : 0.05;
        Expression[] move = constants(
                10 * Math.sin(turn) + noise * random.nextGaussian(),
                10 - 10 * Math.cos(turn) + noise * random.nextGaussian());
        Rotation back = Rotation.ofAngle(poses[from][2]).inverse();
        Rotation undone = Rotation.ofAngle(
                        constant(Math.IEEEremainder(turn, 2 * Math.PI) + 0.02 * random.nextGaussian()))
                .inverse();
        return concat(
                subtract(back.apply(subtract(Arrays.copyOf(poses[to], 2), Arrays.copyOf(poses[from], 2))), move),
                undone.times(back).times(Rotation.ofAngle(poses[to][2])).error());
    }

    private void holdFirstPose() {
        Arrays.stream(poses[0]).forEach(variable -> variable.start(0).bounds(0, 0));
    }

    private Problem problem(Loss loss) {
        edges.forEach(edge -> model.addResiduals(ResidualBlock.of(INFORMATION, loss), edge));
        return model.compile().newProblem();
    }

    private Result byExactHessian() {
        return model.solve(Solver.create(Options.defaults().with(Option.HESSIAN, Option.Hessian.EXACT)))
                .result();
    }

    private static Result solved(Problem problem) {
        Result result = Solver.create().solve(problem);
        assertThat(result.status()).as(result.toString()).isEqualTo(Status.OPTIMAL);
        return result;
    }
}
