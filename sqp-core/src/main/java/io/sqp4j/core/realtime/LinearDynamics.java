package io.sqp4j.core.realtime;

import io.sqp4j.spi.support.StageLayout;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The linearised dynamics of every stage: the next state's step is F z + c, where z is the step in the stage's states and
 * controls. F is stored by columns, in one pattern for all stages, since few states drive each other directly.
 *
 * <p>Linearised collocation equations are solved for a stage's internal states and its end. The internal states stay in
 * the plan and take one Newton step a tick, as in the lifted integrators of Quirynen, Gros, Houska and Diehl (2017).
 */
final class LinearDynamics {
    final int states;
    final int[] columnStart;
    final int[] rows;

    /** The entries of F and of c, stage after stage. */
    final double[] values;

    final double[] offsets;

    private final Functions functions;
    private final StageLayout layout;
    private final int size;

    /** For explicit equations, the Jacobian's entry behind each of the values, or -1 where it has none. */
    private final int[] sources;

    /** How many implicit equations a stage has; none if they are explicit. */
    private final int order;

    /** The equations by rows: the columns of the unknowns, then those of z, then the residual, then the identity. */
    private final double[][] system;

    /** For each stage and internal state, its step's rate by each entry of z, and then its constant part. */
    private final double[] internalRates;

    /** For each stage and next state, its step's rate by the residual of each equation. */
    private final double[] endRates;

    LinearDynamics(Functions functions) {
        this.functions = functions;
        layout = functions.layout;
        states = layout.states();
        size = states + layout.controls();
        order = layout.isExplicit() ? 0 : layout.internals() + states;
        system = new double[order][order + size + 1 + order];
        endRates = new double[Math.multiplyExact(layout.horizon(), states * order)];
        internalRates = new double[Math.multiplyExact(layout.horizon(), layout.internals() * (size + 1))];
        boolean[] pattern = new boolean[size * states];
        Arrays.fill(pattern, order > 0);
        forEachExplicitEntry((stage, cell, entry) -> pattern[cell] = true);
        int[] cells =
                IntStream.range(0, pattern.length).filter(cell -> pattern[cell]).toArray();
        rows = Arrays.stream(cells).map(cell -> cell % states).toArray();
        columnStart = new int[size + 1];
        Arrays.setAll(columnStart, j ->
                (int) Arrays.stream(cells).filter(cell -> cell < j * states).count());
        values = new double[Math.multiplyExact(layout.horizon(), rows.length)];
        offsets = new double[layout.horizon() * states];
        sources = new int[order == 0 ? values.length : 0];
        Arrays.fill(sources, -1);
        forEachExplicitEntry(
                (stage, cell, entry) -> sources[stage * rows.length + Arrays.binarySearch(cells, cell)] = entry);
    }

    /** Reads the functions' latest derivatives, and returns false if an implicit equation is singular. */
    boolean update() {
        for (int k = 0; k < sources.length; k++) {
            values[k] = sources[k] < 0 ? 0 : functions.jacobian[sources[k]];
        }
        for (int stage = 0; stage < layout.horizon(); stage++) {
            if (order == 0) {
                System.arraycopy(functions.rows, layout.firstEquation(stage), offsets, stage * states, states);
            } else if (!condense(stage)) {
                return false;
            }
        }
        return true;
    }

    /** Returns the c that a state of the next node would have, with the functions' latest values and the last F. */
    double gap(int stage, int state) {
        int firstRow = layout.firstEquation(stage);
        if (order == 0) {
            return functions.rows[firstRow + state];
        }
        // A stiff equation's residual moves the state little.
        int first = (stage * states + state) * order;
        double sum = 0;
        for (int i = 0; i < order; i++) {
            sum += endRates[first + i] * functions.rows[firstRow + i];
        }
        return sum;
    }

    /** Writes F z, or with the offset F z + c, over the next node's states. A step holds each node's z in turn. */
    void propagate(int stage, double[] step, boolean withOffset) {
        int here = stage * size;
        int next = here + size;
        for (int i = 0; i < states; i++) {
            step[next + i] = withOffset ? offsets[stage * states + i] : 0;
        }
        int first = stage * rows.length;
        for (int j = 0; j < size; j++) {
            double z = step[here + j];
            for (int e = columnStart[j]; e < columnStart[j + 1]; e++) {
                step[next + rows[e]] += values[first + e] * z;
            }
        }
    }

    /** Adds Fᵀ times a costate to a vector, from a place on. */
    void addTransposed(int stage, double[] costate, double[] target, int from) {
        int first = stage * rows.length;
        for (int j = 0; j < size; j++) {
            double sum = 0;
            for (int e = columnStart[j]; e < columnStart[j + 1]; e++) {
                sum += values[first + e] * costate[rows[e]];
            }
            target[from + j] += sum;
        }
    }

    /** Writes a plan plus a fraction of a step, which the integrator's internal states follow. */
    void move(double[] plan, double fraction, double[] step, double[] target) {
        for (int k = 0; k <= layout.horizon(); k++) {
            int first = layout.firstVariable(k);
            int count = k < layout.horizon() ? size : states;
            for (int j = 0; j < count; j++) {
                target[first + j] = plan[first + j] + fraction * step[k * size + j];
            }
            for (int i = 0; order > 0 && k < layout.horizon() && i < layout.internals(); i++) {
                target[first + size + i] = plan[first + size + i] + fraction * internalStep(k, i, step);
            }
        }
    }

    private interface EntryVisitor {
        /** Takes an entry of the Jacobian, and its cell in the stage's F by columns. */
        void visit(int stage, int cell, int entry);
    }

    private void forEachExplicitEntry(EntryVisitor visitor) {
        for (int stage = 0; layout.isExplicit() && stage < layout.horizon(); stage++) {
            for (int i = 0; i < states; i++) {
                int row = layout.firstEquation(stage) + i;
                for (int entry = functions.rowStart[row]; entry < functions.rowStart[row + 1]; entry++) {
                    if (functions.columns[entry] < size) {
                        visitor.visit(stage, functions.columns[entry] * states + i, entry);
                    }
                }
            }
        }
    }

    /** Writes a stage's dense F by columns, and its c. Returns false if the equations are singular. */
    private boolean condense(int stage) {
        gather(stage);
        if (!eliminate()) {
            return false;
        }
        for (int c = order - 1; c > 0; c--) {
            for (int i = 0; i < c; i++) {
                subtract(system[i][c], system[c], system[i], order);
            }
        }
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

    private double internalStep(int stage, int internal, double[] step) {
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

    private static void subtract(double factor, double[] source, double[] target, int from) {
        if (factor != 0) {
            for (int j = from; j < target.length; j++) {
                target[j] -= factor * source[j];
            }
        }
    }
}
