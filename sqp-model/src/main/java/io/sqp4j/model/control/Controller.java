package io.sqp4j.model.control;

import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.spi.support.RealTimeIteration;
import io.sqp4j.spi.support.RealTimeIteration.Report;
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
 * <p>Both phases run on the calling thread and allocate nothing. Every tick gives controls within their bounds and rate
 * limits, and if it finds controls that keep a hard constraint at the next node, it gives those. Trouble is a status, not
 * an exception. Use a controller and its problem from one thread at a time.
 */
public final class Controller {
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
    private final SafetyFilter filter;
    private final WorkCap cap;
    private final Tick tick;

    /** The carried places of node 0 that are not free: the measured states, and the controls from which rates count. */
    private final double[] measured;

    /** The controls of the latest tick. */
    private final double[] applied;

    private Phase phase = Phase.UNSTARTED;

    /** The time of the latest feedback, and the time from the feedback at an earlier time to it. */
    private double feedbackTime;

    private double elapsed;

    /** The time of the latest preparation, and the time that the plan has been shifted to, in whole stages. */
    private double tickTime;

    private double planTime;

    Controller(ControlProblem problem, Solver solver) {
        this.problem = problem;
        this.solver = solver;
        stage = problem.stage;
        functions = StagedFunctions.of(stage, solver);
        iteration = functions.newIteration(solver);
        filter = new SafetyFilter(stage, functions);
        cap = new WorkCap(iteration);
        tick = new Tick(stage, iteration.plan().length);
        measured = new double[stage.firstFree];
        applied = new double[stage.controlCount()];
    }

    /**
     * Caps the iterations of each phase, which are 100 at first. One costs at most a Riccati factorisation and two
     * solves with it. A subproblem that is cut short is taken up again in the next phase.
     *
     * @throws IllegalArgumentException if the cap is below 1
     */
    public Controller maxIterations(int iterations) {
        cap.setIterations(iterations);
        return this;
    }

    /**
     * Lets no phase begin a further iteration after this time. There is no limit at first.
     *
     * @throws IllegalArgumentException if the limit is negative
     */
    public Controller timeLimit(Duration limit) {
        cap.setTime(limit);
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
        functions.load(problem, point, iteration);
        feedbackTime = Double.NEGATIVE_INFINITY;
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
        prepare(phase == Phase.FED_BACK && time == tickTime ? time + stageLength() : time);
    }

    /**
     * Prepares a tick at a given time. The plan is shifted by the nearest whole number of stages, so ticks may be missed,
     * or come more often than stages. The last tick's own time gives a further iteration on the same problem. With a
     * free final time, the plan's stages shrink instead.
     *
     * @throws IllegalArgumentException if the time is not finite
     * @throws IllegalStateException if the controller has not been started
     */
    public void prepare(double time) {
        requireStart();
        problem.setTime(time);
        double stages = 0;
        if (stage.finalTime < 0) {
            stages = Math.rint((time - planTime) / stage.length);
            planTime += stages * stage.length;
        } else if (time > planTime) {
            shrink(time - planTime);
            planTime = time;
        }
        tickTime = time;
        functions.read(problem, iteration);
        functions.setElapsed(elapsedAtTick());
        phase = Phase.FED_BACK;
        for (int count = 0; count < stages && count < stage.horizon; count++) {
            iteration.shift();
        }
        iteration.prepare();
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
        readPresent(state);
        Report report = iteration.feedback(measured);
        if (filter.apply(iteration.plan(), measured, elapsed) || report.status != Status.OPTIMAL) {
            functions.map.store(0, iteration.plan());
            iteration.reassess(measured);
        }
        addFirstStage(report);
        tick.record(tickTime, report, filter.violation, iteration.plan(), functions.map.algebra.values);
        problem.setLastControl(tick.controls(applied));
        return tick;
    }

    private void requireStart() {
        if (phase == Phase.UNSTARTED) {
            throw new IllegalStateException("the controller has no plan yet; call start(state) first");
        }
    }

    /** A further tick at the same time replaces the last, so its rates count from the same controls. */
    private void readPresent(double[] state) {
        boolean isRepeated = tickTime == feedbackTime;
        elapsed = elapsedAtTick();
        feedbackTime = tickTime;
        if (!isRepeated
                || !Arrays.equals(
                        applied, 0, applied.length, problem.present, stage.firstControl, stage.firstAlgebraic)) {
            System.arraycopy(problem.present, 0, measured, 0, measured.length);
        }
        for (int i = 0; i < state.length; i++) {
            if (stage.statePlaces[i] < measured.length) {
                measured[stage.statePlaces[i]] = state[i];
            }
        }
    }

    private double elapsedAtTick() {
        if (tickTime == feedbackTime) {
            return elapsed;
        }
        return tickTime > feedbackTime ? tickTime - feedbackTime : Double.POSITIVE_INFINITY;
    }

    /** The plan's node 1 lies off the simulated one by its defect, so the report takes the worse of the two. */
    private void addFirstStage(Report report) {
        report.violation = Math.max(report.violation, filter.violation);
        report.softViolation = Math.max(report.softViolation, filter.softViolation);
        if (!filter.isSimulated || Double.isNaN(filter.violation)) {
            report.setUndefined();
        } else if (!filter.holds && (report.status == Status.OPTIMAL || report.status == Status.STALLED)) {
            // The filter moves only controls, so its failure proves nothing where more is free.
            report.status = stage.firstFree == stage.firstControl ? Status.INFEASIBLE : Status.STALLED;
        }
    }

    private double stageLength() {
        return stage.finalTime < 0 ? stage.length : iteration.plan()[stage.finalTime] / stage.horizon;
    }

    /** Spreads the nodes over what is left of the plan after some time. An end that has passed moves on instead. */
    private void shrink(double time) {
        double[] plan = iteration.plan();
        double passed = time / plan[stage.finalTime];
        if (!(passed > 0 && passed < 1)) {
            return;
        }
        double left = Math.max(plan[stage.finalTime] - time, problem.lower[stage.finalTime]);
        int stride = stage.stride();
        for (int node = 0; node <= stage.horizon; node++) {
            double position = node + passed * (stage.horizon - node);
            for (int j = node * stride; j < Math.min(plan.length, (node + 1) * stride); j++) {
                int before = j + ((int) position - node) * stride;
                double after = plan[before + stride < plan.length ? before + stride : before];
                plan[j] = plan[before] + position % 1 * (after - plan[before]);
            }
            plan[node * stride + stage.finalTime] = left;
        }
    }
}
