package io.sqp4j.core.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.Result;
import io.sqp4j.Result.Count;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Formula;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.UserFunction;
import io.sqp4j.model.Variable;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A user's function of several values, its calls, and its differences on an executor. */
@Timeout(120)
class SimulatorTest {
    private static final double[] TRUTH = {2, 0.5, -1};

    private final ExecutorService pool = Executors.newFixedThreadPool(4);
    private final AtomicInteger calls = new AtomicInteger();

    @AfterEach
    void shutDown() {
        pool.shutdownNow();
    }

    @Test
    void moreValuesCostNoMoreCalls() {
        int[] made = new int[2];
        for (int k = 0; k < 2; k++) {
            ModelProblem problem = calibration(decay(k == 0 ? 5 : 200));
            calls.set(0);
            problem.hessian(
                    new double[] {1.5, 0.7, 0.3},
                    1,
                    new double[0],
                    new double[problem.hessianPattern().size()]);
            made[k] = calls.get();
        }
        assertThat(made[1]).isLessThan(100).isLessThanOrEqualTo(2 * made[0]);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aCalibrationCountsItsCallsAndHasTheSameBitsOnAnExecutor(boolean hasJacobian) {
        UserFunction function = !hasJacobian
                ? decay(20)
                : decay(20).withGradient((a, jacobian) -> {
                    calls.incrementAndGet();
                    for (int i = 0; i < 20; i++) {
                        jacobian[3 * i] = Math.exp(-a[1] * i / 4);
                        jacobian[3 * i + 1] = -a[0] * i / 4 * jacobian[3 * i];
                        jacobian[3 * i + 2] = 1;
                    }
                });
        Result inTurn = Solver.create().solve(calibration(function));
        assertThat(inTurn.status()).isEqualTo(Status.OPTIMAL);
        assertThat(inTurn.point()).containsExactly(TRUTH, within(1e-6));
        assertThat(inTurn.count(Count.USER_FUNCTION_CALLS)).isEqualTo(calls.get());
        assertThat(Results.bits(Solver.create().solve(calibration(function.withDifferenceExecutor(pool)))))
                .isEqualTo(Results.bits(inTurn));
    }

    /** The second value is single precision, and must get its long step though the others dwarf it or are 0. */
    @ParameterizedTest
    @ValueSource(doubles = {1e-9, 1, 1e9})
    void eachValueHasAccurateDerivativesWhateverItsUnits(double unit) {
        UserFunction function = UserFunction.ofVector("mixed", 2, 4, (a, values) -> {
            values[0] = Math.exp(a[0]) * a[1];
            values[1] = unit * (float) Math.sin(a[0] + a[1]);
            values[2] = a[0] - 0.3 + 1e-17;
            values[3] = Double.NaN;
        });
        for (int value = 0; value < 2; value++) {
            Model m = new Model();
            m.minimize(function.applyVector(m.variables("x", 2))[value]);
            ModelProblem problem = m.compile().newProblem();
            double[] x = {0.3, 0.8};
            double[] gradient = new double[2];
            double[] hessian = new double[3];
            problem.gradient(x, gradient);
            problem.hessian(x, 1, new double[0], hessian);
            double e = Math.exp(0.3);
            double c = unit * Math.cos(1.1);
            double s = -unit * Math.sin(1.1);
            double size = value == 0 ? 1 : unit;
            assertThat(gradient)
                    .containsExactly(value == 0 ? new double[] {0.8 * e, e} : new double[] {c, c}, within(1e-4 * size));
            assertThat(hessian)
                    .containsExactly(
                            value == 0 ? new double[] {0.8 * e, e, 0} : new double[] {s, s, s}, within(1e-2 * size));
        }
    }

    @Test
    void theHessiansComeFromAGivenJacobianOrAreGiven() {
        UserFunction function = UserFunction.ofVector("pair", 2, 2, (a, values) -> {
                    values[0] = a[0] * a[0] * a[1];
                    values[1] = 1e6 * a[1] * a[1] * a[1];
                })
                .withGradient((a, jacobian) -> System.arraycopy(
                        new double[] {2 * a[0] * a[1], a[0] * a[0], 0, 3e6 * a[1] * a[1]}, 0, jacobian, 0, 4));
        UserFunction exact = function.withHessian((a, triangles) ->
                System.arraycopy(new double[] {2 * a[1], 2 * a[0], 0, 0, 0, 6e6 * a[1]}, 0, triangles, 0, 6));
        for (UserFunction each : List.of(function, exact)) {
            Model m = new Model();
            Expression[] values = each.applyVector(m.variables("x", 2));
            m.minimize(values[0].plus(values[1].times(1e-6)));
            double[] hessian = new double[3];
            m.compile().newProblem().hessian(new double[] {3, 5}, 1, new double[0], hessian);
            assertThat(hessian).containsExactly(new double[] {10, 6, 30}, within(1e-6));
        }
    }

    @Test
    void oneCallServesTheObjectiveAndTheRowsOfEachUseOfAFormula() {
        UserFunction function = decay(2);
        Formula shifted = Formula.of(1, a -> function.applyVector(a[0].plus(1), a[0].times(2), a[0]));
        Model m = new Model();
        Variable[] x = m.variables("x", 2);
        Expression[] first = shifted.apply(x[0]);
        Expression[] second = shifted.apply(x[1]);
        m.minimize(first[0].plus(second[1]));
        m.subjectTo(first[1].minus(second[0]).atMost(0));
        ModelProblem problem = m.compile().newProblem();

        double[] row = new double[1];
        problem.constraints(new double[] {0, 2}, row);
        assertThat(calls).hasValue(2);
        assertThat(problem.objective(new double[] {0, 2})).isCloseTo(3 + 3 / Math.E, within(1e-12));
        assertThat(row).containsExactly(-4);
    }

    @Test
    void anExceptionOrAnInterruptOnTheExecutorEndsTheSolve() {
        Thread caller = Thread.currentThread();
        IllegalStateException failure = new IllegalStateException("no licence");
        UserFunction failing = UserFunction.ofVector("failing", 3, 2, (a, values) -> {
            if (a[1] != 1) {
                throw failure;
            }
        });
        assertThatThrownBy(() -> Solver.create().solve(calibration(failing.withDifferenceExecutor(pool))))
                .isSameAs(failure);

        UserFunction slow = UserFunction.of("slow", 3, a -> {
            if (calls.incrementAndGet() == 40) {
                caller.interrupt();
            }
            LockSupport.parkNanos(calls.get() >= 40 ? 200_000_000 : 0);
            return Arrays.stream(a).map(Math::cosh).sum();
        });
        Result stopped = Solver.create().solve(calibration(slow.withDifferenceExecutor(pool)));
        assertThat(Thread.interrupted()).isTrue();
        assertThat(stopped.status()).isEqualTo(Status.CANCELLED);
        assertThat(calls.get()).isBetween(40, 44);
    }

    @Test
    void misuseIsRefusedWithTheCause() {
        Variable[] x = new Model().variables("x", 3);
        assertThatThrownBy(() -> decay(2).apply(x))
                .isInstanceOf(InvalidProblemException.class)
                .hasMessageContaining("has 2 values; call applyVector");
        assertThatThrownBy(() -> decay(0))
                .isInstanceOf(InvalidProblemException.class)
                .hasMessageContaining("has 0 values");
        assertThatThrownBy(() -> decay(2).applyVector(x[0]))
                .isInstanceOf(InvalidProblemException.class)
                .hasMessageContaining("arguments");
    }

    private UserFunction decay(int count) {
        return UserFunction.ofVector("decay", 3, count, (a, values) -> {
            calls.incrementAndGet();
            Arrays.setAll(values, i -> decayAt(a, i));
        });
    }

    private static double decayAt(double[] a, int i) {
        return a[0] * Math.exp(-a[1] * i / 4) + a[2];
    }

    private static ModelProblem calibration(UserFunction function) {
        Model m = new Model();
        Variable[] x = m.variables("x", 3);
        Arrays.stream(x).forEach(variable -> variable.start(1));
        Expression[] values = function.applyVector(x);
        Arrays.setAll(values, i -> values[i].minus(decayAt(TRUTH, i)));
        m.minimizeSquares(values);
        return m.compile().newProblem();
    }
}
