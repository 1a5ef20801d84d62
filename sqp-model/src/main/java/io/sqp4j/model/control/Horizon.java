package io.sqp4j.model.control;

import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.control.Stage.Datum;
import io.sqp4j.model.control.Stage.Unknown;
import io.sqp4j.model.graph.Bridge;
import io.sqp4j.model.graph.Definition;
import io.sqp4j.model.graph.Graph;
import io.sqp4j.model.graph.Names;
import io.sqp4j.model.graph.Op;
import io.sqp4j.model.graph.SizeLimits;
import io.sqp4j.model.tape.Tape;
import io.sqp4j.model.tape.Transcriber;
import java.util.Arrays;

/**
 * A model being written with the variables and parameters of every node, on which a stage's functions are repeated.
 *
 * <p>The variables of a stage are its states, its controls and the integrator's internal states. The parameters are the
 * time of node 0, the stage's parameters, and each reference at every node.
 */
final class Horizon {
    static final int TIME = 0;

    final Stage stage;
    final Definition definition = new Definition();
    final Graph graph = definition.graph;

    Horizon(Stage stage) {
        this.stage = stage;
        SizeLimits.checkEntries((stage.horizon + 1L) * stage.stride(), "variables");
        for (int node = 0; node <= stage.horizon; node++) {
            addVariables(node);
        }
        definition.addParameter("time", Names.PLAIN);
        stage.parameters.forEach(parameter -> addParameter(parameter, Names.PLAIN));
        for (Datum reference : stage.references) {
            for (int node = 0; node <= stage.horizon; node++) {
                addParameter(reference, node);
            }
        }
    }

    static int indexOfParameter(int parameter) {
        return TIME + 1 + parameter;
    }

    static int indexOfReference(Stage stage, int reference, int node) {
        return indexOfParameter(stage.parameters.size()) + reference * (stage.horizon + 1) + node;
    }

    /** Returns the graph's nodes for the states at a node. */
    int[] states(int node) {
        return statesFrom(node * stage.stride());
    }

    /** Returns the graph's nodes for the states at an internal point of a stage. The one after the last is its end. */
    int[] internalStates(int node, int point) {
        return statesFrom(node * stage.stride() + (point + 1) * stage.states.size() + stage.controls.size());
    }

    /** Writes some slots of the stage's tape at a node, and returns the graph's node for each. */
    int[] write(int[] slots, int node) {
        return write(slots, node, states(node), 0);
    }

    /** Writes some slots with other states, and at a fraction of the stage that follows the node. */
    int[] write(int[] slots, int node, int[] states, double fraction) {
        Tape tape = stage.tape;
        boolean[] needed = new boolean[tape.size];
        Arrays.stream(slots).forEach(slot -> needed[slot] = true);
        for (int slot = tape.size - 1; slot >= tape.sharedStart; slot--) {
            for (int edge = tape.edgeStart[slot]; needed[slot] && edge < tape.edgeStart[slot + 1]; edge++) {
                needed[tape.operand[edge]] = true;
            }
        }
        Transcriber transcriber = new Transcriber(tape, graph, inputs(node, states, fraction));
        for (int slot = tape.sharedStart; slot < tape.size; slot++) {
            if (needed[slot]) {
                transcriber.transcribe(slot);
            }
        }
        return Arrays.stream(slots).map(transcriber::nodeOf).toArray();
    }

    /** Adds a constraint and returns its index. */
    int addRow(String name, int node, int body, double lower, double upper) {
        int row = definition.constraints.add(name, node, body);
        definition.constraints.setBounds(row, lower, upper);
        return row;
    }

    /** Adds a function that is only to be evaluated. */
    void addFreeRow(int body) {
        definition.constraints.add("function", definition.constraints.size(), body);
    }

    void addCost(int term) {
        definition.objective = graph.add(definition.objective, 1, term);
    }

    ModelProblem compile() {
        return ((Model) Bridge.to(Model.class).modelOf(definition)).compile().newProblem();
    }

    private int[] inputs(int node, int[] states, double fraction) {
        int[] inputs = new int[stage.tape.sharedStart];
        for (int i = 0; i < states.length; i++) {
            inputs[stage.states.get(i).handle().index()] = states[i];
        }
        for (int i = 0; node < stage.horizon && i < stage.controls.size(); i++) {
            inputs[stage.controls.get(i).handle().index()] =
                    definition.variables.nodes.get(node * stage.stride() + states.length + i);
        }
        int first = stage.tape.variableCount;
        inputs[first + stage.time.index()] = graph.unary(Op.SHIFT, parameter(TIME), (node + fraction) * stage.length);
        for (int p = 0; p < stage.parameters.size(); p++) {
            inputs[first + stage.parameters.get(p).handle().index()] = parameter(indexOfParameter(p));
        }
        for (int r = 0; r < stage.references.size(); r++) {
            inputs[first + stage.references.get(r).handle().index()] = parameter(indexOfReference(stage, r, node));
        }
        return inputs;
    }

    private int parameter(int index) {
        return definition.parameters.nodes.get(index);
    }

    private int[] statesFrom(int first) {
        int[] nodes = new int[stage.states.size()];
        Arrays.setAll(nodes, i -> definition.variables.nodes.get(first + i));
        return nodes;
    }

    private void addVariables(int node) {
        stage.states.forEach(state -> addVariable(state, "", node, node > 0));
        if (node < stage.horizon) {
            stage.controls.forEach(control -> addVariable(control, "", node, true));
            for (int point = 1; point <= stage.integrator.internalPoints(); point++) {
                for (Unknown state : stage.states) {
                    addVariable(state, " at point " + point + " of stage", node, false);
                }
            }
        }
    }

    private void addVariable(Unknown unknown, String suffix, int node, boolean isBounded) {
        int index = definition.addVariable((unknown.handle().name() + suffix).intern(), node);
        definition.variables.values.set(index, unknown.start());
        if (isBounded) {
            definition.variables.setBounds(index, unknown.lower(), unknown.upper());
        }
        if (unknown.size() > 0) {
            definition.variables.sizes.set(index, unknown.size());
        }
    }

    private void addParameter(Datum datum, int subscript) {
        definition.parameters.values.set(definition.addParameter(datum.handle().name(), subscript), datum.value());
    }
}
