package io.sqp4j.model.block;

import io.sqp4j.model.tape.Tape;
import java.io.Serializable;

/**
 * The constant of each function and its multiples of variables. These are a list of entries and not rows, since most
 * rows have one or two, and the end of a loop that short is hard to predict.
 */
final class LinearTerms implements Serializable {
    private static final long serialVersionUID = 1;

    /** From this mean length on, keeping a row's sum in a register saves more than the end of its loop costs. */
    private static final int LONG_ROW = 16;

    final int[] functions;
    final int[] variables;
    final double[] coefficients;

    /** The entries of the constraints come before this one, and those of the objective from it on. */
    final int firstOfObjective;

    private final double[] constants;

    LinearTerms(Tape tape) {
        constants = new double[tape.constraintCount + 1];
        int count = 0;
        for (int function = 0; function < constants.length; function++) {
            count += countTerms(tape, tape.functionSlot(function));
        }
        functions = new int[count];
        variables = new int[count];
        coefficients = new double[count];
        int first = 0;
        int end = 0;
        for (int function = 0; function < constants.length; function++) {
            first = end;
            end = copyTerms(tape, function, first);
        }
        firstOfObjective = first;
    }

    private static int countTerms(Tape tape, int slot) {
        int count = 0;
        for (int e = tape.edgeStart[slot]; e < tape.edgeStart[slot + 1]; e++) {
            count += tape.operand[e] < tape.variableCount ? 1 : 0;
        }
        return count;
    }

    /** Returns where the function's entries end. */
    private int copyTerms(Tape tape, int function, int first) {
        int slot = tape.functionSlot(function);
        constants[function] = tape.constant[slot];
        int k = first;
        for (int e = tape.edgeStart[slot]; e < tape.edgeStart[slot + 1]; e++) {
            if (tape.operand[e] < tape.variableCount) {
                functions[k] = function;
                variables[k] = tape.operand[e];
                coefficients[k++] = tape.coefficient[e];
            }
        }
        return k;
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

    void addGradient(double[] gradient) {
        for (int k = firstOfObjective; k < variables.length; k++) {
            gradient[variables[k]] += coefficients[k];
        }
    }
}
