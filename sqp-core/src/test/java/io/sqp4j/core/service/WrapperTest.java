package io.sqp4j.core.service;

import static io.sqp4j.model.Functions.abs;
import static io.sqp4j.model.Functions.exp;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Covariance;
import io.sqp4j.InvalidProblemException;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Variable;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A problem that merely wraps another solves as that one does, and one that changes it is never mistaken for it. */
class WrapperTest {
    private final Solver solver = Solver.create();

    /** The minimum is 1, at (1, 2), on a kink. */
    private static ModelProblem kinked() {
        Model model = new Model();
        Variable x = model.variable("x").start(-1);
        Variable y = model.variable("y");
        model.minimize(abs(x.minus(1)).times(3).plus(y.minus(2).squared()).plus(x.squared()));
        model.subjectTo(x.plus(y).atMost(10));
        return model.compile().newProblem();
    }

    private static Problem squares() {
        Model model = new Model();
        Variable rate = model.variable("rate").start(3);
        model.minimizeSquares(IntStream.range(1, 6)
                .mapToObj(t -> exp(rate.times(-t)).minus(Math.exp(-t) + 1e-3))
                .toArray(Expression[]::new));
        return model.compile().newProblem();
    }

    static Stream<Problem> structured() {
        Problem residuals = Problem.builder(1)
                .start(3)
                .residuals(4, (x, r) -> Arrays.setAll(r, t -> Math.exp(-x[0] * t) - Math.exp(-t) + 1e-3))
                .build();
        return Stream.of(kinked(), squares(), residuals);
    }

    /** Returns a proxy that forwards every call, and adds a function of x to the objective. */
    private static Problem plus(Problem problem, ToDoubleFunction<double[]> term) {
        Problem forwarding = Tapped.with(problem, method -> {});
        Class<?>[] types = {Problem.class};
        return (Problem) Proxy.newProxyInstance(Problem.class.getClassLoader(), types, (self, method, arguments) -> {
            Object answer = method.invoke(forwarding, arguments);
            return method.getName().equals("objective")
                    ? (Double) answer + term.applyAsDouble((double[]) arguments[0])
                    : answer;
        });
    }

    @ParameterizedTest
    @MethodSource("structured")
    void aWrapperGetsTheSameBits(Problem problem) {
        Result wrapped = solver.solve(Tapped.with(problem, method -> {}));
        assertThat(wrapped.status()).isEqualTo(Status.OPTIMAL);
        assertThat(Results.bits(wrapped)).isEqualTo(Results.bits(solver.solve(problem)));
    }

    @Test
    void aWrappedFitHasItsCovariance() {
        Problem fit = squares();
        Result result = solver.solve(fit);
        assertThat(Covariance.of(Tapped.with(fit, method -> {}), result).standardError(0))
                .isEqualTo(Covariance.of(fit, result).standardError(0));
        assertThatThrownBy(() -> Covariance.of(plus(fit, x -> x[0]), result))
                .isInstanceOf(InvalidProblemException.class);
    }

    @ParameterizedTest
    @MethodSource("structured")
    void aChangedObjectiveIsTheOneThatIsReported(Problem problem) {
        Problem changed = plus(problem, x -> 5);
        Result result = solver.solve(changed);
        assertThat(result.objective()).isEqualTo(changed.objective(result.point()));
    }

    @Test
    void aChangeThatShowsOnlyNearTheAnswerIsCaughtThere() {
        Problem walled = plus(kinked(), x -> x[0] > 0.5 ? Double.NaN : 0);
        Result result = solver.solve(walled);
        assertThat(result.point()[0]).isLessThanOrEqualTo(0.5);
        assertThat(result.objective()).isEqualTo(walled.objective(result.point()));
    }

    @Test
    void aWrapperFollowsTheSettingsOfWhatItWraps() {
        ModelProblem problem = kinked();
        try (PreparedProblem prepared = solver.prepare(Tapped.with(problem, method -> {}))) {
            prepared.solve();
            problem.setVariableBounds("y", 3, 4);
            assertThat(prepared.resolve().point()).containsExactly(new double[] {1, 3}, within(1e-8));
        }
    }

    @Test
    void violationsHaveTheWrappersNames() {
        ModelProblem inner = kinked();
        inner.setVariableBounds("x", 20, 30);
        inner.setVariableBounds("y", 0, 1);
        Problem renamed = (Problem) Proxy.newProxyInstance(
                getClass().getClassLoader(),
                new Class<?>[] {Problem.class},
                (proxy, method, arguments) ->
                        method.getName().equals("constraintName") ? "budget" : method.invoke(inner, arguments));
        assertThat(solver.solve(renamed).violations())
                .extracting(Result.Violation::name)
                .containsExactly("budget");
    }
}
