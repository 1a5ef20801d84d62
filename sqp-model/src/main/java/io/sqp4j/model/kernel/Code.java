package io.sqp4j.model.kernel;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Instructions in single-assignment form. A value is the index of its node, and no node is made twice. */
final class Code {
    /** No value: an operand that is not used, or a derivative that is zero by structure. */
    static final int NONE = -1;

    /**
     * One instruction. The number is a constant's value, or the index of a column or of a gather's source. A node is
     * uniform if it is the same for all instances.
     */
    record Node(Instruction instruction, byte op, int a, int b, int c, int d, double number, boolean uniform) {
        static final int OPERANDS = 4;

        int operand(int position) {
            return switch (position) {
                case 0 -> a;
                case 1 -> b;
                case 2 -> c;
                default -> d;
            };
        }

        // A record's own two are built from method handles, which takes a JVM 40 ms the first time.
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Node node
                    && instruction == node.instruction
                    && op == node.op
                    && a == node.a
                    && b == node.b
                    && c == node.c
                    && d == node.d
                    && Double.compare(number, node.number) == 0
                    && uniform == node.uniform;
        }

        @Override
        @SuppressWarnings("EnumOrdinal") // A hash needs no lasting number.
        public int hashCode() {
            return ((((instruction.ordinal() * 1021 + op) * 1021 + a) * 1021 + b) * 1021 + c) * 1021
                    + d
                    + Double.hashCode(number);
        }
    }

    final List<Node> nodes = new ArrayList<>();
    private final Map<Node, Integer> known = new HashMap<>();

    final int one = constant(1);

    int constant(double value) {
        return leaf(Instruction.CONSTANT, value, true);
    }

    int leaf(Instruction instruction, double number, boolean uniform) {
        return intern(new Node(instruction, (byte) 0, NONE, NONE, NONE, NONE, number, uniform));
    }

    int add(int a, int b) {
        if (a == NONE || b == NONE) {
            return a == NONE ? b : a;
        }
        return commutative(Instruction.ADD, Instruction.SHIFT, a, b, NONE);
    }

    int multiply(int a, int b) {
        return multiplyAdd(a, b, NONE);
    }

    int scale(double factor, int a) {
        return multiply(constant(factor), a);
    }

    int multiplyAdd(int a, int b, int c) {
        if (a == NONE || b == NONE) {
            return c;
        }
        if (a == one || b == one) {
            return add(a == one ? b : a, c);
        }
        return c == NONE
                ? commutative(Instruction.MULTIPLY, Instruction.SCALE, a, b, NONE)
                : commutative(Instruction.MULTIPLY_ADD, Instruction.SCALE_ADD, a, b, c);
    }

    int quotient(int a, int b) {
        return isUniform(b) && !isUniform(a)
                ? apply(Instruction.DIVIDE_BY, (byte) 0, b, a, NONE, NONE)
                : apply(Instruction.QUOTIENT, (byte) 0, a, b, NONE, NONE);
    }

    /** Returns the sum of a value over the lanes. */
    int total(int value) {
        Node node = nodes.get(value);
        return node.instruction() == Instruction.MULTIPLY
                ? apply(Instruction.DOT, (byte) 0, node.a(), node.b(), NONE, NONE)
                : apply(Instruction.TOTAL, (byte) 0, value, NONE, NONE, NONE);
    }

    int apply(Instruction instruction, byte op, int a, int b, int c, int d) {
        boolean uniform = !instruction.isReduction() && isUniform(a) && isUniform(b) && isUniform(c) && isUniform(d);
        return intern(new Node(instruction, op, a, b, c, d, 0, uniform));
    }

    private int commutative(Instruction general, Instruction withScalar, int a, int b, int c) {
        if (isUniform(a) == isUniform(b)) {
            return apply(general, (byte) 0, Math.min(a, b), Math.max(a, b), c, NONE);
        }
        return apply(withScalar, (byte) 0, isUniform(a) ? a : b, isUniform(a) ? b : a, c, NONE);
    }

    private boolean isUniform(int value) {
        return value == NONE || nodes.get(value).uniform();
    }

    private int intern(Node node) {
        Integer earlier = known.putIfAbsent(node, nodes.size());
        if (earlier != null) {
            return earlier;
        }
        nodes.add(node);
        return nodes.size() - 1;
    }
}
