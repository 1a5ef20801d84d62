package io.sqp4j.model.graph;

/**
 * The operations of graphs and tapes, on operands a and b and a constant k. They are bytes rather than an enum so that
 * a model is a few primitive arrays, and are numbered so that each family is a range. A graph hashes the numbers, so
 * changing one changes which repeats it finds, and with that the last bits of results. Captured requests store them too, so they are
 * fixed for good.
 */
public final class Op {
    // Leaves.
    public static final byte VARIABLE = 0;
    public static final byte PARAMETER = 1;
    public static final byte CONSTANT = 2;

    /** The two outcomes of an {@link #IF}, so that no graph node needs three operands. */
    public static final byte BRANCHES = 3;

    /** k + Σ coefficient × operand: a row of a matrix, and on a tape also a constant or a tree of the next four. */
    public static final byte SUM = 4;

    /** a + k b. */
    public static final byte ADD = 5;

    /** a + k. */
    public static final byte SHIFT = 6;

    /** k a. */
    public static final byte SCALE = 7;

    /** a / k. */
    public static final byte DIVIDE_BY = 8;

    public static final byte ABS = 9;

    // Curved functions of one operand.
    public static final byte SQUARE = 10;

    /** a to the power k. */
    public static final byte POWER = 11;

    /** k / a. */
    public static final byte RECIPROCAL = 12;

    public static final byte SQRT = 13;
    public static final byte EXP = 14;
    public static final byte LOG = 15;
    public static final byte LOG10 = 16;
    public static final byte SIN = 17;
    public static final byte COS = 18;
    public static final byte TAN = 19;
    public static final byte ASIN = 20;
    public static final byte ACOS = 21;
    public static final byte ATAN = 22;
    public static final byte SINH = 23;
    public static final byte COSH = 24;
    public static final byte TANH = 25;
    public static final byte ASINH = 26;
    public static final byte ACOSH = 27;
    public static final byte ATANH = 28;

    // Curved functions of two operands.
    public static final byte MULTIPLY = 29;
    public static final byte DIVIDE = 30;
    public static final byte POW = 31;
    public static final byte ATAN2 = 32;

    // Piecewise linear.
    public static final byte REMAINDER = 33;
    public static final byte MIN = 34;
    public static final byte MAX = 35;

    /** In a graph, a is the condition and b the {@link #BRANCHES}. On a tape the operands are then, else, condition. */
    public static final byte IF = 36;

    // Piecewise constant. Truth is 1 or 0.
    public static final byte LESS = 37;
    public static final byte AT_MOST = 38;
    public static final byte EQUAL = 39;
    public static final byte AND = 40;
    public static final byte OR = 41;
    public static final byte FLOOR = 42;
    public static final byte CEIL = 43;

    /** The {@link External} function with index k, of any number of operands. */
    public static final byte CALL = 44;

    // Robust losses of a residual a with the scale k. They are curved functions of one operand too.
    public static final byte HUBER = 45;
    public static final byte SOFT_L1 = 46;
    public static final byte CAUCHY = 47;

    // a to b decimal places. They are piecewise constant too.
    public static final byte ROUND = 48;
    public static final byte TRUNCATE = 49;

    // Robust losses with the scale k of a block, whose sum of squares is a. They are curved functions of one operand.
    public static final byte BLOCK_HUBER = 50;
    public static final byte BLOCK_SOFT_L1 = 51;
    public static final byte BLOCK_CAUCHY = 52;
    public static final byte BLOCK_TUKEY = 53;

    // More curved functions of one operand.
    public static final byte LOG_GAMMA = 54;
    public static final byte NORMAL_CDF = 55;

    /** log(exp a + exp b), which is curved too. */
    public static final byte LOG_ADD_EXP = 56;

    public static final int COUNT = 57;

    private Op() {}

    /** Returns whether an operation can turn a residual into a term of a fit. */
    public static boolean isLoss(byte op) {
        return op == SQUARE || isRobustLoss(op);
    }

    private static boolean isRobustLoss(byte op) {
        return op >= HUBER && op <= CAUCHY;
    }

    public static boolean isBlockLoss(byte op) {
        return op >= BLOCK_HUBER && op <= BLOCK_TUKEY;
    }

    public static boolean isLeaf(byte op) {
        return op <= CONSTANT;
    }

    public static boolean isLinear(byte op) {
        return op >= SUM && op <= DIVIDE_BY;
    }

    /** Returns whether a graph node has a list of {@link Operands}, in place of a first and a second. */
    public static boolean hasList(byte op) {
        return op == SUM || op == CALL;
    }

    /** Returns whether an operation on a tape uses its k. */
    public static boolean hasConstant(byte op) {
        return op == SUM || op == DIVIDE_BY || op == POWER || op == RECIPROCAL || isRobustLoss(op) || isBlockLoss(op);
    }

    /** Returns whether a graph node has a second operand. */
    public static boolean isBinary(byte op) {
        return op == ADD
                || op == BRANCHES
                || (op >= MULTIPLY && op <= OR)
                || op == ROUND
                || op == TRUNCATE
                || op == LOG_ADD_EXP;
    }

    /** Returns whether a second derivative can be nonzero. */
    public static boolean isCurved(byte op) {
        return (op >= SQUARE && op <= ATAN2) || op == CALL || isRobustLoss(op) || op >= BLOCK_HUBER;
    }

    /** Returns whether a zero partial derivative means that the operand plays no part nearby. */
    public static boolean isSwitch(byte op) {
        return (op >= REMAINDER && op <= IF) || isPiecewiseConstant(op);
    }

    public static boolean isPiecewiseConstant(byte op) {
        return (op >= LESS && op <= CEIL) || op == ROUND || op == TRUNCATE;
    }

    /** Returns whether one rounding error in an operand can cross a jump or the closed end of the domain. */
    public static boolean hasSharpEdge(byte op) {
        return switch (op) {
            case POWER, SQRT, ASIN, ACOS, ACOSH, CALL, POW, REMAINDER -> true;
            default -> isPiecewiseConstant(op);
        };
    }
}
