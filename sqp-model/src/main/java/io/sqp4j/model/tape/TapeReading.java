package io.sqp4j.model.tape;

import io.sqp4j.model.graph.Op;
import io.sqp4j.model.graph.Values;
import io.sqp4j.spi.support.Checkpoint;
import io.sqp4j.spi.support.ModelAlgebra.Reader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Spells a tape in the few operations of a {@link Reader}. */
public final class TapeReading<T> {
    private final Tape tape;
    private final Reader<T> reader;

    /** The values of the slots that do not depend on x. */
    private final double[] constants;

    private final List<T> slots = new ArrayList<>();

    private TapeReading(Tape tape, double[] parameters, Reader<T> reader) {
        this.tape = tape;
        this.reader = reader;
        constants = new double[tape.size];
        System.arraycopy(parameters, 0, constants, tape.variableCount, parameters.length);
    }

    /** Returns the constraints and then the objective, for some values of the parameters. */
    public static <T> List<T> functionsOf(Tape tape, double[] parameters, Reader<T> reader) {
        TapeReading<T> reading = new TapeReading<>(tape, parameters, reader);
        for (int slot = 0; slot < tape.size; slot++) {
            Checkpoint.reach(slot);
            reading.slots.add(slot < tape.variableCount ? reader.variable(slot) : reading.read(slot));
        }
        List<T> functions = new ArrayList<>();
        for (int function = 0; function <= tape.constraintCount; function++) {
            functions.add(reading.slots.get(tape.functionSlot(function)));
        }
        return functions;
    }

    private T read(int slot) {
        int first = tape.edgeStart[slot];
        int end = tape.edgeStart[slot + 1];
        if (tape.degree[slot] == 0) {
            constants[slot] = slot < tape.sharedStart ? constants[slot] : constantOf(slot, first, end);
            return reader.sum(constants[slot], new double[0], List.of());
        }
        double k = tape.constant[slot];
        if (tape.op[slot] == Op.SUM) {
            List<T> terms = new ArrayList<>(end - first);
            for (int e = first; e < end; e++) {
                terms.add(slots.get(tape.operand[e]));
            }
            return reader.sum(k, Arrays.copyOfRange(tape.coefficient, first, end), terms);
        }
        T a = slots.get(tape.operand[first]);
        int last = tape.operand[end - 1];
        T b = slots.get(last);
        return switch (tape.op[slot]) {
            case Op.DIVIDE_BY -> times(1 / k, a);
            case Op.ABS -> reader.abs(a);
            case Op.SQUARE -> reader.power(a, 2);
            case Op.POWER -> reader.power(a, k);
            case Op.RECIPROCAL -> times(k, reader.power(a, -1));
            case Op.SQRT -> reader.power(a, 0.5);
            case Op.EXP -> reader.exp(a);
            case Op.LOG -> reader.log(a);
            case Op.LOG10 -> times(1 / Math.log(10), reader.log(a));
            case Op.COSH -> reader.sum(0, new double[] {0.5, 0.5}, List.of(reader.exp(a), reader.exp(times(-1, a))));
            case Op.MULTIPLY -> reader.product(a, b);
            case Op.DIVIDE -> reader.quotient(a, b);
            case Op.POW -> power(tape.operand[first], last);
            case Op.MAX -> reader.max(a, b);
            case Op.MIN -> times(-1, reader.max(times(-1, a), times(-1, b)));
            case Op.SIN, Op.COS, Op.TANH -> reader.other(-1, 1);
            case Op.IF ->
                tape.degree[last] == 0 && !Double.isNaN(constants[last])
                        ? slots.get(tape.operand[constants[last] != 0 ? first : first + 1])
                        : unknown();
            default -> unknown();
        };
    }

    private double constantOf(int slot, int first, int end) {
        double[] operands = new double[end - first];
        for (int e = first; e < end; e++) {
            operands[e - first] = constants[tape.operand[e]];
        }
        double k = tape.constant[slot];
        byte op = tape.op[slot];
        for (int e = first; op == Op.SUM && e < end; e++) {
            k += tape.coefficient[e] * operands[e - first];
        }
        return switch (op) {
            case Op.SUM -> k;
            case Op.CALL -> tape.externalOf(slot).value(operands);
            case Op.IF -> Values.choose(operands[2], operands[0], operands[1]);
            default -> Op.isBinary(op) ? Values.binary(op, operands[0], operands[1]) : Values.unary(op, operands[0], k);
        };
    }

    private T power(int base, int exponent) {
        if (tape.degree[exponent] == 0) {
            return reader.power(slots.get(base), constants[exponent]);
        }
        return tape.degree[base] == 0 && constants[base] > 0
                ? reader.exp(times(Math.log(constants[base]), slots.get(exponent)))
                : unknown();
    }

    private T times(double factor, T a) {
        return reader.sum(0, new double[] {factor}, List.of(a));
    }

    private T unknown() {
        return reader.other(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    }
}
