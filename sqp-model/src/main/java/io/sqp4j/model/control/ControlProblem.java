package io.sqp4j.model.control;

import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.WarmStart;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Parameter;
import io.sqp4j.model.Variable;
import io.sqp4j.model.control.Stage.Datum;
import io.sqp4j.model.control.Stage.Unknown;
import java.util.Arrays;
import java.util.List;

/**
 * An {@link OptimalControl} over its whole horizon, for one thread at a time. It holds the data that change between
 * solves and ticks: the measured state, the time, parameters, references and bounds. Its setters allocate nothing after
 * their first calls. They throw {@link IllegalArgumentException} for a handle of another problem, a node out of range,
 * a value that is not finite, or crossed bounds.
 */
public final class ControlProblem {
    final Stage stage;
    private final Transcription transcription;

    /** The time, the parameters and the references, in the order of a {@link Horizon}'s parameters. */
    final double[] data;

    /** The bounds of the states and then of the controls. */
    final double[] lower;

    final double[] upper;

    /** Counts the changes of bounds, so that a controller reads them only when it must. */
    int boundChanges;

    ControlProblem(Stage stage) {
        this.stage = stage;
        transcription = new Transcription(stage);
        data = new double[transcription.firstMeasurement];
        lower = stage.unknowns.stream().mapToDouble(Unknown::lower).toArray();
        upper = stage.unknowns.stream().mapToDouble(Unknown::upper).toArray();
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

    /** Sets the measured state. It also becomes the guess of the states at every node. */
    public void setState(double... state) {
        stage.checkState(state);
        for (int i = 0; i < state.length; i++) {
            problem().setParameter(transcription.firstMeasurement + i, state[i]);
            for (int node = 0; node <= stage.horizon; node++) {
                setGuess(i, node, state[i]);
            }
        }
    }

    /** Sets the value that a cold solve starts from, for a state or control at a node. Set the state first. */
    public void setGuess(Variable variable, int node, double value) {
        setGuess(stage.indexOf(variable, node) % stage.stride(), node, value);
    }

    /** Sets the time of node 0, which is 0 at first. A controller moves it on. */
    public void setTime(double time) {
        set(Horizon.TIME, time);
    }

    /** Sets a parameter, or a reference at every node. */
    public void setParameter(Parameter parameter, double value) {
        int index = find(stage.parameters, parameter);
        if (index >= 0) {
            set(Horizon.indexOfParameter(index), value);
        } else if (find(stage.references, parameter) < 0) {
            throw new IllegalArgumentException(parameter + " is not a parameter or a reference of this problem");
        } else {
            for (int node = 0; node <= stage.horizon; node++) {
                setReference(parameter, node, value);
            }
        }
    }

    /** Sets a reference at one node. It stays with that node when a plan is shifted. */
    public void setReference(Parameter reference, int node, double value) {
        int index = find(stage.references, reference);
        if (index < 0) {
            throw new IllegalArgumentException(reference + " is not a reference of this problem");
        }
        if (node < 0 || node > stage.horizon) {
            throw new IllegalArgumentException(
                    reference + " has no node " + node + "; its nodes are 0 to " + stage.horizon);
        }
        set(Horizon.indexOfReference(stage, index, node), value);
    }

    /** Sets the bounds of a state or a control, at every node where bounds apply. */
    public void setBounds(Variable variable, double low, double high) {
        int place = stage.placeOf(variable);
        stage.setBounds(problem(), place, low, high);
        lower[place] = low;
        upper[place] = high;
        boundChanges++;
    }

    /**
     * Returns a warm start of this problem a stage later. The last stage is repeated.
     *
     * @throws IllegalArgumentException if it has another shape
     */
    public WarmStart shift(WarmStart start) {
        requireShape("warm start", start.variableCount(), start.constraintCount());
        return start.rearranged(transcription.variableSources, transcription.rowSources);
    }

    /** Returns a state or a control at each of its nodes, in a result of this problem. */
    public double[] trajectory(Result result, Variable variable) {
        double[] point = pointOf(result);
        int place = stage.placeOf(variable);
        double[] values = new double[stage.lastNodeOf(place) + 1];
        Arrays.setAll(values, node -> point[node * stage.stride() + place]);
        return values;
    }

    /** Returns the controls of the first stage, in a result of this problem. */
    public double[] firstControl(Result result) {
        return Arrays.copyOfRange(pointOf(result), stage.states.size(), stage.states.size() + stage.controls.size());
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

    /** The integrator's internal states take the guess of the node before them. */
    private void setGuess(int place, int node, double value) {
        int index = node * stage.stride() + place;
        problem().setStart(index, value);
        if (place < stage.states.size() && node < stage.horizon) {
            for (int point = 1; point <= stage.integrator.internalPoints(); point++) {
                problem().setStart(index + stage.controls.size() + point * stage.states.size(), value);
            }
        }
    }

    private void set(int index, double value) {
        problem().setParameter(index, value);
        data[index] = value;
    }

    private static int find(List<Datum> candidates, Parameter handle) {
        int index = candidates.size() - 1;
        while (index >= 0 && !candidates.get(index).handle().equals(handle)) {
            index--;
        }
        return index;
    }
}
