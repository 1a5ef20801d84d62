import static io.sqp4j.model.Functions.cos;
import static io.sqp4j.model.Functions.sin;
import static io.sqp4j.model.Functions.tan;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Variable;
import io.sqp4j.model.control.ControlProblem;
import io.sqp4j.model.control.OptimalControl;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.Arrays;
import java.util.Locale;

/**
 * Drives a car from rest to rest in the least time, with a limit on how fast it can steer. It solves for three goals on two
 * meshes, each as often as the argument says, and prints the median processor time. An earlier round warms the JIT.
 */
public final class MinimumTimeCar {
    private static final double WHEELBASE = 2.7;

    /** East, north, heading and speed, in metres, radians and seconds. */
    private static final double[][] GOALS = {{40, 20, 0, 0}, {30, 30, Math.PI / 2, 0}, {60, 8, 0, 0}};

    private MinimumTimeCar() {}

    public static void main(String[] args) {
        int repeats = args.length == 0 ? 1 : Math.max(1, Integer.parseInt(args[0]));
        solveAll(repeats);
        System.out.print(solveAll(repeats));
    }

    private static String solveAll(int repeats) {
        ThreadMXBean clock = ManagementFactory.getThreadMXBean();
        Solver solver = Solver.create(Options.defaults().with(Option.THREADS, 1));
        StringBuilder report = new StringBuilder();
        for (int stages : new int[] {400, 100}) {
            for (double[] goal : GOALS) {
                try (PreparedProblem prepared =
                        solver.prepare(drive(goal, stages).problem())) {
                    Result result = prepared.solve();
                    double[] millis = new double[repeats];
                    for (int repeat = 0; repeat < repeats; repeat++) {
                        long began = clock.getCurrentThreadCpuTime();
                        result = prepared.solve();
                        millis[repeat] = (clock.getCurrentThreadCpuTime() - began) / 1e6;
                    }
                    Arrays.sort(millis);
                    report.append(String.format(
                            Locale.ROOT,
                            "%d stages to (%.0f, %.0f): %s, %.6f s, after %d iterations and %.1f ms%n",
                            stages,
                            goal[0],
                            goal[1],
                            result.status(),
                            result.objective(),
                            result.iterations(),
                            millis[repeats / 2]));
                }
            }
        }
        return report.toString();
    }

    private static ControlProblem drive(double[] goal, int stages) {
        OptimalControl task = new OptimalControl(stages, 10.0 / stages);
        Variable[] x = task.states("x", 4);
        Variable speed = x[3].bounds(0, 15);
        Variable acceleration = task.control("acceleration").bounds(-4, 3);
        Variable steering = task.control("steering").bounds(-0.5, 0.5);
        task.rateLimit(steering, -0.4, 0.4);
        Expression turning = speed.times(tan(steering)).dividedBy(WHEELBASE);
        task.dynamics(x, speed.times(cos(x[2])), speed.times(sin(x[2])), turning, acceleration);
        task.terminalCost(task.freeFinalTime().bounds(1, 60));
        for (int i = 0; i < goal.length; i++) {
            task.terminalConstraint("goal", x[i].equalTo(goal[i]));
        }
        ControlProblem problem = task.compile();
        problem.setState(0, 0, 0, 0);
        for (int node = 1; node <= stages; node++) {
            problem.setGuess(x[0], node, goal[0] * node / stages);
            problem.setGuess(x[1], node, goal[1] * node / stages);
            problem.setGuess(speed, node, 5);
        }
        return problem;
    }
}
