package io.sqp4j.core.qp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.sun.management.ThreadMXBean;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Problem;
import io.sqp4j.ProblemBuilder;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.Sparsity;
import io.sqp4j.Status;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The hard endings again, at sizes that take the sparse route. */
class LargeProblemTest {
    private static final int SIZE = 2000;
    private static final Solver SOLVER = Solver.create(Options.defaults().with(Option.THREADS, 1));

    /** Minimises Σ f(xⱼ). */
    private static ProblemBuilder separable(
            int n, DoubleUnaryOperator f, DoubleUnaryOperator slope, DoubleUnaryOperator curvature) {
        int[] diagonal = IntStream.range(0, n).toArray();
        return Problem.builder(n)
                .minimize(x -> {
                    double sum = 0;
                    for (double value : x) {
                        sum += f.applyAsDouble(value);
                    }
                    return sum;
                })
                .gradient((x, gradient) -> {
                    for (int j = 0; j < n; j++) {
                        gradient[j] = slope.applyAsDouble(x[j]);
                    }
                })
                .hessianPattern(Sparsity.of(diagonal, diagonal))
                .hessian((x, weight, weights, values) -> {
                    for (int j = 0; j < n; j++) {
                        values[j] = weight * curvature.applyAsDouble(x[j]);
                    }
                });
    }

    /** Minimises Σ xⱼ subject to xᵢ² + xᵢ₊₁² = squaredRadius for each disjoint pair. */
    private static ProblemBuilder onCircles(int n, double squaredRadius) {
        double[] bound = filled(n / 2, squaredRadius);
        return separable(n, x -> x, x -> 1, x -> 0)
                .constraints(bound, bound, (x, c) -> {
                    for (int j = 0; j < n; j++) {
                        c[j / 2] += x[j] * x[j];
                    }
                })
                .jacobianPattern(Sparsity.of(
                        IntStream.range(0, n).map(j -> j / 2).toArray(),
                        IntStream.range(0, n).toArray()))
                .jacobian((x, values) -> {
                    for (int j = 0; j < n; j++) {
                        values[j] = 2 * x[j];
                    }
                })
                .hessian((x, weight, weights, values) -> {
                    for (int j = 0; j < n; j++) {
                        values[j] = 2 * weights[j / 2];
                    }
                });
    }

    private static double[] filled(int length, double value) {
        double[] values = new double[length];
        Arrays.fill(values, value);
        return values;
    }

    @Test
    void leavesAMaximum() {
        Result result = SOLVER.solve(
                separable(SIZE, Math::cos, x -> -Math.sin(x), x -> -Math.cos(x)).build());
        assertThat(result.status()).isEqualTo(Status.OPTIMAL);
        assertThat(result.objective()).isCloseTo(-SIZE, within(1e-6));
        assertThat(result.options().get(Option.KKT)).isEqualTo(Option.Kkt.SPARSE);
    }

    @Test
    void leavesAMaximumOnTheBounds() {
        Result result = SOLVER.solve(separable(SIZE, x -> -x * x, x -> -2 * x, x -> -2)
                .bounds(filled(SIZE, 0), filled(SIZE, 1))
                .build());
        assertThat(result.objective()).isCloseTo(-SIZE, within(1e-4));
    }

    @Test
    void startsWhereTheJacobianIsZero() {
        Result result = SOLVER.solve(onCircles(SIZE, 2).build());
        assertThat(result.status()).isEqualTo(Status.OPTIMAL);
        assertThat(result.point()).containsExactly(filled(SIZE, -1), within(1e-5));
    }

    @Test
    void provesInfeasibility() {
        Result result = SOLVER.solve(onCircles(SIZE, -1).start(filled(SIZE, 1)).build());
        assertThat(result.status()).isEqualTo(Status.INFEASIBLE);
        assertThat(result.violations()).hasSize(SIZE / 2);
        assertThat(result.violations().get(0).amount()).isCloseTo(1, within(1e-4));
    }

    @Test
    void findsUnboundednessPromptly() {
        Result result = SOLVER.solve(separable(SIZE, x -> -x, x -> -1, x -> 0)
                .bounds(filled(SIZE, 0), filled(SIZE, Double.POSITIVE_INFINITY))
                .build());
        assertThat(result.status()).isEqualTo(Status.UNBOUNDED);
        assertThat(result.iterations()).isLessThan(100);
    }

    @Test
    void reachesBoundsWhereTheGradientIsInfinite() {
        Result result =
                SOLVER.solve(separable(SIZE, Math::sqrt, x -> 0.5 / Math.sqrt(x), x -> -0.25 / (x * Math.sqrt(x)))
                        .bounds(filled(SIZE, 0), filled(SIZE, Double.POSITIVE_INFINITY))
                        .start(filled(SIZE, 1))
                        .build());
        assertThat(result.status()).isEqualTo(Status.OPTIMAL);
        assertThat(result.objective()).isCloseTo(0, within(1e-3));
    }

    @Test
    void staysOffABoundWhereTheObjectiveTurnsSharplyBack() {
        Result result = SOLVER.solve(separable(SIZE, x -> x * Math.log(x), x -> Math.log(x) + 1, x -> 1 / x)
                .bounds(filled(SIZE, 1e-12), filled(SIZE, 10))
                .start(filled(SIZE, 2))
                .build());
        assertThat(result.point()).containsExactly(filled(SIZE, 1 / Math.E), within(1e-5));
        assertThat(result.iterations()).isLessThan(8);
    }

    @ParameterizedTest
    @ValueSource(ints = {4, 40, 400})
    void anIterationAllocatesNothing(int n) {
        double[] start = IntStream.range(0, n).mapToDouble(j -> 2 + Math.sin(j)).toArray();
        Problem problem = onCircles(n, 2)
                .start(start)
                .bounds(filled(n, -0.5), filled(n, 9))
                .build();
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long[] allocated = new long[1000];
        try (PreparedProblem prepared = SOLVER.prepare(problem)) {
            // The JVM itself allocates now and then, as it links and recompiles, so the least of a few solves counts.
            long least = Long.MAX_VALUE;
            for (int repeat = 0; repeat < 5; repeat++) {
                int iterations = (int) prepared.solve(iteration -> {
                            allocated[iteration.number()] = threads.getCurrentThreadAllocatedBytes();
                            return true;
                        })
                        .iterations();
                assertThat(iterations).isGreaterThan(2);
                least = Math.min(least, allocated[iterations] - allocated[0]);
            }
            assertThat(least).isZero();
        }
    }
}
