package io.sqp4j.model.control;

import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.spi.support.RealTimeIteration;
import java.time.Duration;
import java.util.Arrays;

/**
 * Model-predictive control by real-time iteration: one Gauss-Newton step in each tick, most of it taken before the
 * measurement arrives.
 *
 * <pre>{@code
 * Controller controller = problem.newController(Solver.create());
 * controller.start(state);
 * while (running) {
 *     Tick tick = controller.feedback(sensors.read());
 *     motor.set(tick.control(torque));
 *     controller.prepare();
 * }
 * }</pre>
 *
 * <p>Both phases run on the calling thread and allocate nothing. Every tick gives controls within their bounds, and
 * trouble is a status, not an exception. Use a controller and its problem from one thread at a time.
 */
public final class Controller {
    /** Enough for the interior method to finish on a hard subproblem, after the active-set method has given up. */
    private static final int DEFAULT_ITERATIONS = 100;

    private static final double SECONDS_PER_NANO = 1e-9;

    private enum Phase {
        UNSTARTED,
        PREPARED,
        FED_BACK
    }

    private final ControlProblem problem;
    private final Stage stage;
    private final Solver solver;
    private final StagedFunctions functions;
    private final RealTimeIteration iteration;
    private final Tick tick;

    /** The problem's data as the functions have them. */
    private final double[] data;

    private Phase phase = Phase.UNSTARTED;
    private int boundChanges;
    private int maxIterations = DEFAULT_ITERATIONS;
    private double timeLimit = Double.POSITIVE_INFINITY;

    /** The time of the latest preparation, and the time that the plan has been shifted to, in whole stages. */
    private double tickTime;

    private double planTime;

    Controller(ControlProblem problem, Solver solver) {
        if (!(solver instanceof RealTimeIteration.Source source)) {
            throw new IllegalArgumentException("a controller needs a solver from Solver.create, but got " + solver);
        }
        this.problem = problem;
        this.solver = solver;
        stage = problem.stage;
        functions = StagedFunctions.of(stage);
        iteration = source.realTimeIteration(functions.problem(), functions.otherCost(), functions.layout());
        iteration.limit(maxIterations, timeLimit);
        tick = new Tick(stage, iteration.plan().length);
        data = new double[problem.data.length];
        Arrays.fill(data, Double.NaN);
    }

    /**
     * Caps the iterations of each phase, which are 100 at first. One costs at most a Riccati factorisation and two
     * solves with it. A subproblem that is cut short is taken up again in the next phase.
     *
     * @throws IllegalArgumentException if the cap is below 1
     */
    public Controller maxIterations(int iterations) {
        if (iterations < 1) {
            throw new IllegalArgumentException("the cap on iterations is " + iterations + "; it must be at least 1");
        }
        maxIterations = iterations;
        iteration.limit(maxIterations, timeLimit);
        return this;
    }

    /**
     * Lets no phase begin a further iteration after this time. There is no limit at first.
     *
     * @throws IllegalArgumentException if the limit is negative
     */
    public Controller timeLimit(Duration limit) {
        if (limit.isNegative()) {
            throw new IllegalArgumentException("the time limit is " + limit + "; it must not be negative");
        }
        timeLimit = (double) limit.toSeconds() + limit.toNanosPart() * SECONDS_PER_NANO;
        iteration.limit(maxIterations, timeLimit);
        return this;
    }

    /**
     * Solves the problem from a state, at the problem's time, and starts from the result. This is a whole solve, so do
     * it before the loop. The controller starts whatever the result's status.
     */
    public Result start(double... state) {
        problem.setState(state);
        Result result = solver.solve(problem.problem());
        start(result);
        return result;
    }

    /**
     * Takes a result of the problem for the plan, in place of any earlier one, and prepares a tick at the problem's time.
     *
     * @throws IllegalArgumentException if the result has another shape, or no point
     */
    public void start(Result result) {
        double[] point = problem.pointOf(result);
        if (!Arrays.stream(point).allMatch(Double::isFinite)) {
            throw new IllegalArgumentException("the result has no point to start from: " + result.message());
        }
        iteration.load(point);
        planTime = problem.data[Horizon.TIME];
        phase = Phase.FED_BACK;
        prepare(planTime);
    }

    /**
     * Prepares the tick that comes one stage after the last: shifts the plan, reads the problem's data, linearises, and
     * solves the subproblem for the predicted state. A tick that is prepared already, as the first is, is prepared again
     * with the latest data. If the problem's time has been set since the last preparation, the tick is at that time.
     *
     * @throws IllegalStateException if the controller has not been started
     */
    public void prepare() {
        double time = problem.data[Horizon.TIME];
        prepare(phase == Phase.FED_BACK && time == tickTime ? time + stage.length : time);
    }

    /**
     * Prepares a tick at a given time. The plan is shifted by the nearest whole number of stages, so ticks may be missed,
     * or come more often than stages. The last tick's own time gives a further iteration on the same problem.
     *
     * @throws IllegalArgumentException if the time is not finite
     * @throws IllegalStateException if the controller has not been started
     */
    public void prepare(double time) {
        requireStart();
        problem.setTime(time);
        double stages = Math.rint((time - planTime) / stage.length);
        planTime += stages * stage.length;
        tickTime = time;
        readProblem();
        phase = Phase.FED_BACK;
        iteration.prepare((int) Math.max(0, Math.min(stages, stage.horizon)));
        phase = Phase.PREPARED;
    }

    /**
     * Corrects the plan for the measured state. If no tick is prepared, it calls {@link #prepare()} first.
     *
     * @return the controller's one tick, which the next feedback overwrites
     * @throws IllegalArgumentException if the state has the wrong length or is not finite; the tick stays prepared
     * @throws IllegalStateException if the controller has not been started
     */
    public Tick feedback(double... state) {
        requireStart();
        stage.checkState(state);
        if (phase != Phase.PREPARED) {
            prepare();
        }
        phase = Phase.FED_BACK;
        tick.record(tickTime, iteration.feedback(state), iteration.plan());
        return tick;
    }

    private void requireStart() {
        if (phase == Phase.UNSTARTED) {
            throw new IllegalStateException("the controller has no plan yet; call start(state) first");
        }
    }

    private void readProblem() {
        for (int p = 0; p < data.length; p++) {
            if (data[p] != problem.data[p]) {
                data[p] = problem.data[p];
                functions.setParameter(p, data[p]);
            }
        }
        if (boundChanges != problem.boundChanges) {
            boundChanges = problem.boundChanges;
            readBounds();
        }
    }

    private void readBounds() {
        for (int place = 0; place < problem.lower.length; place++) {
            stage.setBounds(functions.problem(), place, problem.lower[place], problem.upper[place]);
        }
        iteration.boundsChanged();
    }
}
