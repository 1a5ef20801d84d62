package io.sqp4j.model.block;

import io.sqp4j.model.graph.IntList;
import io.sqp4j.model.tape.Tape;
import io.sqp4j.spi.support.Checkpoint;
import java.util.Arrays;

/** The terms of a tape's functions, other than the {@link LinearTerms}. The objective's come first. */
final class Terms {
    final Tape tape;

    /** The edge from the function to each term. */
    final int[] edge;

    final int[] function;

    Terms(Tape tape) {
        this.tape = tape;
        IntList edges = new IntList(0);
        IntList functions = new IntList(0);
        for (int i = -1; i < tape.constraintCount; i++) {
            Checkpoint.reach(i);
            int index = i < 0 ? tape.constraintCount : i;
            int slot = tape.functionSlot(index);
            for (int e = tape.edgeStart[slot]; e < tape.edgeStart[slot + 1]; e++) {
                if (!LinearTerms.takes(tape, tape.operand[e])) {
                    edges.add(e);
                    functions.add(index);
                }
            }
        }
        edge = edges.toArray();
        function = functions.toArray();
    }

    int slotOf(int term) {
        return tape.operand[edge[term]];
    }

    boolean isOfObjective(int term) {
        return function[term] == tape.constraintCount;
    }

    /** Returns the terms that are not yet taken and have at least some degree. */
    int[] left(boolean[] taken, int leastDegree) {
        int[] left = new int[edge.length];
        int count = 0;
        for (int term = 0; term < left.length; term++) {
            if (!taken[term] && tape.degree[slotOf(term)] >= leastDegree) {
                left[count++] = term;
            }
        }
        return Arrays.copyOf(left, count);
    }
}
