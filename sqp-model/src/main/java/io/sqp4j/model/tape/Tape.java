package io.sqp4j.model.tape;

import io.sqp4j.Sparsity;
import io.sqp4j.model.graph.CustomLoss;
import io.sqp4j.model.graph.Derivatives;
import io.sqp4j.model.graph.External;
import io.sqp4j.model.graph.Op;
import io.sqp4j.spi.support.Checkpoint;
import java.util.Arrays;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * All functions of a model as one straight-line program, which nothing changes once it is compiled. Each slot holds one
 * value, and its edges lead to earlier slots. The slots come in this order:
 *
 * <ol>
 *   <li>the variables, then the parameters;
 *   <li>what the objective and the constraints share;
 *   <li>the objective's own slots, ending with the objective;
 *   <li>the constraints' own slots, ending with one slot for each constraint.
 * </ol>
 *
 * The slot of a function is always a SUM that no edge leads to.
 */
public final class Tape implements Program {
    /** The degree of all that is not a polynomial of degree two or less in x. */
    public static final byte NONLINEAR = 3;

    private static final long serialVersionUID = 1;

    public final int variableCount;
    public final int parameterCount;
    public final int constraintCount;
    public final int size;
    public final int sharedStart;
    public final int objectiveStart;
    public final int constraintStart;

    public final byte[] op;
    public final double[] constant;

    /** The degree in x: 0, 1, 2 or NONLINEAR. */
    public final byte[] degree;

    /** Whether a slot's gradient can be nonzero. That of floor(x) cannot, although it depends on x. */
    public final boolean[] varies;

    public final int[] edgeStart;
    public final int[] operand;

    /** The factor on each edge of a SUM. */
    public final double[] coefficient;

    final External[] externals;

    private transient @Nullable GradientPlan jacobianPlan;
    private transient @Nullable HessianPlan hessianPlan;

    /** Makes a blank tape for the compiler to fill. The counts of own slots leave out those of the functions. */
    Tape(
            int variables,
            int parameters,
            int constraints,
            int shared,
            int objectiveOwn,
            int constraintOwn,
            int edges,
            External[] externals) {
        this.externals = externals;
        variableCount = variables;
        parameterCount = parameters;
        constraintCount = constraints;
        sharedStart = variables + parameters;
        objectiveStart = sharedStart + shared;
        constraintStart = objectiveStart + objectiveOwn + 1;
        size = constraintStart + constraintOwn + constraints;
        op = new byte[size];
        constant = new double[size];
        degree = new byte[size];
        varies = new boolean[size];
        edgeStart = new int[size + 1];
        operand = new int[edges];
        coefficient = new double[edges];
    }

    /** Fills the slots of the variables and the parameters of a blank tape. */
    void markInputs() {
        Arrays.fill(op, 0, variableCount, Op.VARIABLE);
        Arrays.fill(op, variableCount, sharedStart, Op.PARAMETER);
        Arrays.fill(varies, 0, variableCount, true);
        Arrays.fill(degree, 0, variableCount, (byte) 1);
    }

    /** Fills the next slot of a blank tape, whose edges have been written up to an end. */
    void close(int slot, byte operation, double k, int edgeEnd) {
        Checkpoint.reach(slot);
        op[slot] = operation;
        constant[slot] = k;
        edgeStart[slot + 1] = edgeEnd;
        int highest = 0;
        boolean hasSlope = false;
        int end = smoothEnd(slot);
        for (int e = edgeStart[slot]; e < end; e++) {
            highest = Math.max(highest, degree[operand[e]]);
            hasSlope |= varies[operand[e]];
        }
        varies[slot] = hasSlope && !Op.isPiecewiseConstant(operation);
        degree[slot] = (byte) (Op.isLinear(operation) ? highest : Math.min(degreeOfCurved(slot, highest), NONLINEAR));
    }

    private int degreeOfCurved(int slot, int highest) {
        int first = degree[operand[edgeStart[slot]]];
        int last = degree[operand[edgeStart[slot + 1] - 1]];
        return switch (op[slot]) {
            case Op.SQUARE, Op.MULTIPLY -> first + last;
            case Op.DIVIDE, Op.IF -> last == 0 ? highest : NONLINEAR;
            default -> highest == 0 ? 0 : NONLINEAR;
        };
    }

    /** Returns a copy whose constants and coefficients may be overwritten, for one thread's use. */
    public Tape withOwnNumbers() {
        Tape copy = new Tape(
                variableCount,
                parameterCount,
                constraintCount,
                objectiveStart - sharedStart,
                objectiveSlot() - objectiveStart,
                constraintSlot(0) - constraintStart,
                operand.length,
                externals);
        System.arraycopy(op, 0, copy.op, 0, size);
        System.arraycopy(constant, 0, copy.constant, 0, size);
        System.arraycopy(degree, 0, copy.degree, 0, size);
        System.arraycopy(varies, 0, copy.varies, 0, size);
        System.arraycopy(edgeStart, 0, copy.edgeStart, 0, size + 1);
        System.arraycopy(operand, 0, copy.operand, 0, operand.length);
        System.arraycopy(coefficient, 0, copy.coefficient, 0, operand.length);
        return copy;
    }

    public int objectiveSlot() {
        return constraintStart - 1;
    }

    public int constraintSlot(int constraint) {
        return size - constraintCount + constraint;
    }

    /** Returns the slot of a constraint or, for the index after the last, of the objective. */
    public int functionSlot(int function) {
        return function == constraintCount ? objectiveSlot() : constraintSlot(function);
    }

    /** Returns the function of a CALL. */
    public External externalOf(int slot) {
        return externals[(int) constant[slot]];
    }

    /** Returns whether a slot is the robust loss of a block, whose operand is a sum of squares and perhaps a number. */
    public boolean isBlockLoss(int slot) {
        return Op.isBlockLoss(op[slot]) || (op[slot] == Op.CALL && externalOf(slot) instanceof CustomLoss);
    }

    /** Returns the second derivative of such a slot, given the first. */
    public double blockCurvature(int slot, double sum, double slope) {
        return op[slot] == Op.CALL
                ? ((CustomLoss) externalOf(slot)).derivative(2, sum)
                : Derivatives.curvature(op[slot], sum, constant[slot], Double.NaN, slope);
    }

    /** Returns whether some slot calls a function of a kind. */
    public boolean calls(Predicate<External> kind) {
        for (int slot = sharedStart; externals.length > 0 && slot < size; slot++) {
            if (op[slot] == Op.CALL && kind.test(externalOf(slot))) {
                return true;
            }
        }
        return false;
    }

    public boolean hasCalls() {
        return externals.length > 0;
    }

    /** Returns whether a slot is its constant and nothing more. */
    public boolean isNumber(int slot) {
        return op[slot] == Op.SUM && edgeStart[slot] == edgeStart[slot + 1];
    }

    public boolean isFunction(int slot) {
        return slot == objectiveSlot() || slot >= constraintSlot(0);
    }

    @Override
    public int degreeOf(int function) {
        return degree[functionSlot(function)];
    }

    @Override
    public Sparsity jacobianPattern() {
        return jacobianPlan().patternOfLast(constraintCount);
    }

    @Override
    public Sparsity hessianPattern() {
        return hessianPlan().pattern();
    }

    @Override
    public Evaluator newEvaluator(double[] parameters) {
        return new ScalarEvaluator(this, parameters);
    }

    /** Returns the end of the edges that derivatives pass along: all but the condition of an IF. */
    public int smoothEnd(int slot) {
        return op[slot] == Op.IF ? edgeStart[slot] + 2 : edgeStart[slot + 1];
    }

    /** Returns the plan whose last roots are the constraints. */
    public synchronized GradientPlan jacobianPlan() {
        if (jacobianPlan == null) {
            boolean[] wanted = new boolean[size];
            for (int slot = constraintSlot(0); slot < size; slot++) {
                wanted[slot] = true;
            }
            jacobianPlan = GradientPlanner.plan(this, wanted, "Jacobian");
        }
        return jacobianPlan;
    }

    /** Returns the Hessian's plan. It is made on first use, as a quasi-Newton solve never asks. */
    public synchronized HessianPlan hessianPlan() {
        if (hessianPlan == null) {
            hessianPlan = new HessianPlan(this);
        }
        return hessianPlan;
    }
}
