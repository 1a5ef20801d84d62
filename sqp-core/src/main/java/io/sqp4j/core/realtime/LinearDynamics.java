package io.sqp4j.core.realtime;

import io.sqp4j.spi.support.StageLayout;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The linearised dynamics of every stage: the next state's step is F z + c, where z is the step in the stage's states and
 * controls. F is stored by columns, in one pattern for all stages, since few states drive each other directly.
 */
final class LinearDynamics {
    final int[] columnStart;
    final int[] rows;

    /** The entries of F and of c, stage after stage. */
    final double[] values;

    final double[] offsets;

    private final Functions functions;
    private final StageLayout layout;
    private final int states;
    private final int size;

    /** For explicit equations, the Jacobian's entry behind each of the values, or -1 where it has none. */
    private final int[] sources;

    private final @Nullable Condensation condensation;

    LinearDynamics(Functions functions) {
        this.functions = functions;
        layout = functions.layout;
        states = layout.states();
        size = states + layout.controls();
        condensation = layout.isExplicit() ? null : new Condensation(functions);
        boolean[] pattern = new boolean[size * states];
        Arrays.fill(pattern, condensation != null);
        forEachExplicitEntry((stage, cell, entry) -> pattern[cell] = true);
        int[] cells =
                IntStream.range(0, pattern.length).filter(cell -> pattern[cell]).toArray();
        rows = Arrays.stream(cells).map(cell -> cell % states).toArray();
        columnStart = new int[size + 1];
        Arrays.setAll(columnStart, j ->
                (int) Arrays.stream(cells).filter(cell -> cell < j * states).count());
        values = new double[Math.multiplyExact(layout.horizon(), rows.length)];
        offsets = new double[layout.horizon() * states];
        sources = new int[condensation == null ? values.length : 0];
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
            if (condensation == null) {
                System.arraycopy(functions.rows, layout.firstEquation(stage), offsets, stage * states, states);
            } else if (!condensation.condense(stage, values, offsets)) {
                return false;
            }
        }
        return true;
    }

    /** Returns the c that a state of the next node would have, with the functions' latest values and the last F. */
    double gap(int stage, int state) {
        return condensation == null
                ? functions.rows[layout.firstEquation(stage) + state]
                : condensation.gap(stage, state);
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
            for (int i = 0; condensation != null && k < layout.horizon() && i < layout.internals(); i++) {
                target[first + size + i] = plan[first + size + i] + fraction * condensation.internalStep(k, i, step);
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
}
