import static io.sqp4j.model.Functions.constant;
import static io.sqp4j.model.Functions.exp;
import static io.sqp4j.model.Functions.sum;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Formula;
import io.sqp4j.model.Variable;
import io.sqp4j.model.control.ControlProblem;
import io.sqp4j.model.control.Controller;
import io.sqp4j.model.control.Integrator;
import io.sqp4j.model.control.OptimalControl;
import java.util.Locale;
import java.util.function.UnaryOperator;

/**
 * Holds a stirred tank at its unstable steady state, and kicks its temperature so hard that it ignites. Each kick is run
 * under the real-time controller, and with every tick solved to convergence. The coolant must stay within its bounds.
 */
public final class KickedReactor {
    private static final double STEP = 0.05;
    private static final int TICKS = 80;
    private static final int SIMULATION_STEPS = 500;
    private static final double COLDEST = 270;
    private static final double WARMEST = 330;

    /** The concentration, the temperature and the coolant's temperature. The control is the last one's rate. */
    private static final double[] STEADY = {0.5, 350, 300};

    private static final Formula COST = Formula.of(4, a -> new Expression[] {
        sum(
                a[0].minus(0.5).squared().times(100),
                a[1].minus(350).squared().times(0.1),
                a[3].squared().times(1e-4))
    });

    private static final Formula RATES = Formula.of(4, a -> {
        Expression reaction = exp(constant(-8750).dividedBy(a[1])).times(7.2e10).times(a[0]);
        Expression heating = reaction.times(209.205).plus(a[2].minus(a[1]).times(2.09205));
        return new Expression[] {
            constant(1).minus(a[0]).minus(reaction), constant(350).minus(a[1]).plus(heating), a[3]
        };
    });

    private static final Solver SOLVER = Solver.create(Options.defaults().with(Option.MAX_ITERATIONS, 1500));

    /** The closed loop's cost, and how far the coolant went beyond its bounds. */
    private record Run(double cost, double excess) {}

    /** Solves every tick from the last plan. After a failure the run no longer counts, so it stops solving. */
    private static final class Converged implements UnaryOperator<double[]> {
        private final ControlProblem problem;
        private final PreparedProblem prepared;
        private Result plan;
        private long mostIterations;

        Converged(ControlProblem problem, PreparedProblem prepared) {
            this.problem = problem;
            this.prepared = prepared;
            problem.setState(STEADY);
            plan = prepared.solve();
        }

        @Override
        public double[] apply(double[] state) {
            if (plan.status().isSolved()) {
                problem.setState(state);
                plan = prepared.resolveFrom(problem.shift(plan.warmStart()));
                mostIterations = Math.max(mostIterations, plan.iterations());
            }
            return problem.firstControl(plan);
        }
    }

    private KickedReactor() {}

    public static void main(String[] args) {
        compare("collocation", Integrator.collocation(3));
        compare("Runge-Kutta", Integrator.rungeKutta());
    }

    private static void compare(String name, Integrator integrator) {
        OptimalControl task = new OptimalControl(30, STEP);
        Variable[] x = task.states("x", 3);
        Variable rate = task.control("rate").bounds(-200, 200);
        x[2].bounds(COLDEST, WARMEST);
        task.integrator(integrator);
        task.dynamics(x, RATES.apply(x[0], x[1], x[2], rate));
        task.stageCost(COST.apply(x[0], x[1], x[2], rate)[0]);
        ControlProblem problem = task.compile();
        Controller controller = problem.newController(SOLVER);
        for (int kick : new int[] {8, 9, 10, 12, 15, 20, -30}) {
            controller.start(STEADY);
            Run realTime = run(kick, state -> controller.feedback(state).controls(new double[1]));
            System.out.printf(
                    Locale.ROOT,
                    "%s, %3d K: coolant beyond its bounds by %.0e K, cost %4.0f",
                    name,
                    kick,
                    realTime.excess(),
                    realTime.cost());
            try (PreparedProblem prepared = SOLVER.prepare(problem.problem())) {
                Converged converged = new Converged(problem, prepared);
                double ratio = realTime.cost() / run(kick, converged).cost();
                String verdict = converged.plan.status().isSolved()
                        ? String.format(Locale.ROOT, "%.3f of that of converged ticks", ratio)
                        : "a converged tick ended " + converged.plan.status();
                System.out.printf(Locale.ROOT, ", %s (up to %d iterations)%n", verdict, converged.mostIterations);
            }
        }
    }

    private static Run run(double kick, UnaryOperator<double[]> controller) {
        double[] state = STEADY.clone();
        double cost = 0;
        double excess = 0;
        for (int tick = 0; tick < TICKS; tick++) {
            state[1] += tick == 2 ? kick : 0;
            double rate = controller.apply(state)[0];
            cost += COST.evaluate(state[0], state[1], state[2], rate)[0];
            for (int step = 0; step < SIMULATION_STEPS; step++) {
                double[] middle = ahead(state, state, rate, STEP / SIMULATION_STEPS / 2);
                state = ahead(state, middle, rate, STEP / SIMULATION_STEPS);
            }
            excess = Math.max(excess, Math.max(COLDEST - state[2], state[2] - WARMEST));
        }
        return new Run(cost, excess);
    }

    /** Returns a state some time later, at the rates that hold at another. */
    private static double[] ahead(double[] state, double[] at, double rate, double time) {
        double[] next = RATES.evaluate(at[0], at[1], at[2], rate);
        for (int i = 0; i < next.length; i++) {
            next[i] = state[i] + time * next[i];
        }
        return next;
    }
}
