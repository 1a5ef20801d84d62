package io.sqp4j.core.fit.residual;

import io.sqp4j.Problem;
import io.sqp4j.Sparsity;
import org.jspecify.annotations.Nullable;

/** A problem with the variables, constraints and parameters of another. */
abstract class SameConstraints extends SameVariables {
    private final Problem source;

    SameConstraints(Problem source) {
        super(source);
        this.source = source;
    }

    @Override
    public int constraintCount() {
        return source.constraintCount();
    }

    @Override
    public void constraintBounds(double[] lower, double[] upper) {
        source.constraintBounds(lower, upper);
    }

    @Override
    public void startMultipliers(double[] multipliers) {
        source.startMultipliers(multipliers);
    }

    @Override
    public void typicalConstraintSizes(double[] sizes) {
        source.typicalConstraintSizes(sizes);
    }

    @Override
    public void constraints(double[] x, double[] values) {
        source.constraints(x, values);
    }

    @Override
    public @Nullable Sparsity jacobianPattern() {
        return source.jacobianPattern();
    }

    @Override
    public void jacobian(double[] x, double[] values) {
        source.jacobian(x, values);
    }

    @Override
    public Shape constraintShape(int constraint) {
        return source.constraintShape(constraint);
    }

    @Override
    public String constraintName(int constraint) {
        return source.constraintName(constraint);
    }

    @Override
    public int parameterCount() {
        return source.parameterCount();
    }

    @Override
    public double parameterDerivatives(
            int parameter, double[] x, double[] weights, double[] gradientRate, double[] constraintRate) {
        return source.parameterDerivatives(parameter, x, weights, gradientRate, constraintRate);
    }
}
