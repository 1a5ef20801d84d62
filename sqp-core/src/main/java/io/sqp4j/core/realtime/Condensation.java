package io.sqp4j.core.realtime;

import io.sqp4j.spi.support.StageLayout;
import java.util.Arrays;

/**
 * Solves a stage's linearised collocation equations for its internal states and its end. The internal states stay in the
 * plan and take one Newton step a tick, as in the lifted integrators of Quirynen, Gros, Houska and Diehl (2017).
 */
final class Condensation {
    private final Functions functions;
    private final StageLayout layout;
    private final int size;
    private final int order;

    /** The equations by rows: the columns of the unknowns, then those of z, then the residual, then the identity. */
    private final double[][] system;

    /** For each stage and internal state, its step's rate by each entry of z, and then its constant part. */
    private final double[] internalRates;

    /** For each stage and next state, its step's rate by the residual of each equation. */
    private final double[] endRates;

    Condensation(Functions functions) {
        this.functions = functions;
        layout = functions.layout;
        size = layout.states() + layout.controls();
        order = layout.internals() + layout.states();
        system = new double[order][order + size + 1 + order];
        endRates = new double[Math.multiplyExact(layout.horizon(), layout.states() * order)];
        internalRates = new double[Math.multiplyExact(layout.horizon(), layout.internals() * (size + 1))];
    }

    /** Writes a stage's dense F by columns, and its c. Returns false if the equations are singular. */
    boolean condense(int stage, double[] values, double[] offsets) {
        gather(stage);
        if (!eliminate()) {
            return false;
        }
        substituteBack();
        int states = layout.states();
        int internals = layout.internals();
        for (int i = 0; i < internals; i++) {
            System.arraycopy(system[i], order, internalRates, (stage * internals + i) * (size + 1), size + 1);
        }
        for (int i = 0; i < states; i++) {
            double[] row = system[internals + i];
            for (int j = 0; j < size; j++) {
                values[(stage * size + j) * states + i] = row[order + j];
            }
            offsets[stage * states + i] = row[order + size];
            System.arraycopy(row, order + size + 1, endRates, (stage * states + i) * order, order);
        }
        return true;
    }

    /** Returns how far the latest residuals would move one of the next states. A stiff equation's count for little. */
    double gap(int stage, int state) {
        int first = (stage * layout.states() + state) * order;
        int firstRow = layout.firstEquation(stage);
        double sum = 0;
        for (int i = 0; i < order; i++) {
            sum += endRates[first + i] * functions.rows[firstRow + i];
        }
        return sum;
    }

    double internalStep(int stage, int internal, double[] step) {
        int first = (stage * layout.internals() + internal) * (size + 1);
        double sum = internalRates[first + size];
        for (int j = 0; j < size; j++) {
            sum += internalRates[first + j] * step[stage * size + j];
        }
        return sum;
    }

    /** Each row is divided by its largest unknown's entry, so that a fast state's equation does not win every pivot. */
    private void gather(int stage) {
        for (int i = 0; i < order; i++) {
            int row = layout.firstEquation(stage) + i;
            double largest = Double.MIN_NORMAL;
            for (int entry = functions.rowStart[row]; entry < functions.rowStart[row + 1]; entry++) {
                if (functions.columns[entry] >= size) {
                    largest = Math.max(largest, Math.abs(functions.jacobian[entry]));
                }
            }
            double[] equation = system[i];
            Arrays.fill(equation, 0);
            for (int entry = functions.rowStart[row]; entry < functions.rowStart[row + 1]; entry++) {
                int column = functions.columns[entry];
                double value = functions.jacobian[entry] / largest;
                equation[column < size ? order + column : column - size] = column < size ? -value : value;
            }
            equation[order + size] = -functions.rows[row] / largest;
            equation[order + size + 1 + i] = -1 / largest;
        }
    }

    /** Gaussian elimination with partial pivoting, which leaves a unit upper triangle. */
    private boolean eliminate() {
        for (int c = 0; c < order; c++) {
            int best = c;
            for (int i = c + 1; i < order; i++) {
                best = Math.abs(system[i][c]) > Math.abs(system[best][c]) ? i : best;
            }
            double[] pivotRow = system[best];
            system[best] = system[c];
            system[c] = pivotRow;
            double inverse = 1 / pivotRow[c];
            if (!Double.isFinite(inverse)) {
                return false;
            }
            for (int j = c + 1; j < pivotRow.length; j++) {
                pivotRow[j] *= inverse;
            }
            for (int i = c + 1; i < order; i++) {
                subtract(system[i][c], pivotRow, system[i], c + 1);
            }
        }
        return true;
    }

    private void substituteBack() {
        for (int c = order - 1; c > 0; c--) {
            for (int i = 0; i < c; i++) {
                subtract(system[i][c], system[c], system[i], order);
            }
        }
    }

    private static void subtract(double factor, double[] source, double[] target, int from) {
        if (factor != 0) {
            for (int j = from; j < target.length; j++) {
                target[j] -= factor * source[j];
            }
        }
    }
}
