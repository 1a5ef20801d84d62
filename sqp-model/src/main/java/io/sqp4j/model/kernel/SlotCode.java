package io.sqp4j.model.kernel;

import static io.sqp4j.model.kernel.Code.NONE;

import io.sqp4j.model.graph.Op;
import io.sqp4j.model.tape.Tape;
import io.sqp4j.spi.support.SumOfSquares.Weighting;
import java.util.Arrays;

/**
 * The code for each slot's value and its partial derivatives. Common operations are spelt out in arithmetic, which
 * vectorises and is shared: the slope of sin a is the cos a that the expression may already have.
 */
final class SlotCode {
    final Code code = new Code();

    private final Tape tape;
    private final int[] value;
    private final int[] constant;

    /** For each edge, the derivative of its slot by its operand, once it is known. */
    private final int[] partial;

    SlotCode(Instances instances) {
        tape = instances.tape;
        value = new int[tape.size];
        constant = new int[tape.size];
        partial = new int[tape.operand.length];
        Arrays.fill(constant, NONE);
        Arrays.fill(partial, NONE);
        for (int slot = 0; slot < tape.sharedStart; slot++) {
            value[slot] = code.leaf(Instruction.GATHER, slot, instances.sources[slot].isUniform());
        }
        int number = 0;
        for (int slot = tape.sharedStart; slot < tape.size; slot++) {
            boolean isSum = tape.op[slot] == Op.SUM;
            if (instances.hasConstant(slot)) {
                int column = instances.columnOf[number++];
                boolean isIdle = isSum && column == Instances.UNIFORM && tape.constant[slot] == 0;
                constant[slot] = isIdle ? NONE : numberIn(column, tape.constant[slot]);
            }
            for (int e = tape.edgeStart[slot]; isSum && e < tape.edgeStart[slot + 1]; e++) {
                partial[e] = numberIn(instances.columnOf[number++], tape.coefficient[e]);
            }
            value[slot] = isSum ? sum(slot) : operation(slot);
        }
    }

    int value(int slot) {
        return value[slot];
    }

    /** Returns the derivative of a slot by the operand on one of its edges. */
    int partial(int slot, int edge) {
        if (partial[edge] == NONE) {
            boolean isFirst = edge == tape.edgeStart[slot];
            partial[edge] = Op.isBinary(tape.op[slot]) ? binarySlope(slot, isFirst) : slope(slot);
        }
        return partial[edge];
    }

    /** Returns the second derivative of a curved slot of one operand. */
    int curvature(int slot) {
        byte op = tape.op[slot];
        int slope = partial(slot, tape.edgeStart[slot]);
        return switch (op) {
            case Op.SQUARE -> code.constant(2);
            case Op.EXP -> value[slot];
            case Op.CALL -> customLoss(slot, 2);
            case Op.SIN, Op.COS -> code.scale(-1, value[slot]);
            case Op.RECIPROCAL -> code.multiply(code.scale(-2, slope), inverse(operand(slot, 0)));
            default -> code.apply(Instruction.CURVATURE, op, operand(slot, 0), constant[slot], value[slot], slope);
        };
    }

    /** Returns the factor on the outer product of a loss's residual. */
    int lossFactor(int slot, Weighting weighting) {
        byte op = tape.op[slot];
        return switch (weighting) {
            case REWEIGHTED ->
                op == Op.SQUARE
                        ? curvature(slot)
                        : code.apply(Instruction.LOSS_WEIGHT, op, operand(slot, 0), constant[slot], NONE, NONE);
            case CURVATURE -> curvature(slot);
        };
    }

    /** Returns the left, mixed or right second derivative of a curved slot of two operands. */
    int curvature(int slot, Instruction which) {
        byte op = tape.op[slot];
        if (op == Op.MULTIPLY) {
            return code.one;
        }
        int left = partial(slot, tape.edgeStart[slot]);
        int right = partial(slot, tape.edgeStart[slot] + 1);
        if (op == Op.DIVIDE) {
            boolean isMixed = which == Instruction.MIXED_CURVATURE;
            return code.multiply(isMixed ? code.scale(-1, left) : code.scale(-2, right), left);
        }
        return code.apply(which, op, operand(slot, 0), operand(slot, 1), left, right);
    }

    private int numberIn(int column, double uniformValue) {
        return column == Instances.UNIFORM ? code.constant(uniformValue) : code.leaf(Instruction.COLUMN, column, false);
    }

    private int operand(int slot, int position) {
        return value[tape.operand[tape.edgeStart[slot] + position]];
    }

    private int customLoss(int slot, int order) {
        return code.apply(
                Instruction.CUSTOM_LOSS, Op.CALL, operand(slot, 0), code.constant(order), code.constant(slot), NONE);
    }

    private int inverse(int a) {
        return code.quotient(code.one, a);
    }

    private int sum(int slot) {
        int sum = NONE;
        for (int e = tape.edgeStart[slot]; e < tape.edgeStart[slot + 1]; e++) {
            sum = code.multiplyAdd(partial[e], value[tape.operand[e]], sum);
        }
        sum = code.add(sum, constant[slot]);
        return sum == NONE ? code.constant(0) : sum;
    }

    private int operation(int slot) {
        byte op = tape.op[slot];
        int a = operand(slot, 0);
        if (op == Op.ATAN2) {
            return code.apply(Instruction.BINARY, op, signedOperand(slot, 0), signedOperand(slot, 1), NONE, NONE);
        }
        return switch (op) {
            case Op.SQUARE -> code.multiply(a, a);
            case Op.MULTIPLY -> code.multiply(a, operand(slot, 1));
            case Op.DIVIDE -> code.quotient(a, operand(slot, 1));
            case Op.RECIPROCAL -> code.quotient(constant[slot], a);
            case Op.CALL -> customLoss(slot, 0);
            case Op.IF -> code.apply(Instruction.CHOOSE, op, operand(slot, 2), a, operand(slot, 1), NONE);
            default ->
                Op.isBinary(op)
                        ? code.apply(Instruction.BINARY, op, a, operand(slot, 1), NONE, NONE)
                        : code.apply(Instruction.UNARY, op, a, constant[slot], NONE, NONE);
        };
    }

    /** A sum on a tape starts from 0.0, so it is never -0.0, and atan2 tells the two apart. */
    private int signedOperand(int slot, int position) {
        boolean isSum = tape.op[tape.operand[tape.edgeStart[slot] + position]] == Op.SUM;
        return code.add(operand(slot, position), isSum ? code.constant(0) : NONE);
    }

    private int slope(int slot) {
        byte op = tape.op[slot];
        int a = operand(slot, 0);
        return switch (op) {
            case Op.SQUARE -> code.scale(2, a);
            case Op.EXP -> value[slot];
            case Op.CALL -> customLoss(slot, 1);
            case Op.SIN -> code.apply(Instruction.UNARY, Op.COS, a, NONE, NONE, NONE);
            case Op.COS -> code.scale(-1, code.apply(Instruction.UNARY, Op.SIN, a, NONE, NONE, NONE));
            case Op.RECIPROCAL -> code.multiply(code.scale(-1, value[slot]), inverse(a));
            default -> code.apply(Instruction.SLOPE, op, a, constant[slot], value[slot], NONE);
        };
    }

    private int binarySlope(int slot, boolean isLeft) {
        byte op = tape.op[slot];
        int a = operand(slot, 0);
        int b = operand(slot, 1);
        return switch (op) {
            case Op.MULTIPLY -> isLeft ? b : a;
            case Op.DIVIDE -> isLeft ? inverse(b) : code.multiply(value[slot], code.scale(-1, inverse(b)));
            case Op.IF -> {
                int then = code.constant(isLeft ? 1 : 0);
                yield code.apply(Instruction.CHOOSE, op, operand(slot, 2), then, code.constant(isLeft ? 0 : 1), NONE);
            }
            default ->
                code.apply(isLeft ? Instruction.LEFT_SLOPE : Instruction.RIGHT_SLOPE, op, a, b, value[slot], NONE);
        };
    }
}
