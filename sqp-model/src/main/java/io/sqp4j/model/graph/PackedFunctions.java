package io.sqp4j.model.graph;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/** The functions of a large model at rest, from which its tape can be compiled again. They take far less room than that. Immutable. */
public final class PackedFunctions implements Serializable {
    private static final long serialVersionUID = 1;

    private final Graph.Frozen graph;
    private final int objective;
    private final int[] variables;
    private final int[] parameters;
    private final int[] constraints;

    private PackedFunctions(Graph.Frozen graph, Definition definition) {
        this.graph = graph;
        objective = definition.objective;
        variables = definition.variables.nodes.toArray();
        parameters = definition.parameters.nodes.toArray();
        constraints = definition.constraints.nodes.toArray();
    }

    /** Packs a definition's graph, or returns null if that is too small to gain by it. */
    public static @Nullable PackedFunctions of(Definition definition) {
        Graph.Frozen frozen = definition.graph.freeze();
        return frozen == null ? null : new PackedFunctions(frozen, definition);
    }

    /** Returns a definition that has the nodes, but no names, bounds or values. */
    public Definition unpack() {
        Definition definition = new Definition(graph.thaw(), objective);
        definition.variables.nodes.addAll(variables, variables.length);
        definition.parameters.nodes.addAll(parameters, parameters.length);
        definition.constraints.nodes.addAll(constraints, constraints.length);
        return definition;
    }
}
