package io.sqp4j.core.realtime;

import static io.sqp4j.model.Functions.sin;
import static io.sqp4j.model.Functions.sqrt;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Variable;
import io.sqp4j.model.control.Estimation;
import io.sqp4j.model.control.Estimator;
import io.sqp4j.model.control.Integrator;
import java.util.Random;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EstimatorTest {
    private final Solver solver = Solver.create();
    private final Random random = new Random(5);

    /** A mass under a known push, an unknown steady force and gusts. Both integrators are exact for it. */
    @ParameterizedTest
    @CsvSource({"1, false, 2", "6, false, 2", "6, true, 2", "6, false, 1000"})
    void isTheKalmanFilterOfALinearPlant(int horizon, boolean collocates, double vagueness) {
        double h = 0.5;
        Estimation task = new Estimation(horizon, h);
        Variable force = task.freeParameter("force", 0.1, 1);
        Variable place = task.state("place", 1, vagueness);
        Variable speed = task.state("speed", 0, 0.5);
        Expression push = task.input("push", 0);
        task.integrator(collocates ? Integrator.collocation(2) : Integrator.rungeKutta());
        task.dynamics(place, speed);
        task.dynamics(speed, push.plus(force).plus(task.disturbance("gust", 0.3)));
        task.measurement("gauge", place.plus(push.times(0.1)), 0.2);
        Estimator estimator = task.newEstimator(solver);

        Variable[] variables = {force, place, speed};
        double[][] transition = {{1, 0, 0}, {h * h / 2, 1, h}, {h, 0, 1}};
        double[] gain = {0, h * h / 2, h};
        double[] mean = {0.1, 1, 0};
        double[][] covariance = {{1, 0, 0}, {0, vagueness * vagueness, 0}, {0, 0, 0.25}};
        double input = 0;
        for (int tick = 0; tick < 30; tick++) {
            double measured = tick % 7 == 3 ? Double.NaN : 0.05 * tick * tick + 0.2 * random.nextGaussian();
            assertThat(estimator.correct(measured)).isEqualTo(Status.OPTIMAL);
            if (!Double.isNaN(measured)) {
                observe(mean, covariance, measured - 0.1 * input - mean[1], 0.04);
            }
            for (int i = 0; i < 3; i++) {
                assertThat(estimator.value(variables[i])).isCloseTo(mean[i], within(1e-6));
                assertThat(estimator.standardDeviation(variables[i]))
                        .isCloseTo(Math.sqrt(covariance[i][i]), withinPercentage(1e-4));
            }
            input = random.nextGaussian();
            estimator.predict(input);
            double[] next = new double[3];
            double[][] spread = new double[3][3];
            for (int i = 0; i < 3; i++) {
                next[i] = gain[i] * input;
                for (int j = 0; j < 3; j++) {
                    next[i] += transition[i][j] * mean[j];
                    spread[i][j] = 0.09 * gain[i] * gain[j];
                    for (int e = 0; e < 9; e++) {
                        spread[i][j] += transition[i][e / 3] * covariance[e / 3][e % 3] * transition[j][e % 3];
                    }
                }
            }
            mean = next;
            covariance = spread;
            assertThat(estimator.value(place)).isCloseTo(mean[1], within(1e-6));
        }
        assertThat(estimator.time()).isEqualTo(30 * h);
    }

    /** A random walk, read by a gauge that takes off an origin. */
    @ParameterizedTest
    @CsvSource({"1e-9, 0", "1e9, 0", "1, 1e7"})
    void isTheKalmanFilterInAnyUnitsAndFromAnyOrigin(double unit, double origin) {
        Estimation task = new Estimation(4, 1);
        Variable x = task.state("x", origin, unit);
        Variable gauge = task.algebraicState("gauge");
        task.algebraicEquation("zero", gauge.minus(x.times(0.7)).equalTo(-0.7 * origin));
        task.dynamics(x, task.disturbance("drift", unit));
        task.measurement("reading", gauge, 0.7 * unit);
        Estimator estimator = task.newEstimator(solver);
        double mean = 0;
        double variance = 1;
        for (int tick = 0; tick < 40; tick++) {
            double measured = random.nextGaussian();
            variance /= 1 + variance;
            mean += variance * (measured - mean);
            assertThat(estimator.correct(0.7 * unit * measured)).isEqualTo(Status.OPTIMAL);
            assertThat((estimator.value(x) - origin) / unit).isCloseTo(mean, within(1e-5));
            estimator.predict();
            variance++;
        }
    }

    /** From this prior, an extended Kalman filter settles on a negative pressure (Haseltine and Rawlings 2005). */
    @Test
    void boundsLeadItToTheTruePressuresOfAGasReactor() {
        Estimation task = new Estimation(15, 0.1);
        Variable a = task.state("A", 0.1, 6).lowerBound(0);
        Variable b = task.state("B", 4.5, 6).lowerBound(0);
        task.dynamics(a, a.squared().times(-0.32).plus(task.disturbance("on A", 0.01)));
        task.dynamics(b, a.squared().times(0.16).plus(task.disturbance("on B", 0.01)));
        task.measurement("pressure", a.plus(b), 0.1);
        Estimator estimator = task.newEstimator(solver);
        for (int tick = 0; tick < 100; tick++) {
            double left = 3 / (1 + 0.96 * estimator.time());
            double made = 1 + (3 - left) / 2;
            estimator.correct(left + made + 0.1 * random.nextGaussian());
            if (tick > 15) {
                assertThat(estimator.value(a)).isCloseTo(left, within(0.15));
                assertThat(estimator.value(b)).isCloseTo(made, within(0.15));
            }
            estimator.predict();
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 100})
    void findsAValveThroughAnAlgebraicStateWithinItsCapAndWithoutAllocating(int cap) {
        Estimation task = new Estimation(8, 0.5);
        Variable level = task.state("level", 3, 1).lowerBound(0.01);
        Variable valve = task.freeParameter("valve", 0.1, 0.5).bounds(0.01, 2);
        Variable flow = task.algebraicState("flow").start(1);
        task.algebraicEquation("outlet", flow.squared().equalTo(valve.squared().times(level)));
        task.dynamics(level, task.input("feed", 0).minus(flow));
        task.measurement("gauge", level, 0.01);
        task.measurement("meter", flow, 0.01);
        Estimator estimator = task.newEstimator(solver).maxIterations(cap);
        double[] measured = new double[2];
        double[] feed = {0};
        long least = Allocation.leastOf(6, () -> {
            for (int tick = 0; tick < 4; tick++) {
                estimator.predict(feed);
                // With no feed, the root of the level falls at half the valve's coefficient.
                double root = 2 - 0.1 * estimator.time();
                measured[0] = root * root;
                measured[1] = 0.2 * root;
                estimator.correct(measured);
                estimator.standardDeviation(valve);
            }
        });

        assertThat(least).isZero();
        assertThat(estimator.value(valve)).isCloseTo(0.2, within(1e-3));
        assertThat(estimator.value(flow)).isCloseTo(measured[1], within(1e-3));
        assertThat(estimator.value(level, 4)).isCloseTo(1, within(2e-3));
    }

    @Test
    void followsAPlantWithoutNoiseForLongAfterItsTransientHasDied() {
        Estimation task = new Estimation(5, 1);
        Variable x = task.state("x", 1, 1);
        Variable offset = task.freeParameter("offset", 0, 1);
        task.integrator(Integrator.discrete());
        task.dynamics(x, x.times(0.1).plus(sin(sqrt(task.time()))));
        task.measurement("y", x.plus(offset), 0.1);
        Estimator estimator = task.newEstimator(solver);
        double state = 2;
        for (int tick = 0; tick < 600; tick++) {
            assertThat(estimator.correct(state + 0.5 + 0.1 * random.nextGaussian()))
                    .isEqualTo(Status.OPTIMAL);
            state = 0.1 * state + Math.sin(Math.sqrt(tick));
            estimator.predict();
        }
        assertThat(estimator.value(x)).isCloseTo(state, within(1e-6));
        assertThat(estimator.standardDeviation(offset)).isCloseTo(0.1 / Math.sqrt(599), withinPercentage(1));
        assertThat(estimator.value(offset)).isCloseTo(0.5, within(0.015));
    }

    @Test
    void refusesMisuseByName() {
        Estimation task = new Estimation(3, 1);
        refuses(() -> task.state("x", 0, 0), "the standard deviation of x is 0");
        refuses(() -> task.freeParameter("p", Double.NaN, 1), "the mean of p is NaN");
        Variable x = task.state("x", 0, 1);
        Variable w = task.disturbance("w", 1);
        task.dynamics(x, w.plus(task.input("u", 0)));
        refuses(() -> task.newEstimator(solver), "0 measurements");
        task.measurement("y", x, 1);
        Estimator estimator = task.newEstimator(solver);
        refuses(estimator::predict, "1 inputs, but was given 0");
        refuses(() -> estimator.predict(Double.NaN), "input u is NaN");
        refuses(() -> estimator.correct(Double.POSITIVE_INFINITY), "measurement y is Infinity");
        refuses(() -> estimator.value(x, 1), "from 0 to 0 stages ago");
        refuses(() -> estimator.standardDeviation(w), "w is not a state");
        assertThat(estimator.time()).isZero();
        task.measurement("jolt", w, 1);
        refuses(() -> task.newEstimator(solver), "measurement jolt depends on a disturbance");
    }

    /** The textbook update, for a measurement of the second entry. */
    private static void observe(double[] mean, double[][] covariance, double surprise, double variance) {
        double[] column = covariance[1].clone();
        for (int i = 0; i < mean.length; i++) {
            mean[i] += column[i] / (column[1] + variance) * surprise;
            for (int j = 0; j < mean.length; j++) {
                covariance[i][j] -= column[i] * column[j] / (column[1] + variance);
            }
        }
    }

    private static void refuses(ThrowingCallable call, String words) {
        assertThatIllegalArgumentException().isThrownBy(call).withMessageContaining(words);
    }
}
