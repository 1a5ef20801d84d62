package io.sqp4j.model.ampl;

import io.sqp4j.model.graph.Definition;
import io.sqp4j.model.graph.Graph;
import io.sqp4j.model.graph.IntList;
import io.sqp4j.model.graph.Op;
import io.sqp4j.model.graph.SizeLimits;

/** Reads expressions in prefix notation into a graph. It keeps its own stack, so nesting can be of any depth. */
final class ExpressionReader {
    private static final int NONE = -1;

    /** A longer sum is one node with a list, which is far quicker to make, compile and pack than a node for each term. */
    private static final int FEWEST_LISTED_TERMS = 64;

    private final Tokens tokens;
    private final Graph graph;
    private final int variableCount;

    /** The node of each variable and then of each defined variable, or NONE until that is defined. */
    private final int[] references;

    // The operators that still wait for operands, innermost last.
    private final IntList codes = new IntList(0);
    private final IntList missing = new IntList(0);
    private final IntList operands = new IntList(0);

    /** They count as operations, as they would in shorter sums. */
    private int listedTerms;

    ExpressionReader(Tokens tokens, Definition definition, int definedVariables) {
        this.tokens = tokens;
        graph = definition.graph;
        variableCount = definition.variables.size();
        references = new int[variableCount + definedVariables];
        for (int k = 0; k < references.length; k++) {
            references[k] = k < variableCount ? definition.variables.nodes.get(k) : NONE;
        }
    }

    /** Reads a V segment. */
    void readDefinedVariable() throws NlFormatException {
        int index = tokens.index("the index of a defined variable", references.length);
        if (references[index] != NONE) {
            throw tokens.error("v" + index + (index < variableCount ? " is a variable, not" : " is already")
                    + " a defined variable");
        }
        int terms = tokens.count("the number of linear terms");
        tokens.integer("where the defined variable is used");
        tokens.endLine();
        int linear = readLinearTerms(terms, references.length);
        references[index] = graph.add(read(), 1, linear);
    }

    /** Reads lines of an index below a limit and a coefficient, and returns their sum. */
    int readLinearTerms(int count, int indexLimit) throws NlFormatException {
        if (count >= FEWEST_LISTED_TERMS && count <= indexLimit) {
            return readListedTerms(count, indexLimit);
        }
        int sum = graph.constant(0);
        for (int k = 0; k < count; k++) {
            int variable = readReference(indexLimit);
            sum = graph.add(sum, tokens.finite("a coefficient"), variable);
            tokens.endLine();
            checkSize();
        }
        return sum;
    }

    private int readListedTerms(int count, int indexLimit) throws NlFormatException {
        int[] variables = new int[count];
        double[] coefficients = new double[count];
        for (int k = 0; k < count; k++) {
            variables[k] = readReference(indexLimit);
            coefficients[k] = tokens.finite("a coefficient");
            tokens.endLine();
            listedTerms += coefficients[k] == 0 ? 0 : 1;
            checkSize();
        }
        return graph.dot(coefficients, variables);
    }

    int read() throws NlFormatException {
        while (true) {
            int node = readItem();
            tokens.endLine();
            checkSize();
            while (node != NONE) {
                if (codes.size() == 0) {
                    return node;
                }
                node = supply(node);
            }
        }
    }

    /** Returns the node of a leaf, or NONE for an operator, which is left waiting. */
    private int readItem() throws NlFormatException {
        char key = tokens.key("an expression");
        return switch (key) {
            case 'n', 's', 'l' -> graph.constant(tokens.constant(key));
            case 'v' -> readReference(references.length);
            case 'o' -> readOperator();
            case 'f' -> throw tokens.error("the model calls an imported function, and these are not supported");
            case 'h' -> throw tokens.error("the model has a string in an expression, and these are not supported");
            default -> throw tokens.error("expected an expression (o, n or v), but found " + Tokens.describe(key));
        };
    }

    private int readReference(int limit) throws NlFormatException {
        int index = tokens.index("the index of a variable", limit);
        if (references[index] == NONE) {
            throw tokens.error("the defined variable v" + index + " is used before its V segment");
        }
        return references[index];
    }

    private int readOperator() throws NlFormatException {
        int code = tokens.operator();
        if (code == Opcodes.PIECEWISE_LINEAR) {
            return readPiecewiseLinear();
        }
        int arity = Opcodes.arity(code);
        if (arity == Opcodes.UNSUPPORTED) {
            throw tokens.error(Opcodes.refusal(code));
        }
        if (arity == Opcodes.LIST) {
            tokens.endLine();
            arity = tokens.count("the number of operands");
            if (arity == 0 && code == Opcodes.SUM) {
                return graph.constant(0);
            }
            if (arity == 0) {
                throw tokens.error("the operator o" + code + " has no operands");
            }
            operands.add(NONE);
        }
        codes.add(code);
        missing.add(arity);
        return NONE;
    }

    /** Gives a node to the innermost operator. Returns that operator's node if it is now complete, else NONE. */
    private int supply(int node) throws NlFormatException {
        int top = codes.size() - 1;
        int code = codes.get(top);
        int arity = Opcodes.arity(code);
        int last = node;
        if (arity == Opcodes.LIST) {
            int earlier = operands.pop();
            last = earlier == NONE ? node : Opcodes.apply(graph, code, earlier, node);
        }
        missing.set(top, missing.get(top) - 1);
        if (missing.get(top) > 0) {
            operands.add(last);
            return NONE;
        }
        codes.pop();
        missing.pop();
        checkSize();
        return switch (arity) {
            case Opcodes.LIST -> last;
            case 1 -> Opcodes.apply(graph, code, last);
            case 2 -> Opcodes.apply(graph, code, operands.pop(), last);
            default -> {
                int then = operands.pop();
                yield graph.ifElse(operands.pop(), then, last);
            }
        };
    }

    /** Reads slopes with breakpoints between them, then a variable. The function is 0 at 0: a sum of hinges. */
    private int readPiecewiseLinear() throws NlFormatException {
        tokens.endLine();
        int slopeCount = tokens.count("the number of slopes");
        tokens.endLine();
        if (slopeCount == 0 || slopeCount > SizeLimits.ENTRIES) {
            throw tokens.error("a piecewise-linear term has " + slopeCount + " slopes");
        }
        double[] numbers = new double[2 * slopeCount - 1];
        for (int k = 0; k < numbers.length; k++) {
            char key = tokens.key("a slope or breakpoint");
            if (key != 'n' && key != 's' && key != 'l') {
                throw tokens.error("expected a slope or breakpoint, but found " + Tokens.describe(key));
            }
            numbers[k] = tokens.constant(key);
            tokens.endLine();
        }
        if (tokens.key("a variable") != 'v') {
            throw tokens.error("a piecewise-linear term must end with a variable");
        }
        int argument = readReference(references.length);
        int sum = graph.unary(Op.SCALE, argument, numbers[0]);
        for (int k = 1; k < numbers.length; k += 2) {
            int hinge = graph.binary(Op.MAX, argument, graph.constant(numbers[k]));
            sum = graph.add(
                    sum, numbers[k + 1] - numbers[k - 1], graph.unary(Op.SHIFT, hinge, -Math.max(0, numbers[k])));
            checkSize();
        }
        return sum;
    }

    private void checkSize() throws NlFormatException {
        if (graph.size() + codes.size() + listedTerms > SizeLimits.NODES) {
            throw tokens.error(
                    "the model has more operations than the limit for this heap, " + SizeLimits.NODES + "; raise -Xmx");
        }
    }
}
