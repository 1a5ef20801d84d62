package io.sqp4j.model.tape;

import io.sqp4j.model.graph.Definition;
import io.sqp4j.model.graph.DoubleList;
import io.sqp4j.model.graph.Graph;
import io.sqp4j.model.graph.IntList;
import io.sqp4j.model.graph.Op;
import io.sqp4j.model.graph.Operands;
import java.util.function.Supplier;

/** Turns a graph into a tape in linear time. Each tree of linear nodes becomes one SUM, with like terms combined. */
public final class TapeCompiler {
    private final Graph graph;
    private final Usage usage;
    private final Tape tape;
    private final int[] slotOf;

    /** The edge of the open sum that leads to each slot. Stale entries are recognised, so it is never cleared. */
    private final int[] edgeTo;

    private final IntList pendingNodes = new IntList(0);
    private final DoubleList pendingFactors = new DoubleList();
    private int slot;
    private int edge;

    private TapeCompiler(Definition definition) {
        graph = definition.graph;
        usage = new Usage(definition);
        tape = new Tape(
                definition.variables.size(),
                definition.parameters.size(),
                definition.constraints.size(),
                usage.slotCount(Usage.BOTH),
                usage.slotCount(Usage.OBJECTIVE),
                usage.slotCount(Usage.CONSTRAINTS),
                usage.edgeLimit(),
                graph.externals());
        slotOf = new int[graph.size()];
        edgeTo = new int[tape.size];
        tape.markInputs();
    }

    public static Tape compile(Definition definition) {
        return definition.graph.read(new Supplier<>() {
            @Override
            public Tape get() {
                return emitAll(definition);
            }
        });
    }

    private static Tape emitAll(Definition definition) {
        TapeCompiler compiler = new TapeCompiler(definition);
        compiler.placeInputs(definition.variables.nodes);
        compiler.placeInputs(definition.parameters.nodes);
        compiler.emitSlots(Usage.BOTH);
        compiler.emitSlots(Usage.OBJECTIVE);
        compiler.emitSum(definition.objective, false);
        compiler.emitSlots(Usage.CONSTRAINTS);
        for (int i = 0; i < definition.constraints.size(); i++) {
            compiler.emitSum(definition.constraints.nodes.get(i), false);
        }
        return compiler.tape;
    }

    private void placeInputs(IntList nodes) {
        for (int k = 0; k < nodes.size(); k++) {
            slotOf[nodes.get(k)] = slot++;
        }
    }

    private void emitSlots(int users) {
        int end = slot + usage.slotCount(users);
        for (int node = 0; slot < end; node++) {
            if (usage.hasSlot(node, users)) {
                slotOf[node] = slot;
                if (usage.isSum(node)) {
                    emitSum(node, true);
                } else if (graph.op(node) == Op.CALL) {
                    emitCall(node);
                } else {
                    emitOperation(node);
                }
            }
        }
    }

    private void emitOperation(int node) {
        byte op = graph.op(node);
        int right = graph.right(node);
        if (op == Op.IF) {
            tape.operand[edge++] = slotOf[graph.left(right)];
            tape.operand[edge++] = slotOf[graph.right(right)];
        }
        tape.operand[edge++] = slotOf[graph.left(node)];
        if (op != Op.IF && Op.isBinary(op)) {
            tape.operand[edge++] = slotOf[right];
        }
        close(op, graph.constantOf(node));
    }

    private void emitCall(int node) {
        Operands operands = graph.operandsOf(node);
        for (int k = 0; k < operands.size(); k++) {
            tape.operand[edge++] = slotOf[operands.node(k)];
        }
        close(Op.CALL, graph.constantOf(node));
    }

    /** Emits the sum under a node. A function that is a kept node refers to that node's slot, and does not own it. */
    private void emitSum(int root, boolean ownsRoot) {
        double offset = collect(root, 1, ownsRoot);
        while (pendingNodes.size() > 0) {
            offset += collect(pendingNodes.pop(), pendingFactors.pop(), false);
        }
        dropCancelledTerms();
        close(Op.SUM, offset);
    }

    /** Follows first operands down to a term, leaving second operands pending. Returns the constants on the way. */
    private double collect(int top, double topFactor, boolean ownsTop) {
        int node = top;
        double factor = topFactor;
        double offset = 0;
        boolean owned = ownsTop;
        while (!graph.isConstant(node)) {
            if (!owned && (usage.isKept(node) || !usage.isSum(node))) {
                addTerm(slotOf[node], factor);
                return offset;
            }
            double k = graph.constantOf(node);
            switch (graph.op(node)) {
                case Op.SUM -> {
                    postpone(graph.operandsOf(node), factor);
                    return offset;
                }
                case Op.SHIFT -> offset += factor * k;
                case Op.SCALE -> factor *= k;
                case Op.DIVIDE_BY -> factor /= k;
                default -> {
                    pendingNodes.add(graph.right(node));
                    pendingFactors.add(factor * k);
                }
            }
            node = graph.left(node);
            owned = false;
        }
        return offset + factor * graph.constantOf(node);
    }

    /** Leading variables would come off the stack next, so they skip it. Most long sums have nothing else. */
    private void postpone(Operands terms, double factor) {
        int first = 0;
        for (; first < terms.size() && graph.op(terms.node(first)) == Op.VARIABLE; first++) {
            addTerm(slotOf[terms.node(first)], factor * terms.coefficient(first));
        }
        for (int k = terms.size() - 1; k >= first; k--) {
            pendingNodes.add(terms.node(k));
            pendingFactors.add(factor * terms.coefficient(k));
        }
    }

    private void addTerm(int operand, double factor) {
        int known = edgeTo[operand];
        if (known >= tape.edgeStart[slot] && known < edge && tape.operand[known] == operand) {
            tape.coefficient[known] += factor;
        } else {
            edgeTo[operand] = edge;
            tape.operand[edge] = operand;
            tape.coefficient[edge++] = factor;
        }
    }

    private void dropCancelledTerms() {
        int end = edge;
        edge = tape.edgeStart[slot];
        for (int e = edge; e < end; e++) {
            double factor = tape.coefficient[e];
            tape.coefficient[e] = 0;
            if (factor != 0) {
                tape.operand[edge] = tape.operand[e];
                tape.coefficient[edge++] = factor;
            }
        }
    }

    private void close(byte op, double constant) {
        tape.close(slot++, op, constant, edge);
    }
}
