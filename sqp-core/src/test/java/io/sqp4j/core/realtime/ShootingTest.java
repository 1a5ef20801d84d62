package io.sqp4j.core.realtime;

import static io.sqp4j.model.Functions.constant;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Status;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.Solution;
import io.sqp4j.model.Variable;
import io.sqp4j.model.control.Integrator;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The integrators in a plain model. */
class ShootingTest {
    private final Model model = new Model();

    /** In A → B → C with the rates 2 and 1/2, B is 4 A₀ (exp(-t/2) - exp(-2t)) / 3. */
    @ParameterizedTest
    @CsvSource({"false, false", "false, true", "true, false", "true, true"})
    void fitsTwoRatesToSeveralExperiments(boolean collocates, boolean isMultiple) {
        Integrator integrator = collocates ? Integrator.collocation(4) : Integrator.rungeKutta(6);
        Variable first = model.variable("first").start(1);
        Variable second = model.variable("second").start(0.2);
        List<Expression> residuals = new ArrayList<>();
        for (double charge : new double[] {1, 3}) {
            Expression[] x = {constant(charge), constant(0)};
            for (int sample = 1; sample <= 10; sample++) {
                double time = 0.3 * sample;
                x = integrator.step(
                        model,
                        (t, y) -> new Expression[] {
                            y[0].times(first).negated(), y[0].times(first).minus(y[1].times(second))
                        },
                        x,
                        time - 0.3,
                        0.3);
                for (int i = 0; isMultiple && i < x.length; i++) {
                    Variable node = model.variable("node").start(0.5);
                    model.subjectTo(node.equalTo(x[i]));
                    x[i] = node;
                }
                residuals.add(x[1].minus(4 * charge * (Math.exp(-time / 2) - Math.exp(-2 * time)) / 3));
            }
        }
        model.minimizeSquares(residuals.toArray(Expression[]::new));
        Solution fit = model.solve();

        assertThat(fit.status()).isEqualTo(Status.OPTIMAL);
        assertThat(fit.values(first, second)).containsExactly(new double[] {2, 0.5}, within(1e-5));
    }

    /** From 1 at time 1, x' = x / t reaches 3 at time 3. */
    @Test
    void findsTheLengthOfAStepAndLeavesTheObjectiveAlone() {
        Variable length = model.variable("length").start(1);
        Variable spare = model.variable("spare").upperBound(4);
        model.maximize(spare);
        Expression[] start = {spare.times(0).plus(length.dividedBy(length))};
        Expression[] end = Integrator.collocation(2)
                .step(model, (t, x) -> new Expression[] {x[0].dividedBy(t)}, start, constant(1), length);
        model.subjectTo(end[0].equalTo(3));
        double[] guess = new double[4];
        model.compile().newProblem().start(guess);

        assertThat(guess).containsExactly(1, 0, 1, 1);
        assertThat(model.solve().values(length, spare)).containsExactly(new double[] {2, 4}, within(1e-6));
    }

    @Test
    void refusesAFaultyStep() {
        Expression[] x = {model.variable("x")};
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Integrator.euler().step(model, (t, y) -> new Expression[] {t, t}, x, 0, 1))
                .withMessage("1 states were given 2 rates");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> Integrator.euler().step(model, (t, y) -> y, x, 0, Double.NaN))
                .withMessageContaining("length NaN");
    }
}
