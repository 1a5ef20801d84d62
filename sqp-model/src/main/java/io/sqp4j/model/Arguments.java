package io.sqp4j.model;

import io.sqp4j.model.graph.External;
import io.sqp4j.model.graph.Graph;
import io.sqp4j.model.graph.VectorExternal;
import java.util.Arrays;

/** Any number of expressions as nodes of one graph: their model's, or a scratch one if all are plain numbers. */
final class Arguments {
    final Graph graph;
    final int[] nodes;
    private final boolean arePlain;

    Arguments(Expression[] expressions) {
        Graph found = null;
        for (int k = 0; k < expressions.length && found == null; k++) {
            found = expressions[k].graph;
        }
        arePlain = found == null;
        graph = found == null ? new Graph() : found;
        nodes = new int[expressions.length];
        Arrays.setAll(nodes, k -> expressions[k].nodeIn(graph));
    }

    /** Returns a node that was made from these as an expression. */
    Expression expressionOf(int node) {
        return arePlain ? new Expression(graph.constantOf(node)) : new Expression(graph, node);
    }

    Expression call(External function) {
        Checks.argumentCount(function.name(), function.arity(), nodes.length, "arguments");
        return expressionOf(graph.call(function, nodes));
    }

    /** Returns each value of a function. If the arguments are plain numbers, it is called once, now. */
    Expression[] callAll(VectorExternal function) {
        Checks.argumentCount(function.name(), function.arity(), nodes.length, "arguments");
        double[] known = Arrays.stream(nodes).allMatch(graph::isConstant)
                ? function.values(
                        Arrays.stream(nodes).mapToDouble(graph::constantOf).toArray())
                : null;
        Expression[] entries = new Expression[function.valueCount()];
        Arrays.setAll(
                entries,
                i -> expressionOf(
                        known == null
                                ? graph.call(new VectorExternal.Entry(function, i), nodes)
                                : graph.constant(known[i])));
        return entries;
    }

    /** Returns the sum of coefficients times the first of these, as one node that keeps the array. */
    Expression dot(double[] coefficients) {
        return expressionOf(graph.dot(coefficients, nodes));
    }
}
