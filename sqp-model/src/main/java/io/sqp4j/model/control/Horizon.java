package io.sqp4j.model.control;

import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Parameter;
import io.sqp4j.model.control.Stage.Datum;
import io.sqp4j.model.control.Stage.Path;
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
import java.util.List;

/**
 * A model being written, on which a stage's functions are repeated from node to node. Its writer says what stands for each
 * unknown at each node.
 *
 * <p>The first parameters are the problem's data: the time of node 0, the stage's parameters, and each reference at every
 * node.
 */
final class Horizon {
    static final int TIME = 0;

    final Stage stage;
    final Definition definition = new Definition();
    final Graph graph = definition.graph;

    /** The graph's node for each place at each node, and for each of the integrator's unknowns in each stage. */
    final int[][] places;

    final int[][] internals;

    private final int stages;

    /** The graph's node for the number of this model's first node in the whole horizon. */
    private int firstNode = graph.constant(0);

    /** The graph's node for the time since the last controls were applied, or -1 if that is a whole stage. */
    int elapsed = -1;

    /** Begins a model of the whole horizon. */
    Horizon(Stage stage) {
        this(stage, stage.horizon);
    }

    private Horizon(Stage stage, int stages) {
        this.stage = stage;
        this.stages = stages;
        SizeLimits.checkEntries((stages + 1L) * stage.stride(), "variables");
        places = new int[stages + 1][stage.unknowns.size()];
        internals = new int[stages][stage.internalCount()];
        addParameter("time", Names.PLAIN, 0);
        stage.parameters.forEach(datum -> addParameter(datum.handle().name(), Names.PLAIN, datum.value()));
        for (Datum reference : stage.references) {
            for (int node = 0; node <= stages; node++) {
                addParameter(reference.handle().name(), node, reference.value());
            }
        }
    }

    /** Begins a model of one stage, whose variables begin with those of its first node. {@link #select} says which stage. */
    static Horizon ofOneStage(Stage stage) {
        Horizon horizon = new Horizon(stage, 1);
        horizon.firstNode = horizon.addParameter("node", Names.PLAIN, 0);
        for (int place = 0; place < stage.unknowns.size(); place++) {
            horizon.addVariable(place, 0);
        }
        return horizon;
    }

    /** Gives a model of one stage the data of the stage that follows a node. */
    static void select(Stage stage, double[] data, int node, ImplicitSystem system) {
        int next = indexOfParameter(stage.parameters.size());
        for (int p = 0; p < next; p++) {
            system.setParameter(p, data[p]);
        }
        for (int r = 0; r < stage.references.size(); r++) {
            system.setParameter(next++, data[indexOfReference(stage, r, node)]);
            system.setParameter(next++, data[indexOfReference(stage, r, Math.min(node + 1, stage.horizon))]);
        }
        system.setParameter(next, node);
    }

    static int indexOfParameter(int parameter) {
        return TIME + 1 + parameter;
    }

    static int indexOfReference(Stage stage, int reference, int node) {
        return indexOfParameter(stage.parameters.size()) + reference * (stage.horizon + 1) + node;
    }

    /** Makes the unknown at a place of a node a variable, and returns its index. */
    int addVariable(int place, int node) {
        Unknown unknown = stage.unknowns.get(place);
        int index = addVariable(unknown, "", unknown.kind() == Stage.Kind.FREE_PARAMETER ? Names.PLAIN : node);
        if (stage.isBounded(place, node)) {
            definition.variables.setBounds(index, unknown.lower(), unknown.upper());
        }
        places[node][place] = definition.variables.nodes.get(index);
        return index;
    }

    /** Makes the integrator's unknowns in the stage after a node variables. */
    void addInternals(int node) {
        for (int i = 0; i < stage.internalCount(); i++) {
            int index = addVariable(stage.unknowns.get(stage.placeOfInternal(i)), pointOf(i), node);
            internals[node][i] = definition.variables.nodes.get(index);
        }
    }

    /** Returns the words that follow the name of one of the integrator's unknowns. */
    String pointOf(int internal) {
        int ofStates = stage.integrator.internalPoints() * stage.statePlaces.length;
        int point = internal < ofStates
                ? internal / stage.statePlaces.length
                : (internal - ofStates) / stage.algebraicCount();
        return " at point " + (point + 1) + " of stage";
    }

    /** Adds a parameter and returns the graph's node for it. */
    int addParameter(String name, int subscript, double value) {
        int index = definition.addParameter(name, subscript);
        definition.parameters.values.set(index, value);
        return parameter(index);
    }

    /** Writes a slot of the stage's tape at a node, and returns the graph's node for it. */
    int write(int slot, int node) {
        return write(new int[] {slot}, node)[0];
    }

    int[] write(int[] slots, int node) {
        return write(slots, inputs(node, places[node], 0, node));
    }

    /** Writes the dynamics at a fraction of the stage that follows a node, with other values of the unknowns. */
    int[] dynamicsWithin(int node, int[] unknowns, double fraction) {
        return write(stage.dynamicsSlots, inputsWithin(node, unknowns, fraction));
    }

    /** Writes the residuals of the algebraic equations likewise. */
    int[] algebraicResidualsWithin(int node, int[] unknowns, double fraction) {
        return algebraicResiduals(stage.algebraicCount(), inputsWithin(node, unknowns, fraction));
    }

    /** Returns the graph's node for the length of the stage that follows a node. */
    int length(int node) {
        return stage.finalTime < 0
                ? graph.constant(stage.length)
                : graph.unary(Op.DIVIDE_BY, places[node][stage.finalTime], stage.horizon);
    }

    /** Returns the graph's node for a reference at a node. */
    int reference(Parameter handle, int node) {
        return inputs(0, places[0], 0, node)[stage.tape.variableCount + handle.index()];
    }

    /** Adds a constraint and returns its index. */
    int addRow(String name, int node, int body, double lower, double upper) {
        int row = definition.constraints.add(name, node, body);
        definition.constraints.setBounds(row, lower, upper);
        return row;
    }

    /** Adds the equations of the first algebraic states at a node. */
    void addAlgebraicEquations(int count, int node) {
        int[] residuals = algebraicResiduals(count, inputs(node, places[node], 0, node));
        for (int z = 0; z < count; z++) {
            addRow(stage.algebraicEquations.get(z).name(), node, residuals[z], 0, 0);
        }
    }

    /** Adds functions that are only to be evaluated. */
    void addFreeRows(int... bodies) {
        for (int body : bodies) {
            definition.constraints.add("function", definition.constraints.size(), body);
        }
    }

    void addCost(int term) {
        definition.objective = graph.add(definition.objective, 1, term);
    }

    ModelProblem compile() {
        return ((Model) Bridge.to(Model.class).modelOf(definition)).compile().newProblem();
    }

    private int[] algebraicResiduals(int count, int[] inputs) {
        List<Path> equations = stage.algebraicEquations.subList(0, count);
        int[] bodies = write(equations.stream().mapToInt(Path::slot).toArray(), inputs);
        Arrays.setAll(
                bodies, z -> graph.unary(Op.SHIFT, bodies[z], -equations.get(z).lower()));
        return bodies;
    }

    /** An estimator keeps an input with the measurement that follows it, at the stage's end. */
    private int[] inputsWithin(int node, int[] unknowns, double fraction) {
        return inputs(node, unknowns, fraction, stage.hasBegun == null ? node : node + 1);
    }

    private int[] write(int[] slots, int[] inputs) {
        if (slots.length == 0) {
            return slots;
        }
        Tape tape = stage.tape;
        boolean[] needed = new boolean[tape.size];
        Arrays.stream(slots).forEach(slot -> needed[slot] = true);
        for (int slot = tape.size - 1; slot >= tape.sharedStart; slot--) {
            for (int edge = tape.edgeStart[slot]; needed[slot] && edge < tape.edgeStart[slot + 1]; edge++) {
                needed[tape.operand[edge]] = true;
            }
        }
        Transcriber transcriber = new Transcriber(tape, graph, inputs);
        for (int slot = tape.sharedStart; slot < tape.size; slot++) {
            if (needed[slot]) {
                transcriber.transcribe(slot);
            }
        }
        return Arrays.stream(slots).map(transcriber::nodeOf).toArray();
    }

    private int[] inputs(int node, int[] unknowns, double fraction, int referenceNode) {
        int[] inputs = new int[stage.tape.sharedStart];
        for (int place = 0; place < unknowns.length; place++) {
            inputs[stage.unknowns.get(place).handle().index()] = unknowns[place];
        }
        int first = stage.tape.variableCount;
        int stagesSinceStart = graph.unary(Op.SHIFT, firstNode, node + fraction);
        inputs[first + stage.time.index()] =
                graph.add(parameter(TIME), 1, graph.binary(Op.MULTIPLY, stagesSinceStart, length(node)));
        if (stage.stageLength != null) {
            inputs[first + stage.stageLength.index()] = length(node);
        }
        if (stage.interval != null) {
            inputs[first + stage.interval.index()] =
                    node == 0 && elapsed >= 0 ? graph.binary(Op.MIN, length(node), elapsed) : length(node);
        }
        for (int p = 0; p < stage.parameters.size(); p++) {
            inputs[first + stage.parameters.get(p).handle().index()] = parameter(indexOfParameter(p));
        }
        for (int r = 0; r < stage.references.size(); r++) {
            inputs[first + stage.references.get(r).handle().index()] =
                    parameter(indexOfParameter(stage.parameters.size()) + r * (stages + 1) + referenceNode);
        }
        return inputs;
    }

    private int parameter(int index) {
        return definition.parameters.nodes.get(index);
    }

    private int addVariable(Unknown unknown, String suffix, int subscript) {
        int index = definition.addVariable((unknown.handle().name() + suffix).intern(), subscript);
        definition.variables.values.set(index, unknown.start());
        if (unknown.size() > 0) {
            definition.variables.sizes.set(index, unknown.size());
        }
        return index;
    }
}
