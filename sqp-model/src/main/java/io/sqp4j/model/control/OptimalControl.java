package io.sqp4j.model.control;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Functions;
import io.sqp4j.model.Model;
import io.sqp4j.model.Parameter;
import io.sqp4j.model.Relation;
import io.sqp4j.model.Variable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * An optimal-control problem, written once for all stages.
 *
 * <pre>{@code
 * var pendulum = new OptimalControl(40, 0.05);
 * var angle = pendulum.state("angle");
 * var speed = pendulum.state("speed");
 * var torque = pendulum.control("torque").bounds(-9, 9);
 * pendulum.dynamics(angle, speed);
 * pendulum.dynamics(speed, sin(angle).times(9.81).plus(torque));
 * pendulum.stageCost(sum(angle.squared().times(10), speed.squared(), torque.squared().times(0.01)));
 * ControlProblem problem = pendulum.compile();
 * }</pre>
 *
 * <p>A horizon of N stages has the nodes 0 to N. Node 0 holds the measured state, so the bounds of states, and
 * constraints without a control in them, apply at nodes 1 to N. Controls, constraints with a control in them, and the
 * stage cost belong to nodes 0 to N - 1. Use it from one thread at a time.
 */
public final class OptimalControl {
    final int horizon;
    final double stageLength;

    /** One node's variables and parameters. Its constraints are all the functions that have been stated. */
    final Model node = new Model();

    final Parameter time = node.parameter("time", 0);
    final List<Variable> states = new ArrayList<>();
    final List<Variable> controls = new ArrayList<>();
    final List<Parameter> parameters = new ArrayList<>();
    final List<Parameter> references = new ArrayList<>();
    final List<PathConstraint> constraints = new ArrayList<>();

    /** The row of each state's dynamics, by the state's index. */
    final Map<Integer, Integer> dynamicsRows = new HashMap<>();

    Expression stageCost = Functions.constant(0);
    Expression terminalCost = Functions.constant(0);
    Integrator integrator = Integrator.rungeKutta();

    /**
     * Starts a problem over a number of stages of equal length.
     *
     * @throws InvalidProblemException unless both are finite and positive
     */
    public OptimalControl(int horizon, double stageLength) {
        if (horizon < 1) {
            throw new InvalidProblemException("the horizon is " + horizon + "; it must be at least 1 stage");
        }
        if (!(stageLength > 0 && Double.isFinite(stageLength))) {
            throw new InvalidProblemException(
                    "the length of a stage is " + stageLength + "; it must be finite and positive");
        }
        this.horizon = horizon;
        this.stageLength = stageLength;
    }

    /** Adds a state, which may be given bounds and a typical size. A state vector is in the order of these calls. */
    public Variable state(String name) {
        return added(states, node.variable(name));
    }

    /** Adds states named {@code name[0]}, {@code name[1]} and so on. */
    public Variable[] states(String name, int count) {
        return allAdded(states, node.variables(name, count));
    }

    /** Adds a control, which may be given bounds, a typical size, and a start for the first plan. */
    public Variable control(String name) {
        return added(controls, node.variable(name));
    }

    /** Adds controls named {@code name[0]}, {@code name[1]} and so on. */
    public Variable[] controls(String name, int count) {
        return allAdded(controls, node.variables(name, count));
    }

    /** Adds a number that is the same at all nodes, and may change between solves and ticks. */
    public Parameter parameter(String name, double value) {
        return added(parameters, node.parameter(name, value));
    }

    /** Adds a number of which each node has its own, such as a set point or a forecast. */
    public Parameter reference(String name, double value) {
        return added(references, node.parameter(name, value));
    }

    /** Returns the time, which runs on from node to node and within the integrator's steps. */
    public Expression time() {
        return time;
    }

    /**
     * Sets a state's rate of change, or with {@link Integrator#discrete()} its next value.
     *
     * @throws InvalidProblemException if the variable is not a state of this problem, or already has dynamics
     */
    public void dynamics(Variable state, Expression rate) {
        if (!states.contains(Objects.requireNonNull(state, "state"))) {
            throw new InvalidProblemException(state + " is not a state of this problem, so it cannot have dynamics");
        }
        if (dynamicsRows.containsKey(state.index())) {
            throw new InvalidProblemException("state " + state + " is given dynamics twice");
        }
        dynamicsRows.put(state.index(), rowOf(Objects.requireNonNull(rate, "rate")));
    }

    /** Sets the dynamics of several states, with one expression for each. */
    public void dynamics(Variable[] someStates, Expression... rates) {
        if (rates.length != someStates.length) {
            throw new InvalidProblemException(someStates.length + " states were given " + rates.length + " rates");
        }
        for (int i = 0; i < rates.length; i++) {
            dynamics(someStates[i], rates[i]);
        }
    }

    /** Chooses the integrator, in place of one Runge-Kutta step. */
    public void integrator(Integrator method) {
        integrator = Objects.requireNonNull(method, "method");
    }

    /** Adds a term to the cost of each stage. The stages' costs are summed, and not multiplied by their length. */
    public void stageCost(Expression term) {
        stageCost = stageCost.plus(own(term));
    }

    /** Adds a term to the cost of the last node, which has no controls. */
    public void terminalCost(Expression term) {
        terminalCost = terminalCost.plus(own(term));
    }

    /** Adds a path constraint. */
    public PathConstraint subjectTo(String name, Relation relation) {
        return added(
                constraints,
                new PathConstraint(name, node.subjectTo(name, relation).index(), false));
    }

    /** Adds a constraint on the last node, which has no controls. */
    public PathConstraint terminalConstraint(String name, Relation relation) {
        return added(
                constraints,
                new PathConstraint(name, node.subjectTo(name, relation).index(), true));
    }

    /**
     * Returns the problem over the whole horizon, for one thread. Later changes here do not reach it.
     *
     * @throws InvalidProblemException if there is no state or no control, if a state has no dynamics, or if a terminal
     *     cost or constraint has a control in it
     */
    public ControlProblem compile() {
        if (states.isEmpty() || controls.isEmpty()) {
            throw new InvalidProblemException("the problem has " + states.size() + " states and " + controls.size()
                    + " controls; it needs at least one of each");
        }
        for (Variable state : states) {
            if (!dynamicsRows.containsKey(state.index())) {
                throw new InvalidProblemException("state " + state + " has no dynamics");
            }
        }
        return new ControlProblem(new Stage(this, rowOf(stageCost), rowOf(terminalCost)));
    }

    private int rowOf(Expression function) {
        return node.subjectTo(function.equalTo(0)).index();
    }

    /** Refuses an expression of another model where it is written. */
    private Expression own(Expression term) {
        return time.times(0).plus(Objects.requireNonNull(term, "term"));
    }

    private static <T> T added(List<T> list, T item) {
        list.add(item);
        return item;
    }

    private static Variable[] allAdded(List<Variable> list, Variable[] items) {
        list.addAll(Arrays.asList(items));
        return items;
    }
}
