package io.sqp4j.model.graph;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.IntStream;

/** Evaluates one expression straight from its graph, at a cost that follows the expression and not the model. */
public final class Interpreter {
    private final Graph graph;
    private final int[] nodes;
    private final double[] values;
    private final SharedCalls calls = new SharedCalls();

    private Interpreter(Graph graph, int root) {
        this.graph = graph;
        nodes = nodesUnder(graph, root);
        values = new double[nodes.length];
    }

    /** Returns the value of a node. */
    public static double evaluate(Graph graph, int root, double[] variables, double[] parameters) {
        return graph.read(() -> new Interpreter(graph, root).run(variables, parameters));
    }

    /** Returns the derivatives of a node by the variables. */
    public static double[] gradient(Graph graph, int root, double[] variables, double[] parameters) {
        return graph.read(() -> {
            Interpreter interpreter = new Interpreter(graph, root);
            interpreter.run(variables, parameters);
            return interpreter.reverse(variables.length);
        });
    }

    private static int[] nodesUnder(Graph graph, int root) {
        Set<Integer> seen = new HashSet<>();
        IntList found = new IntList(1);
        found.add(root);
        for (int k = 0; k < found.size(); k++) {
            int node = found.get(k);
            if (Op.hasList(graph.op(node))) {
                Operands operands = graph.operandsOf(node);
                IntStream.range(0, operands.size())
                        .map(operands::node)
                        .filter(seen::add)
                        .forEach(found::add);
            } else if (!Op.isLeaf(graph.op(node)) && seen.add(graph.left(node))) {
                found.add(graph.left(node));
            }
            if (Op.isBinary(graph.op(node)) && seen.add(graph.right(node))) {
                found.add(graph.right(node));
            }
        }
        found.sortFrom(0);
        return found.toArray();
    }

    private double run(double[] variables, double[] parameters) {
        for (int k = 0; k < nodes.length; k++) {
            byte op = graph.op(nodes[k]);
            int left = graph.left(nodes[k]);
            int right = graph.right(nodes[k]);
            double constant = graph.constantOf(nodes[k]);
            values[k] = switch (op) {
                case Op.VARIABLE -> input(variables, left);
                case Op.PARAMETER -> input(parameters, left);
                case Op.CONSTANT, Op.BRANCHES -> constant;
                case Op.SUM, Op.CALL ->
                    graph.valueOfListed(op, graph.operandsOf(nodes[k]), constant, this::valueOf, calls);
                case Op.ADD -> valueOf(left) + constant * valueOf(right);
                case Op.IF -> Values.choose(valueOf(left), valueOf(graph.left(right)), valueOf(graph.right(right)));
                default ->
                    Op.isBinary(op)
                            ? Values.binary(op, valueOf(left), valueOf(right))
                            : Values.unary(op, valueOf(left), constant);
            };
        }
        return values[nodes.length - 1];
    }

    /** A node that nothing depends on is skipped, which keeps the NaNs of an untaken branch out. */
    private double[] reverse(int variableCount) {
        double[] gradient = new double[variableCount];
        double[] adjoints = new double[nodes.length];
        adjoints[nodes.length - 1] = 1;
        for (int k = nodes.length - 1; k >= 0; k--) {
            byte op = graph.op(nodes[k]);
            if (op == Op.VARIABLE) {
                gradient[graph.left(nodes[k])] += adjoints[k];
            } else if (!Op.isLeaf(op) && adjoints[k] != 0) {
                passDown(k, adjoints);
            }
        }
        return gradient;
    }

    private void passDown(int place, double[] adjoints) {
        int node = nodes[place];
        byte op = graph.op(node);
        int left = graph.left(node);
        int right = graph.right(node);
        double k = graph.constantOf(node);
        double adjoint = adjoints[place];
        if (Op.hasList(op)) {
            Operands operands = graph.operandsOf(node);
            double[] slopes = slopesOfListed(place, operands);
            for (int index = 0; index < slopes.length; index++) {
                adjoints[placeOf(operands.node(index))] += adjoint * slopes[index];
            }
        } else if (op == Op.IF) {
            adjoints[placeOf(valueOf(left) != 0 ? graph.left(right) : graph.right(right))] += adjoint;
        } else if (Op.isBinary(op)) {
            double a = valueOf(left);
            double b = valueOf(right);
            adjoints[placeOf(left)] += adjoint * (op == Op.ADD ? 1 : Derivatives.leftSlope(op, a, b, values[place]));
            adjoints[placeOf(right)] += adjoint * (op == Op.ADD ? k : Derivatives.rightSlope(op, a, b, values[place]));
        } else {
            double slope =
                    op == Op.SHIFT ? 1 : op == Op.SCALE ? k : Derivatives.slope(op, valueOf(left), k, values[place]);
            adjoints[placeOf(left)] += adjoint * slope;
        }
    }

    private double[] slopesOfListed(int place, Operands operands) {
        double[] slopes = new double[operands.size()];
        if (graph.op(nodes[place]) == Op.SUM) {
            Arrays.setAll(slopes, operands::coefficient);
            return slopes;
        }
        double[] arguments = new double[slopes.length];
        boolean[] wanted = new boolean[slopes.length];
        for (int index = 0; index < slopes.length; index++) {
            byte op = graph.op(operands.node(index));
            arguments[index] = valueOf(operands.node(index));
            wanted[index] = op != Op.CONSTANT && op != Op.PARAMETER;
        }
        External function = graph.externals()[(int) graph.constantOf(nodes[place])];
        calls.newDifferentiator(function).gradient(arguments, values[place], wanted, slopes);
        return slopes;
    }

    private int placeOf(int node) {
        return Arrays.binarySearch(nodes, node);
    }

    private double valueOf(int node) {
        return values[placeOf(node)];
    }

    private static double input(double[] inputs, int index) {
        if (index >= inputs.length) {
            throw new IllegalArgumentException(
                    "the expression uses a variable or parameter that was added after the model was compiled");
        }
        return inputs[index];
    }
}
