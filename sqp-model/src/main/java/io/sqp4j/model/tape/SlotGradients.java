package io.sqp4j.model.tape;

import io.sqp4j.spi.support.ResidualGradients.Gradient;
import java.util.Arrays;

/** The values of a tape's slots at a point, and the gradients of some of them. */
public final class SlotGradients {
    private final TapeEvaluator evaluator;
    private final GradientPlan plan;
    private final GradientEvaluator gradients;

    /** Plans the gradients of the slots that are marked. It overwrites the marks. */
    public SlotGradients(Tape tape, boolean[] wanted) {
        for (int slot = 0; slot < tape.size; slot++) {
            wanted[slot] &= slot >= tape.sharedStart && tape.varies[slot];
        }
        evaluator = new TapeEvaluator(tape, new double[tape.parameterCount]);
        plan = GradientPlanner.plan(tape, wanted, "Jacobian of the residuals");
        gradients = new GradientEvaluator(evaluator, plan);
    }

    /** Moves to the variables and then the parameters in an array, and reads the tape's numbers again. */
    public void moveTo(double[] inputs) {
        System.arraycopy(inputs, 0, evaluator.value, 0, evaluator.tape.sharedStart);
        evaluator.reloadNumbers();
        evaluator.differentiate(TapeEvaluator.OBJECTIVE | TapeEvaluator.CONSTRAINTS);
        gradients.update();
    }

    public double value(int slot) {
        return evaluator.value[slot];
    }

    /** Returns the derivative of an edge's slot by its operand. */
    public double partial(int edge) {
        return evaluator.partial[edge];
    }

    /** Returns the gradient of a slot that was marked. */
    public Gradient of(int slot) {
        if (slot < evaluator.tape.variableCount) {
            return new Gradient(value(slot), new int[] {slot}, new double[] {1});
        }
        int root = Arrays.binarySearch(plan.roots, slot);
        int from = root < 0 ? 0 : plan.entryStart[root];
        int to = root < 0 ? 0 : plan.entryStart[root + 1];
        return new Gradient(
                value(slot),
                Arrays.copyOfRange(plan.variables, from, to),
                Arrays.copyOfRange(gradients.entries, from, to));
    }
}
