package io.sqp4j.model.tape;

import io.sqp4j.model.graph.Definition;
import io.sqp4j.model.graph.External;
import io.sqp4j.model.graph.Op;
import io.sqp4j.model.graph.SizeLimits;
import io.sqp4j.spi.support.StoredReader;
import io.sqp4j.spi.support.StoredWriter;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * The stored form of a tape: the sizes of its parts, and then each slot's {@link Op}, constant, operands and, for a sum, their
 * coefficients. It is read back slot for slot, since compiling it again could change the order of a sum, and with that the last bits.
 */
public final class StoredTape {
    /** An operation, its constant and the count of its edges. */
    private static final int SLOT_BYTES = 1 + Double.BYTES + Integer.BYTES;

    private StoredTape() {}

    /** Returns the functions that a tape calls, in the order of their stored indices. */
    public static List<External> externalsOf(Tape tape) {
        return IntStream.range(tape.sharedStart, tape.size)
                .filter(slot -> tape.op[slot] == Op.CALL)
                .mapToObj(tape::externalOf)
                .distinct()
                .toList();
    }

    public static void write(Tape tape, List<External> externals, StoredWriter out) {
        Map<External, Integer> indices = new HashMap<>();
        externals.forEach(external -> indices.put(external, indices.size()));
        out.writeInt(tape.objectiveStart - tape.sharedStart);
        out.writeInt(tape.objectiveSlot() - tape.objectiveStart);
        out.writeInt(tape.constraintSlot(0) - tape.constraintStart);
        out.writeInt(tape.edgeStart[tape.size]);
        // The search for blocks measures its work by the room for edges, which like terms may have left unused.
        out.writeInt(tape.operand.length - tape.edgeStart[tape.size]);
        for (int slot = tape.sharedStart; slot < tape.size; slot++) {
            out.writeByte(tape.op[slot]);
            out.writeDouble(
                    tape.op[slot] == Op.CALL
                            ? Objects.requireNonNull(indices.get(tape.externalOf(slot)))
                            : tape.constant[slot]);
            out.writeInt(tape.edgeStart[slot + 1] - tape.edgeStart[slot]);
            for (int e = tape.edgeStart[slot]; e < tape.edgeStart[slot + 1]; e++) {
                out.writeInt(tape.operand[e]);
                if (tape.op[slot] == Op.SUM) {
                    out.writeDouble(tape.coefficient[e]);
                }
            }
        }
    }

    /** Reads the functions of a definition that has its variables, parameters and constraints. */
    public static Tape read(StoredReader in, Definition definition, External[] externals) throws IOException {
        int shared = in.readCount(SLOT_BYTES);
        int objectiveOwn = in.readCount(SLOT_BYTES);
        int constraintOwn = in.readCount(SLOT_BYTES);
        int edges = in.readCount(Integer.BYTES);
        int spare = in.readInt();
        in.require(spare >= 0, "a count");
        SizeLimits.checkListed((long) edges + spare);
        Tape tape = new Tape(
                definition.variables.size(),
                definition.parameters.size(),
                definition.constraints.size(),
                shared,
                objectiveOwn,
                constraintOwn,
                edges + spare,
                externals);
        tape.markInputs();
        int edge = 0;
        for (int slot = tape.sharedStart; slot < tape.size; slot++) {
            byte op = (byte) in.readCode(Op.COUNT, "an operation");
            double constant = in.readDouble();
            int count = in.readCount(Integer.BYTES);
            in.require(
                    count <= edges - edge
                            && (op == Op.SUM
                                    || (!tape.isFunction(slot)
                                            && count > 0
                                            && count == arity(op, constant, externals))),
                    "an operation");
            for (int end = edge + count; edge < end; edge++) {
                int operand = in.readInt();
                boolean isObjectivesOwn = operand >= tape.objectiveStart && operand < tape.constraintStart;
                in.require(
                        operand >= 0
                                && operand < slot
                                && !tape.isFunction(operand)
                                && !(isObjectivesOwn && slot >= tape.constraintStart),
                        "an operand");
                tape.operand[edge] = operand;
                tape.coefficient[edge] = op == Op.SUM ? in.readDouble() : 0;
            }
            tape.close(slot, op, constant, edge);
        }
        return tape;
    }

    /** Returns 0 for what is no operation of a tape. */
    private static int arity(byte op, double constant, External[] externals) {
        if (op == Op.CALL) {
            return constant >= 0 && constant < externals.length ? externals[(int) constant].arity() : 0;
        }
        return op < Op.DIVIDE_BY ? 0 : op == Op.IF ? 3 : Op.isBinary(op) ? 2 : 1;
    }
}
