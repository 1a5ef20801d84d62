package io.sqp4j.model.graph;

/** The value of each operation. Outside its domain that is NaN or an infinity. */
public final class Values {
    /** Beyond this, a² ± 1 rounds to a², so asinh and acosh are log 2a, and a² need not be formed. */
    private static final double HUGE = 0x1p28;

    private static final double LN_2 = Math.log(2);

    private Values() {}

    /** Applies an operation of one operand. */
    public static double unary(byte op, double a, double k) {
        return switch (op) {
            case Op.SHIFT -> a + k;
            case Op.SCALE -> k * a;
            case Op.DIVIDE_BY -> a / k;
            case Op.ABS -> Math.abs(a);
            case Op.SQUARE -> a * a;
            case Op.POWER -> power(a, k);
            case Op.RECIPROCAL -> quotient(k, a);
            case Op.SQRT -> Math.sqrt(a);
            case Op.EXP -> Math.exp(a);
            case Op.LOG -> Math.log(a);
            case Op.LOG10 -> Math.log10(a);
            case Op.SIN -> Math.sin(a);
            case Op.COS -> Math.cos(a);
            case Op.TAN -> Math.tan(a);
            case Op.ASIN -> Math.asin(a);
            case Op.ACOS -> Math.acos(a);
            case Op.ATAN -> Math.atan(a);
            case Op.SINH -> Math.sinh(a);
            case Op.COSH -> Math.cosh(a);
            case Op.TANH -> Math.tanh(a);
            case Op.ASINH -> Math.copySign(asinh(Math.abs(a)), a);
            case Op.ACOSH -> acosh(a);
            case Op.ATANH -> 0.5 * (Math.log1p(a) - Math.log1p(-a));
            case Op.HUBER, Op.SOFT_L1, Op.CAUCHY -> Losses.value(op, a, k);
            case Op.BLOCK_HUBER, Op.BLOCK_SOFT_L1, Op.BLOCK_CAUCHY, Op.BLOCK_TUKEY -> Losses.blockValue(op, a, k);
            case Op.LOG_GAMMA -> SpecialFunctions.logGamma(a);
            case Op.NORMAL_CDF -> SpecialFunctions.normalCdf(a);
            case Op.FLOOR -> Math.floor(a);
            case Op.CEIL -> Math.ceil(a);
            default -> throw new AssertionError(op);
        };
    }

    /** Applies an operation of two operands. As in a program, a first operand can settle AND and OR by itself. */
    public static double binary(byte op, double a, double b) {
        return switch (op) {
            case Op.MULTIPLY -> a * b;
            case Op.DIVIDE -> quotient(a, b);
            case Op.POW -> power(a, b);
            case Op.ATAN2 -> Math.atan2(a, b);
            case Op.LOG_ADD_EXP -> Math.max(a, b) + Math.log1p(a == b ? 1 : Math.exp(-Math.abs(a - b)));
            case Op.REMAINDER -> a % b;
            case Op.MIN -> Math.min(a, b);
            case Op.MAX -> Math.max(a, b);
            case Op.ROUND -> Decimals.round(a, b);
            case Op.TRUNCATE -> Decimals.truncate(a, b);
            case Op.LESS -> truth(a < b, a, b);
            case Op.AT_MOST -> truth(a <= b, a, b);
            case Op.EQUAL -> truth(a == b, a, b);
            case Op.AND -> a == 0 ? 0 : truth(b != 0, a, b);
            case Op.OR -> Math.abs(a) > 0 ? 1 : truth(b != 0, a, b);
            default -> throw new AssertionError(op);
        };
    }

    /** Picks a branch. An undefined condition picks neither. */
    public static double choose(double condition, double then, double otherwise) {
        if (Double.isNaN(condition)) {
            return Double.NaN;
        }
        return condition != 0 ? then : otherwise;
    }

    private static double truth(boolean holds, double a, double b) {
        if (Double.isNaN(a) || Double.isNaN(b)) {
            return Double.NaN;
        }
        return holds ? 1 : 0;
    }

    /** An infinity would vanish in a term like 1 / (1 + a / b), and let a solve end on a pole. */
    public static double quotient(double a, double b) {
        return b == 0 ? Double.NaN : a / b;
    }

    /** Cubes and fourth powers are common, and products are many times quicker than Math.pow. */
    private static double power(double a, double exponent) {
        if (exponent == 3) {
            return a * a * a;
        }
        return exponent == 4 ? (a * a) * (a * a) : Math.pow(a, exponent);
    }

    private static double asinh(double a) {
        return a > HUGE ? Math.log(a) + LN_2 : Math.log1p(a + a * a / (1 + Math.sqrt(1 + a * a)));
    }

    private static double acosh(double a) {
        if (a < 1) {
            return Double.NaN;
        }
        return a > HUGE ? Math.log(a) + LN_2 : Math.log1p(a - 1 + Math.sqrt((a - 1) * (a + 1)));
    }
}
