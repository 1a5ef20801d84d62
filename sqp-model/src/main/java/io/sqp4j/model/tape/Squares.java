package io.sqp4j.model.tape;

import io.sqp4j.model.graph.IntList;
import io.sqp4j.model.graph.Op;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * An objective that is a number plus a sum of squares or losses. A term or a group of terms may be multiplied or
 * divided by an expression of parameters, which is taken to be positive.
 *
 * @param count the number of different residuals
 */
public record Squares(int count, boolean isRobust, double constant) implements Serializable {
    /** Recognises such an objective in linear time, or returns null. */
    public static @Nullable Squares of(Tape tape, boolean maximize) {
        int objective = tape.objectiveSlot();
        if (tape.degree[objective] < 2) {
            return null;
        }
        // The sign with which each slot adds to the sum; 0 for one that has not been met.
        byte[] signs = new byte[objective + 1];
        signs[objective] = (byte) (maximize ? -1 : 1);
        IntList pending = new IntList(0);
        pending.add(objective);
        int count = 0;
        boolean isRobust = false;
        while (pending.size() > 0) {
            int slot = pending.pop();
            if (Op.isLoss(tape.op[slot]) && signs[slot] > 0) {
                count++;
                isRobust |= tape.op[slot] != Op.SQUARE;
            } else if (tape.isBlockLoss(slot) && signs[slot] > 0) {
                int sum = tape.operand[tape.edgeStart[slot]];
                count += tape.edgeStart[sum + 1] - tape.edgeStart[sum];
                isRobust = true;
            } else if (!opens(tape, slot, signs, pending)) {
                return null;
            }
        }
        return new Squares(count, isRobust, tape.constant[objective]);
    }

    /** Lists the terms of a sum or the one of a weighted term, and returns false for any other slot. */
    private static boolean opens(Tape tape, int slot, byte[] signs, IntList pending) {
        byte op = tape.op[slot];
        int first = tape.edgeStart[slot];
        if (op == Op.MULTIPLY || op == Op.DIVIDE) {
            int left = tape.operand[first];
            int right = tape.operand[first + 1];
            return tape.degree[right] == 0
                    ? meets(left, signs[slot], signs, pending)
                    : op == Op.MULTIPLY && tape.degree[left] == 0 && meets(right, signs[slot], signs, pending);
        }
        boolean isSum = op == Op.SUM && (tape.isFunction(slot) || tape.constant[slot] == 0);
        for (int e = first; isSum && e < tape.edgeStart[slot + 1]; e++) {
            isSum = meets(tape.operand[e], tape.coefficient[e] > 0 ? signs[slot] : -signs[slot], signs, pending);
        }
        return isSum;
    }

    private static boolean meets(int slot, int sign, byte[] signs, IntList pending) {
        if (signs[slot] == 0) {
            signs[slot] = (byte) sign;
            pending.add(slot);
        }
        return signs[slot] == sign;
    }
}
