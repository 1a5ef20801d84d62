package io.sqp4j.model.control;

import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.model.Parameter;
import io.sqp4j.model.Variable;
import io.sqp4j.model.control.Estimation.Sensor;
import io.sqp4j.spi.support.RealTimeIteration;
import java.time.Duration;
import java.util.List;

/**
 * Moving-horizon estimation by real-time iteration: one Gauss-Newton step on the window for each measurement, or a few after
 * a surprise. For a linear plant without constraints its estimates are the Kalman filter's.
 *
 * <pre>{@code
 * Estimator estimator = estimation.newEstimator(Solver.create());
 * while (running) {
 *     estimator.correct(sensors.read());
 *     double[] inputs = control(estimator.value(level));
 *     estimator.predict(inputs);
 * }
 * }</pre>
 *
 * <p>Like a {@link Controller}, it does bounded work on the calling thread, allocates nothing, and reports trouble as a
 * status. Use it from one thread at a time.
 */
public final class Estimator {
    private static final double[] NOTHING_MEASURED = {};

    private final ControlProblem problem;
    private final Stage stage;
    private final StagedFunctions functions;
    private final RealTimeIteration iteration;
    private final WorkCap cap;
    private final KalmanFilter filter;
    private final Parameter hasBegun;
    private final List<Parameter> inputs;
    private final List<Sensor> sensors;

    /** What is known of the window's first node from before it, and of its last node from all measurements. */
    private final Gaussian arrival;

    private final Gaussian latest;
    private boolean latestIsStale = true;
    private long stages;

    Estimator(Estimation source, Solver solver) {
        problem = source.task.compile();
        stage = problem.stage;
        functions = StagedFunctions.of(stage, solver);
        iteration = functions.newIteration(solver);
        cap = new WorkCap(iteration);
        filter = new KalmanFilter(source, problem);
        hasBegun = source.hasBegun;
        inputs = List.copyOf(source.inputs);
        sensors = List.copyOf(source.sensors);
        arrival = filter.prior();
        latest = filter.prior();
        readProblem();
        double[] plan = iteration.plan();
        for (int place = 0; place < stage.firstControl; place++) {
            plan[place] = withinBounds(place, problem.present[place]);
        }
        for (int node = 0; node < stage.horizon; node++) {
            clearDisturbances(node, plan);
            functions.hold(node, plan);
        }
        iteration.restart();
        functions.moveTo(plan);
    }

    /**
     * Caps the iterations of each of a correction's two phases, as {@link Controller#maxIterations} does.
     *
     * @throws IllegalArgumentException if the cap is below 1
     */
    public Estimator maxIterations(int iterations) {
        cap.setIterations(iterations);
        return this;
    }

    /**
     * Lets neither phase of a correction begin a further iteration after this time. There is no limit at first.
     *
     * @throws IllegalArgumentException if the limit is negative
     */
    public Estimator timeLimit(Duration limit) {
        cap.setTime(limit);
        return this;
    }

    /**
     * Moves the window on by a stage in which these inputs are applied. The estimates become predictions for its end, until
     * they are corrected.
     *
     * @throws IllegalArgumentException unless there is one finite value for each input
     */
    public void predict(double... values) {
        requireCount(values, inputs.size(), "inputs");
        for (int i = 0; i < values.length; i++) {
            if (!Double.isFinite(values[i])) {
                throw new IllegalArgumentException(
                        "input " + inputs.get(i) + " is " + values[i] + "; it must be finite");
            }
        }
        updateArrival();
        problem.shiftReferences();
        problem.setReference(hasBegun, stage.horizon, 1);
        for (int i = 0; i < values.length; i++) {
            problem.setReference(inputs.get(i), stage.horizon, values[i]);
        }
        for (int s = 0; s < sensors.size(); s++) {
            problem.setReference(sensors.get(s).weight(), stage.horizon, 0);
        }
        stages++;
        readProblem();
        iteration.shift();
        double[] plan = iteration.plan();
        clearDisturbances(stage.horizon - 1, plan);
        functions.map.load(stage.horizon - 1, plan);
        functions.map.simulate(stage.horizon - 1);
        functions.map.store(stage.horizon - 1, plan);
        for (int place = 0, index = stage.horizon * stage.stride(); place < stage.firstControl; place++, index++) {
            plan[index] = withinBounds(place, plan[index]);
        }
        functions.moveTo(plan);
    }

    /**
     * Takes in the measurements at the present time, of which NaN stands for one that is missing. A further call replaces
     * them, and takes a further step.
     *
     * @return how the step ended, as for {@link Tick#status()}
     * @throws IllegalArgumentException unless there is one value for each measurement, and none is infinite
     */
    public Status correct(double... measurements) {
        requireCount(measurements, sensors.size(), "measurements");
        for (int s = 0; s < measurements.length; s++) {
            if (Double.isInfinite(measurements[s])) {
                throw new IllegalArgumentException("measurement "
                        + sensors.get(s).name() + " is " + measurements[s] + "; it must be finite, or NaN if missing");
            }
        }
        for (int s = 0; s < measurements.length; s++) {
            Sensor sensor = sensors.get(s);
            boolean isMissing = Double.isNaN(measurements[s]);
            problem.setReference(sensor.value(), stage.horizon, isMissing ? 0 : measurements[s]);
            problem.setReference(
                    sensor.weight(), stage.horizon, isMissing ? 0 : 1 / (sensor.deviation() * sensor.deviation()));
        }
        readProblem();
        iteration.prepare();
        return iteration.feedback(NOTHING_MEASURED).status;
    }

    /**
     * Returns the estimate of a state, an algebraic state or a free parameter at the present time. It is finite, and that of a
     * state or a parameter is within its bounds, whatever the status.
     *
     * @throws IllegalArgumentException if the variable is none of those
     */
    public double value(Variable variable) {
        return value(variable, 0);
    }

    /**
     * Returns the smoothed estimate of a variable some stages ago. A disturbance has that of the stage that began then.
     *
     * @throws IllegalArgumentException if the window does not hold it
     */
    public double value(Variable variable, int stagesAgo) {
        int place = stage.placeOf(variable);
        int least = stage.horizon - stage.lastNodeOf(place);
        long most = Math.min(stage.horizon, stages);
        if (stagesAgo < least || stagesAgo > most) {
            throw new IllegalArgumentException("the window holds " + variable + " from " + least + " to " + most
                    + " stages ago, and not " + stagesAgo);
        }
        double[][] algebraicStates = functions.map.algebra.values;
        double value = stage.valueIn(iteration.plan(), algebraicStates, place, stage.horizon - stagesAgo);
        return place < stage.firstAlgebraic ? withinBounds(place, value) : value;
    }

    /**
     * Returns the standard deviation of the present estimate of a state or a free parameter, for the plant linearised along
     * the window and without its constraints. It is NaN if a derivative is undefined there. The first call after each
     * prediction or correction costs about as much as a correction.
     *
     * @throws IllegalArgumentException if the variable is neither
     */
    public double standardDeviation(Variable variable) {
        int place = stage.placeOf(variable);
        for (int i = 0; i < filter.places.length; i++) {
            if (filter.places[i] == place) {
                updateLatest();
                return latest.deviation(i);
            }
        }
        throw new IllegalArgumentException(variable + " is not a state or a free parameter, so it has no deviation");
    }

    /** Returns the time of the estimates, which is 0 at first. */
    public double time() {
        return stages * stage.length;
    }

    /** Where the linearisation fails, the old spread moves to the window's own estimate of the next node. */
    private void updateArrival() {
        double[] plan = iteration.plan();
        latest.copyFrom(arrival);
        filter.advance(latest, 0, plan);
        if (latest.isFinite()) {
            arrival.copyFrom(latest);
        } else {
            for (int i = 0; i < arrival.mean.length; i++) {
                arrival.mean[i] = plan[stage.stride() + filter.places[i]];
            }
        }
    }

    private void updateLatest() {
        if (latestIsStale) {
            latest.copyFrom(arrival);
            for (int node = 0; node < stage.horizon; node++) {
                filter.advance(latest, node, iteration.plan());
            }
            filter.observe(latest, stage.horizon, iteration.plan());
            latest.findSpread();
            latestIsStale = false;
        }
    }

    private void readProblem() {
        filter.writeArrivalCost(arrival);
        problem.setTime((stages - stage.horizon) * stage.length);
        functions.read(problem, iteration);
        latestIsStale = true;
    }

    private void clearDisturbances(int node, double[] plan) {
        for (int place = stage.firstControl; place < stage.firstAlgebraic; place++) {
            plan[node * stage.stride() + place] = withinBounds(place, 0);
        }
    }

    private double withinBounds(int place, double value) {
        return Math.max(problem.lower[place], Math.min(problem.upper[place], value));
    }

    private static void requireCount(double[] values, int count, String what) {
        if (values.length != count) {
            throw new IllegalArgumentException(
                    "the estimator has " + count + " " + what + ", but was given " + values.length);
        }
    }
}
