package io.sqp4j.model.smoothing;

import io.sqp4j.model.graph.DoubleList;
import io.sqp4j.model.graph.IntList;
import io.sqp4j.model.graph.Op;
import io.sqp4j.model.tape.Tape;
import org.jspecify.annotations.Nullable;

/** A slot that is sqrt(Σ wᵢ eᵢ²) with positive weights. With a constant added it would be smooth, and is no norm. */
final class Norm {
    /** The slot of each eᵢ. */
    final IntList entries = new IntList(0);

    final DoubleList weights = new DoubleList();

    private Norm() {}

    /** Returns the norm that a slot is, or null. */
    static @Nullable Norm at(Tape tape, int slot) {
        return tape.op[slot] == Op.SQRT ? under(tape, slot, false) : null;
    }

    /** Returns the squares in the operand of a slot, or null if it has other terms. In a block, a number is a square too. */
    static @Nullable Norm under(Tape tape, int slot, boolean isBlock) {
        Norm norm = new Norm();
        IntList pending = new IntList(0);
        DoubleList factors = new DoubleList();
        pending.add(tape.operand[tape.edgeStart[slot]]);
        factors.add(1);
        // Sums that share their parts could unfold to any length.
        for (int budget = tape.operand.length; pending.size() > 0; budget--) {
            int term = pending.pop();
            double factor = factors.pop();
            if (budget < 0 || factor <= 0) {
                return null;
            } else if (tape.op[term] == Op.SQUARE) {
                // The square of abs(e) is that of e, which has no kink.
                int entry = tape.operand[tape.edgeStart[term]];
                norm.entries.add(tape.op[entry] == Op.ABS ? tape.operand[tape.edgeStart[entry]] : entry);
                norm.weights.add(factor);
            } else if (tape.op[term] == Op.SUM && (isBlock || tape.constant[term] == 0)) {
                for (int e = tape.edgeStart[term + 1] - 1; e >= tape.edgeStart[term]; e--) {
                    pending.add(tape.operand[e]);
                    factors.add(factor * tape.coefficient[e]);
                }
            } else {
                return null;
            }
        }
        return norm;
    }
}
