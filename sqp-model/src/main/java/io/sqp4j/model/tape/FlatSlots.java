package io.sqp4j.model.tape;

import io.sqp4j.model.graph.Op;

/**
 * Finds the slots whose value is the same for all x near the point, such as t / τ and its root where the datum t is 0.
 * Their derivatives by x are 0, although the chain rule gives 0 × ∞. A slot that is merely stationary is not flat, so
 * √(x²) keeps its undefined slope at 0.
 */
final class FlatSlots {
    private final Tape tape;
    private final double[] value;
    private final double[] partial;
    private final boolean[] flat;

    FlatSlots(Tape tape, double[] value, double[] partial) {
        this.tape = tape;
        this.value = value;
        this.partial = partial;
        flat = new boolean[tape.size];
        for (int slot = tape.variableCount; slot < tape.sharedStart; slot++) {
            flat[slot] = true;
        }
    }

    boolean contains(int slot) {
        return flat[slot];
    }

    /** Judges a range of slots whose partial derivatives are up to date, after all that they depend on. */
    void find(int from, int to) {
        for (int slot = from; slot < to; slot++) {
            flat[slot] = !tape.varies[slot]
                    || (!Double.isNaN(value[slot]) && (hasFlatOperands(slot) || isSettledByData(slot)));
        }
    }

    private boolean hasFlatOperands(int slot) {
        byte op = tape.op[slot];
        int first = tape.edgeStart[slot];
        boolean picksOne = op == Op.IF
                || ((op == Op.MIN || op == Op.MAX) && value[tape.operand[first]] != value[tape.operand[first + 1]]);
        for (int e = first; e < tape.smoothEnd(slot); e++) {
            if (!flat[tape.operand[e]] && !(picksOne && partial[e] == 0)) {
                return false;
            }
        }
        return true;
    }

    /** Returns whether one flat operand or number decides the value, whatever the others are. */
    private boolean isSettledByData(int slot) {
        int first = tape.edgeStart[slot];
        return switch (tape.op[slot]) {
            case Op.SUM -> hasInfiniteTerm(slot);
            case Op.RECIPROCAL -> tape.constant[slot] == 0;
            case Op.MULTIPLY -> absorbs(first) || absorbs(first + 1);
            case Op.DIVIDE -> absorbs(first);
            case Op.POW -> isFlatAt(first + 1, 0) || isFlatAt(first, 1) || (isFlatAt(first, 0) && value[slot] == 0);
            default -> false;
        };
    }

    /** The logarithm of a sample at 0 is such a term, in exp(p (log t - log τ)). */
    private boolean hasInfiniteTerm(int slot) {
        boolean found = Double.isInfinite(tape.constant[slot]);
        for (int e = tape.edgeStart[slot]; e < tape.edgeStart[slot + 1]; e++) {
            found |= Double.isInfinite(partial[e]) || isFlatAndInfinite(e);
        }
        return found;
    }

    private boolean absorbs(int edge) {
        return isFlatAt(edge, 0) || isFlatAndInfinite(edge);
    }

    private boolean isFlatAt(int edge, double number) {
        return flat[tape.operand[edge]] && value[tape.operand[edge]] == number;
    }

    private boolean isFlatAndInfinite(int edge) {
        return flat[tape.operand[edge]] && Double.isInfinite(value[tape.operand[edge]]);
    }
}
