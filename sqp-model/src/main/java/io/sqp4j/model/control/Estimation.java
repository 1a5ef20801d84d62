package io.sqp4j.model.control;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.Solver;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Functions;
import io.sqp4j.model.Parameter;
import io.sqp4j.model.Relation;
import io.sqp4j.model.Variable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * A problem of moving-horizon estimation (MHE): the states and parameters of a plant that best explain its latest
 * measurements, within bounds and constraints.
 *
 * <pre>{@code
 * var tank = new Estimation(10, 0.5);
 * var level = tank.state("level", 1, 0.5).lowerBound(0);
 * var leak = tank.freeParameter("leak", 0.1, 0.1);
 * tank.dynamics(level, tank.input("feed", 0).minus(leak.times(level)).plus(tank.disturbance("rain", 0.01)));
 * tank.measurement("gauge", level, 0.02);
 * Estimator estimator = tank.newEstimator(Solver.create());
 * }</pre>
 *
 * <p>The cost is the sum of the squares of all measurement errors and disturbances in the window, each over its standard
 * deviation, and an arrival cost for what came before. Every standard deviation must be finite and positive, or the method
 * throws {@link InvalidProblemException}. Use it from one thread at a time.
 */
public final class Estimation {
    /**
     * A state or a free parameter, with what is known of it at time 0.
     *
     * @param centre its mean in the arrival cost
     * @param weights its row of that cost's lower triangular factor, in the order in which these were added
     */
    record Prior(Variable handle, double mean, double deviation, Parameter centre, List<Parameter> weights) {}

    record Disturbance(Variable handle, double deviation) {}

    /** The weight is 0 at a node that lacks the measurement. */
    record Sensor(String name, double deviation, Parameter value, Parameter weight) {}

    final OptimalControl task;
    final Parameter hasBegun;
    final List<Prior> priors = new ArrayList<>();
    final List<Disturbance> disturbances = new ArrayList<>();
    final List<Sensor> sensors = new ArrayList<>();
    final List<Parameter> inputs = new ArrayList<>();

    /**
     * Starts a problem whose window has a number of stages, each as long as the time between measurements.
     *
     * @throws InvalidProblemException unless both are finite and positive
     */
    public Estimation(int horizon, double stageLength) {
        task = new OptimalControl(horizon, stageLength);
        hasBegun = task.reference("stage has begun", 0);
        task.hasBegun = hasBegun;
    }

    /** Adds a state, with its mean and standard deviation at time 0. It may be given bounds. */
    public Variable state(String name, double mean, double deviation) {
        checkPrior(name, mean, deviation);
        Variable state = task.state(name);
        task.freeInitialState(state);
        return addPrior(state, mean, deviation);
    }

    /** Adds an unknown constant, likewise. One that drifts is a state whose rate is a disturbance. */
    public Variable freeParameter(String name, double mean, double deviation) {
        checkPrior(name, mean, deviation);
        return addPrior(task.freeParameter(name), mean, deviation);
    }

    /** Adds {@linkplain OptimalControl#algebraicState an algebraic state}. */
    public Variable algebraicState(String name) {
        return task.algebraicState(name);
    }

    /** Adds {@linkplain OptimalControl#algebraicEquation an equation} for the algebraic states. */
    public void algebraicEquation(String name, Relation equality) {
        task.algebraicEquation(name, equality);
    }

    /** Adds process noise for the dynamics: an unknown of mean 0 that is constant within each stage. It may be given bounds. */
    public Variable disturbance(String name, double deviation) {
        checkDeviation(name, deviation);
        Variable disturbance = task.control(name);
        task.stageCost(disturbance.dividedBy(deviation).squared());
        disturbances.add(new Disturbance(disturbance, deviation));
        return disturbance;
    }

    /**
     * Adds a known input, with its value up to time 0. {@link Estimator#predict} takes the inputs in the order of these calls.
     * A measurement sees the input of the stage that ends with it.
     */
    public Expression input(String name, double value) {
        Parameter input = task.reference(name, value);
        inputs.add(input);
        return input;
    }

    /** Returns the time, which is 0 where the estimator starts. */
    public Expression time() {
        // The stages from before the start stand still, and their dynamics need not be defined at their own times.
        return Functions.max(task.time(), Functions.constant(0));
    }

    /**
     * Sets a state's rate of change, or with {@link Integrator#discrete()} its next value.
     *
     * @throws InvalidProblemException if the variable is not a state of this problem, or already has dynamics
     */
    public void dynamics(Variable state, Expression rate) {
        task.dynamics(state, rate);
    }

    /** Chooses {@linkplain OptimalControl#integrator the integrator}. */
    public void integrator(Integrator method) {
        task.integrator(method);
    }

    /** Adds what a sensor measures. {@link Estimator#correct} takes the measurements in the order of these calls. */
    public void measurement(String name, Expression function, double deviation) {
        checkDeviation(name, deviation);
        task.outputs.add(task.constraint(name, function.equalTo(0), PathConstraint.Scope.PATH));
        Sensor sensor = new Sensor(name, deviation, task.reference(name, 0), task.reference("weight of " + name, 0));
        Expression cost = function.minus(sensor.value()).squared().times(sensor.weight());
        task.stageCost(cost);
        task.terminalCost(cost);
        sensors.add(sensor);
    }

    /** Adds a constraint on every node of the window. */
    public PathConstraint subjectTo(String name, Relation relation) {
        return task.subjectTo(name, relation);
    }

    /**
     * Returns an estimator at time 0, for one thread. Later changes here do not reach it.
     *
     * @throws InvalidProblemException if there is no state or no measurement, if a state has no dynamics, or if a measurement
     *     has a disturbance in it
     */
    public Estimator newEstimator(Solver solver) {
        if (task.states().isEmpty() || sensors.isEmpty()) {
            throw new InvalidProblemException(
                    "the estimation has " + task.states().size() + " states and " + sensors.size()
                            + " measurements; it needs at least one of each");
        }
        return new Estimator(this, solver);
    }

    private Variable addPrior(Variable variable, double mean, double deviation) {
        List<Parameter> weights = new ArrayList<>();
        priors.add(new Prior(variable.start(mean), mean, deviation, task.parameter("mean of " + variable, 0), weights));
        Expression residual = Functions.constant(0);
        for (Prior other : priors) {
            Parameter weight = task.parameter("arrival weight of " + variable + " by " + other.handle(), 0);
            weights.add(weight);
            residual = residual.plus(other.handle().minus(other.centre()).times(weight));
        }
        task.initialCost(residual.squared());
        return variable;
    }

    private static void checkPrior(String name, double mean, double deviation) {
        checkDeviation(name, deviation);
        if (!Double.isFinite(mean)) {
            throw new InvalidProblemException("the mean of " + name + " is " + mean + "; it must be finite");
        }
    }

    private static void checkDeviation(String name, double deviation) {
        Objects.requireNonNull(name, "name");
        if (!(deviation > 0 && Double.isFinite(deviation + 1 / (deviation * deviation)))) {
            throw new InvalidProblemException(
                    "the standard deviation of " + name + " is " + deviation + "; it must be finite and positive");
        }
    }
}
