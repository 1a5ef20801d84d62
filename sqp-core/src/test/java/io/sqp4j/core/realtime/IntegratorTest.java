package io.sqp4j.core.realtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Solver;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Variable;
import io.sqp4j.model.control.ControlProblem;
import io.sqp4j.model.control.Integrator;
import io.sqp4j.model.control.OptimalControl;
import java.util.function.BinaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IntegratorTest {
    @ParameterizedTest
    @CsvSource({"euler, 1, 1", "rk, 1, 4", "rk, 2, 4", "radau, 1, 1", "radau, 2, 3", "radau, 3, 5"})
    void hasItsOrderOnATimeVaryingPlant(String kind, int count, int order) {
        Integrator method = switch (kind) {
            case "euler" -> Integrator.euler();
            case "rk" -> Integrator.rungeKutta(count);
            default -> Integrator.collocation(count);
        };
        // From 1, x' = t x reaches exp(1/2).
        double coarse = end(method, 8, Expression::times) - Math.exp(0.5);
        double fine = end(method, 16, Expression::times) - Math.exp(0.5);
        assertThat(Math.log(coarse / fine) / Math.log(2)).isGreaterThan(order - 0.25);
    }

    @Test
    void fiveCollocationPointsAreNearlyExactInOneStage() {
        assertThat(end(Integrator.collocation(5), 1, (x, t) -> x.negated())).isCloseTo(Math.exp(-1), within(1e-8));
    }

    @Test
    void collocationFollowsAStiffPlant() {
        assertThat(end(
                        Integrator.collocation(2),
                        5,
                        (x, t) -> t.times(3).minus(x).times(1e6)))
                .isCloseTo(3, within(1e-5));
    }

    /** Returns the state at time 1, from 1. */
    private static double end(Integrator method, int stages, BinaryOperator<Expression> rate) {
        OptimalControl task = new OptimalControl(stages, 1.0 / stages);
        Variable x = task.state("x");
        task.stageCost(task.control("idle").squared());
        task.dynamics(x, rate.apply(x, task.time()));
        task.integrator(method);
        ControlProblem problem = task.compile();
        problem.setState(1);
        Solver solver = Solver.create(Options.defaults().with(Option.FEASIBILITY_TOLERANCE, 1e-12));
        return problem.trajectory(solver.solve(problem.problem()), x)[stages];
    }
}
