import static io.sqp4j.model.Functions.cos;
import static io.sqp4j.model.Functions.sin;
import static io.sqp4j.model.Functions.sum;

import io.sqp4j.Solver;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Formula;
import io.sqp4j.model.Variable;
import io.sqp4j.model.control.Controller;
import io.sqp4j.model.control.OptimalControl;
import io.sqp4j.model.control.Tick;
import java.util.Arrays;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Stream;

/** Flies a quadrotor in gusts round a circle on which three pillars stand, with a new plan every 40 ms. */
public final class ModelPredictiveControl {
    private static final double STEP = 0.04;
    private static final double[][] PILLARS = {{0, 3.15}, {-2.5, -1.4}, {1.6, -2.7}};
    private static final double PILLAR_RADIUS = 0.4;

    /** From position, velocity, Euler angles, body rates and four thrusts, to the rates of the twelve states. */
    private static final Formula RATES = Formula.of(16, a -> {
        Expression lift = sum(a[12], a[13], a[14], a[15]);
        Expression forward = cos(a[6]).times(sin(a[7]));
        Expression turn = a[10].times(sin(a[6])).plus(a[11].times(cos(a[6]))).dividedBy(cos(a[7]));
        return new Expression[] {
            a[3],
            a[4],
            a[5],
            lift.times(forward.times(cos(a[8])).plus(sin(a[6]).times(sin(a[8])))),
            lift.times(forward.times(sin(a[8])).minus(sin(a[6]).times(cos(a[8])))),
            lift.times(cos(a[6]).times(cos(a[7]))).minus(9.81),
            a[9].plus(turn.times(sin(a[7]))),
            a[10].times(cos(a[6])).minus(a[11].times(sin(a[6]))),
            turn,
            a[13].minus(a[15]).times(20).minus(a[10].times(a[11])),
            a[14].minus(a[12]).times(20).plus(a[9].times(a[11])),
            a[12].minus(a[13]).plus(a[14]).minus(a[15])
        };
    });

    private ModelPredictiveControl() {}

    private static OptimalControl quadrotor() {
        var task = new OptimalControl(50, STEP);
        Variable[] x = task.states("x", 12);
        Variable[] thrust = task.controls("thrust", 4);
        task.dynamics(x, RATES.apply(Stream.of(x, thrust).flatMap(Stream::of).toArray(Expression[]::new)));
        Expression lap = task.time().times(0.7);
        Expression[] miss = {x[0].minus(cos(lap).times(3)), x[1].minus(sin(lap).times(3)), x[2].minus(2)};
        Expression cost = sum(3, i -> miss[i].squared().times(10))
                .plus(sum(9, i -> x[3 + i].squared().times(0.2)));
        task.stageCost(cost);
        task.terminalCost(cost);
        for (Variable rotor : thrust) {
            task.stageCost(rotor.bounds(0, 4).start(2.45).minus(2.45).squared().times(0.5));
        }
        for (double[] pillar : PILLARS) {
            Expression squaredDistance =
                    x[0].minus(pillar[0]).squared().plus(x[1].minus(pillar[1]).squared());
            task.subjectTo("pillar", squaredDistance.atLeast(Math.pow(PILLAR_RADIUS + 0.1, 2)))
                    .soft(1000);
        }
        return task;
    }

    public static void main(String[] args) {
        double[] state = {3, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0};
        double[] thrusts = new double[4];
        Random gusts = new Random(1);
        double clearance = Double.POSITIVE_INFINITY;

        Controller controller = quadrotor().compile().newController(Solver.create());
        controller.start(state);
        for (int number = 0; number < 250; number++) {
            Tick tick = controller.feedback(state);
            fly(state, tick.controls(thrusts), gusts);
            controller.prepare(); // while waiting for the next measurement

            for (double[] pillar : PILLARS) {
                clearance = Math.min(clearance, Math.hypot(state[0] - pillar[0], state[1] - pillar[1]) - PILLAR_RADIUS);
            }
            if (number % 25 == 0) {
                System.out.printf(
                        Locale.ROOT,
                        "%4.1f s  at %5.2f %5.2f %5.2f  %s  cost %6.2f  defect %.0e%n",
                        tick.time(),
                        state[0],
                        state[1],
                        state[2],
                        tick.status(),
                        tick.cost(),
                        tick.defect());
            }
        }
        System.out.printf(
                Locale.ROOT,
                "least clearance %.3f m, final radius %.2f m%n",
                clearance,
                Math.hypot(state[0], state[1]));
    }

    /** Stands in for the real drone: small Euler steps, and a gust that the controller does not know of. */
    private static void fly(double[] state, double[] thrusts, Random gusts) {
        double[] arguments = Arrays.copyOf(state, 16);
        System.arraycopy(thrusts, 0, arguments, 12, 4);
        for (int part = 0; part < 20; part++) {
            double[] rates = RATES.evaluate(arguments);
            for (int i = 0; i < state.length; i++) {
                arguments[i] += STEP / 20 * rates[i];
            }
        }
        Arrays.setAll(state, i -> arguments[i] + (i / 3 == 1 ? 0.03 * gusts.nextGaussian() : 0));
    }
}
