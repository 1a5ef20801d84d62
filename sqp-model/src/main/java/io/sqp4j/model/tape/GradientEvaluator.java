package io.sqp4j.model.tape;

/** Runs a {@link GradientPlan}. The gradient of a linear root is found once for each setting of the parameters. */
public final class GradientEvaluator {
    /** The gradients, in the order of the plan's variables. An entry that plays no part is UNREACHED. */
    final double[] entries;

    private final TapeEvaluator evaluator;
    private final GradientPlan plan;
    private long parameterVersion = -1;

    public GradientEvaluator(TapeEvaluator evaluator, GradientPlan plan) {
        this.evaluator = evaluator;
        this.plan = plan;
        entries = new double[plan.variables.length];
    }

    public int jacobianSize() {
        return plan.sizeOfLast(evaluator.tape.constraintCount);
    }

    /** Writes the Jacobian, if this is the tape's Jacobian plan. */
    public void jacobian(double[] values) {
        evaluator.differentiate(TapeEvaluator.CONSTRAINTS);
        update();
        int size = jacobianSize();
        System.arraycopy(entries, entries.length - size, values, 0, size);
    }

    /** Finds the gradients from partial derivatives that are up to date. */
    void update() {
        boolean linearKnown = parameterVersion == evaluator.parameterVersion;
        parameterVersion = evaluator.parameterVersion;
        byte[] degree = evaluator.tape.degree;
        for (int root = 0; root < plan.roots.length; root++) {
            if (!linearKnown || degree[plan.roots[root]] > 1) {
                reversePass(root);
            }
        }
    }

    private void reversePass(int root) {
        double[] adjoint = evaluator.adjoint;
        adjoint[plan.roots[root]] = 1;
        int[] steps = plan.steps;
        int lastStep = plan.stepStart[root + 1];
        for (int k = plan.stepStart[root]; k < lastStep; k++) {
            int slot = steps[k];
            if (slot >= 0) {
                evaluator.push(slot);
                adjoint[slot] = TapeEvaluator.UNREACHED;
            } else {
                pushGradient(~slot);
            }
        }
        int[] variables = plan.variables;
        int end = plan.entryStart[root + 1];
        for (int k = plan.entryStart[root]; k < end; k++) {
            entries[k] = adjoint[variables[k]];
            adjoint[variables[k]] = TapeEvaluator.UNREACHED;
        }
    }

    private void pushGradient(int root) {
        double[] adjoint = evaluator.adjoint;
        double weight = adjoint[plan.roots[root]];
        if (!TapeEvaluator.isReached(weight)) {
            return;
        }
        adjoint[plan.roots[root]] = TapeEvaluator.UNREACHED;
        for (int k = plan.entryStart[root]; k < plan.entryStart[root + 1]; k++) {
            if (TapeEvaluator.isReached(entries[k])) {
                adjoint[plan.variables[k]] += weight * entries[k] + 0.0;
            }
        }
    }
}
