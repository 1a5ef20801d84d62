package io.sqp4j.model.control;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Functions;
import io.sqp4j.model.Model;
import io.sqp4j.model.Parameter;
import io.sqp4j.model.Relation;
import io.sqp4j.model.Variable;
import io.sqp4j.model.control.PathConstraint.Scope;
import io.sqp4j.model.control.Stage.Kind;
import io.sqp4j.model.graph.Bridge;
import io.sqp4j.model.graph.Table;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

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
    /** A control's value in the stage before, and the limits of its rate. */
    record RateLimit(Variable previous, double lower, double upper) {}

    /** Algebraic equations mostly stand for dynamics too fast to model, so what is left is often stiff as well. */
    private static final Integrator FOR_ALGEBRAIC_STATES = Integrator.collocation(3);

    final int horizon;
    final double length;

    /** One node's variables and parameters. Its constraints are all the functions that have been stated. */
    final Model node = new Model();

    final Parameter time = node.parameter("time", 0);

    /** Every variable, in the order in which they were added. */
    final Map<Variable, Kind> kinds = new LinkedHashMap<>();

    final Map<Variable, RateLimit> rates = new LinkedHashMap<>();
    final List<Parameter> parameters = new ArrayList<>();
    final List<Parameter> references = new ArrayList<>();
    final List<PathConstraint> equations = new ArrayList<>();

    /** The row of each state's dynamics, by the state's index. */
    final Map<Integer, Integer> dynamicsRows = new HashMap<>();

    /** What an {@link Estimation} measures, and its reference that says whether a stage has begun. */
    final List<PathConstraint> outputs = new ArrayList<>();

    @Nullable
    Parameter hasBegun;

    /** Stands for the length of a stage, which is not known to be a number until the problem is compiled. */
    @Nullable
    Parameter stageLength;

    /** Stands for the time since a control last changed. That is the length of a stage, except at node 0 of an early tick. */
    @Nullable
    Parameter interval;

    @Nullable
    Variable finalTime;

    private final List<PathConstraint> constraints = new ArrayList<>();
    private Expression initialCost = Functions.constant(0);
    private Expression stageCost = Functions.constant(0);
    private Expression terminalCost = Functions.constant(0);
    private @Nullable Integrator integrator;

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
        length = stageLength;
    }

    /** Adds a state, which may be given bounds and a typical size. A state vector is in the order of these calls. */
    public Variable state(String name) {
        return add(Kind.STATE, node.variable(name))[0];
    }

    /** Adds states named {@code name[0]}, {@code name[1]} and so on. */
    public Variable[] states(String name, int count) {
        return add(Kind.STATE, node.variables(name, count));
    }

    /** Adds a control, which may be given bounds, a typical size, and a start for the first plan. */
    public Variable control(String name) {
        return add(Kind.CONTROL, node.variable(name))[0];
    }

    /** Adds controls named {@code name[0]}, {@code name[1]} and so on. */
    public Variable[] controls(String name, int count) {
        return add(Kind.CONTROL, node.variables(name, count));
    }

    /**
     * Adds an algebraic state: one without dynamics, which the {@linkplain #algebraicEquation algebraic equations} determine
     * at every instant. It is no part of a state vector. Its start chooses among several solutions. If it depends on a
     * control, it counts as a control for where costs, constraints and bounds apply.
     */
    public Variable algebraicState(String name) {
        return add(Kind.ALGEBRAIC, node.variable(name))[0];
    }

    /**
     * Adds an equation for the algebraic states. There must be one for each, and together they must have index 1: given all
     * else, they can be solved for those states.
     *
     * @throws InvalidProblemException if the relation is not an equality
     */
    public void algebraicEquation(String name, Relation equality) {
        PathConstraint equation = constraint(name, equality, Scope.PATH);
        Table rows = Bridge.to(Model.class).definitionOf(node).constraints;
        if (rows.lower.get(equation.row) != rows.upper.get(equation.row)) {
            throw new InvalidProblemException(
                    "algebraic equation " + name + " is an inequality; write it with equalTo");
        }
        equations.add(equation);
    }

    /** Adds a number that is the same at all nodes and is decided with the plan. It may be given bounds and a start. */
    public Variable freeParameter(String name) {
        return add(Kind.FREE_PARAMETER, node.variable(name))[0];
    }

    /**
     * Lets the plan decide a state at node 0, where its bounds and constraints then apply. Its entry in a state vector is
     * only a guess.
     *
     * @throws InvalidProblemException if the variable is not a state of this problem
     */
    public void freeInitialState(Variable state) {
        requireState(state, "be free at node 0");
        kinds.put(state, Kind.FREE_STATE);
    }

    /**
     * Lets the plan decide how long the horizon lasts, and returns that time, counted from node 0. The stages stay equal. It
     * starts at the horizon's given length, and its lower bound may not be negative. Every call returns the same variable.
     */
    public Variable freeFinalTime() {
        if (finalTime == null) {
            finalTime = freeParameter("final time").lowerBound(0).start(horizon * length);
        }
        return finalTime;
    }

    /** Returns the length of a stage, which follows a free final time. A stage cost times this is an integral. */
    public Expression stageLength() {
        if (stageLength == null) {
            stageLength = node.parameter("stage length", length);
        }
        return stageLength;
    }

    /**
     * Returns a control's change from the stage before, over the length of a stage, for costs and constraints. At node 0 it
     * counts from the {@linkplain ControlProblem#setLastControl control last applied}.
     *
     * @throws InvalidProblemException if the variable is not a control of this problem
     */
    public Expression rate(Variable control) {
        return control.minus(previous(control)).dividedBy(stageLength());
    }

    /**
     * Limits a control's {@link #rate}, in place of any earlier limit. Like its bounds, this holds in every tick.
     *
     * @throws InvalidProblemException if the variable is not a control of this problem, or unless lower ≤ 0 ≤ upper
     */
    public void rateLimit(Variable control, double lower, double upper) {
        if (!(lower <= 0 && upper >= 0)) {
            throw new InvalidProblemException("the rate of " + control + " is limited to between " + lower + " and "
                    + upper + "; the lower limit must be at most 0, and the upper at least 0");
        }
        rates.put(control, new RateLimit(previous(control), lower, upper));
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
        requireState(state, "have dynamics");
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

    /** Chooses the integrator, in place of one Runge-Kutta step, or with algebraic states three collocation points. */
    public void integrator(Integrator method) {
        integrator = Objects.requireNonNull(method, "method");
    }

    /** Adds a term to the cost of each stage. The stages' costs are summed, and not multiplied by their length. */
    public void stageCost(Expression term) {
        stageCost = stageCost.plus(own(term));
    }

    /** Adds a term to the cost of node 0 alone, such as a price on a free initial state. */
    public void initialCost(Expression term) {
        initialCost = initialCost.plus(own(term));
    }

    /** Adds a term to the cost of the last node, which has no controls. */
    public void terminalCost(Expression term) {
        terminalCost = terminalCost.plus(own(term));
    }

    /** Adds a path constraint. */
    public PathConstraint subjectTo(String name, Relation relation) {
        return added(constraints, constraint(name, relation, Scope.PATH));
    }

    /** Adds a constraint on node 0 alone, such as one that ties a free initial state to a free parameter. */
    public PathConstraint initialConstraint(String name, Relation relation) {
        return added(constraints, constraint(name, relation, Scope.INITIAL));
    }

    /** Adds a constraint on the last node, which has no controls. */
    public PathConstraint terminalConstraint(String name, Relation relation) {
        return added(constraints, constraint(name, relation, Scope.TERMINAL));
    }

    /**
     * Returns the problem over the whole horizon, for one thread. Later changes here do not reach it. With no
     * control and nothing free, solving it is a simulation.
     *
     * @throws InvalidProblemException if there is no state, if a state has no dynamics, if the
     *     algebraic equations cannot determine their states, or if a terminal cost or constraint has a control in it
     */
    public ControlProblem compile() {
        if (states().isEmpty()) {
            throw new InvalidProblemException(
                    "the problem has 0 states and " + variablesOf(Kind.CONTROL).size() + " controls; it needs a state");
        }
        for (Variable state : states()) {
            if (!dynamicsRows.containsKey(state.index())) {
                throw new InvalidProblemException("state " + state + " has no dynamics");
            }
        }
        if (equations.size() != variablesOf(Kind.ALGEBRAIC).size()) {
            throw new InvalidProblemException("the algebraic states " + variablesOf(Kind.ALGEBRAIC)
                    + " have the equations " + equations + "; there must be one for each");
        }
        List<PathConstraint> all = new ArrayList<>();
        rates.forEach((control, limit) -> addRateLimit(control, limit, all));
        all.addAll(constraints);
        return new ControlProblem(new Stage(this, all, rowOf(initialCost), rowOf(stageCost), rowOf(terminalCost)));
    }

    Integrator chosenIntegrator() {
        return integrator != null ? integrator : equations.isEmpty() ? Integrator.rungeKutta() : FOR_ALGEBRAIC_STATES;
    }

    List<Variable> states() {
        return variablesOf(Kind.STATE, Kind.FREE_STATE);
    }

    List<Variable> variablesOf(Kind... sought) {
        return kinds.keySet().stream()
                .filter(variable -> List.of(sought).contains(kinds.get(variable)))
                .toList();
    }

    PathConstraint constraint(String name, Relation relation, Scope scope) {
        return new PathConstraint(name, node.subjectTo(name, relation).index(), scope);
    }

    /** With a free final time each side is multiplied by the interval, which keeps it linear. */
    private void addRateLimit(Variable control, RateLimit limit, List<PathConstraint> all) {
        String name = "rate of " + control;
        Expression change = control.minus(limit.previous());
        if (interval == null) {
            interval = node.parameter("interval", length);
        }
        if (finalTime == null && (Double.isFinite(limit.lower()) || Double.isFinite(limit.upper()))) {
            all.add(constraint(name, change.dividedBy(interval).between(limit.lower(), limit.upper()), Scope.PATH));
        }
        if (finalTime != null && Double.isFinite(limit.lower())) {
            all.add(constraint("least " + name, change.atLeast(interval.times(limit.lower())), Scope.PATH));
        }
        if (finalTime != null && Double.isFinite(limit.upper())) {
            all.add(constraint("greatest " + name, change.atMost(interval.times(limit.upper())), Scope.PATH));
        }
    }

    private Variable previous(Variable control) {
        if (kinds.get(Objects.requireNonNull(control, "control")) != Kind.CONTROL) {
            throw new InvalidProblemException(control + " is not a control of this problem, so it has no rate to limit"
                    + " or to price; a state's rate is its dynamics");
        }
        return rates.computeIfAbsent(
                        control,
                        first -> new RateLimit(
                                add(Kind.PREVIOUS, node.variable("last " + control))[0],
                                Double.NEGATIVE_INFINITY,
                                Double.POSITIVE_INFINITY))
                .previous();
    }

    private void requireState(Variable state, String wish) {
        Kind kind = kinds.get(Objects.requireNonNull(state, "state"));
        if (kind != Kind.STATE && kind != Kind.FREE_STATE) {
            String what = kind == Kind.ALGEBRAIC ? " is an algebraic state" : " is not a state of this problem";
            throw new InvalidProblemException(state + what + ", so it cannot " + wish);
        }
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

    private Variable[] add(Kind kind, Variable... variables) {
        for (Variable variable : variables) {
            kinds.put(variable, kind);
        }
        return variables;
    }
}
