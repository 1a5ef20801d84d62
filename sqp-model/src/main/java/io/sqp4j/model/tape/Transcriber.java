package io.sqp4j.model.tape;

import io.sqp4j.model.graph.Graph;
import io.sqp4j.model.graph.Op;
import io.sqp4j.spi.support.Checkpoint;
import java.util.Arrays;

/** Writes the slots of a tape back into a graph, with any nodes in place of its variables and parameters. */
public final class Transcriber {
    /** A longer sum is one node. A shorter one is a chain, whose repeats the graph recognises. */
    private static final int LONGEST_CHAIN = 16;

    private final Tape tape;
    private final Graph graph;
    private final int[] nodeOf;

    /** Starts from a node for each variable and then each parameter. */
    public Transcriber(Tape tape, Graph graph, int[] inputs) {
        this.tape = tape;
        this.graph = graph;
        nodeOf = Arrays.copyOf(inputs, tape.size);
    }

    public int nodeOf(int slot) {
        return nodeOf[slot];
    }

    /** Makes later slots use another node for this one. */
    public void replace(int slot, int node) {
        nodeOf[slot] = node;
    }

    /** Writes a slot whose operands have their nodes. */
    public void transcribe(int slot) {
        Checkpoint.reach(slot);
        byte op = tape.op[slot];
        int[] operands = new int[tape.edgeStart[slot + 1] - tape.edgeStart[slot]];
        Arrays.setAll(operands, k -> nodeOf[tape.operand[tape.edgeStart[slot] + k]]);
        nodeOf[slot] = switch (op) {
            case Op.SUM -> graph.unary(Op.SHIFT, sum(slot, operands), tape.constant[slot]);
            case Op.CALL -> graph.call(tape.externalOf(slot), operands);
            case Op.IF -> graph.ifElse(operands[2], operands[0], operands[1]);
            default ->
                Op.isBinary(op)
                        ? graph.binary(op, operands[0], operands[1])
                        : graph.unary(op, operands[0], tape.constant[slot]);
        };
    }

    private int sum(int slot, int[] operands) {
        int first = tape.edgeStart[slot];
        if (operands.length > LONGEST_CHAIN) {
            return graph.dot(Arrays.copyOfRange(tape.coefficient, first, first + operands.length), operands);
        }
        int sum = graph.constant(0);
        for (int k = 0; k < operands.length; k++) {
            sum = graph.add(sum, tape.coefficient[first + k], operands[k]);
        }
        return sum;
    }
}
