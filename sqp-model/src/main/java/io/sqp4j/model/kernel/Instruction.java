package io.sqp4j.model.kernel;

/** What a step of a kernel does with its operands a, b, c and d. */
enum Instruction {
    // Leaves.
    CONSTANT,
    COLUMN,
    GATHER,

    ADD,
    MULTIPLY,
    /** a b + c, rounded twice. */
    MULTIPLY_ADD,
    /** a / b, which is NaN where b is 0. */
    QUOTIENT,

    // The first three again, where a is the same in all lanes.
    SHIFT,
    SCALE,
    SCALE_ADD,

    /** b / a, where a is the same in all lanes, so that one test for 0 serves all. */
    DIVIDE_BY,

    // The functions of Values and Derivatives, with their arguments in order.
    UNARY,
    BINARY,
    CHOOSE,
    SLOPE,
    CURVATURE,
    LOSS_WEIGHT,
    LEFT_SLOPE,
    RIGHT_SLOPE,
    LEFT_CURVATURE,
    MIXED_CURVATURE,
    RIGHT_CURVATURE,

    /** The value, the slope or the curvature at a, by b = 0, 1 or 2, of the user's loss that is called in slot c. */
    CUSTOM_LOSS,

    /** The sum of a over the lanes, left in lane 0. */
    TOTAL,
    /** The sum of a b over the lanes, left in lane 0. */
    DOT;

    /** Returns whether only lane 0 of a is read. */
    boolean hasScalarOperand() {
        return this == SHIFT || this == SCALE || this == SCALE_ADD || this == DIVIDE_BY;
    }

    boolean isReduction() {
        return this == TOTAL || this == DOT;
    }
}
