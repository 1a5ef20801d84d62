package io.sqp4j.model.ampl;

import io.sqp4j.model.graph.IntList;
import io.sqp4j.model.graph.Op;
import io.sqp4j.model.tape.Tape;
import io.sqp4j.model.tape.TapeEvaluator;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;

/** Writes slots of a tape in prefix notation, without recursion. What does not depend on x is written as its value. */
final class ExpressionWriter {
    // What the stack asks for, with a slot or an edge.
    private static final int OPERAND = 0;
    private static final int TERM = 1;
    private static final int CONSTANT = 2;
    private static final int TWO = 3;
    private static final int TEXT = 4;

    private final Tape tape;
    private final TapeEvaluator values;
    private final Writer out;

    /** The number of each slot that is written as a defined variable, and 0 for the others. */
    private final int[] definedNumber;

    private final List<String> texts = new ArrayList<>();
    private final IntList stack = new IntList(0);

    ExpressionWriter(Tape tape, TapeEvaluator values, int[] definedNumber, Writer out) {
        this.tape = tape;
        this.values = values;
        this.definedNumber = definedNumber;
        this.out = out;
    }

    /** Writes the formula of a defined variable. */
    void writeDefinition(int slot) throws IOException {
        open(slot);
        drain();
    }

    /** Writes a function without its terms in single variables, which go into its J or G segment. */
    void writeNonlinearPart(int function) throws IOException {
        openSum(function, tape.variableCount);
        drain();
    }

    private void drain() throws IOException {
        while (stack.size() > 0) {
            int task = stack.pop();
            int subject = stack.pop();
            switch (task) {
                case OPERAND -> writeOperand(subject);
                case TERM -> writeTerm(subject);
                case CONSTANT -> number(tape.constant[subject]);
                case TEXT -> out.write(texts.get(subject));
                default -> number(2);
            }
        }
    }

    private void writeOperand(int slot) throws IOException {
        if (tape.degree[slot] == 0) {
            number(values.valueOf(slot));
        } else if (slot < tape.variableCount || definedNumber[slot] > 0) {
            out.write("v" + (slot < tape.variableCount ? slot : definedNumber[slot]) + "\n");
        } else {
            open(slot);
        }
    }

    private void writeTerm(int edge) throws IOException {
        if (tape.coefficient[edge] != 1) {
            operator(Opcodes.TIMES);
            number(tape.coefficient[edge]);
        }
        push(OPERAND, tape.operand[edge]);
    }

    /** Writes a slot's operator and leaves its operands on the stack, last first. */
    private void open(int slot) throws IOException {
        byte op = tape.op[slot];
        int first = tape.edgeStart[slot];
        int end = tape.edgeStart[slot + 1];
        switch (op) {
            case Op.SUM -> {
                openSum(slot, 0);
                return;
            }
            case Op.HUBER, Op.SOFT_L1, Op.CAUCHY, Op.BLOCK_HUBER, Op.BLOCK_SOFT_L1, Op.BLOCK_CAUCHY, Op.BLOCK_TUKEY -> {
                openLoss(slot);
                return;
            }
            case Op.LOG_ADD_EXP -> {
                out.write("o43\no0\no44\n");
                push(OPERAND, tape.operand[first + 1]);
                pushText("o44\n");
                end--;
            }
            case Op.IF -> {
                operator(Opcodes.IF);
                push(OPERAND, tape.operand[first + 1]);
                push(OPERAND, tape.operand[first]);
                first += 2;
            }
            case Op.SQUARE, Op.POWER, Op.DIVIDE_BY -> {
                operator(op == Op.DIVIDE_BY ? Opcodes.DIVIDE : Opcodes.POWER);
                push(op == Op.SQUARE ? TWO : CONSTANT, slot);
            }
            case Op.RECIPROCAL -> {
                operator(Opcodes.DIVIDE);
                number(tape.constant[slot]);
            }
            case Op.MIN, Op.MAX -> out.write("o" + Opcodes.codeOf(op) + "\n2\n");
            default -> operator(Opcodes.codeOf(op));
        }
        for (int e = end - 1; e >= first; e--) {
            push(OPERAND, tape.operand[e]);
        }
    }

    /** The format has no losses, so they are spelt out, with r for the residual, or for the sum of squares of a block. */
    private void openLoss(int slot) {
        double scale = tape.constant[slot];
        String square = "n" + TextFiles.number(scale * scale);
        String formula = switch (tape.op[slot]) {
            case Op.HUBER ->
                "o35 o23 o15 r n" + TextFiles.number(scale) + " o5 r n2 o1 o2 n" + TextFiles.number(2 * scale)
                        + " o15 r " + square;
            case Op.SOFT_L1 -> "o3 o2 n2 o5 r n2 o0 n1 o39 o0 n1 o3 o5 r n2 " + square;
            case Op.BLOCK_HUBER ->
                "o35 o23 r " + square + " r o1 o2 n" + TextFiles.number(2 * scale) + " o39 r " + square;
            case Op.BLOCK_SOFT_L1 -> "o3 o2 n2 r o0 n1 o39 o0 n1 o3 r " + square;
            case Op.BLOCK_CAUCHY -> "o2 " + square + " o43 o0 n1 o3 r " + square;
            case Op.BLOCK_TUKEY ->
                "o2 n" + TextFiles.number(scale * scale / 3) + " o35 o23 r " + square + " o1 n1 o5 o1 n1 o3 r " + square
                        + " n3 n1";
            default -> "o2 " + square + " o43 o0 n1 o3 o5 r n2 " + square;
        };
        String[] pieces = (formula + " ").replace(' ', '\n').split("r\n", -1);
        for (int k = pieces.length - 1; k >= 0; k--) {
            pushText(pieces[k]);
            if (k > 0) {
                push(OPERAND, tape.operand[tape.edgeStart[slot]]);
            }
        }
    }

    /** Opens a sum of the terms whose operands are not below a slot. Readers want three or more terms in a list. */
    private void openSum(int slot, int lowestOperand) throws IOException {
        int count = 0;
        if (tape.constant[slot] != 0) {
            push(CONSTANT, slot);
            count++;
        }
        for (int e = tape.edgeStart[slot + 1] - 1; e >= tape.edgeStart[slot]; e--) {
            if (tape.operand[e] >= lowestOperand) {
                push(TERM, e);
                count++;
            }
        }
        if (count == 0) {
            number(0);
        } else if (count == 2) {
            operator(Opcodes.PLUS);
        } else if (count > 2) {
            out.write("o" + Opcodes.SUM + "\n" + count + "\n");
        }
    }

    private void push(int task, int subject) {
        stack.add(subject);
        stack.add(task);
    }

    private void pushText(String text) {
        push(TEXT, texts.size());
        texts.add(text);
    }

    private void operator(int code) throws IOException {
        out.write("o" + code + "\n");
    }

    private void number(double value) throws IOException {
        // The format has no NaN, but a branch that is never taken may hold one.
        out.write(Double.isNaN(value) ? "o" + Opcodes.DIVIDE + "\nn0\nn0\n" : "n" + TextFiles.number(value) + "\n");
    }
}
