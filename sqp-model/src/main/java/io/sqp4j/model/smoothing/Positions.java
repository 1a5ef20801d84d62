package io.sqp4j.model.smoothing;

import io.sqp4j.model.graph.Op;
import io.sqp4j.model.tape.Tape;
import io.sqp4j.spi.support.Checkpoint;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/**
 * Finds the kinks in a convex position: each abs, max or norm that every function wants small, and each min that every
 * function wants large. A variable that is only bounded by such a kink's pieces is then pushed onto it wherever that
 * matters. The wishes pass down from the objective and the bounds through strictly monotone operations, as in
 * disciplined convex programming (Grant, Boyd and Ye, 2006), but the pieces themselves may be any functions.
 */
public final class Positions {
    private static final int SMALL = 1;
    private static final int LARGE = 2;

    /** Some function needs the exact value. */
    private static final int BOTH = SMALL | LARGE;

    /** A kink of this slot would be a kink of some function, which it is not in abs(x)². */
    private static final int FELT = 4;

    /** Modelling tools write this for an absent bound, and the solver takes it so. */
    private static final double AS_GOOD_AS_INFINITE = 1e20;

    /** A norm with many more entries than there are variables is a fit's: dear to lift, and 0 only for exact data. */
    private static final int MOST_SURPLUS_ENTRIES = 200;

    /** A solve stalls far nearer to a kink than this, relatively. */
    private static final double ON_KINK = 1e-4;

    private static final int UNUSED = 0;
    private static final int SHARED = -1;

    private final Tape tape;
    private final IntToDoubleFunction values;
    private final double[] lower;
    private final double[] upper;
    private final boolean[] nonnegative;
    private final byte[] wish;
    private final boolean[] isShared;

    /** The one slot that passes a wish to each, or UNUSED or SHARED. */
    private final int[] user;

    private final Treatment[] treatments;

    private Positions(Tape tape, IntToDoubleFunction values, double[] lower, double[] upper) {
        this.lower = lower;
        this.upper = upper;
        this.tape = tape;
        this.values = values;
        nonnegative = new boolean[tape.size];
        for (int slot = tape.sharedStart; slot < tape.size; slot++) {
            Checkpoint.reach(slot);
            nonnegative[slot] = isNonnegative(slot);
        }
        boolean[] isUsed = new boolean[tape.size];
        isShared = new boolean[tape.size];
        for (int operand : tape.operand) {
            isShared[operand] = isUsed[operand];
            isUsed[operand] = true;
        }
        wish = new byte[tape.size];
        user = new int[tape.size];
        treatments = new Treatment[tape.size];
        Arrays.fill(treatments, Treatment.KEEP);
    }

    /** Returns whether a tape has kinks, in any position. The choice of an ifElse is one too, which no form lifts. */
    public static boolean mayHaveKinks(Tape tape) {
        for (int slot = tape.sharedStart; slot < tape.size; slot++) {
            if (tape.varies[slot] && (isKink(tape.op[slot]) || tape.op[slot] == Op.IF || Norm.at(tape, slot) != null)) {
                return true;
            }
        }
        return false;
    }

    /**
     * Returns the treatment of each slot.
     *
     * @param values gives the slots that do not depend on x
     * @param lower the bounds of the constraints, with upper
     */
    public static Treatment[] treatments(
            Tape tape, IntToDoubleFunction values, boolean maximize, double[] lower, double[] upper) {
        Positions positions = new Positions(tape, values, lower, upper);
        positions.wish[tape.objectiveSlot()] = (byte) ((maximize ? LARGE : SMALL) | FELT);
        for (int i = 0; i < tape.constraintCount; i++) {
            int slot = tape.constraintSlot(i);
            boolean isFloored = lower[i] > (positions.nonnegative[slot] ? 0 : -AS_GOOD_AS_INFINITE);
            int direction = (upper[i] < AS_GOOD_AS_INFINITE ? SMALL : 0) | (isFloored ? LARGE : 0);
            positions.wish[slot] = (byte) (direction == 0 ? 0 : direction | FELT);
        }
        for (int slot = tape.size - 1; slot >= tape.sharedStart; slot--) {
            Checkpoint.reach(slot);
            if (positions.wish[slot] != 0 && tape.degree[slot] > 0) {
                positions.visit(slot);
            }
        }
        return positions.treatments;
    }

    /** Returns some treatments, with each kink lifted too on which a point lies. A solve stalls only on one that is convex in effect. */
    public static Treatment[] withKinksAt(Tape tape, IntToDoubleFunction values, Treatment[] treatments) {
        Treatment[] local = treatments.clone();
        for (int slot = tape.sharedStart; slot < tape.size; slot++) {
            if ((local[slot] == Treatment.KEEP || local[slot] == Treatment.GUARD)
                    && tape.degree[slot] > 0
                    && (isKink(tape.op[slot]) || Norm.at(tape, slot) != null)) {
                int first = tape.edgeStart[slot];
                boolean hasPieces = tape.op[slot] == Op.MAX || tape.op[slot] == Op.MIN;
                double one = values.applyAsDouble(hasPieces ? tape.operand[first] : slot);
                double other = hasPieces ? values.applyAsDouble(tape.operand[first + 1]) : 0;
                local[slot] =
                        Math.abs(one - other) <= ON_KINK * Math.max(1, Math.abs(one)) ? Treatment.LIFT : local[slot];
            }
        }
        return local;
    }

    private static boolean isKink(byte op) {
        return op == Op.ABS || op == Op.MAX || op == Op.MIN;
    }

    private static boolean mayBeMonotone(Tape tape, int slot) {
        int first = tape.edgeStart[slot];
        return switch (tape.op[slot]) {
            case Op.SUM, Op.DIVIDE_BY, Op.EXP, Op.LOG, Op.LOG10, Op.SQRT, Op.SQUARE -> true;
            case Op.POWER -> tape.constant[slot] > 1;
            case Op.MULTIPLY -> tape.degree[tape.operand[first]] == 0 || tape.degree[tape.operand[first + 1]] == 0;
            case Op.DIVIDE -> tape.degree[tape.operand[first + 1]] == 0;
            default -> false;
        };
    }

    /** Returns whether a slot is a power of abs(e) or of max(e, 0), which has a continuous slope. */
    private static boolean smooths(Tape tape, int slot) {
        if (tape.op[slot] != Op.SQUARE && tape.op[slot] != Op.POWER) {
            return false;
        }
        int base = tape.operand[tape.edgeStart[slot]];
        int first = tape.edgeStart[base];
        return tape.op[base] == Op.ABS
                || (tape.op[base] == Op.MAX
                        && (isZero(tape, tape.operand[first]) || isZero(tape, tape.operand[first + 1])));
    }

    private static boolean isZero(Tape tape, int slot) {
        return tape.isNumber(slot) && tape.constant[slot] == 0;
    }

    private boolean isNonnegative(int slot) {
        if (tape.degree[slot] == 0) {
            return values.applyAsDouble(slot) >= 0;
        }
        int first = tape.edgeStart[slot];
        return switch (tape.op[slot]) {
            case Op.ABS, Op.SQUARE, Op.SQRT, Op.EXP -> true;
            case Op.MAX -> isNonnegativeOperand(first) || isNonnegativeOperand(first + 1);
            case Op.MULTIPLY -> isNonnegativeOperand(first) && isNonnegativeOperand(first + 1);
            case Op.SUM -> {
                boolean all = tape.constant[slot] >= 0;
                for (int e = first; all && e < tape.edgeStart[slot + 1]; e++) {
                    all = tape.coefficient[e] > 0 && isNonnegativeOperand(e);
                }
                yield all;
            }
            default -> false;
        };
    }

    private boolean isNonnegativeOperand(int edge) {
        int operand = tape.operand[edge];
        return tape.degree[operand] == 0 ? values.applyAsDouble(operand) >= 0 : nonnegative[operand];
    }

    private void visit(int slot) {
        byte op = tape.op[slot];
        if (wish[slot] == ((op == Op.MIN ? LARGE : SMALL) | FELT)) {
            treatments[slot] = isKink(op) ? treatmentOfKink(slot) : treatmentOfOther(slot);
        }
        Norm norm = treatments[slot] == Treatment.KEEP ? null : Norm.at(tape, slot);
        for (int k = 0; norm != null && k < norm.entries.size(); k++) {
            // A norm rises with each entry that cannot be negative, and near its apex feels that entry's kinks.
            int entry = norm.entries.get(k);
            pass(slot, entry, nonnegative[entry] ? SMALL | FELT : BOTH);
        }
        for (int e = tape.edgeStart[slot]; norm == null && e < tape.edgeStart[slot + 1]; e++) {
            pass(slot, tape.operand[e], passedDown(slot, e));
        }
    }

    private void pass(int slot, int operand, int passed) {
        if (passed != 0) {
            wish[operand] |= (byte) passed;
            user[operand] = user[operand] == UNUSED ? slot : SHARED;
        }
    }

    private Treatment treatmentOfKink(int slot) {
        byte outer = tape.op[slot] == Op.MIN ? Op.MIN : Op.MAX;
        boolean merges = user[slot] > 0 && tape.op[user[slot]] == outer;
        return merges ? Treatment.MERGE : Treatment.LIFT;
    }

    private Treatment treatmentOfOther(int slot) {
        Norm norm = Norm.at(tape, slot);
        if (norm == null) {
            return Treatment.KEEP;
        }
        boolean isLong = norm.entries.size() > tape.variableCount + MOST_SURPLUS_ENTRIES;
        if (isAloneInRow(slot)) {
            double radius = radius(user[slot], slot);
            boolean isCap = radius < AS_GOOD_AS_INFINITE && !isShared[slot];
            return radius <= 0 ? Treatment.VANISH : isCap ? Treatment.CAP : Treatment.GUARD;
        }
        return isLong ? Treatment.GUARD : Treatment.LIFT;
    }

    /** Returns how large a row's bound lets the one norm in it be. */
    private double radius(int row, int norm) {
        double rest = tape.constant[row];
        double factor = 0;
        for (int e = tape.edgeStart[row]; e < tape.edgeStart[row + 1]; e++) {
            factor += tape.operand[e] == norm ? tape.coefficient[e] : 0;
            rest += tape.operand[e] == norm ? 0 : tape.coefficient[e] * values.applyAsDouble(tape.operand[e]);
        }
        int index = row - tape.constraintSlot(0);
        return ((factor > 0 ? upper[index] : lower[index]) - rest) / factor;
    }

    /** Where such a norm is 0 its row is slack, unless the row allows nothing else. */
    private boolean isAloneInRow(int slot) {
        int row = user[slot];
        boolean isAlone = row >= tape.constraintSlot(0);
        for (int e = isAlone ? tape.edgeStart[row] : 0; isAlone && e < tape.edgeStart[row + 1]; e++) {
            isAlone = tape.operand[e] == slot || tape.degree[tape.operand[e]] == 0;
        }
        return isAlone;
    }

    /** Returns what a slot wishes of the operand on one of its edges. */
    private int passedDown(int slot, int edge) {
        byte op = tape.op[slot];
        int own = wish[slot];
        if (op == Op.MAX || op == Op.MIN) {
            // A maximum that stays is flat in its lesser operand, which nothing would then push onto its kink.
            return treatments[slot] == Treatment.KEEP ? BOTH : own;
        }
        if (op == Op.ABS && nonnegative[tape.operand[edge]] && (own & BOTH) == SMALL) {
            return own;
        }
        if (!mayBeMonotone(tape, slot) || tape.degree[tape.operand[edge]] == 0) {
            return BOTH;
        }
        int first = tape.edgeStart[slot];
        return switch (op) {
            case Op.SUM -> bySign(own, tape.coefficient[edge]);
            case Op.DIVIDE_BY -> bySign(own, tape.constant[slot]);
            case Op.MULTIPLY, Op.DIVIDE ->
                bySign(own, values.applyAsDouble(tape.operand[edge == first ? first + 1 : first]));
            case Op.EXP -> own;
            // The other way, a hidden variable could hold the operand in a domain that the true one has left.
            case Op.LOG, Op.LOG10, Op.SQRT -> (own & BOTH) == LARGE ? own : BOTH;
            default -> {
                boolean isRising = (own & BOTH) == SMALL && nonnegative[tape.operand[edge]];
                yield !isRising ? BOTH : smooths(tape, slot) ? SMALL : own;
            }
        };
    }

    /** A factor of 0 counts as positive: either way is right, and a cost that falls to 0 then keeps its form. */
    private static int bySign(int wish, double factor) {
        if (factor >= 0 || (wish & BOTH) == BOTH) {
            return wish;
        }
        return factor < 0 ? wish ^ BOTH : BOTH;
    }
}
