package io.sqp4j.model.control;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Parameter;
import io.sqp4j.model.Variable;
import io.sqp4j.model.graph.Bridge;
import io.sqp4j.model.graph.Definition;
import io.sqp4j.model.graph.Op;
import io.sqp4j.model.graph.Table;
import io.sqp4j.model.tape.Tape;
import io.sqp4j.model.tape.TapeCompiler;
import io.sqp4j.spi.support.StageLayout.Penalty;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What an {@link OptimalControl} states about one node, with its functions as slots of a tape. Immutable. */
final class Stage {
    /** A state or a control, with its settings at the time of compiling. */
    record Unknown(Variable handle, double lower, double upper, double start, double size) {}

    /** A parameter or a reference, with its first value. */
    record Datum(Parameter handle, double value) {}

    /** A path or terminal constraint. */
    record Path(String name, int slot, double lower, double upper, Penalty penalty) {}

    final int horizon;
    final double length;
    final Integrator integrator;
    final Tape tape;
    final Parameter time;
    final List<Unknown> states;
    final List<Unknown> controls;

    /** The states and then the controls, by their places among the variables of a node. */
    final List<Unknown> unknowns;

    final List<Datum> parameters;
    final List<Datum> references;
    final int[] dynamicsSlots;
    final int stageCostSlot;
    final int terminalCostSlot;

    /** The constraints of a stage and of the last node. Both begin with those on states alone. */
    final List<Path> stagePaths = new ArrayList<>();

    final List<Path> terminalPaths = new ArrayList<>();
    final int statePathCount;

    Stage(OptimalControl source, int stageCostRow, int terminalCostRow) {
        Definition definition = Bridge.to(Model.class).definitionOf(source.node);
        horizon = source.horizon;
        length = source.stageLength;
        integrator = source.integrator;
        time = source.time;
        tape = TapeCompiler.compile(definition);
        states = unknowns(source.states, definition.variables);
        controls = unknowns(source.controls, definition.variables);
        unknowns = Stream.concat(states.stream(), controls.stream()).toList();
        parameters = data(source.parameters, definition.parameters);
        references = data(source.references, definition.parameters);
        dynamicsSlots = source.states.stream()
                .map(state -> source.dynamicsRows.get(state.index()))
                .mapToInt(tape::constraintSlot)
                .toArray();
        stageCostSlot = tape.constraintSlot(stageCostRow);
        terminalCostSlot = tape.constraintSlot(terminalCostRow);
        boolean[] hasControl = slotsWithControls();
        requireNoControl(hasControl[terminalCostSlot], "the terminal cost");
        statePathCount = sortPaths(source.constraints, definition.constraints, hasControl);
    }

    List<Path> pathsOf(int node) {
        return node < horizon ? stagePaths : terminalPaths;
    }

    /** Nothing can change the measured state, so a constraint on it alone could only make the problem infeasible. */
    boolean applies(int node, int path) {
        return node > 0 || path >= statePathCount;
    }

    int costSlotOf(int node) {
        return node < horizon ? stageCostSlot : terminalCostSlot;
    }

    int internalCount() {
        return integrator.internalPoints() * states.size();
    }

    /** Returns the distance between a variable and the same one at the next node. */
    int stride() {
        return states.size() + controls.size() + internalCount();
    }

    /** Returns the place of a state or control among the variables of a node. */
    int placeOf(Variable variable) {
        for (int place = 0; place < unknowns.size(); place++) {
            if (unknowns.get(place).handle().equals(variable)) {
                return place;
            }
        }
        throw new IllegalArgumentException(variable + " is not a state or a control of this problem");
    }

    /** Returns the last node that has the variable at a place. */
    int lastNodeOf(int place) {
        return place < states.size() ? horizon : horizon - 1;
    }

    /** Returns the index of a state or control at a node, among the variables of the whole horizon. */
    int indexOf(Variable variable, int node) {
        int place = placeOf(variable);
        if (node < 0 || node > lastNodeOf(place)) {
            throw new IllegalArgumentException(
                    variable + " has no node " + node + "; its nodes are 0 to " + lastNodeOf(place));
        }
        return node * stride() + place;
    }

    /** Bounds the variable at a place of every node but the measured state's, in a problem over the whole horizon. */
    void setBounds(ModelProblem problem, int place, double lower, double upper) {
        for (int node = place < states.size() ? 1 : 0; node <= lastNodeOf(place); node++) {
            problem.setVariableBounds(node * stride() + place, lower, upper);
        }
    }

    /** Refuses a state vector of the wrong length, or one that is not finite. */
    void checkState(double[] state) {
        if (state.length != states.size()) {
            throw new IllegalArgumentException(
                    "the state has " + state.length + " entries, but the problem has " + states.size() + " states");
        }
        for (int i = 0; i < state.length; i++) {
            if (!Double.isFinite(state[i])) {
                throw new IllegalArgumentException(
                        "state " + states.get(i).handle() + " is " + state[i] + "; it must be finite");
            }
        }
    }

    /** Returns the states that reach the dynamics through a nonlinear operation. */
    List<Integer> nonlinearStates() {
        boolean[] isUsed = new boolean[tape.size];
        boolean[] isNonlinear = new boolean[tape.size];
        Arrays.stream(dynamicsSlots).forEach(slot -> isUsed[slot] = true);
        for (int slot = tape.size - 1; slot >= tape.sharedStart; slot--) {
            boolean bends = isNonlinear[slot] || (tape.degree[slot] > 1 && !isScaledSum(slot));
            for (int edge = tape.edgeStart[slot]; isUsed[slot] && edge < tape.edgeStart[slot + 1]; edge++) {
                isUsed[tape.operand[edge]] = true;
                isNonlinear[tape.operand[edge]] |= bends;
            }
        }
        return IntStream.range(0, states.size())
                .filter(i -> isNonlinear[states.get(i).handle().index()])
                .boxed()
                .toList();
    }

    private boolean isScaledSum(int slot) {
        byte op = tape.op[slot];
        int first = tape.edgeStart[slot];
        return op == Op.SUM
                || (op == Op.MULTIPLY && tape.degree[tape.operand[first]] == 0)
                || ((op == Op.MULTIPLY || op == Op.DIVIDE) && tape.degree[tape.operand[first + 1]] == 0);
    }

    /** Returns how many path constraints are on states alone. */
    private int sortPaths(List<PathConstraint> constraints, Table rows, boolean[] hasControl) {
        int onStates = 0;
        for (PathConstraint constraint : constraints) {
            int row = constraint.row;
            int slot = tape.constraintSlot(row);
            Path path = new Path(constraint.name, slot, rows.lower.get(row), rows.upper.get(row), constraint.penalty);
            if (constraint.isTerminal) {
                requireNoControl(hasControl[slot], "terminal constraint " + constraint);
                terminalPaths.add(path);
            } else if (hasControl[slot]) {
                stagePaths.add(path);
            } else {
                stagePaths.add(onStates, path);
                terminalPaths.add(onStates++, path);
            }
        }
        return onStates;
    }

    private boolean[] slotsWithControls() {
        boolean[] hasControl = new boolean[tape.size];
        controls.forEach(control -> hasControl[control.handle().index()] = true);
        for (int slot = tape.sharedStart; slot < tape.size; slot++) {
            for (int edge = tape.edgeStart[slot]; edge < tape.edgeStart[slot + 1]; edge++) {
                hasControl[slot] |= hasControl[tape.operand[edge]];
            }
        }
        return hasControl;
    }

    private static void requireNoControl(boolean hasControl, String function) {
        if (hasControl) {
            throw new InvalidProblemException(function + " has a control in it, but the last node has only states");
        }
    }

    private static List<Unknown> unknowns(List<Variable> handles, Table table) {
        return handles.stream()
                .map(handle -> {
                    int j = handle.index();
                    return new Unknown(
                            handle, table.lower.get(j), table.upper.get(j), table.values.get(j), table.sizes.get(j));
                })
                .toList();
    }

    private static List<Datum> data(List<Parameter> handles, Table table) {
        return handles.stream()
                .map(handle -> new Datum(handle, table.values.get(handle.index())))
                .toList();
    }
}
