package io.sqp4j.model.graph;

/**
 * The first derivatives (slopes) and second derivatives (curvatures) of each operation. They reuse the value and the
 * slope where that saves a call of a transcendental function. At a kink the slope is that of the right-hand side for
 * abs, and that of the first operand for min and max, as in AMPL.
 */
public final class Derivatives {
    private static final double LN_10 = Math.log(10);

    private Derivatives() {}

    /** Returns φ′(a), given the value φ(a). */
    public static double slope(byte op, double a, double k, double value) {
        return switch (op) {
            case Op.DIVIDE_BY -> 1 / k;
            case Op.ABS -> a == 0 ? 1 : Math.signum(a);
            case Op.SQUARE -> 2 * a;
            case Op.POWER -> powerSlope(a, k, value);
            case Op.RECIPROCAL -> -value / a;
            case Op.SQRT -> 0.5 / Math.abs(value);
            case Op.EXP -> value;
            case Op.LOG -> a < 0 ? Double.NaN : 1 / a;
            case Op.LOG10 -> a < 0 ? Double.NaN : 1 / (a * LN_10);
            case Op.SIN -> Math.cos(a);
            case Op.COS -> -Math.sin(a);
            case Op.TAN -> 1 + value * value;
            case Op.ASIN -> 1 / Math.sqrt((1 - a) * (1 + a));
            case Op.ACOS -> -1 / Math.sqrt((1 - a) * (1 + a));
            case Op.ATAN -> 1 / (1 + a * a);
            case Op.SINH -> Math.cosh(a);
            case Op.COSH -> Math.sinh(a);
            case Op.TANH -> tanhSlope(a);
            case Op.ASINH -> 1 / Math.hypot(1, a);
            case Op.ACOSH -> 1 / (Math.sqrt(a - 1) * Math.sqrt(a + 1));
            case Op.ATANH -> Double.isNaN(value) ? value : 1 / ((1 - a) * (1 + a));
            case Op.HUBER, Op.SOFT_L1, Op.CAUCHY -> a * Losses.weight(op, a, k);
            case Op.BLOCK_HUBER, Op.BLOCK_SOFT_L1, Op.BLOCK_CAUCHY, Op.BLOCK_TUKEY -> Losses.blockSlope(op, a, k);
            case Op.LOG_GAMMA -> SpecialFunctions.digamma(a);
            case Op.NORMAL_CDF -> SpecialFunctions.normalDensity(a);
            default -> 0;
        };
    }

    /** Returns φ″(a), given φ(a) and φ′(a). */
    public static double curvature(byte op, double a, double k, double value, double slope) {
        return switch (op) {
            case Op.SQUARE -> 2;
            case Op.POWER -> powerCurvature(a, k, slope);
            case Op.RECIPROCAL -> -2 * slope / a;
            case Op.SQRT -> -0.5 * slope / a;
            case Op.EXP, Op.SINH, Op.COSH -> value;
            case Op.LOG, Op.LOG10 -> -slope / a;
            case Op.SIN, Op.COS -> -value;
            case Op.TAN -> 2 * value * slope;
            case Op.ASIN, Op.ACOS -> a * slope * slope * slope;
            case Op.ATAN -> -2 * a * slope * slope;
            case Op.TANH -> -2 * value * slope;
            case Op.ASINH, Op.ACOSH -> -a * slope * slope * slope;
            case Op.ATANH -> 2 * a * slope * slope;
            case Op.HUBER, Op.SOFT_L1, Op.CAUCHY -> Losses.curvature(op, a, k);
            case Op.BLOCK_HUBER, Op.BLOCK_SOFT_L1, Op.BLOCK_CAUCHY, Op.BLOCK_TUKEY ->
                Losses.blockCurvature(op, slope, k);
            case Op.LOG_GAMMA -> SpecialFunctions.trigamma(a);
            case Op.NORMAL_CDF -> -a * slope;
            default -> 0;
        };
    }

    /** Returns ∂φ/∂a, given the value φ(a, b). */
    public static double leftSlope(byte op, double a, double b, double value) {
        return switch (op) {
            case Op.MULTIPLY -> b;
            case Op.DIVIDE -> 1 / b;
            case Op.POW -> powerSlope(a, b, value);
            case Op.ATAN2 -> b / (a * a + b * b);
            case Op.LOG_ADD_EXP -> 1 / (1 + Math.exp(b - a));
            case Op.REMAINDER -> 1;
            case Op.MIN, Op.MAX -> value == a || Double.isNaN(a) ? 1 : 0;
            default -> 0;
        };
    }

    /** Returns ∂φ/∂b, given the value φ(a, b). */
    public static double rightSlope(byte op, double a, double b, double value) {
        return switch (op) {
            case Op.MULTIPLY -> a;
            case Op.DIVIDE -> -value / b;
            case Op.POW -> a == 0 && b > 0 ? 0 : value * Math.log(a);
            case Op.ATAN2 -> -a / (a * a + b * b);
            case Op.LOG_ADD_EXP -> leftSlope(op, b, a, value);
            case Op.REMAINDER -> Math.rint((value - a) / b);
            case Op.MIN, Op.MAX -> 1 - leftSlope(op, a, b, value);
            default -> 0;
        };
    }

    /** Returns whether ∂²φ/∂a² can be nonzero, for a curved operation. All those of a call count as mixed. */
    public static boolean curvesLeft(byte op) {
        return op != Op.MULTIPLY && op != Op.DIVIDE && op != Op.CALL;
    }

    /** Returns whether ∂²φ/∂b² can be nonzero, for a curved operation of two operands. */
    public static boolean curvesRight(byte op) {
        return op != Op.MULTIPLY && op != Op.CALL;
    }

    /** Returns ∂²φ/∂a², given both slopes. */
    public static double leftCurvature(byte op, double a, double b, double left, double right) {
        return switch (op) {
            case Op.POW -> powerCurvature(a, b, left);
            case Op.ATAN2 -> 2 * left * right;
            case Op.LOG_ADD_EXP -> left * right;
            default -> 0;
        };
    }

    /** Returns ∂²φ/∂a∂b, given both slopes. */
    public static double mixedCurvature(byte op, double a, double b, double left, double right) {
        return switch (op) {
            case Op.MULTIPLY -> 1;
            case Op.DIVIDE -> -left * left;
            case Op.POW -> a == 0 && b > 1 ? 0 : Math.pow(a, b - 1) * (1 + b * Math.log(a));
            case Op.ATAN2 -> (right - left) * (right + left);
            case Op.LOG_ADD_EXP -> -left * right;
            default -> 0;
        };
    }

    /** Returns ∂²φ/∂b², given both slopes. */
    public static double rightCurvature(byte op, double a, double b, double left, double right) {
        return switch (op) {
            case Op.DIVIDE -> -2 * right / b;
            case Op.POW -> right == 0 ? 0 : right * Math.log(a);
            case Op.ATAN2 -> -2 * left * right;
            case Op.LOG_ADD_EXP -> left * right;
            default -> 0;
        };
    }

    private static double powerSlope(double a, double exponent, double value) {
        if (exponent == 0) {
            return 0;
        }
        return exponent * lowerPower(a, exponent - 1, value);
    }

    private static double powerCurvature(double a, double exponent, double slope) {
        if (exponent == 0 || exponent == 1) {
            return 0;
        }
        return exponent * (exponent - 1) * lowerPower(a, exponent - 2, slope / exponent);
    }

    /** Returns a to a power from the next higher power, unless that has vanished or overflowed. */
    private static double lowerPower(double a, double exponent, double higher) {
        double size = Math.abs(higher);
        return size >= Double.MIN_NORMAL && size <= Double.MAX_VALUE ? higher / a : Math.pow(a, exponent);
    }

    /** 1 - tanh² would lose every digit in the tails. */
    private static double tanhSlope(double a) {
        double decay = Math.exp(-2 * Math.abs(a));
        return 4 * decay / ((1 + decay) * (1 + decay));
    }
}
