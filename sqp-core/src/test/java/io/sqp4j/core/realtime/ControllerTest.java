package io.sqp4j.core.realtime;

import static io.sqp4j.model.Functions.cos;
import static io.sqp4j.model.Functions.log;
import static io.sqp4j.model.Functions.quadraticForm;
import static io.sqp4j.model.Functions.sin;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.within;

import com.sun.management.ThreadMXBean;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.model.Parameter;
import io.sqp4j.model.Variable;
import io.sqp4j.model.control.ControlProblem;
import io.sqp4j.model.control.Controller;
import io.sqp4j.model.control.Integrator;
import io.sqp4j.model.control.OptimalControl;
import io.sqp4j.model.control.Tick;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.EnumSet;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ControllerTest {
    private static final double[] LEANING = {0, 0.3, 0, 0};

    /** The cart is at the end of its track, and too fast to stop. */
    private static final double[] RUNNING_OFF = {1.45, 0, 3, 0};

    private final CartPole cart = new CartPole();

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void ticksAtOneTimeConvergeToTheSolution(boolean collocates) {
        cart.task.integrator(collocates ? Integrator.collocation(2) : Integrator.rungeKutta());
        cart.task.stageCost(cos(cart.x[1].times(8))
                .times(-0.1)
                .plus(sin(cart.x[1].plus(cart.x[0])).squared()));
        cart.task.subjectTo("speed", cart.x[2].squared().atMost(1)).soft(3, 1);
        ControlProblem problem = cart.task.compile();
        Controller controller = CartPole.started(problem, 0, 0, 0, 0);
        Tick tick = controller.feedback(LEANING);
        double firstDefect = tick.defect();
        for (int again = 0; again < 40; again++) {
            controller.prepare(0);
            tick = controller.feedback(LEANING);
        }
        problem.setState(LEANING);
        Result exact = Solver.create().solve(problem.problem());

        assertThat(tick.status()).isEqualTo(Status.OPTIMAL);
        assertThat(tick.defect()).isLessThan(1e-6).isLessThan(1e-3 * firstDefect);
        assertThat(tick.cost()).isCloseTo(exact.objective(), within(1e-4));
        assertThat(tick.softViolation()).isPositive();
        assertThat(tick.control(cart.force)).isCloseTo(problem.firstControl(exact)[0], within(1e-3));
        assertThat(tick.planned(cart.x[1], 7)).isCloseTo(problem.trajectory(exact, cart.x[1])[7], within(1e-4));
    }

    @Test
    void swingsThePoleUpWithAboutOneIterationInEachPhase() {
        double[] state = {0, Math.PI, 0, 0};
        Controller controller = CartPole.started(cart.task.compile(), state);
        int iterations = 0;
        for (int number = 0; number < 120; number++) {
            Tick tick = controller.feedback(state);
            iterations += tick.iterations();
            state = CartPole.next(state, tick.control(cart.force));
        }
        assertThat(state).containsExactly(new double[4], within(0.02));
        assertThat(iterations).isLessThan(3 * 120);
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3, 25})
    void keepsItsCapAndTheControlsBoundsInTrouble(int cap) {
        Controller controller = CartPole.started(cart.task.compile(), LEANING).maxIterations(cap);
        controller.feedback(LEANING);
        double[] state = RUNNING_OFF;
        int most = 0;
        for (int number = 0; number < 20; number++) {
            Tick tick = controller.feedback(state);
            most = Math.max(most, tick.iterations());
            assertThat(Math.abs(tick.control(cart.force))).isLessThanOrEqualTo(CartPole.MOST_FORCE);
            state = CartPole.next(state, tick.control(cart.force));
        }
        assertThat(most).isEqualTo(2 * cap);
    }

    @Test
    void reportsInconsistentConstraintsAndRecovers() {
        Controller controller = CartPole.started(cart.task.compile(), LEANING);
        controller.feedback(LEANING);
        Set<Status> statuses = EnumSet.noneOf(Status.class);
        double[] state = RUNNING_OFF;
        double worst = 0;
        for (int number = 0; number < 150; number++) {
            Tick tick = controller.feedback(state);
            statuses.add(tick.status());
            worst = Math.max(worst, tick.violation());
            assertThat(Math.abs(tick.control(cart.force))).isLessThanOrEqualTo(CartPole.MOST_FORCE);
            state = CartPole.next(state, tick.control(cart.force));
        }
        assertThat(statuses).contains(Status.INFEASIBLE, Status.OPTIMAL);
        assertThat(worst).isGreaterThan(0.1);
        assertThat(state).containsExactly(new double[4], within(0.05));
    }

    @ParameterizedTest
    @CsvSource({"1e6, 1", "1e-6, 1e8", "1, 1e-8"})
    void theControlsDoNotDependOnUnits(double unitsPerNewton, double costUnit) {
        CartPole other = new CartPole(unitsPerNewton, costUnit);
        Controller plain = CartPole.started(cart.task.compile(), LEANING);
        Controller scaled = CartPole.started(other.task.compile(), LEANING);
        double[] state = {1.1, 0.35, 0, 0};
        for (int number = 0; number < 30; number++) {
            double newtons = plain.feedback(state).control(cart.force);
            assertThat(scaled.feedback(state).control(other.force) / unitsPerNewton)
                    .isCloseTo(newtons, within(1e-2));
            state = CartPole.next(state, newtons);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aTickAllocatesNothingEvenInTrouble(boolean collocates) {
        cart.task.integrator(collocates ? Integrator.collocation(2) : Integrator.rungeKutta());
        cart.task.stageCost(cos(cart.x[1]).negated());
        cart.task.subjectTo("speed", cart.x[2].between(-2, 2)).soft(30);
        ControlProblem problem = cart.task.compile();
        Controller controller = CartPole.started(problem, LEANING);
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        double[] controls = new double[1];
        long least = Long.MAX_VALUE;
        // The JVM itself allocates on this thread as it links and compiles, so the quietest round counts.
        for (int round = 0; round < 8; round++) {
            long before = threads.getCurrentThreadAllocatedBytes();
            for (int number = 0; number < 12; number++) {
                problem.setReference(cart.goal, number, 0.01 * round);
                problem.setBounds(cart.force, -CartPole.MOST_FORCE, CartPole.MOST_FORCE - number);
                controller.prepare();
                controller.feedback(number == 5 ? RUNNING_OFF : LEANING).controls(controls);
            }
            least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
        }
        assertThat(least).isZero();
    }

    @Test
    void aTimeLimitOrAnInterruptEndsEachPhaseAfterOneIteration() {
        Controller controller = CartPole.started(cart.task.compile(), 0, 0, 0, 0);
        controller.feedback(0, 0, 0, 0);
        Thread.currentThread().interrupt();
        Tick tick = controller.feedback(RUNNING_OFF);

        assertThat(Thread.interrupted()).isTrue();
        assertThat(tick.status()).isEqualTo(Status.CANCELLED);
        assertThat(tick.iterations()).isEqualTo(2);

        tick = controller.timeLimit(Duration.ZERO).feedback(0, -0.6, 0, -3);
        assertThat(tick.status()).isEqualTo(Status.TIME_LIMIT);
        assertThat(tick.iterations()).isEqualTo(2);
        assertThat(tick.control(cart.force)).isBetween(-CartPole.MOST_FORCE, CartPole.MOST_FORCE);
    }

    @Test
    void followsNewReferencesAndBounds() {
        ControlProblem problem = cart.task.compile();
        double[] state = new double[4];
        Controller controller = CartPole.started(problem, state);
        problem.setParameter(cart.goal, 1);
        problem.setBounds(cart.force, -1, 1);
        problem.setBounds(cart.x[2], Double.NEGATIVE_INFINITY, 0.3);
        double fastest = 0;
        for (int number = 0; number < 160; number++) {
            controller.prepare();
            double newtons = controller.feedback(state).control(cart.force);
            assertThat(newtons).isBetween(-1.0, 1.0);
            state = CartPole.next(state, newtons);
            fastest = Math.max(fastest, state[2]);
        }
        assertThat(fastest).isCloseTo(0.3, within(0.005));
        assertThat(state[0]).isCloseTo(1, within(0.02));
    }

    @Test
    void shiftsThePlanByTheTimeThatHasPassed() {
        Controller controller = CartPole.started(cart.task.compile(), LEANING);
        Tick tick = controller.feedback(LEANING);
        double plannedForce = tick.planned(cart.force, 3);
        assertThat(Math.abs(tick.planned(cart.force, 2) - plannedForce)).isGreaterThan(1);
        double[] predicted = new double[4];
        for (int i = 0; i < predicted.length; i++) {
            predicted[i] = tick.planned(cart.x[i], 3);
        }
        controller.prepare(3 * CartPole.STEP);
        tick = controller.feedback(predicted);

        assertThat(tick.time()).isEqualTo(3 * CartPole.STEP);
        assertThat(tick.control(cart.force)).isCloseTo(plannedForce, within(0.2));
        assertThat(tick.defect()).isLessThan(1e-3);
    }

    @Test
    void givesThePlannedControlWhileAFunctionIsUndefined() {
        Parameter gain = cart.task.parameter("gain", 1);
        cart.task.stageCost(log(gain).times(cart.force.squared()));
        ControlProblem problem = cart.task.compile();
        Controller controller = CartPole.started(problem, LEANING);
        double planned = controller.feedback(LEANING).planned(cart.force, 1);
        problem.setParameter(gain, -1);
        Tick tick = controller.feedback(LEANING);

        assertThat(tick.status()).isEqualTo(Status.EVALUATION_ERROR);
        assertThat(tick.control(cart.force)).isEqualTo(planned);
        assertThat(tick.cost()).isNaN();

        problem.setParameter(gain, 1);
        assertThat(controller.feedback(LEANING).status()).isEqualTo(Status.OPTIMAL);
    }

    @Test
    void aStateOutsideTheModelsDomainCostsOnlyItsOwnTick() {
        OptimalControl task = new OptimalControl(5, 0.5);
        Variable x = task.state("x");
        Variable u = task.control("u").bounds(-1, 1);
        task.dynamics(x, u.minus(log(x).times(0.1)));
        task.stageCost(x.minus(5).squared());
        Controller controller = CartPole.started(task.compile(), 1);
        controller.feedback(1);
        assertThat(controller.feedback(-3).status()).isEqualTo(Status.EVALUATION_ERROR);
        Tick tick = controller.feedback(9);

        assertThat(tick.status()).isEqualTo(Status.OPTIMAL);
        assertThat(tick.control(u)).isCloseTo(-1, within(1e-9));
    }

    @Test
    void solvesAProblemWithALinearCost() {
        OptimalControl battery = new OptimalControl(24, 1);
        Variable charge = battery.state("charge").bounds(0, 4);
        Variable bought = battery.control("bought").bounds(-1, 1);
        battery.integrator(Integrator.discrete());
        battery.dynamics(charge, charge.times(0.99).plus(bought));
        battery.stageCost(sin(battery.time().times(0.26)).plus(2).times(bought));
        ControlProblem problem = battery.compile();
        Controller controller = CartPole.started(problem, 2);
        double stored = 2;
        for (int hour = 0; hour < 30; hour++) {
            Tick tick = controller.feedback(stored);
            problem.setState(stored);
            assertThat(tick.cost())
                    .isCloseTo(Solver.create().solve(problem.problem()).objective(), within(1e-3));
            stored = 0.99 * stored + tick.control(bought);
        }
    }

    @Test
    void restsAtASetPointWhereTheCostIsOnlyRounding() {
        ControlProblem problem = cart.task.compile();
        problem.setParameter(cart.goal, 0.7);
        double[] state = {0.7, 1e-3, 0, 0};
        Controller controller = CartPole.started(problem, state);
        Tick tick = controller.feedback(state);
        for (int number = 0; number < 700; number++) {
            state = CartPole.next(state, tick.control(cart.force));
            tick = controller.feedback(state);
            assertThat(tick.status()).isEqualTo(Status.OPTIMAL);
            assertThat(tick.iterations()).isEqualTo(2);
        }
        assertThat(tick.cost()).isLessThan(1e-24);

        problem.setBounds(cart.x[2], -0.3, 0.3);
        tick = controller.feedback(0.7, 0.03, 0, 0);
        assertThat(tick.status()).isEqualTo(Status.OPTIMAL);
    }

    @Test
    void holdsABoundOnAStateThatTheCostIgnores() {
        OptimalControl tank = new OptimalControl(10, 1);
        Variable level = tank.state("level").upperBound(1);
        Variable flow = tank.control("flow");
        Variable stuck = tank.control("stuck").bounds(0, 0);
        tank.dynamics(level, flow.plus(stuck));
        tank.stageCost(flow.squared());
        Controller controller = CartPole.started(tank.compile(), 0.5);
        controller.feedback(0.5);
        Tick tick = controller.feedback(1e6);

        assertThat(tick.status()).isEqualTo(Status.OPTIMAL);
        assertThat(tick.control(flow)).isCloseTo(1 - 1e6, within(10.0));
        assertThat(tick.control(stuck)).isZero();
    }

    @Test
    void eitherPhaseMayComeFirstInTheLoop() {
        ControlProblem problem = cart.task.compile();
        Controller controller = CartPole.started(problem, LEANING);
        controller.prepare();
        assertThat(controller.feedback(LEANING).time()).isZero();
        controller.prepare();
        assertThat(controller.feedback(LEANING).time()).isEqualTo(CartPole.STEP);
        problem.setTime(0.2);
        assertThat(controller.feedback(LEANING).time()).isEqualTo(0.2);
    }

    @Test
    void refusesMisuseAndStaysUsable() {
        Controller controller = cart.task.compile().newController(Solver.create());
        assertThatIllegalStateException().isThrownBy(controller::prepare).withMessageContaining("start");
        assertThatIllegalArgumentException().isThrownBy(() -> controller.maxIterations(0));
        controller.start(LEANING);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> controller.feedback(0, Double.NaN, 0, 0))
                .withMessage("state x[1] is NaN; it must be finite");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> controller.feedback(0))
                .withMessageContaining("4 states");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> controller.prepare(Double.NaN))
                .withMessageContaining("time");

        Tick tick = controller.feedback(LEANING);
        assertThat(tick.time()).isZero();
        assertThatIllegalArgumentException()
                .isThrownBy(() -> tick.control(cart.x[0]))
                .withMessageContaining("is a state");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> tick.planned(cart.force, 30))
                .withMessageContaining("0 to 29");
    }

    /** Half of the way is best. Without a price of its own, the control's size must be declared. */
    @ParameterizedTest
    @CsvSource({"1e-9, square", "1e9, square", "1e9, form", "1e9, none"})
    void aControlWithoutBoundsTakesItsWholeStepInAnyUnits(double unit, String price) {
        OptimalControl task = new OptimalControl(1, 1);
        Variable x = task.state("x");
        Variable u = task.control("u");
        task.dynamics(x, u);
        task.terminalCost(x.dividedBy(unit).squared());
        switch (price) {
            case "square" -> task.stageCost(u.dividedBy(unit).squared());
            case "form" ->
                task.stageCost(quadraticForm(new double[][] {{0, 0}, {0, 1 / (unit * unit)}}, new Variable[] {x, u}));
            default -> {
                u.typicalSize(unit);
                task.terminalCost(x.dividedBy(unit).minus(1).squared());
            }
        }
        Tick tick = CartPole.started(task.compile(), 0).feedback(unit);

        assertThat(tick.status()).isEqualTo(Status.OPTIMAL);
        assertThat(tick.control(u) / unit).isCloseTo(-0.5, within(1e-9));
    }
}
