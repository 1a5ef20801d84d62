package io.sqp4j.model.ampl;

import io.sqp4j.model.graph.Graph;
import io.sqp4j.model.graph.Op;

/** The operators of .nl files (Gay, "Writing .nl Files", 2005, and later additions), and what they are in a graph. */
final class Opcodes {
    static final int PLUS = 0;
    static final int TIMES = 2;
    static final int DIVIDE = 3;
    static final int POWER = 5;
    static final int MIN = 11;
    static final int MAX = 12;
    static final int IF = 35;
    static final int SUM = 54;
    static final int PIECEWISE_LINEAR = 64;

    /** The arity of an operator that is followed by its number of operands. */
    static final int LIST = -1;

    static final int UNSUPPORTED = 0;

    private static final int MINUS = 1;
    private static final int EXCESS = 6;
    private static final int NEGATE = 16;
    private static final int AT_LEAST = 28;
    private static final int GREATER = 29;
    private static final int NOT_EQUAL = 30;
    private static final int NOT = 34;
    private static final int QUOTIENT = 55;
    private static final int ROUND = 57;
    private static final int TRUNCATE = 58;
    private static final int ALL = 70;
    private static final int ANY = 71;
    private static final int IMPLIES = 72;
    private static final int IFF = 73;
    private static final int CONSTANT_EXPONENT = 76;
    private static final int SQUARE = 77;
    private static final int CONSTANT_BASE = 78;
    private static final int LOGISTIC = 79;
    private static final int SIGNED_POWER = 80;

    /** Stands for no operation, as no operator makes a variable. */
    private static final byte NO_TWIN = Op.VARIABLE;

    private Opcodes() {}

    /** Returns the operation that means the same as an operator, or that a list operator repeats. */
    private static byte twinOf(int code) {
        return switch (code) {
            case TIMES -> Op.MULTIPLY;
            case DIVIDE -> Op.DIVIDE;
            case 4 -> Op.REMAINDER;
            case POWER, CONSTANT_EXPONENT, CONSTANT_BASE -> Op.POW;
            case MIN -> Op.MIN;
            case MAX -> Op.MAX;
            case 13 -> Op.FLOOR;
            case 14 -> Op.CEIL;
            case 15 -> Op.ABS;
            case 20, ANY -> Op.OR;
            case 21, ALL -> Op.AND;
            case 22 -> Op.LESS;
            case 23 -> Op.AT_MOST;
            case 24 -> Op.EQUAL;
            case 37 -> Op.TANH;
            case 38 -> Op.TAN;
            case 39 -> Op.SQRT;
            case 40 -> Op.SINH;
            case 41 -> Op.SIN;
            case 42 -> Op.LOG10;
            case 43 -> Op.LOG;
            case 44 -> Op.EXP;
            case 45 -> Op.COSH;
            case 46 -> Op.COS;
            case 47 -> Op.ATANH;
            case 48 -> Op.ATAN2;
            case 49 -> Op.ATAN;
            case 50 -> Op.ASINH;
            case 51 -> Op.ASIN;
            case 52 -> Op.ACOSH;
            case 53 -> Op.ACOS;
            case ROUND -> Op.ROUND;
            case TRUNCATE -> Op.TRUNCATE;
            case SQUARE -> Op.SQUARE;
            default -> NO_TWIN;
        };
    }

    /** Returns the operator that means the same as an operation. */
    static int codeOf(byte op) {
        for (int code = 0; code <= TRUNCATE; code++) {
            if (twinOf(code) == op) {
                return code;
            }
        }
        throw new AssertionError(op);
    }

    /** Returns the number of operands, LIST or UNSUPPORTED. */
    static int arity(int code) {
        return switch (code) {
            case MIN, MAX, SUM, ALL, ANY -> LIST;
            case NEGATE, NOT, LOGISTIC -> 1;
            case PLUS, MINUS, EXCESS, AT_LEAST, GREATER, NOT_EQUAL, QUOTIENT, IFF, SIGNED_POWER -> 2;
            case IF, IMPLIES -> 3;
            default -> twinOf(code) == NO_TWIN ? UNSUPPORTED : Op.isBinary(twinOf(code)) ? 2 : 1;
        };
    }

    /** Says why an operator is refused. */
    static String refusal(int code) {
        String name = switch (code) {
            case 56 -> "precision";
            case 59 -> "count";
            case 60, 61 -> "numberof";
            case 62, 66, 63, 67, 68, 69 -> "atleast, atmost or exactly";
            case 65 -> "if with string values";
            case 74, 75 -> "alldiff";
            default -> "";
        };
        return name.isEmpty()
                ? "unknown operator o" + code
                : "the operator o" + code + " (" + name + ") is not supported";
    }

    static int apply(Graph graph, int code, int a) {
        return switch (code) {
            case NEGATE -> graph.unary(Op.SCALE, a, -1);
            case NOT -> not(graph, a);
            case LOGISTIC -> logistic(graph, a);
            default -> graph.unary(twinOf(code), a);
        };
    }

    /** Applies an operator of two operands, or takes one more operand into a list. */
    static int apply(Graph graph, int code, int a, int b) {
        return switch (code) {
            case PLUS, SUM -> graph.add(a, 1, b);
            case MINUS -> graph.add(a, -1, b);
            case EXCESS -> graph.binary(Op.MAX, graph.add(a, -1, b), graph.constant(0));
            case AT_LEAST -> graph.binary(Op.AT_MOST, b, a);
            case GREATER -> graph.binary(Op.LESS, b, a);
            case NOT_EQUAL -> not(graph, graph.binary(Op.EQUAL, a, b));
            case IFF -> graph.binary(Op.EQUAL, not(graph, a), not(graph, b));
            case QUOTIENT -> truncate(graph, graph.binary(Op.DIVIDE, a, b));
            case SIGNED_POWER -> signedPower(graph, a, b);
            default -> graph.binary(twinOf(code), a, b);
        };
    }

    private static int not(Graph graph, int a) {
        return graph.binary(Op.EQUAL, a, graph.constant(0));
    }

    /** 1 / (1 + exp(-a)), in the form for each tail that neither overflows nor cancels. */
    private static int logistic(Graph graph, int a) {
        int growth = graph.unary(Op.EXP, a);
        int decay = graph.unary(Op.EXP, apply(graph, NEGATE, a));
        return graph.ifElse(
                isNegative(graph, a),
                graph.binary(Op.DIVIDE, growth, graph.unary(Op.SHIFT, growth, 1)),
                graph.unary(Op.RECIPROCAL, graph.unary(Op.SHIFT, decay, 1), 1));
    }

    /** |a| to the power b, with the sign of a. */
    private static int signedPower(Graph graph, int a, int b) {
        int mirrored = graph.binary(Op.POW, apply(graph, NEGATE, a), b);
        return graph.ifElse(isNegative(graph, a), apply(graph, NEGATE, mirrored), graph.binary(Op.POW, a, b));
    }

    private static int truncate(Graph graph, int a) {
        return graph.ifElse(isNegative(graph, a), graph.unary(Op.CEIL, a), graph.unary(Op.FLOOR, a));
    }

    private static int isNegative(Graph graph, int a) {
        return graph.binary(Op.LESS, a, graph.constant(0));
    }
}
