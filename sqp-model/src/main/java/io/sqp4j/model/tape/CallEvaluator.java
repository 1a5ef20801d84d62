package io.sqp4j.model.tape;

import io.sqp4j.model.graph.Differentiator;
import io.sqp4j.model.graph.SharedCalls;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One thread's arrays for calling the external functions of a tape. Each result holds until the next call. */
final class CallEvaluator {
    private final Tape tape;
    private final double[] value;

    // By the index of the function.
    private final double[][] arguments;
    private final boolean[][] wanted;
    private final double[][] gradients;
    private final double[][] hessians;

    /** By slot, since each call of one function is at a place of its own. */
    private final @Nullable Differentiator[] differentiators;

    final SharedCalls shared = new SharedCalls();

    /** A difference costs calls, so none is taken by a parameter until a sensitivity asks for it. */
    private boolean includesParameters;

    CallEvaluator(Tape tape, double[] value) {
        this.tape = tape;
        this.value = value;
        int count = tape.externals.length;
        arguments = new double[count][];
        wanted = new boolean[count][];
        gradients = new double[count][];
        hessians = new double[count][];
        for (int k = 0; k < count; k++) {
            int arity = tape.externals[k].arity();
            arguments[k] = new double[arity];
            wanted[k] = new boolean[arity];
            gradients[k] = new double[arity];
            hessians[k] = new double[arity * (arity + 1) / 2];
        }
        differentiators = new Differentiator[tape.size];
    }

    /** Forgets what differences have learnt of the functions. */
    void forget() {
        Arrays.fill(differentiators, null);
        includesParameters = false;
    }

    /** Differentiates by parameters too from now on, and returns whether that is a change. */
    boolean includeParameters() {
        boolean isChange = !includesParameters;
        includesParameters = true;
        return isChange;
    }

    double value(int slot) {
        return shared.value(tape.externalOf(slot), argumentsOf(slot));
    }

    /** Returns the derivative by each operand. A function without a value is not asked. */
    double[] gradient(int slot) {
        double[] gradient = gradients[(int) tape.constant[slot]];
        Arrays.fill(gradient, Double.NaN);
        if (Double.isFinite(value[slot])) {
            differentiatorOf(slot).gradient(argumentsOf(slot), value[slot], wantedOf(slot), gradient);
        }
        return gradient;
    }

    /** Returns the lower triangle of the second derivatives, by rows. The slot's gradient must be up to date. */
    double[] hessian(int slot) {
        double[] hessian = hessians[(int) tape.constant[slot]];
        Arrays.fill(hessian, Double.NaN);
        if (Double.isFinite(value[slot])) {
            differentiatorOf(slot).hessian(argumentsOf(slot), value[slot], wantedOf(slot), hessian);
        }
        return hessian;
    }

    private Differentiator differentiatorOf(int slot) {
        Differentiator own = differentiators[slot];
        if (own == null) {
            own = shared.newDifferentiator(tape.externalOf(slot));
            differentiators[slot] = own;
        }
        return own;
    }

    private double[] argumentsOf(int slot) {
        double[] own = arguments[(int) tape.constant[slot]];
        for (int k = 0; k < own.length; k++) {
            own[k] = value[tape.operand[tape.edgeStart[slot] + k]];
        }
        return own;
    }

    private boolean[] wantedOf(int slot) {
        boolean[] own = wanted[(int) tape.constant[slot]];
        for (int k = 0; k < own.length; k++) {
            int operand = tape.operand[tape.edgeStart[slot] + k];
            own[k] = tape.varies[operand] || (includesParameters && !tape.isNumber(operand));
        }
        return own;
    }
}
