package io.sqp4j.model.block;

import io.sqp4j.model.graph.IntList;
import io.sqp4j.model.graph.Op;
import io.sqp4j.model.tape.Tape;
import io.sqp4j.model.tape.TapeExcerpt;
import io.sqp4j.spi.support.Checkpoint;

/**
 * Some terms and all that they depend on, with an output for each function that has any of them. Everything is listed
 * in the order of a depth-first walk, which depends on the form of the terms and not on their place in the model. One
 * object serves for one element after another.
 */
final class Element {
    private static final int KINDS = 3;

    final IntList variables = new IntList(0);
    final IntList parameters = new IntList(0);
    final IntList operations = new IntList(0);
    final IntList functions = new IntList(0);

    /** The operations and how they are connected. Elements with equal signatures differ only in inputs and numbers. */
    final IntList signature = new IntList(0);

    /** The edges from the functions to the terms, and where those of each output start. */
    final IntList termEdges = new IntList(0);

    final IntList outputStart = new IntList(0);

    /** The number of edges that the last walk met, as a measure of work. */
    int edgeCount;

    /** Whether the element calls Java code, which a kernel cannot. */
    boolean hasCall;

    private final Terms terms;
    private final Tape tape;
    private final int[] visitedBy;

    /** The place of each visited slot in its list, times KINDS, plus the kind of list. */
    private final int[] label;

    private final IntList stack = new IntList(0);
    private int walk;

    Element(Terms terms) {
        this.terms = terms;
        tape = terms.tape;
        visitedBy = new int[tape.size];
        label = new int[tape.size];
    }

    /** Becomes the element of a range of ascending terms. Returns false, unfinished, once it is beyond a limit. */
    boolean gather(int[] members, int from, int to, int mostVariables, int mostEdges) {
        clear();
        signature.add(from < to && terms.isOfObjective(members[from]) ? 1 : 0);
        for (int k = from; k < to; k++) {
            int term = members[k];
            if (k == from || terms.function[term] != terms.function[members[k - 1]]) {
                functions.add(terms.function[term]);
                outputStart.add(termEdges.size());
            }
            termEdges.add(terms.edge[term]);
            edgeCount++;
            if (!visit(terms.slotOf(term), mostVariables, mostEdges)) {
                return false;
            }
            signature.add(-functions.size());
            signature.add(label[terms.slotOf(term)]);
        }
        outputStart.add(termEdges.size());
        return true;
    }

    /** Returns the element as a tape whose constraints are its outputs. */
    Tape toTape() {
        return new TapeExcerpt(tape, label, variables, parameters).asOutputs(operations, termEdges, outputStart);
    }

    /** Returns the element as a tape that keeps the order of the model's, and has its objective. Sorts the lists. */
    Tape toSortedTape(boolean hasObjective) {
        variables.sortFrom(0);
        parameters.sortFrom(0);
        operations.sortFrom(0);
        return new TapeExcerpt(tape, label, variables, parameters)
                .asModel(operations, termEdges, outputStart, hasObjective);
    }

    private void clear() {
        walk++;
        edgeCount = 0;
        hasCall = false;
        variables.clear();
        parameters.clear();
        operations.clear();
        functions.clear();
        signature.clear();
        termEdges.clear();
        outputStart.clear();
        stack.clear();
    }

    /** The stack holds slots to open, and the complements of slots whose operands are above them. */
    private boolean visit(int top, int mostVariables, int mostEdges) {
        stack.add(top);
        while (stack.size() > 0) {
            int slot = stack.pop();
            if (slot < 0) {
                close(~slot);
            } else if (visitedBy[slot] != walk) {
                visitedBy[slot] = walk;
                edgeCount += tape.edgeStart[slot + 1] - tape.edgeStart[slot];
                if (edgeCount > mostEdges || variables.size() > mostVariables) {
                    return false;
                }
                open(slot);
            }
        }
        return true;
    }

    private void open(int slot) {
        if (slot < tape.variableCount) {
            list(slot, variables, 0);
        } else if (slot < tape.sharedStart) {
            list(slot, parameters, 1);
        } else {
            stack.add(~slot);
            for (int e = tape.edgeStart[slot + 1] - 1; e >= tape.edgeStart[slot]; e--) {
                stack.add(tape.operand[e]);
            }
        }
    }

    private void close(int slot) {
        Checkpoint.reach(slot);
        list(slot, operations, 2);
        hasCall |= tape.op[slot] == Op.CALL;
        signature.add(tape.op[slot]);
        signature.add(tape.edgeStart[slot + 1] - tape.edgeStart[slot]);
        for (int e = tape.edgeStart[slot]; e < tape.edgeStart[slot + 1]; e++) {
            signature.add(label[tape.operand[e]]);
        }
    }

    private void list(int slot, IntList list, int kind) {
        label[slot] = KINDS * list.size() + kind;
        list.add(slot);
    }

    /** Writes the numbers of {@link #toTape()} in order, and returns how many there are. */
    int readNumbers(double[] numbers) {
        int count = 0;
        for (int k = 0; k < operations.size(); k++) {
            int slot = operations.get(k);
            if (Op.hasConstant(tape.op[slot])) {
                numbers[count++] = tape.constant[slot];
            }
            for (int e = tape.edgeStart[slot]; tape.op[slot] == Op.SUM && e < tape.edgeStart[slot + 1]; e++) {
                numbers[count++] = tape.coefficient[e];
            }
        }
        for (int k = 0; k < termEdges.size(); k++) {
            numbers[count++] = tape.coefficient[termEdges.get(k)];
        }
        return count;
    }

    /** Writes where each variable, parameter and weight is among an evaluator's inputs, and returns their number. */
    int readSources(int[] sources) {
        int count = 0;
        for (int k = 0; k < variables.size(); k++) {
            sources[count++] = variables.get(k);
        }
        for (int k = 0; k < parameters.size(); k++) {
            sources[count++] = parameters.get(k);
        }
        for (int k = 0; k < functions.size(); k++) {
            sources[count++] = tape.sharedStart + functions.get(k);
        }
        return count;
    }
}
