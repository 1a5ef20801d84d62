package io.sqp4j.core.realtime;

import static io.sqp4j.model.Functions.dot;
import static io.sqp4j.model.Functions.quadraticForm;
import static io.sqp4j.model.Functions.sum;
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
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** A linear-quadratic problem is its own subproblem, so every tick must agree with the general solver. */
class SubproblemPropertyTest {
    private static final List<Integrator> INTEGRATORS =
            List.of(Integrator.euler(), Integrator.rungeKutta(2), Integrator.collocation(1), Integrator.collocation(3));

    /** Seeds whose last tick has a plan, but only from a free state that is far away. */
    private static final List<Integer> TOO_DEAR = List.of(70, 316);

    private final Solver solver = Solver.create();
    private Random random = new Random(0);

    /** Seeds 237, 452 and 602 release a stiff inequality after a later one has changed the factors a little. */
    static IntStream seeds() {
        int first = Integer.getInteger("properties.seed", 0);
        return IntStream.concat(
                IntStream.range(first, first + Integer.getInteger("properties.count", 40)),
                IntStream.of(70, 316, 237, 452, 602));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void everyTickSolvesALinearQuadraticProblem(int seed) {
        random = new Random(new Random(seed).nextLong());
        OptimalControl task = new OptimalControl(1 + random.nextInt(25), 0.2);
        Variable[] x = task.states("x", 1 + random.nextInt(7));
        Variable[] u = task.controls("u", 1 + random.nextInt(3));
        describe(task, x, u);
        if (seed % 3 == 1) {
            task.rateLimit(u[0], -2, 1);
            task.freeInitialState(x[x.length - 1].lowerBound(-3));
            task.stageCost(
                    task.freeParameter("level").bounds(-0.1, 0.1).minus(x[0]).squared());
        }
        ControlProblem problem = task.compile();
        Controller controller = problem.newController(solver).maxIterations(500);
        controller.start(new double[x.length]);
        for (int number = 0; number < 4; number++) {
            double[] state = gaussians(x.length, number % 2 == 0 ? 0.2 : 0.8);
            controller.prepare();
            problem.setState(state);
            Result exact = solver.solve(problem.problem());
            Tick tick = controller.feedback(state);

            assertThat(Arrays.stream(u).mapToDouble(tick::control)).allMatch(value -> value >= -1 && value <= 0.5);
            if (!exact.status().isSolved()) {
                assertThat(tick.status()).isEqualTo(Status.INFEASIBLE);
                assertThat(tick.violation()).isPositive();
            } else if (TOO_DEAR.contains(seed) && number == 3) {
                assertThat(tick.status()).isEqualTo(Status.STALLED);
                assertThat(exact.objective()).isGreaterThan(1000 * tick.cost());
            } else {
                assertThat(tick.status()).isEqualTo(Status.OPTIMAL);
                assertThat(tick.cost()).isCloseTo(exact.objective(), within(1e-3 * (1 + Math.abs(exact.objective()))));
                assertThat(tick.controls(new double[u.length]))
                        .containsExactly(problem.firstControl(exact), within(2e-3));
                assertThat(tick.violation()).isLessThan(1.01e-7);
                assertThat(tick.defect()).isLessThan(1e-4);
            }
        }
    }

    private void describe(OptimalControl task, Variable[] x, Variable[] u) {
        Expression[] both = Stream.concat(Stream.of(x), Stream.of(u)).toArray(Expression[]::new);
        task.integrator(INTEGRATORS.get(random.nextInt(INTEGRATORS.size())));
        for (Variable state : x) {
            task.dynamics(
                    state, form(both).minus(state.times(0.5)).plus(task.time().times(0.02)));
        }
        Stream.of(u).forEach(control -> control.bounds(-1, 0.5));
        task.stageCost(
                sum(both.length, j -> both[j].minus(random.nextGaussian()).squared()));
        task.stageCost(form(both).squared().times(task.parameter("weight", 3)));
        task.terminalCost(form(x).squared().times(5));
        if (random.nextBoolean()) {
            task.stageCost(quadraticForm(new double[][] {{2, 1}, {1, 1}}, new Expression[] {x[0], u[0]})
                    .plus(u[0]));
        }
        if (random.nextBoolean()) {
            x[0].upperBound(0.6);
            task.subjectTo("hard", form(both).atMost(1.5));
        }
        task.subjectTo("band", form(x).between(-0.2, 0.1)).soft(random.nextInt(3) * 4, random.nextInt(2) * 9 + 1);
        task.subjectTo("mixed", form(both).atLeast(-0.1)).soft(random.nextBoolean() ? 1 : 50);
        task.terminalConstraint("end", form(x).equalTo(0.1)).soft(20);
    }

    private Expression form(Expression[] terms) {
        double[] coefficients = gaussians(terms.length, 0.5);
        Arrays.setAll(coefficients, j -> random.nextInt(4) == 0 ? 0 : coefficients[j]);
        return dot(coefficients, terms);
    }

    private double[] gaussians(int count, double deviation) {
        return IntStream.range(0, count)
                .mapToDouble(j -> deviation * random.nextGaussian())
                .toArray();
    }
}
