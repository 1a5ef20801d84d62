package io.sqp4j.core.realtime;

import static io.sqp4j.model.Functions.constant;
import static io.sqp4j.model.Functions.cos;
import static io.sqp4j.model.Functions.exp;
import static io.sqp4j.model.Functions.sin;
import static io.sqp4j.model.Functions.sum;
import static io.sqp4j.model.Functions.tan;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Variable;
import io.sqp4j.model.control.ControlProblem;
import io.sqp4j.model.control.Controller;
import io.sqp4j.model.control.Integrator;
import io.sqp4j.model.control.OptimalControl;
import io.sqp4j.model.control.Tick;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Rates, algebraic states and free unknowns, in the general solver and in the controller. */
class StatementTest {
    private final Solver solver = Solver.create();

    static Stream<Integrator> integrators() {
        return Stream.of(Integrator.euler(), Integrator.rungeKutta(2), Integrator.collocation(2));
    }

    /** The control climbs at its limit all the way, so each node of the plan lies one stage's climb above the last. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anEarlyTickPlansFromTheControlThatItCanReach(boolean isTimeFree) {
        OptimalControl task = new OptimalControl(5, 0.5);
        Variable x = task.state("x");
        Variable u = task.control("u").bounds(-9, 9);
        if (isTimeFree) {
            task.freeFinalTime().bounds(2, 2.5);
        }
        task.dynamics(x, u);
        task.rateLimit(u, -0.2, 0.2);
        task.terminalCost(x.minus(5).squared());
        Controller controller = CartPole.started(task.compile(), 0);
        controller.feedback(0);
        for (double time : new double[] {0.1, 0.1, 0.2, 0.21, 0.4}) {
            controller.prepare(time);
            Tick tick = controller.feedback(0);

            assertThat(tick.status()).isEqualTo(Status.OPTIMAL);
            assertThat(tick.control(u)).isCloseTo(0.1 + 0.2 * time, within(1e-6));
            assertThat(tick.planned(u, 1)).isCloseTo(0.2 + 0.2 * time, within(1e-6));
            assertThat(tick.violation()).isLessThan(1.01e-7);
        }
    }

    @Test
    void ratesCountFromTheControlLastApplied() {
        OptimalControl task = new OptimalControl(10, 0.5);
        Variable x = task.state("x");
        Variable u = task.control("u").bounds(-4, 4).start(1);
        task.dynamics(x, u);
        task.rateLimit(u, -1, 2);
        task.stageCost(x.minus(100).squared());
        task.terminalCost(x.minus(100).squared());
        ControlProblem problem = task.compile();
        Controller controller = problem.newController(solver);
        assertThat(problem.trajectory(controller.start(0), u)).startsWith(new double[] {2, 3, 4, 4}, within(1e-6));

        assertThat(controller.feedback(0).control(u)).isCloseTo(2, within(1e-6));
        controller.prepare(0);
        assertThat(controller.feedback(0).control(u)).as("the same tick again").isCloseTo(2, within(1e-6));
        controller.prepare(0.1);
        assertThat(controller.feedback(0.2).control(u)).as("an early tick").isCloseTo(2.2, within(1e-6));
        controller.prepare(1);
        problem.setLastControl(-3);
        assertThat(controller.feedback(0).control(u))
                .as("an actuator that stuck")
                .isCloseTo(-2, within(1e-6));

        problem.setBounds(u, 0, 4);
        Tick tick = controller.feedback(0);
        assertThat(tick.status()).isEqualTo(Status.INFEASIBLE);
        assertThat(tick.control(u)).isZero();
        assertThat(tick.nextViolation()).isCloseTo(2, within(1e-6));
    }

    @ParameterizedTest
    @MethodSource("integrators")
    void anAlgebraicStateActsAsItsSolutionWould(Integrator integrator) {
        double[][] answers = new double[2][];
        for (int form = 0; form < 2; form++) {
            OptimalControl task = new OptimalControl(12, 0.2);
            Variable x = task.state("x");
            Variable u = task.control("u").bounds(-2, 2);
            Expression drag = exp(x.times(0.5));
            Expression power = drag.times(u).plus(sin(task.time()));
            if (form == 0) {
                task.subjectTo("power", power.atLeast(-1));
                task.subjectTo("drag", drag.atLeast(1.1));
            } else {
                Variable p = task.algebraicState("power").lowerBound(-1);
                Variable d = task.algebraicState("drag").lowerBound(1.1).start(1);
                task.algebraicEquation("of both", d.squared().equalTo(exp(x)));
                task.algebraicEquation(
                        "of one", p.minus(sin(task.time())).dividedBy(d).equalTo(u));
                drag = d;
                power = p;
            }
            task.integrator(integrator);
            task.dynamics(x, power.minus(drag.times(0.2)));
            task.stageCost(
                    sum(x.squared(), power.squared().times(0.1), exp(drag).times(0.01)));
            task.terminalCost(drag.squared());
            ControlProblem problem = task.compile();
            Tick tick = converged(problem, new double[] {1.5}, 1);
            Result result = solved(problem, 1);

            assertThat(tick.cost()).isCloseTo(result.objective(), within(1e-4));
            assertThat(tick.control(u)).isCloseTo(problem.firstControl(result)[0], within(1e-4));
            if (drag instanceof Variable d) {
                assertThat(tick.planned(d, 12)).isCloseTo(Math.exp(tick.planned(x, 12) / 2), within(1e-9));
                assertThat(problem.trajectory(result, d)[12]).isCloseTo(1.1, within(1e-6));
            }
            answers[form] = problem.trajectory(result, x);
        }
        assertThat(answers[1]).containsExactly(answers[0], within(1e-5));
    }

    @Test
    void aTickWithAlgebraicStatesAndRatesAllocatesNothingAndFollowsNewBounds() {
        OptimalControl task = new OptimalControl(8, 0.2);
        Variable x = task.state("x");
        Variable u = task.control("u").bounds(-3, 3);
        Variable z = task.algebraicState("z");
        task.algebraicEquation("valve", z.plus(z.pow(3)).equalTo(u.minus(x)));
        task.dynamics(x, z);
        task.rateLimit(u, -20, 20);
        task.stageCost(x.minus(2).squared().plus(task.rate(u).squared().times(1e-4)));
        ControlProblem problem = task.compile();
        double[] state = {0};
        Controller controller = CartPole.started(problem, state);
        problem.setBounds(z, -1, 0.5);
        Tick tick = controller.feedback(state);
        for (int again = 0; again < 4; again++) {
            controller.prepare(0);
            tick = controller.feedback(state);
        }
        assertThat(tick.control(u)).isCloseTo(0.625, within(1e-4));
        assertThat(tick.planned(z, 0)).isLessThanOrEqualTo(0.5);

        long least = Allocation.leastOf(6, () -> {
            for (int number = 0; number < 5; number++) {
                state[0] = 3 * Math.sin(2 * number);
                controller.feedback(state);
            }
        });
        assertThat(least).isZero();
    }

    @ParameterizedTest
    @MethodSource("integrators")
    void aControllerDecidesFreeStatesAndParametersAsTheSolverDoes(Integrator integrator) {
        OptimalControl task = new OptimalControl(10, 0.2);
        Variable gain = task.freeParameter("gain").bounds(0.2, 0.8).start(0.5);
        Variable free = task.state("free").lowerBound(-0.3);
        Variable measured = task.state("measured");
        Variable loose = task.state("loose");
        Variable u = task.control("u");
        task.freeInitialState(free);
        task.freeInitialState(loose);
        task.integrator(integrator);
        task.dynamics(measured, free.plus(u.times(gain)).minus(sin(loose)));
        task.dynamics(free, free.negated());
        task.dynamics(loose, u.times(0.1));
        task.stageCost(
                sum(measured.squared(), u.squared(), task.rate(u).squared().times(0.01)));
        task.initialCost(loose.squared().times(8).plus(exp(gain)));
        task.initialConstraint("tie", loose.atMost(gain.times(0.4)));
        ControlProblem problem = task.compile();
        Tick tick = converged(problem, new double[] {0, 1, 0}, 7, 2, 7);
        problem.setLastControl(0);
        Result result = solved(problem, 0, 2, 0);

        assertThat(tick.cost()).isCloseTo(result.objective(), within(1e-4));
        for (Variable variable : List.of(gain, free, measured, loose, u)) {
            assertThat(tick.planned(variable, 0)).isCloseTo(problem.value(result, variable), within(1e-4));
        }
        assertThat(problem.value(result, free)).isCloseTo(-0.3, within(1e-6));
        assertThat(problem.value(result, loose)).isCloseTo(0.4 * problem.value(result, gain), within(1e-6));
    }

    /** The cost T + ∫u² has its least at T⁴ = 36, when a unit mass is moved by 1 from rest to rest. */
    @Test
    void timeAndIntegralsFollowAFreeFinalTime() {
        OptimalControl task = new OptimalControl(40, 0.05);
        Variable[] x = task.states("x", 3);
        Variable u = task.control("u");
        task.stageCost(u.squared().times(task.stageLength()));
        Variable duration = task.freeFinalTime();
        task.dynamics(x, x[1], u, task.time());
        task.terminalCost(duration);
        task.terminalConstraint("there", x[0].equalTo(1));
        task.terminalConstraint("at rest", x[1].equalTo(0));
        ControlProblem problem = task.compile();
        Result result = solved(problem, 0, 0, 0);
        double time = problem.value(result, duration);

        assertThat(time).isCloseTo(Math.sqrt(6), within(1e-3));
        assertThat(problem.trajectory(result, x[2])[40]).isCloseTo(time * time / 2, within(1e-6));
    }

    @Test
    void aControllerBringsAMassHomeInTheLeastTime() {
        OptimalControl task = new OptimalControl(20, 0.1);
        Variable[] x = task.states("x", 2);
        Variable u = task.control("u").bounds(-1, 1);
        Variable duration = task.freeFinalTime();
        task.dynamics(x, x[1], u);
        task.terminalCost(duration);
        task.terminalConstraint("there", x[0].equalTo(0));
        task.terminalConstraint("at rest", x[1].equalTo(0));
        double[] state = {-4, 0};
        Controller controller = CartPole.started(task.compile(), state);
        for (int number = 0; number < 76; number++) {
            controller.prepare(0.05 * number);
            Tick tick = controller.feedback(state);
            if (number < 30) {
                assertThat(tick.time() + tick.planned(duration, 0)).isCloseTo(4, within(0.05));
            }
            state[0] += 0.05 * (state[1] + 0.025 * tick.control(u));
            state[1] += 0.05 * tick.control(u);
        }
        assertThat(state).containsExactly(new double[] {-0.02, 0.2}, within(0.1));
    }

    /** The time is that of Ipopt and of Fatrop, on the same transcription in CasADi. */
    @Test
    void aCarWithASteeringRateParksInTheLeastTime() {
        OptimalControl task = new OptimalControl(100, 0.1);
        Variable[] x = task.states("x", 4);
        Variable push = task.control("push").bounds(-4, 3);
        Variable steering = task.control("steering").bounds(-0.5, 0.5);
        task.rateLimit(steering, -0.4, 0.4);
        Variable speed = x[3].bounds(0, 15);
        task.dynamics(
                x,
                speed.times(cos(x[2])),
                speed.times(sin(x[2])),
                speed.times(tan(steering)).dividedBy(2.7),
                push);
        task.terminalCost(task.freeFinalTime().bounds(1, 60));
        double[] goal = {40, 20, 0, 0};
        for (int i = 0; i < goal.length; i++) {
            task.terminalConstraint("goal", x[i].equalTo(goal[i]));
        }
        assertThat(solved(task.compile(), 0, 0, 0, 0).objective()).isCloseTo(7.245839, within(1e-5));
    }

    /** The periodic solution of x' = sin t - x is (sin t - cos t) / 2. */
    @Test
    void aFreeParameterClosesAPeriodicOrbitWithoutAnyControl() {
        OptimalControl task = new OptimalControl(30, 2 * Math.PI / 30);
        Variable x = task.state("x");
        Variable both = task.freeParameter("at both ends");
        task.freeInitialState(x);
        task.dynamics(x, sin(task.time()).minus(x));
        task.initialConstraint("start", x.equalTo(both));
        task.terminalConstraint("end", x.equalTo(both));
        task.subjectTo("once", both.atMost(constant(3)));
        ControlProblem problem = task.compile();

        assertThat(problem.value(solved(problem, 0), x)).isCloseTo(-0.5, within(1e-4));
        assertThat(problem.problem().constraintCount()).isEqualTo(30 + 3);
    }

    private Result solved(ControlProblem problem, double... state) {
        problem.setState(state);
        Result result = solver.solve(problem.problem());
        assertThat(result.status()).isEqualTo(Status.OPTIMAL);
        return result;
    }

    /** Starts a controller at one state, and repeats its first tick at another. */
    private static Tick converged(ControlProblem problem, double[] start, double... state) {
        Controller controller = CartPole.started(problem, start);
        Tick tick = controller.feedback(state);
        for (int again = 0; again < 30; again++) {
            controller.prepare(0);
            tick = controller.feedback(state);
        }
        assertThat(tick.status()).isEqualTo(Status.OPTIMAL);
        return tick;
    }
}
