package io.sqp4j.model.kernel;

import io.sqp4j.model.graph.Derivatives;
import io.sqp4j.model.graph.Losses;
import io.sqp4j.model.graph.Op;
import io.sqp4j.model.graph.Values;

/** The loop of each instruction. The JIT vectorises a loop only if all its arrays have one index, so none has offsets. */
final class Loops {
    private Loops() {}

    static void add(double[] r, double[] a, double[] b, int n) {
        for (int i = 0; i < n; i++) {
            r[i] = a[i] + b[i];
        }
    }

    static void multiply(double[] r, double[] a, double[] b, int n) {
        for (int i = 0; i < n; i++) {
            r[i] = a[i] * b[i];
        }
    }

    static void multiplyAdd(double[] r, double[] a, double[] b, double[] c, int n) {
        for (int i = 0; i < n; i++) {
            r[i] = a[i] * b[i] + c[i];
        }
    }

    static void shift(double[] r, double a, double[] b, int n) {
        for (int i = 0; i < n; i++) {
            r[i] = a + b[i];
        }
    }

    static void scale(double[] r, double a, double[] b, int n) {
        for (int i = 0; i < n; i++) {
            r[i] = a * b[i];
        }
    }

    static void scaleAdd(double[] r, double a, double[] b, double[] c, int n) {
        for (int i = 0; i < n; i++) {
            r[i] = a * b[i] + c[i];
        }
    }

    static void quotient(double[] r, double[] a, double[] b, int n) {
        for (int i = 0; i < n; i++) {
            r[i] = Values.quotient(a[i], b[i]);
        }
    }

    static void divideBy(double[] r, double a, double[] b, int n) {
        double divisor = a == 0 ? Double.NaN : a;
        for (int i = 0; i < n; i++) {
            r[i] = b[i] / divisor;
        }
    }

    /** Four partial sums hide the latency of addition. The JIT may not reorder a sum itself. */
    static double total(double[] a, int n) {
        double s0 = 0;
        double s1 = 0;
        double s2 = 0;
        double s3 = 0;
        int i = 0;
        for (; i < n - 3; i += 4) {
            s0 += a[i];
            s1 += a[i + 1];
            s2 += a[i + 2];
            s3 += a[i + 3];
        }
        for (; i < n; i++) {
            s0 += a[i];
        }
        return (s0 + s1) + (s2 + s3);
    }

    static double dot(double[] a, double[] b, int n) {
        double even = 0;
        double odd = 0;
        int i = 0;
        for (; i < n - 3; i += 4) {
            even += a[i] * b[i] + a[i + 2] * b[i + 2];
            odd += a[i + 1] * b[i + 1] + a[i + 3] * b[i + 3];
        }
        for (; i < n; i++) {
            even += a[i] * b[i];
        }
        return even + odd;
    }

    /** The commonest functions have loops of their own, which spares each lane a call and a switch. */
    static void unary(byte op, double[] r, double[] a, double[] k, int n) {
        switch (op) {
            case Op.EXP -> {
                for (int i = 0; i < n; i++) {
                    r[i] = Math.exp(a[i]);
                }
            }
            case Op.SIN -> {
                for (int i = 0; i < n; i++) {
                    r[i] = Math.sin(a[i]);
                }
            }
            case Op.COS -> {
                for (int i = 0; i < n; i++) {
                    r[i] = Math.cos(a[i]);
                }
            }
            default -> {
                for (int i = 0; i < n; i++) {
                    r[i] = Values.unary(op, a[i], k[i]);
                }
            }
        }
    }

    /** Runs an instruction that is too rare or too costly to gain from a loop of its own. */
    static void general(
            Instruction instruction, byte op, double[] r, double[] a, double[] b, double[] c, double[] d, int n) {
        for (int i = 0; i < n; i++) {
            r[i] = switch (instruction) {
                case BINARY -> Values.binary(op, a[i], b[i]);
                case CHOOSE -> Values.choose(a[i], b[i], c[i]);
                case SLOPE -> Derivatives.slope(op, a[i], b[i], c[i]);
                case CURVATURE -> Derivatives.curvature(op, a[i], b[i], c[i], d[i]);
                case LOSS_WEIGHT -> Losses.weight(op, a[i], b[i]);
                case LEFT_SLOPE -> Derivatives.leftSlope(op, a[i], b[i], c[i]);
                case RIGHT_SLOPE -> Derivatives.rightSlope(op, a[i], b[i], c[i]);
                case LEFT_CURVATURE -> Derivatives.leftCurvature(op, a[i], b[i], c[i], d[i]);
                case MIXED_CURVATURE -> Derivatives.mixedCurvature(op, a[i], b[i], c[i], d[i]);
                case RIGHT_CURVATURE -> Derivatives.rightCurvature(op, a[i], b[i], c[i], d[i]);
                default -> throw new AssertionError(instruction);
            };
        }
    }
}
