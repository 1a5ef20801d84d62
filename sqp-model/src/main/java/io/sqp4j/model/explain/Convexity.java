package io.sqp4j.model.explain;

import io.sqp4j.model.graph.Op;
import io.sqp4j.model.tape.Tape;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;

/**
 * Shows rows of a tape convex by the rules of disciplined convex programming (Grant, Boyd and Ye, 2006), which follow each slot's
 * curvature and sign. A quadratic row that those rules miss is tested by its matrix.
 */
final class Convexity {
    private static final int CONVEX = 1;
    private static final int CONCAVE = 2;
    private static final int AFFINE = CONVEX | CONCAVE;
    private static final int NONNEGATIVE = 4;
    private static final int NONPOSITIVE = 8;

    /** The slot is a sum of squares whose root is convex. */
    private static final int SQUARES = 16;

    private final Tape tape;
    private final IntToDoubleFunction values;
    private final int[] traits;

    /** The function gives the slots that do not depend on x. Of the limits, the variables' rigid bounds count. */
    Convexity(Tape tape, IntToDoubleFunction values, Limits limits) {
        this.tape = tape;
        this.values = values;
        traits = new int[tape.size];
        for (int slot = 0; slot < tape.size; slot++) {
            if (slot < tape.variableCount) {
                traits[slot] = AFFINE | signOf(limits.rigidBound(2 * slot), limits.rigidBound(2 * slot + 1));
            } else {
                traits[slot] = tape.degree[slot] == 0 ? ofNumber(values.applyAsDouble(slot)) : ofOperation(slot);
            }
        }
    }

    boolean isNonnegative(int row) {
        return has(traits[tape.constraintSlot(row)], NONNEGATIVE);
    }

    /**
     * Returns whether a bound on a row leaves a convex set: an upper one for the sign 1, and a lower one for -1.
     *
     * @param isSemidefinite tests the matrix of a quadratic slot, or given the slot's complement, its negative
     */
    boolean isConvex(int row, int sign, IntPredicate isSemidefinite) {
        int slot = tape.constraintSlot(row);
        if (has(times(sign, traits[slot]), CONVEX)) {
            return true;
        }
        int edge = loneRoot(tape, slot);
        if (edge >= 0 && sign * tape.coefficient[edge] > 0) {
            // A bound on √q is one on q.
            int inner = tape.operand[tape.edgeStart[tape.operand[edge]]];
            return has(traits[inner], CONVEX) || (tape.degree[inner] == 2 && isSemidefinite.test(inner));
        }
        return tape.degree[slot] == 2 && isSemidefinite.test(sign > 0 ? slot : ~slot);
    }

    /** Returns the edge to a square root that is the only term of a sum to depend on x, or -1. */
    static int loneRoot(Tape tape, int sum) {
        int found = -1;
        for (int e = tape.edgeStart[sum]; e < tape.edgeStart[sum + 1]; e++) {
            if (tape.degree[tape.operand[e]] > 0) {
                if (found >= 0 || tape.op[tape.operand[e]] != Op.SQRT) {
                    return -1;
                }
                found = e;
            }
        }
        return found;
    }

    private int ofOperation(int slot) {
        int first = tape.edgeStart[slot];
        int end = tape.edgeStart[slot + 1];
        double k = tape.constant[slot];
        if (tape.op[slot] == Op.SUM) {
            int common = ofNumber(k);
            for (int e = first; e < end; e++) {
                common &= times(tape.coefficient[e], traits[tape.operand[e]]);
            }
            return common;
        }
        int left = tape.operand[first];
        int right = tape.operand[end - 1];
        int a = traits[left];
        int b = traits[right];
        return switch (tape.op[slot]) {
            case Op.DIVIDE_BY -> times(k, a);
            case Op.MULTIPLY ->
                tape.degree[left] == 0
                        ? times(values.applyAsDouble(left), b)
                        : tape.degree[right] == 0 ? times(values.applyAsDouble(right), a) : 0;
            case Op.DIVIDE ->
                tape.degree[right] == 0
                        ? times(values.applyAsDouble(right), a)
                        : tape.degree[left] == 0 ? times(values.applyAsDouble(left), power(b, -1)) : 0;
            case Op.ABS, Op.COSH, Op.HUBER, Op.SOFT_L1 -> even(a);
            case Op.BLOCK_HUBER, Op.BLOCK_SOFT_L1 -> NONNEGATIVE | (has(a, SQUARES) ? CONVEX : 0);
            case Op.LOG_ADD_EXP -> a & b & CONVEX;
            case Op.SQUARE -> power(a, 2);
            case Op.POWER -> power(a, k);
            case Op.POW -> tape.degree[right] == 0 ? power(a, values.applyAsDouble(right)) : 0;
            case Op.RECIPROCAL -> times(k, power(a, -1));
            case Op.SQRT -> power(a, 0.5) | (has(a, SQUARES) ? CONVEX : 0);
            case Op.EXP -> (a & CONVEX) | NONNEGATIVE;
            case Op.LOG, Op.LOG10 -> a & CONCAVE;
            case Op.MAX -> (a & b & (CONVEX | NONPOSITIVE)) | ((a | b) & NONNEGATIVE);
            case Op.MIN -> (a & b & (CONCAVE | NONNEGATIVE)) | ((a | b) & NONPOSITIVE);
            default -> 0;
        };
    }

    private static int power(int base, double exponent) {
        if (exponent > 0 && exponent % 2 == 0) {
            return even(base) | (has(even(base), CONVEX) ? SQUARES : 0);
        }
        if (exponent > 0 && exponent < 1) {
            return (base & CONCAVE) | NONNEGATIVE;
        }
        return !has(base, NONNEGATIVE) ? 0 : NONNEGATIVE | (has(base, exponent < 0 ? CONCAVE : CONVEX) ? CONVEX : 0);
    }

    /** A convex function that is least at 0. */
    private static int even(int a) {
        boolean isConvex = has(a, AFFINE) || has(a, CONVEX | NONNEGATIVE) || has(a, CONCAVE | NONPOSITIVE);
        return NONNEGATIVE | (isConvex ? CONVEX : 0);
    }

    private static int times(double factor, int a) {
        if (factor >= 0) {
            return a;
        }
        int mirrored = ((a & (CONVEX | NONNEGATIVE)) << 1) | ((a & (CONCAVE | NONPOSITIVE)) >> 1);
        return factor < 0 ? mirrored : 0;
    }

    private static int ofNumber(double number) {
        return AFFINE | signOf(number, number) | (number >= 0 ? SQUARES : 0);
    }

    private static int signOf(double lower, double upper) {
        return (lower >= 0 ? NONNEGATIVE : 0) | (upper <= 0 ? NONPOSITIVE : 0);
    }

    private static boolean has(int traits, int wanted) {
        return (traits & wanted) == wanted;
    }
}
