package io.sqp4j.model;

import static io.sqp4j.model.Functions.abs;
import static io.sqp4j.model.Functions.sin;
import static io.sqp4j.model.Functions.sum;
import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.Problem;
import io.sqp4j.spi.support.ModelAccess;
import io.sqp4j.spi.support.Workers;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The data that a user's function reads may change between solves, while the point stays. */
class ChangedDataTest {
    private static final Workers ONE_THREAD = new Workers() {
        @Override
        public int count() {
            return 1;
        }

        @Override
        public void run(int pieces, Job job) {
            throw new AssertionError("one thread shares no work");
        }
    };

    private final AtomicInteger datum = new AtomicInteger(2);
    private final AtomicInteger calls = new AtomicInteger();
    private final Model model = new Model();
    private final Variable x = model.variable("x");
    private final UserFunction reader = UserFunction.of("reader", 1, a -> {
        calls.incrementAndGet();
        return datum.get() * Math.cosh(a[0] - datum.get());
    });

    /** Begins a solve. */
    static ModelAccess claim(ModelAccess access) {
        access.claim(ONE_THREAD);
        return access;
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 600})
    void theNextSolveAndADirectCallSeeTheChange(int terms) {
        Expression factor = reader.apply(model.parameter("p", 1));
        model.minimize(reader.apply(x).plus(sum(terms, i -> sin(x.plus(i)))));
        model.subjectTo(factor.times(x).atMost(1));
        CompiledModel compiled = model.compile();
        ModelProblem problem = compiled.newProblem();
        ModelAccess access = problem.capability(ModelAccess.class).orElseThrow();
        for (int round = 0; round < 4; round++) {
            datum.incrementAndGet();
            boolean isSolve = round < 2;
            if (isSolve) {
                claim(access);
            }
            new Evaluation(problem, 0.5).assertSameAs(new Evaluation(compiled.newProblem(), 0.5));
            if (isSolve) {
                access.release();
            }
        }
    }

    @Test
    void aSmoothFormSeesTheChange() {
        model.minimize(reader.apply(x).plus(abs(x)));
        ModelAccess access = access();
        double[] objectives = new double[2];
        for (int round = 0; round < 2; round++) {
            datum.set(round);
            Problem form = claim(access).form(null, false);
            assertThat(form.variableCount()).isEqualTo(2);
            objectives[round] = form.objective(new double[2]);
            calls.set(0);
            assertThat(form.objective(new double[2])).isEqualTo(objectives[round]);
            assertThat(calls).as("calls for a point that this solve has seen").hasValue(0);
            access.release();
        }
        assertThat(objectives).containsExactly(0, Math.cosh(1));
    }

    @Test
    void aChangeOfSignMovesAKinkOutOfItsConvexPosition() {
        model.minimize(reader.apply(model.parameter("p", 1)).times(abs(x)));
        ModelAccess access = access();
        assertThat(claim(access).form(null, false).variableCount()).isEqualTo(2);
        access.release();
        datum.set(-2);
        assertThat(claim(access).form(null, false).variableCount()).isEqualTo(1);
    }

    @Test
    void withinASolveAPointIsEvaluatedOnce() {
        Expression shared = reader.apply(x);
        model.minimize(shared);
        model.subjectTo(shared.atMost(1));
        Problem problem = claim(access()).owner();
        problem.constraints(new double[1], new double[1]);
        assertThat(problem.objective(new double[1])).isEqualTo(2 * Math.cosh(2));
        assertThat(calls).hasValue(1);
    }

    private ModelAccess access() {
        return model.compile().newProblem().capability(ModelAccess.class).orElseThrow();
    }
}
