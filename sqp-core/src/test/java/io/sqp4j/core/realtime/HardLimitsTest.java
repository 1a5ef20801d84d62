package io.sqp4j.core.realtime;

import static io.sqp4j.model.Functions.constant;
import static io.sqp4j.model.Functions.dot;
import static io.sqp4j.model.Functions.exp;
import static io.sqp4j.model.Functions.log;
import static io.sqp4j.model.Functions.sin;
import static io.sqp4j.model.Functions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.PreparedProblem;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.WarmStart;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Formula;
import io.sqp4j.model.Parameter;
import io.sqp4j.model.Variable;
import io.sqp4j.model.control.ControlProblem;
import io.sqp4j.model.control.Controller;
import io.sqp4j.model.control.Integrator;
import io.sqp4j.model.control.OptimalControl;
import io.sqp4j.model.control.Tick;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Closed loops under violent disturbances. The plants are simulated here, and the controller is judged by what they do. */
class HardLimitsTest {
    private static final double TOLERANCE = 1.01e-7;

    /** A stirred tank, of which the coolant's temperature is a state and its rate the control. */
    private static final class Reactor {
        final OptimalControl task = new OptimalControl(30, 0.05);
        final Variable[] x = task.states("x", 3);
        final Variable rate = task.control("rate").bounds(-200, 200);
        double[] state = {0.5, 350, 300};
        double cost;

        Reactor(Integrator integrator) {
            Expression r = exp(constant(-8750).dividedBy(x[1])).times(7.2e10).times(x[0]);
            Expression cooling = x[2].bounds(270, 330).minus(x[1]).times(2.09205);
            task.integrator(integrator);
            task.dynamics(
                    x,
                    constant(1).minus(x[0]).minus(r),
                    constant(350).minus(x[1]).plus(r.times(209.205)).plus(cooling),
                    rate);
            task.stageCost(sum(
                    x[0].minus(0.5).squared().times(100),
                    x[1].minus(350).squared().times(0.1),
                    rate.squared().times(1e-4)));
        }

        /** Tiny steps, which are implicit in the concentration, so that they stay stable through an ignition. */
        void apply(double u) {
            cost += 100 * Math.pow(state[0] - 0.5, 2) + 0.1 * Math.pow(state[1] - 350, 2) + 1e-4 * u * u;
            double h = 0.05 / 2000;
            for (int step = 0; step < 2000; step++) {
                double k = 7.2e10 * Math.exp(-8750 / state[1]);
                state[0] = (state[0] + h) / (1 + h + h * k);
                state[1] += h * (350 - state[1] + 209.205 * k * state[0] + 2.09205 * (state[2] - state[1]));
                state[2] += h * u;
            }
        }
    }

    static IntStream seeds() {
        int first = Integer.getInteger("properties.seed", 0);
        return IntStream.range(first, first + Integer.getInteger("properties.count", 30));
    }

    /** The costs are those of solving every tick to convergence. One Runge-Kutta step has cheaper plans, which are false. */
    @ParameterizedTest
    @CsvSource({"true, 10, 3206", "true, 20, 4995", "true, -30, 571", "false, 8, 1510", "false, 9, 2760"})
    void aKickedReactorCostsWhatConvergedPlansDo(boolean collocates, double kick, double convergedCost) {
        Reactor reactor = new Reactor(collocates ? Integrator.collocation(3) : Integrator.rungeKutta());
        Controller controller = CartPole.started(reactor.task.compile(), reactor.state);
        reactor.state[1] += kick;
        for (int number = 0; number < 50; number++) {
            reactor.apply(controller.feedback(reactor.state).control(reactor.rate));
            assertThat(reactor.state[2]).isBetween(270 - 1e-9, 330 + 1e-9);
        }
        assertThat(reactor.cost).isLessThan(1.05 * convergedCost);
    }

    /** From the plan as it was, the solver needs hundreds of iterations. */
    @Test
    void aShiftAfterAKickLeadsTheSolverStraightToTheNewPlan() {
        Reactor reactor = new Reactor(Integrator.collocation(3));
        ControlProblem problem = reactor.task.compile();
        problem.setState(reactor.state);
        try (PreparedProblem prepared = Solver.create().prepare(problem.problem())) {
            WarmStart plan = prepared.solve().warmStart();
            WarmStart plain = problem.shift(plan);
            problem.setState(0.5, 350.1, 300);
            assertThat(problem.shift(plan)).isEqualTo(plain);

            problem.setState(0.5, 360, 300);
            Result result = prepared.resolveFrom(problem.shift(plan));
            assertThat(result.status()).isEqualTo(Status.OPTIMAL);
            // Ipopt ends at 3212.483. The ignition can fall between other points, which gives minima nearby.
            assertThat(result.objective()).isBetween(3210.0, 3212.49);
            assertThat(result.iterations()).isLessThan(20);
        }
    }

    /** One Runge-Kutta step overflows in an ignition, and a low cap leaves the subproblem unsolved. */
    @ParameterizedTest
    @CsvSource({"0, 100", "0, 2", "3, 100", "3, 1", "1, 10"})
    void theCoolantKeepsItsBoundsWhateverBecomesOfThePlan(int points, int cap) {
        Random random = new Random(points + cap);
        Reactor reactor = new Reactor(points == 0 ? Integrator.rungeKutta() : Integrator.collocation(points));
        Controller controller = CartPole.started(reactor.task.compile(), reactor.state);
        controller.maxIterations(cap);
        for (int number = 0; number < 60; number++) {
            reactor.state[1] += number % 6 == 0 ? 25 * random.nextGaussian() + 10 : 0;
            Tick tick = controller.feedback(reactor.state);
            reactor.apply(tick.control(reactor.rate));
            assertThat(reactor.state[2]).isBetween(270 - 1e-9, 330 + 1e-9);
            assertThat(tick.nextViolation()).isLessThan(1e-9);
        }
    }

    /** Each plant has a bounded state, a curved constraint, a rate limit and a dear soft constraint that fights them. */
    @ParameterizedTest
    @MethodSource("seeds")
    void randomPlantsKeepWhatSomeControlCouldKeepAndReportTheRest(int seed) {
        Random random = new Random(new Random(seed).nextLong());
        int n = 2 + random.nextInt(3);
        double bend = random.nextInt(3) * 0.3;
        double[][] matrix = new double[n][];
        Arrays.setAll(matrix, i -> random.doubles(n + 1, -0.5, 0.5).toArray());
        Formula plant = Formula.of(
                n + 1,
                a -> IntStream.range(0, n)
                        .mapToObj(i -> a[i].times(0.7)
                                .plus(dot(matrix[i], a))
                                .plus(sin(a[(i + 1) % n].times(2).plus(a[n])).times(bend * matrix[i][n])))
                        .toArray(Expression[]::new));
        OptimalControl task = new OptimalControl(1 + random.nextInt(20), 0.5);
        Variable[] x = task.states("x", n);
        Variable u = task.control("u").bounds(-2, 2);
        Expression[] both = Arrays.copyOf(x, n + 1, Expression[].class);
        both[n] = u;
        task.integrator(Integrator.discrete());
        task.dynamics(x, plant.apply(both));
        task.rateLimit(u, -3, 2);
        x[0].bounds(-1, 1);
        task.subjectTo("bowl", x[1].plus(x[0].squared().times(bend)).atMost(1));
        task.subjectTo("wish", x[0].atLeast(2)).soft(Math.pow(10, random.nextInt(7) - 2));
        task.stageCost(sum(n + 1, j -> both[j].minus(2 * random.nextGaussian()).squared()));
        double[] state = new double[n + 1];
        Controller controller = CartPole.started(task.compile(), new double[n]);
        controller.maxIterations(random.nextBoolean() ? 100 : 1 + random.nextInt(10));

        for (int number = 0; number < 30; number++) {
            for (int i = 0; i < n; i++) {
                state[i] = number % 4 == 0 || Math.abs(state[i]) > 10 ? 0.8 * random.nextGaussian() : state[i];
            }
            double low = Math.max(-2, state[n] - 1.5);
            double high = Math.min(2, state[n] + 1);
            double leastOfBoth = Double.POSITIVE_INFINITY;
            double leastOfBound = Double.POSITIVE_INFINITY;
            for (int point = 0; point <= 40; point++) {
                state[n] = low + (high - low) * point / 40;
                double[] reached = plant.evaluate(state);
                leastOfBoth = Math.min(leastOfBoth, violation(reached, bend));
                leastOfBound = Math.min(leastOfBound, Math.abs(reached[0]));
            }
            Tick tick = controller.feedback(Arrays.copyOf(state, n));
            state[n] = tick.control(u);
            double[] next = plant.evaluate(state);

            assertThat(state[n]).isBetween(low, high);
            assertThat(tick.nextViolation()).isCloseTo(violation(next, bend), within(1e-12));
            assertThat(tick.violation()).isGreaterThanOrEqualTo(tick.nextViolation());
            assertThat(tick.softViolation()).isGreaterThanOrEqualTo(2 - next[0] - 1e-12);
            if (leastOfBoth == 0) {
                assertThat(violation(next, bend)).isLessThan(TOLERANCE);
            }
            if (leastOfBound <= 1 && Math.abs(state[0]) <= 1) {
                assertThat(Math.abs(next[0])).isLessThan(1 + TOLERANCE);
            }
            if (tick.status() == Status.OPTIMAL) {
                assertThat(tick.violation()).isLessThan(TOLERANCE);
            }
            System.arraycopy(next, 0, state, 0, n);
        }
    }

    /** A point that meets every constraint is planted at the next node, and the one iteration of the step rarely finds it. */
    @ParameterizedTest
    @MethodSource("seeds")
    void severalControlsFindTheFewValuesThatKeepEveryConstraint(int seed) {
        Random random = new Random(new Random(seed).nextLong());
        int m = 2 + random.nextInt(4);
        OptimalControl task = new OptimalControl(3, 1);
        Variable[] x = task.states("x", m);
        Variable[] u = task.controls("u", m);
        double[] planted = random.doubles(m, -1, 1).toArray();
        task.integrator(Integrator.collocation(2));
        for (int i = 0; i < m; i++) {
            double unit = Math.pow(10, random.nextInt(7) - 3);
            task.dynamics(x[i], u[i].bounds(-unit, unit).dividedBy(unit));
            task.stageCost(x[i].minus(5 * random.nextGaussian()).squared());
        }
        double[][] rows = new double[3 * m][];
        for (int r = 0; r < rows.length; r++) {
            rows[r] = random.doubles(m, -1, 1).toArray();
            Expression[] offsets =
                    IntStream.range(0, m).mapToObj(i -> x[i].minus(planted[i])).toArray(Expression[]::new);
            Expression form = dot(rows[r], offsets);
            task.subjectTo("wall", (r % 2 == 0 ? form : exp(form).minus(1)).atMost(0.05 * random.nextDouble()));
        }
        Controller controller = CartPole.started(task.compile(), planted).maxIterations(1);
        Tick tick = controller.feedback(
                Arrays.stream(planted).map(value -> 0.2 * value).toArray());

        assertThat(tick.nextViolation()).isLessThan(TOLERANCE);
    }

    @Test
    void aBoundThatIsLostDoesNotTakeAnotherWithIt() {
        OptimalControl task = new OptimalControl(10, 1);
        Variable heat = task.state("heat").upperBound(10);
        Variable coolant = task.state("coolant").lowerBound(0);
        Variable u = task.control("u").bounds(-5, 5);
        task.integrator(Integrator.discrete());
        task.dynamics(heat, heat.plus(u.times(100)));
        task.dynamics(coolant, coolant.plus(u));
        task.stageCost(u.squared());
        Tick tick = CartPole.started(task.compile(), 0, 1).feedback(400, 1);

        assertThat(tick.status()).isEqualTo(Status.INFEASIBLE);
        assertThat(tick.control(u)).isBetween(-1.0, -1 + 1e-9);
        assertThat(tick.nextViolation()).isCloseTo(290, within(1e-6));
        assertThat(tick.planned(heat, 1)).isCloseTo(300, within(1e-6));
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 1e3, 1e6})
    void aSoftConstraintGivesWayAtAnyPrice(double price) {
        OptimalControl task = new OptimalControl(10, 1);
        Variable x = task.state("x").upperBound(1);
        Variable u = task.control("u");
        task.dynamics(x, u);
        task.stageCost(u.squared().times(0.01));
        task.subjectTo("wish", x.atLeast(2)).soft(price);
        Tick tick = CartPole.started(task.compile(), 1).feedback(0);

        assertThat(tick.status()).isEqualTo(Status.OPTIMAL);
        assertThat(tick.control(u)).isBetween(0.99, 1.0);
        assertThat(tick.planned(x, 10)).isBetween(0.99, 1.0);
    }

    /** At its rate limit the control covers 1 + 2 + ... + 10 = 55. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void noCapTurnsAGoalWithinReachIntoAnInfeasibleOne(boolean isBounded) {
        for (double goal : new double[] {54.9, 55.1}) {
            for (int cap = 1; cap <= 100; cap += 1 + cap / 8) {
                OptimalControl task = new OptimalControl(10, 1);
                Variable x = task.state("x");
                Variable u = isBounded ? task.control("u").bounds(-20, 20) : task.control("u");
                task.dynamics(x, u);
                task.rateLimit(u, -1, 1);
                task.stageCost(u.squared());
                task.terminalConstraint("there", x.atLeast(goal));
                Controller controller = CartPole.started(task.compile(), goal).maxIterations(cap);
                Status status = controller.feedback(0).status();

                assertThat(status).isIn(Status.ITERATION_LIMIT, goal < 55 ? Status.OPTIMAL : Status.INFEASIBLE);
                assertThat(cap < 80 || status != Status.ITERATION_LIMIT).isTrue();
            }
        }
    }

    @Test
    void aCurvedConstraintOnTwoControlsHoldsInEveryOptimalPlan() {
        OptimalControl task = new OptimalControl(15, 0.1);
        Variable[] x = task.states("x", 2);
        Variable[] u = task.controls("u", 2);
        task.dynamics(x, u);
        task.subjectTo("disc", u[0].squared().plus(u[1].squared()).atMost(1));
        task.stageCost(sum(2, i -> x[i].squared().plus(u[i].squared())));
        double[] state = {2, -1};
        Controller controller = CartPole.started(task.compile(), state);
        Random random = new Random(1);
        int optimal = 0;
        for (int number = 0; number < 40; number++) {
            Tick tick = controller.feedback(state);
            boolean isOptimal = tick.status() == Status.OPTIMAL;
            optimal += isOptimal ? 1 : 0;
            for (int node = 0; node < (isOptimal ? 15 : 1); node++) {
                assertThat(Math.hypot(tick.planned(u[0], node), tick.planned(u[1], node)))
                        .isLessThan(1 + TOLERANCE);
            }
            Arrays.setAll(state, i -> state[i] + 0.1 * tick.control(u[i]) + 0.03 * random.nextGaussian());
        }
        assertThat(optimal).isGreaterThan(36);
    }

    @Test
    void theLimitsHoldWhileTheCostIsUndefined() {
        OptimalControl task = new OptimalControl(10, 1);
        Variable x = task.state("x").upperBound(5);
        Variable u = task.control("u").bounds(-1, 1);
        Parameter gain = task.parameter("gain", 2);
        task.dynamics(x, u);
        task.stageCost(x.minus(9).squared().times(log(gain)));
        ControlProblem problem = task.compile();
        Controller controller = problem.newController(Solver.create());
        controller.start(0);
        controller.feedback(0);
        problem.setParameter(gain, -1);
        Tick tick = controller.feedback(4.75);

        assertThat(tick.status()).isEqualTo(Status.EVALUATION_ERROR);
        assertThat(tick.control(u)).isBetween(0.25 - 1e-9, 0.25);
        assertThat(tick.nextViolation()).isZero();
    }

    private static double violation(double[] x, double bend) {
        return Math.max(0, Math.max(Math.abs(x[0]) - 1, x[1] + bend * x[0] * x[0] - 1));
    }
}
