package io.sqp4j.model.control;

import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.WarmStart;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Parameter;
import io.sqp4j.model.Variable;
import io.sqp4j.model.control.Stage.Datum;
import io.sqp4j.model.control.Stage.Rate;
import io.sqp4j.model.control.Stage.Unknown;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An {@link OptimalControl} over its whole horizon, for one thread at a time. It holds the data that change between
 * solves and ticks: the measured state, the last controls, the time, parameters, references and bounds. Its setters allocate nothing after
 * their first calls. They throw {@link IllegalArgumentException} for a handle of another problem, a node out of range,
 * a value that is not finite, or crossed bounds.
 */
public final class ControlProblem {
    /** A solution meets its measured state far more closely than this. */
    private static final double SAME_STATE = 1e-6;

    final Stage stage;
    final Transcription transcription;

    /** The time, the parameters and the references, in the order of a {@link Horizon}'s parameters. */
    final double[] data;

    /** What is known at node 0, by places: the measured state, and from the first control's place on, the last controls. */
    final double[] present;

    /** The bounds, by places. */
    final double[] lower;

    final double[] upper;

    /** Counts the changes of bounds, so that a controller reads them only when it must. */
    int boundChanges;

    /** The position of each parameter and each reference among its kind. */
    private final Map<Parameter, Integer> parameters;

    private final Map<Parameter, Integer> references;

    /** The integrator's unknowns that are values of each place. */
    private final int[][] internalsOf;

    private @Nullable Algebra algebra;
    private @Nullable Replanner replanner;

    private boolean hasState;

    ControlProblem(Stage stage) {
        this.stage = stage;
        transcription = new Transcription(stage);
        data = new double[transcription.firstMeasurement];
        lower = stage.unknowns.stream().mapToDouble(Unknown::lower).toArray();
        upper = stage.unknowns.stream().mapToDouble(Unknown::upper).toArray();
        parameters = positions(stage.parameters);
        references = positions(stage.references);
        internalsOf = new int[lower.length][];
        Arrays.setAll(
                internalsOf,
                place -> IntStream.range(0, stage.internalCount())
                        .filter(internal -> stage.placeOfInternal(internal) == place)
                        .toArray());
        present = stage.unknowns.stream().mapToDouble(Unknown::start).toArray();
        double[] controls = new double[stage.controlCount()];
        for (int c = 0, place = stage.firstControl; c < controls.length; c++, place++) {
            controls[c] = Math.max(lower[place], Math.min(upper[place], present[place]));
        }
        setLastControl(controls);
        stage.parameters.forEach(parameter -> setParameter(parameter.handle(), parameter.value()));
        stage.references.forEach(reference -> setParameter(reference.handle(), reference.value()));
    }

    /** Returns the ordinary problem, for any {@link Solver}. Set its data through this object. */
    public ModelProblem problem() {
        return transcription.problem;
    }

    /**
     * Returns a real-time controller that reads its parameters, references and bounds from this problem.
     *
     * @param solver finds the first plan
     */
    public Controller newController(Solver solver) {
        return new Controller(this, solver);
    }

    /**
     * Sets the measured state. It also becomes the guess of the states at every node, and the algebraic states that go with
     * it become theirs.
     */
    public void setState(double... state) {
        stage.checkState(state);
        hasState = true;
        for (int i = 0; i < state.length; i++) {
            int place = stage.statePlaces[i];
            setPresent(place, state[i]);
            setGuess(place, state[i]);
        }
        if (stage.algebraicCount() > 0 && algebra().solve(0, present, 0, 0)) {
            for (int z = 0; z < stage.algebraicCount(); z++) {
                setGuess(stage.firstAlgebraic + z, algebra().values[0][z]);
            }
        }
    }

    /**
     * Sets the controls that were applied last, from which the rates of the first stage count. At first they are the
     * controls' starts, within their bounds. A controller sets them to those of each tick, so call this only if the plant
     * got others.
     */
    public void setLastControl(double... controls) {
        if (controls.length != stage.controlCount()) {
            throw new IllegalArgumentException("the last control has " + controls.length
                    + " entries, but the problem has " + stage.controlCount() + " controls");
        }
        for (int c = 0; c < controls.length; c++) {
            if (!Double.isFinite(controls[c])) {
                throw new IllegalArgumentException("the last value of control "
                        + stage.unknowns.get(stage.firstControl + c).handle() + " is " + controls[c]
                        + "; it must be finite");
            }
        }
        System.arraycopy(controls, 0, present, stage.firstControl, controls.length);
        for (int r = 0; r < stage.rates.size(); r++) {
            Rate rate = stage.rates.get(r);
            setPresent(rate.previous(), present[rate.control()]);
        }
    }

    /** Sets the value that a cold solve starts from, for a variable at a node. Set the state first. */
    public void setGuess(Variable variable, int node, double value) {
        setGuess(stage.placeOf(variable, node), node, value);
    }

    /** Sets the time of node 0, which is 0 at first. A controller moves it on. */
    public void setTime(double time) {
        set(Horizon.TIME, time);
    }

    /** Sets a parameter, or a reference at every node. */
    public void setParameter(Parameter parameter, double value) {
        int index = parameters.getOrDefault(parameter, -1);
        if (index >= 0) {
            set(Horizon.indexOfParameter(index), value);
        } else if (!references.containsKey(parameter)) {
            throw new IllegalArgumentException(parameter + " is not a parameter or a reference of this problem");
        } else {
            for (int node = 0; node <= stage.horizon; node++) {
                setReference(parameter, node, value);
            }
        }
    }

    /** Sets a reference at one node. It stays with that node when a plan is shifted. */
    public void setReference(Parameter reference, int node, double value) {
        int index = references.getOrDefault(reference, -1);
        if (index < 0) {
            throw new IllegalArgumentException(reference + " is not a reference of this problem");
        }
        if (node < 0 || node > stage.horizon) {
            throw new IllegalArgumentException(
                    reference + " has no node " + node + "; its nodes are 0 to " + stage.horizon);
        }
        set(Horizon.indexOfReference(stage, index, node), value);
    }

    /** Sets the bounds of a variable, at every node where bounds apply. */
    public void setBounds(Variable variable, double low, double high) {
        int place = stage.placeOf(variable);
        stage.checkLowerBound(place, low);
        for (int node = 0; node <= stage.horizon; node++) {
            if (stage.isBounded(place, node)) {
                problem().setVariableBounds(transcription.variables[node][place], low, high);
            }
        }
        lower[place] = low;
        upper[place] = high;
        boundChanges++;
    }

    /**
     * Returns a warm start of this problem a stage later. The last stage is repeated. With a free final time the stages
     * shrink instead, so all stays at its node.
     *
     * <p>Set the new state first. If it lies beyond the reach of the plan's linearisation, the point is then that of one
     * {@link Controller} tick from the shifted plan.
     *
     * @throws IllegalArgumentException if it has another shape
     */
    public WarmStart shift(WarmStart start) {
        requireShape("warm start", start.variableCount(), start.constraintCount());
        if (stage.finalTime >= 0) {
            return start;
        }
        WarmStart shifted = start.rearranged(transcription.variableSources, transcription.rowSources);
        if (!hasState || beginsAtState(start.point())) {
            return shifted;
        }
        replanner = replanner == null ? new Replanner(this) : replanner;
        return replanner.mend(shifted);
    }

    /** Returns a variable at each of its nodes, in a result of this problem. */
    public double[] trajectory(Result result, Variable variable) {
        double[] point = pointOf(result);
        int place = stage.placeOf(variable);
        double[] values = new double[stage.lastNodeOf(place) + 1];
        Arrays.setAll(values, node -> point[transcription.variables[node][place]]);
        return values;
    }

    /** Returns a free parameter or the free final time, or any other variable at node 0, in a result of this problem. */
    public double value(Result result, Variable variable) {
        return trajectory(result, variable)[0];
    }

    /** Returns the controls of the first stage, in a result of this problem. */
    public double[] firstControl(Result result) {
        double[] point = pointOf(result);
        return Arrays.stream(transcription.variables[0], stage.firstControl, stage.firstAlgebraic)
                .mapToDouble(index -> point[index])
                .toArray();
    }

    double reference(Parameter reference, int node) {
        return data[Horizon.indexOfReference(stage, references.getOrDefault(reference, -1), node)];
    }

    /** Moves every reference to the node before. The last node keeps its own. */
    void shiftReferences() {
        for (int r = 0; r < stage.references.size(); r++) {
            for (int node = 0; node < stage.horizon; node++) {
                int index = Horizon.indexOfReference(stage, r, node);
                set(index, data[index + 1]);
            }
        }
    }

    double[] pointOf(Result result) {
        double[] point = result.point();
        requireShape("result", point.length, result.multipliers().length);
        return point;
    }

    private void requireShape(String what, int variables, int constraints) {
        if (variables != problem().variableCount() || constraints != problem().constraintCount()) {
            throw new IllegalArgumentException("the " + what + " has " + variables + " variables and " + constraints
                    + " constraints, but the problem has " + problem().variableCount() + " and "
                    + problem().constraintCount());
        }
    }

    /** Returns whether a point is one for the present state, which is then not yet that of the next tick. */
    private boolean beginsAtState(double[] point) {
        for (int place : stage.statePlaces) {
            double gap = Math.abs(point[transcription.variables[0][place]] - present[place]);
            if (place < stage.firstFree && gap > SAME_STATE * (1 + Math.abs(present[place]))) {
                return false;
            }
        }
        return true;
    }

    private Algebra algebra() {
        if (algebra == null) {
            algebra = new Algebra(stage, data);
        }
        return algebra;
    }

    private void setPresent(int place, double value) {
        present[place] = value;
        if (place < stage.firstFree) {
            problem().setParameter(transcription.firstMeasurement + place, value);
        }
    }

    private void setGuess(int place, double value) {
        for (int node = 0; node <= stage.lastNodeOf(place); node++) {
            setGuess(place, node, value);
        }
    }

    /** The integrator's unknowns take the guess of the node before them. */
    private void setGuess(int place, int node, double value) {
        problem().setStart(transcription.variables[node][place], value);
        for (int i = 0; node < stage.horizon && i < internalsOf[place].length; i++) {
            problem().setStart(transcription.firstInternal[node] + internalsOf[place][i], value);
        }
    }

    private void set(int index, double value) {
        problem().setParameter(index, value);
        data[index] = value;
    }

    private static Map<Parameter, Integer> positions(List<Datum> data) {
        Map<Parameter, Integer> positions = new HashMap<>();
        data.forEach(datum -> positions.put(datum.handle(), positions.size()));
        return positions;
    }
}
