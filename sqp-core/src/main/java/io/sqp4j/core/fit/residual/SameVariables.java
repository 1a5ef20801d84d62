package io.sqp4j.core.fit.residual;

import io.sqp4j.Problem;

/** A problem with the variables of another: their number, names, bounds, sizes and start. */
abstract class SameVariables implements Problem {
    final Problem original;

    SameVariables(Problem original) {
        this.original = original;
    }

    @Override
    public int variableCount() {
        return original.variableCount();
    }

    @Override
    public void variableBounds(double[] lower, double[] upper) {
        original.variableBounds(lower, upper);
    }

    @Override
    public void start(double[] x) {
        original.start(x);
    }

    @Override
    public void startBoundMultipliers(double[] multipliers) {
        original.startBoundMultipliers(multipliers);
    }

    @Override
    public void typicalVariableSizes(double[] sizes) {
        original.typicalVariableSizes(sizes);
    }

    @Override
    public String variableName(int variable) {
        return original.variableName(variable);
    }
}
