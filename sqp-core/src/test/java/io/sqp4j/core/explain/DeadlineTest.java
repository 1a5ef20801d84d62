package io.sqp4j.core.explain;

import static io.sqp4j.model.Functions.dot;
import static io.sqp4j.model.Functions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Result;
import io.sqp4j.SolveRequest;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.UserFunction;
import io.sqp4j.model.Variable;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Stops are counted in calls and in checks, never timed. */
class DeadlineTest {
    private final Model m = new Model();

    @Test
    void theSmoothFormOfAModelWithFewVariablesCanBeStoppedAndMadeLater() {
        Random random = new Random(1);
        Variable[] w = m.variables("w", 30);
        Arrays.stream(w).forEach(weight -> weight.bounds(0, 1));
        Expression[] losses = new Expression[400];
        Arrays.setAll(losses, i -> dot(random.doubles(w.length, -1, 1).toArray(), w));
        m.subjectTo(sum(w).equalTo(1));
        m.minimize(m.cvar("risk", 0.9, losses));
        ModelProblem problem = m.compile().newProblem();

        try (PreparedProblem prepared =
                Solver.create(Options.defaults().with(Option.TIME_LIMIT, 1e-9)).prepare(problem)) {
            Result stopped = prepared.solve();

            assertThat(stopped.status()).isEqualTo(Status.TIME_LIMIT);
            assertThat(stopped.message()).contains("still being prepared");
            assertThat(stopped.point()).hasSize(31);
            Result later = prepared.run(SolveRequest.cold().withLimit(Option.TIME_LIMIT, 600.0));
            assertThat(later.status()).isEqualTo(Status.OPTIMAL);
            assertThat(later.point()).isEqualTo(Solver.create().solve(problem).point());
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 9, 60, 150, 333, 700})
    void anInterruptEndsTheDifferencesOfAUserFunctionAtTheNextCall(int last) {
        AtomicInteger calls = new AtomicInteger();
        UserFunction bowl = UserFunction.of("bowl", 12, a -> {
            if (calls.incrementAndGet() == last) {
                Thread.currentThread().interrupt();
            }
            return Arrays.stream(a).map(value -> Math.cosh(value - 1)).sum();
        });
        m.minimize(bowl.apply(m.variables("x", 12)));

        try (PreparedProblem prepared = Solver.create().prepare(m.compile().newProblem())) {
            Result stopped = prepared.solve();

            assertThat(Thread.interrupted()).isTrue();
            assertThat(stopped.status()).isEqualTo(Status.CANCELLED);
            assertThat(calls).hasValue(last);
            assertThat(stopped.objective()).isBetween(12.0, 12 * Math.cosh(1) + 1e-9);
            assertThat(prepared.resolve().objective()).isCloseTo(12, within(1e-5));
        }
    }
}
