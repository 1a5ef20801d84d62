package io.sqp4j.model.tape;

import io.sqp4j.model.graph.Derivatives;
import io.sqp4j.model.graph.Op;
import io.sqp4j.model.graph.Values;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One thread's values, partial derivatives and adjoints for a tape. Each part of the tape is run at most once for one
 * x, however many callbacks need it.
 *
 * <p>An adjoint that nothing has reached is -0.0, and every contribution has 0.0 added so that it cannot be. Passes
 * skip unreached slots, which keeps the NaNs of an untaken branch out. A derivative that merely happens to be zero is
 * not skipped: √x √y at the origin has the gradient NaN, where 0 would pass for a stationary point.
 * Where a partial derivative is not finite, passes also skip the {@link FlatSlots}.
 */
public final class TapeEvaluator {
    static final double UNREACHED = -0.0;

    static final int SHARED = 1;
    static final int OBJECTIVE = 2;
    static final int CONSTRAINTS = 4;

    final Tape tape;
    final double[] value;

    /** For each edge, the derivative of its slot with respect to its operand. */
    final double[] partial;

    /** Between calls, UNREACHED in every slot that varies. */
    final double[] adjoint;

    /** Counts changes of parameters, which make constant derivatives stale. */
    long parameterVersion;

    private @Nullable CallEvaluator calls;
    private @Nullable FlatSlots flatSlots;

    /** The flat slots while passes skip them, and otherwise null. */
    private @Nullable FlatSlots skipped;

    private boolean isSingular;
    private int evaluated;
    private int differentiated;

    public TapeEvaluator(Tape tape, double[] parameters) {
        this.tape = tape;
        value = new double[tape.size];
        partial = tape.coefficient.clone();
        adjoint = new double[tape.size];
        Arrays.fill(adjoint, UNREACHED);
        System.arraycopy(parameters, 0, value, tape.variableCount, tape.parameterCount);
    }

    public void setParameter(int parameter, double newValue) {
        value[tape.variableCount + parameter] = newValue;
        forgetConstants();
    }

    /** Takes note that the tape's constants and coefficients were overwritten. */
    void reloadNumbers() {
        System.arraycopy(tape.coefficient, 0, partial, 0, partial.length);
        forgetConstants();
    }

    /** See {@link Evaluator#forget}. */
    public void forget() {
        forgetConstants();
        if (calls != null) {
            calls.forget();
        }
    }

    /** Brings all partial derivatives up to date, those of calls by parameters included. */
    void differentiateForParameters() {
        if (tape.externals.length > 0 && calls().includeParameters()) {
            differentiated = 0;
        }
        differentiate(OBJECTIVE | CONSTRAINTS);
    }

    private void forgetConstants() {
        parameterVersion++;
        forgetValues();
    }

    private void forgetValues() {
        evaluated = 0;
        differentiated = 0;
        skipped = null;
        isSingular = false;
        if (calls != null) {
            calls.shared.clear();
        }
    }

    /** Makes x the point of all later calls. */
    public void moveTo(double[] x) {
        int n = tape.variableCount;
        if (!Arrays.equals(x, 0, n, value, 0, n)) {
            System.arraycopy(x, 0, value, 0, n);
            forgetValues();
        }
    }

    /** Returns the value of any slot. */
    public double valueOf(int slot) {
        evaluate(OBJECTIVE | CONSTRAINTS);
        return value[slot];
    }

    public double objective() {
        evaluate(OBJECTIVE);
        return value[tape.objectiveSlot()];
    }

    public void constraints(double[] values) {
        evaluate(CONSTRAINTS);
        System.arraycopy(value, tape.constraintSlot(0), values, 0, tape.constraintCount);
    }

    public void gradient(double[] gradient) {
        differentiate(OBJECTIVE);
        adjoint[tape.objectiveSlot()] = 1;
        reverse(tape.constraintStart);
        for (int j = 0; j < tape.variableCount; j++) {
            gradient[j] = adjoint[j] + 0.0;
        }
        Arrays.fill(adjoint, 0, tape.constraintStart, UNREACHED);
    }

    CallEvaluator calls() {
        if (calls == null) {
            calls = new CallEvaluator(tape, value);
        }
        return calls;
    }

    static boolean isReached(double adjoint) {
        return Double.doubleToRawLongBits(adjoint) != Long.MIN_VALUE;
    }

    /** Multiplies so that zero wins over NaN and infinity, for second derivatives of what plays no part. */
    static double times(double a, double b) {
        return a == 0 || b == 0 ? 0 : a * b;
    }

    /** Passes the adjoints of the slots before an end down to the variables. */
    void reverse(int end) {
        boolean skipsNone = skipped == null;
        for (int slot = end - 1; slot >= tape.sharedStart; slot--) {
            if (isReached(adjoint[slot]) && (skipsNone || !isSkipped(slot))) {
                pushToOperands(slot);
            }
        }
    }

    /** Passes all adjoints down, through the flat slots too, since those do vary with the parameters. */
    void reverseForParameters() {
        for (int slot = tape.size - 1; slot >= tape.sharedStart; slot--) {
            pushToOperands(slot);
        }
    }

    /** Returns whether a slot is to be taken as constant in x. */
    boolean isSkipped(int slot) {
        return skipped != null && skipped.contains(slot);
    }

    /** Passes one slot's adjoint to its operands. */
    void push(int slot) {
        if (!isSkipped(slot)) {
            pushToOperands(slot);
        }
    }

    /** A small model is solved before the optimising compiler runs, and the quick one reads a field anew in each round of a loop. */
    private void pushToOperands(int slot) {
        double[] adjoints = adjoint;
        double weight = adjoints[slot];
        if (!isReached(weight)) {
            return;
        }
        boolean allPlayPart = !Op.isSwitch(tape.op[slot]);
        int[] operand = tape.operand;
        double[] partials = partial;
        int end = tape.edgeStart[slot + 1];
        for (int e = tape.edgeStart[slot]; e < end; e++) {
            double slope = partials[e];
            if (allPlayPart || slope != 0) {
                adjoints[operand[e]] += weight * slope + 0.0;
            }
        }
    }

    /** Brings the partial derivatives of OBJECTIVE, CONSTRAINTS or both up to date. */
    void differentiate(int parts) {
        if (((parts | SHARED) & ~differentiated) == 0) {
            return;
        }
        evaluate(parts);
        for (int part = SHARED; part <= CONSTRAINTS; part <<= 1) {
            if (((parts | SHARED) & ~differentiated & part) != 0) {
                int end = startOf(part << 1);
                byte[] ops = tape.op;
                for (int slot = startOf(part); slot < end; slot++) {
                    if (ops[slot] != Op.SUM) {
                        differentiateSlot(slot);
                    }
                }
                differentiated |= part;
                if (isSingular) {
                    skipFlatSlots();
                }
            }
        }
    }

    private void skipFlatSlots() {
        if (flatSlots == null) {
            flatSlots = new FlatSlots(tape, value, partial);
        }
        for (int part = SHARED; part <= CONSTRAINTS; part <<= 1) {
            if ((differentiated & part) != 0) {
                flatSlots.find(startOf(part), startOf(part << 1));
            }
        }
        skipped = flatSlots;
    }

    private void evaluate(int parts) {
        for (int part = SHARED; part <= CONSTRAINTS; part <<= 1) {
            if (((parts | SHARED) & ~evaluated & part) != 0) {
                int end = startOf(part << 1);
                for (int slot = startOf(part); slot < end; slot++) {
                    value[slot] = evaluateSlot(slot);
                }
                evaluated |= part;
            }
        }
    }

    private int startOf(int part) {
        return switch (part) {
            case SHARED -> tape.sharedStart;
            case OBJECTIVE -> tape.objectiveStart;
            case CONSTRAINTS -> tape.constraintStart;
            default -> tape.size;
        };
    }

    private double evaluateSlot(int slot) {
        byte op = tape.op[slot];
        int[] operand = tape.operand;
        int first = tape.edgeStart[slot];
        int end = tape.edgeStart[slot + 1];
        if (op == Op.SUM) {
            double[] partials = partial;
            double[] values = value;
            double sum = 0;
            for (int e = first; e < end; e++) {
                sum += partials[e] * values[operand[e]];
            }
            return sum + tape.constant[slot];
        }
        if (op == Op.CALL) {
            return calls().value(slot);
        }
        double a = value[operand[first]];
        if (end == first + 1) {
            return op == Op.SQUARE ? a * a : Values.unary(op, a, tape.constant[slot]);
        }
        double b = value[operand[first + 1]];
        if (op == Op.MULTIPLY) {
            return a * b;
        }
        return op == Op.IF ? Values.choose(value[operand[first + 2]], a, b) : Values.binary(op, a, b);
    }

    private void differentiateSlot(int slot) {
        byte op = tape.op[slot];
        int first = tape.edgeStart[slot];
        if (op == Op.CALL) {
            differentiateCall(slot);
            return;
        }
        double a = value[tape.operand[first]];
        if (op == Op.SQUARE) {
            partial[first] = 2 * a;
            return;
        }
        if (tape.edgeStart[slot + 1] == first + 1) {
            partial[first] = Derivatives.slope(op, a, tape.constant[slot], value[slot]);
            noteIfSingular(a + partial[first]);
            return;
        }
        double b = value[tape.operand[first + 1]];
        if (op == Op.MULTIPLY) {
            partial[first] = b;
            partial[first + 1] = a;
        } else if (op == Op.IF) {
            partial[first] = Values.choose(value[tape.operand[first + 2]], 1, 0);
            partial[first + 1] = 1 - partial[first];
        } else {
            partial[first] = Derivatives.leftSlope(op, a, b, value[slot]);
            partial[first + 1] = Derivatives.rightSlope(op, a, b, value[slot]);
            noteIfSingular(partial[first] + partial[first + 1]);
        }
    }

    private void differentiateCall(int slot) {
        int edge = tape.edgeStart[slot];
        for (double slope : calls().gradient(slot)) {
            partial[edge++] = slope;
            noteIfSingular(slope);
        }
    }

    /** Sums and products are not checked: they only pass on an infinity that another operation makes or takes. */
    private void noteIfSingular(double number) {
        if (!Double.isFinite(number)) {
            isSingular = true;
        }
    }
}
