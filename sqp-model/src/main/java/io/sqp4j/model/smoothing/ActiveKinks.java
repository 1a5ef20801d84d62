package io.sqp4j.model.smoothing;

import io.sqp4j.model.graph.Op;
import io.sqp4j.model.tape.SlotGradients;
import io.sqp4j.model.tape.Tape;
import io.sqp4j.spi.support.ResidualGradients.Gradient;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Finds the kinks that active constraints lie on. Each is an edge of the feasible set, which holds a solution as a bound does. */
public final class ActiveKinks {
    private final Tape tape;
    private final SlotGradients slots;

    /** Evaluates a tape at the variables and then the parameters in an array. */
    public ActiveKinks(Tape tape, double[] inputs) {
        this.tape = tape;
        boolean[] wanted = new boolean[tape.size];
        for (int slot = tape.sharedStart; slot < tape.size; slot++) {
            for (int part : partsOf(slot)) {
                wanted[part] = true;
            }
        }
        slots = new SlotGradients(tape, wanted);
        slots.moveTo(inputs);
    }

    /** Returns whether a row has a linear term in a variable, so that as an equality it defines that variable. */
    public boolean definesVariable(int row) {
        int slot = tape.constraintSlot(row);
        return IntStream.range(tape.edgeStart[slot], tape.edgeStart[slot + 1])
                .anyMatch(e -> tape.operand[e] < tape.variableCount);
    }

    /** Returns the functions that are zero on the kinks of some rows. */
    public List<Gradient> of(boolean[] rows, Predicate<Gradient> isZero) {
        boolean[] playsPart = new boolean[tape.size];
        // The square of a magnitude is smooth, so a kink needs another use.
        boolean[] isSharp = new boolean[tape.size];
        System.arraycopy(rows, 0, playsPart, tape.constraintSlot(0), rows.length);
        List<Gradient> found = new ArrayList<>();
        for (int slot = tape.size - 1; slot >= tape.sharedStart; slot--) {
            if (!playsPart[slot] || !tape.varies[slot]) {
                continue;
            }
            List<Gradient> gaps = isSharp[slot] || isExtremum(slot) ? gapsOf(slot) : List.of();
            boolean isOnKink = !gaps.isEmpty() && gaps.stream().allMatch(isZero);
            found.addAll(isOnKink ? gaps : List.of());
            for (int e = tape.edgeStart[slot]; e < tape.smoothEnd(slot); e++) {
                if (isOnKink || slots.partial(e) != 0) {
                    playsPart[tape.operand[e]] = true;
                    isSharp[tape.operand[e]] |= tape.op[slot] != Op.SQUARE;
                }
            }
        }
        return found;
    }

    private boolean isExtremum(int slot) {
        return tape.op[slot] == Op.MIN || tape.op[slot] == Op.MAX;
    }

    private int[] partsOf(int slot) {
        if (tape.op[slot] == Op.ABS || isExtremum(slot)) {
            return Arrays.copyOfRange(tape.operand, tape.edgeStart[slot], tape.edgeStart[slot + 1]);
        }
        Norm norm = Norm.at(tape, slot);
        return norm == null ? new int[0] : norm.entries.toArray();
    }

    private List<Gradient> gapsOf(int slot) {
        List<Gradient> parts = IntStream.of(partsOf(slot)).mapToObj(slots::of).toList();
        return isExtremum(slot) ? List.of(difference(parts.get(0), parts.get(1))) : parts;
    }

    private static Gradient difference(Gradient a, Gradient b) {
        int[] variables = IntStream.concat(IntStream.of(a.variables()), IntStream.of(b.variables()))
                .sorted()
                .distinct()
                .toArray();
        double[] slopes = new double[variables.length];
        Arrays.setAll(slopes, k -> slope(a, variables[k]) - slope(b, variables[k]));
        return new Gradient(a.value() - b.value(), variables, slopes);
    }

    private static double slope(Gradient gradient, int variable) {
        int place = Arrays.binarySearch(gradient.variables(), variable);
        return place < 0 ? 0 : gradient.slopes()[place];
    }
}
