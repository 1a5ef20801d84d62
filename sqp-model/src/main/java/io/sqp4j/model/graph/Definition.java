package io.sqp4j.model.graph;

import io.sqp4j.Decision;
import io.sqp4j.spi.support.StatedDecisions;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** All that a model states, whether it came from Java code or from a file. */
public final class Definition {
    public final Graph graph;
    public final Table variables = new Table("variables", true);
    public final Table parameters = new Table("parameters", false);
    public final Table constraints = new Table("constraints", true);

    public final List<Decision> decisions = new ArrayList<>();

    /** Whether the decisions but complementarity are to be dropped, as a file may be read. */
    public boolean relaxesIntegers;

    /** The objective's node. A model with no objective minimises 0. */
    public int objective;

    public boolean maximize;

    /** Whether it will be evaluated so often, as in a control loop, that even a small model repays a search for blocks. */
    public boolean isEvaluatedOften;

    /** Whether code has set some start. A file's zeros do not count, since some tools write them for no start. */
    public boolean hasChosenStart;

    /** Null unless the objective was declared by its residuals. */
    public @Nullable DeclaredResiduals residuals;

    /** The objective's typical size, or 0 if none is declared. */
    public double objectiveSize;

    public Definition() {
        graph = new Graph();
        objective = graph.constant(0);
    }

    Definition(Graph graph, int objective) {
        this.graph = graph;
        this.objective = objective;
    }

    /** Adds a variable and returns its index. */
    public int addVariable(String stem, int subscript) {
        return variables.add(stem, subscript, graph.append(Op.VARIABLE, variables.size(), 0, 0));
    }

    /** Adds a parameter and returns its index. */
    public int addParameter(String stem, int subscript) {
        return parameters.add(stem, subscript, graph.append(Op.PARAMETER, parameters.size(), 0, 0));
    }

    /** Adds the loss of some residuals to the objective. */
    public void addToFit(int term, int count) {
        if (residuals != null) {
            residuals = residuals.plus(count);
        } else if (graph.isConstant(objective) && graph.constantOf(objective) == 0) {
            residuals = new DeclaredResiduals(count);
        }
        objective = graph.add(objective, 1, term);
    }

    /** Returns the nodes of the variables and then of the parameters, which is their order on a tape. */
    public int[] inputNodes() {
        return IntStream.concat(IntStream.of(variables.nodes.toArray()), IntStream.of(parameters.nodes.toArray()))
                .toArray();
    }

    /** Returns the decisions that are in force. */
    public StatedDecisions statedDecisions() {
        StatedDecisions stated = new StatedDecisions(decisions, false);
        return relaxesIntegers ? stated.relaxed() : stated;
    }

    /** Returns the model's size in words. */
    public String describeSize() {
        return SizeLimits.describe(variables.size(), constraints.size(), graph.size());
    }
}
