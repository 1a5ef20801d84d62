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
import io.sqp4j.model.Conflict;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Relaxation;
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

    @Test
    void aRequestWithItsOwnLimitDoesNotInheritTheStopOfAnother() {
        try (PreparedProblem prepared =
                Solver.create(Options.defaults().with(Option.TIME_LIMIT, 1e-9)).prepare(clash(1500, 0))) {
            assertThat(prepared.run(SolveRequest.cold().withLimit(Option.TIME_LIMIT, 600.0))
                            .status())
                    .isEqualTo(Status.OPTIMAL);
        }
    }

    @Test
    void theValuesOfTheStartCanBeStoppedBetweenCalls() {
        AtomicInteger calls = new AtomicInteger();
        UserFunction slow = UserFunction.of("slow", 1, a -> {
            calls.incrementAndGet();
            // Each call outlasts the grace that a start has for its values.
            long end = System.nanoTime() + 20_000_000;
            while (System.nanoTime() < end) {
                Thread.currentThread().interrupt();
            }
            return a[0] * a[0];
        });
        Variable[] x = m.variables("x", 50);
        m.minimize(sum(x.length, j -> slow.apply(x[j])));

        Result stopped = Solver.create().solve(m.compile().newProblem());

        assertThat(Thread.interrupted()).isTrue();
        assertThat(stopped.status()).isEqualTo(Status.CANCELLED);
        assertThat(stopped.count(Result.Count.USER_FUNCTION_CALLS))
                .isEqualTo(calls.get())
                .isLessThanOrEqualTo(2);
    }

    @Test
    void anExplanationStopsBeforeItHasMadeItsFirstProblem() {
        ModelProblem problem = clash(1500, 20);
        Solver hurried = Solver.create(Options.defaults().with(Option.TIME_LIMIT, 1e-9));
        assertThat(Conflict.find(hurried, problem).message())
                .isEqualTo("Neither a conflict nor a feasible point was found. The time limit was reached.");
        Relaxation none = Relaxation.builder(problem).constraint("need", 1).find(hurried);
        assertThat(none.status()).isEqualTo(Status.TIME_LIMIT);
        assertThat(none.best()).isEmpty();
        assertThat(none.message()).doesNotContain("being prepared");

        Thread.currentThread().interrupt();
        Status status = Relaxation.builder(problem)
                .constraint("need", 1)
                .find(Solver.create())
                .status();
        assertThat(Thread.interrupted()).isTrue();
        assertThat(status).isEqualTo(Status.CANCELLED);
    }

    /** Returns a staircase of steps up to 1 from 0, whose tenth must reach some height. */
    private ModelProblem clash(int count, double height) {
        Variable[] x = m.variables("x", count);
        for (int j = 1; j < count; j++) {
            m.subjectTo(x[j].minus(x[j - 1]).atMost(1));
        }
        m.subjectTo(x[0].atMost(0));
        m.subjectTo("need", x[9].atLeast(height));
        m.minimize(sum(count, j -> x[j].minus(2).squared()));
        return m.compile().newProblem();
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
