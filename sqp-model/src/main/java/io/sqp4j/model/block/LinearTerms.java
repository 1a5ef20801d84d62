package io.sqp4j.model.block;

import io.sqp4j.model.graph.Op;
import io.sqp4j.model.tape.Tape;
import io.sqp4j.spi.support.Checkpoint;
import java.io.Serializable;
import java.util.Arrays;

/**
 * The constant of each function and its multiples of variables. These are a list of entries and not rows, since most
 * rows have one or two, and the end of a loop that short is hard to predict.
 */
final class LinearTerms implements Serializable {
    private static final long serialVersionUID = 1;

    /** From this mean length on, keeping a row's sum in a register saves more than the end of its loop costs. */
    private static final int LONG_ROW = 16;

    /** A shared sum of at most so many variables is cheaper to repeat than to evaluate and differentiate on a tape. */
    private static final int SHORT_SUM = 4;

    final int[] functions;
    final int[] variables;
    final double[] coefficients;

    /** The entries of the constraints come before this one, and those of the objective from it on. */
    final int firstOfObjective;

    private final double[] constants;

    LinearTerms(Tape tape) {
        constants = new double[tape.constraintCount + 1];
        Collector collector = new Collector(tape);
        int first = 0;
        for (int function = 0; function < constants.length; function++) {
            Checkpoint.reach(function);
            first = collector.size;
            constants[function] = collector.addFunction(function);
        }
        firstOfObjective = first;
        functions = trimmed(collector.functions, collector.size);
        variables = trimmed(collector.variables, collector.size);
        coefficients = collector.size < collector.coefficients.length
                ? Arrays.copyOf(collector.coefficients, collector.size)
                : collector.coefficients;
    }

    /** Returns whether multiples of a slot belong here: it is a variable, or a short sum of them. */
    static boolean takes(Tape tape, int slot) {
        if (slot < tape.sharedStart) {
            return slot < tape.variableCount;
        }
        boolean takes = tape.op[slot] == Op.SUM && tape.edgeStart[slot + 1] - tape.edgeStart[slot] <= SHORT_SUM;
        for (int e = tape.edgeStart[slot]; takes && e < tape.edgeStart[slot + 1]; e++) {
            takes = tape.operand[e] < tape.variableCount;
        }
        return takes;
    }

    private static int[] trimmed(int[] values, int size) {
        return size < values.length ? Arrays.copyOf(values, size) : values;
    }

    double objective(double[] x) {
        double sum = 0;
        for (int k = firstOfObjective; k < variables.length; k++) {
            sum += coefficients[k] * x[variables[k]];
        }
        return sum + constants[constants.length - 1];
    }

    /** Overwrites the values of the constraints. */
    void constraints(double[] x, double[] values) {
        System.arraycopy(constants, 0, values, 0, constants.length - 1);
        if (firstOfObjective >= (long) LONG_ROW * constants.length) {
            int k = 0;
            while (k < firstOfObjective) {
                k = addRow(k, x, values);
            }
            return;
        }
        for (int k = 0; k < firstOfObjective; k++) {
            values[functions[k]] += coefficients[k] * x[variables[k]];
        }
    }

    /** Adds the row that begins at an entry, and returns where it ends. */
    private int addRow(int first, double[] x, double[] values) {
        int function = functions[first];
        double sum = values[function];
        int k = first;
        for (; k < firstOfObjective && functions[k] == function; k++) {
            sum += coefficients[k] * x[variables[k]];
        }
        values[function] = sum;
        return k;
    }

    /** Adds the constraints' coefficients to their positions in a Jacobian. */
    void addJacobian(int[] positions, double[] jacobian) {
        for (int k = 0; k < firstOfObjective; k++) {
            jacobian[positions[k]] += coefficients[k];
        }
    }

    void addGradient(double[] gradient) {
        for (int k = firstOfObjective; k < variables.length; k++) {
            gradient[variables[k]] += coefficients[k];
        }
    }

    /** Lists the entries, with like terms combined. */
    private static final class Collector {
        final int[] functions;
        final int[] variables;
        final double[] coefficients;
        int size;

        private final Tape tape;

        /** Each variable's latest entry. */
        private final int[] entryOf;

        Collector(Tape tape) {
            this.tape = tape;
            int room = 0;
            for (int function = 0; function <= tape.constraintCount; function++) {
                room += countTerms(tape.functionSlot(function));
            }
            functions = new int[room];
            variables = new int[room];
            coefficients = new double[room];
            entryOf = new int[tape.variableCount];
        }

        /** Returns the function's constant. */
        double addFunction(int function) {
            return addSum(function, tape.functionSlot(function), 1);
        }

        private int countTerms(int slot) {
            int count = 0;
            for (int e = tape.edgeStart[slot]; e < tape.edgeStart[slot + 1]; e++) {
                int operand = tape.operand[e];
                count += operand < tape.variableCount ? 1 : takes(tape, operand) ? countTerms(operand) : 0;
            }
            return count;
        }

        private double addSum(int function, int slot, double factor) {
            double constant = factor * tape.constant[slot];
            for (int e = tape.edgeStart[slot]; e < tape.edgeStart[slot + 1]; e++) {
                int operand = tape.operand[e];
                if (operand < tape.variableCount) {
                    add(function, operand, factor * tape.coefficient[e]);
                } else if (takes(tape, operand)) {
                    constant += addSum(function, operand, factor * tape.coefficient[e]);
                }
            }
            return constant;
        }

        private void add(int function, int variable, double coefficient) {
            int entry = entryOf[variable];
            if (entry == size || functions[entry] != function || variables[entry] != variable) {
                entry = size++;
                entryOf[variable] = entry;
                functions[entry] = function;
                variables[entry] = variable;
            }
            coefficients[entry] += coefficient;
        }
    }
}
