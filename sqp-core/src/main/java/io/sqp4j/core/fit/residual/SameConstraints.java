package io.sqp4j.core.fit.residual;

import io.sqp4j.BatchFunction;
import io.sqp4j.Problem;
import io.sqp4j.Sparsity;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** A problem with the variables, constraints and parameters of another. */
abstract class SameConstraints extends SameVariables {

    SameConstraints(Problem original) {
        super(original);
    }

    @Override
    public int constraintCount() {
        return original.constraintCount();
    }

    @Override
    public void constraintBounds(double[] lower, double[] upper) {
        original.constraintBounds(lower, upper);
    }

    @Override
    public void startMultipliers(double[] multipliers) {
        original.startMultipliers(multipliers);
    }

    @Override
    public void typicalConstraintSizes(double[] sizes) {
        original.typicalConstraintSizes(sizes);
    }

    @Override
    public void constraints(double[] x, double[] values) {
        original.constraints(x, values);
    }

    @Override
    public @Nullable Executor differenceExecutor() {
        return original.differenceExecutor();
    }

    @Override
    public @Nullable BatchFunction constraintBatch() {
        return original.constraintBatch();
    }

    @Override
    public @Nullable Sparsity jacobianPattern() {
        return original.jacobianPattern();
    }

    @Override
    public void jacobian(double[] x, double[] values) {
        original.jacobian(x, values);
    }

    @Override
    public Shape constraintShape(int constraint) {
        return original.constraintShape(constraint);
    }

    @Override
    public String constraintName(int constraint) {
        return original.constraintName(constraint);
    }

    @Override
    public int parameterCount() {
        return original.parameterCount();
    }

    @Override
    public double parameterDerivatives(
            int parameter, double[] x, double[] weights, double[] gradientRate, double[] constraintRate) {
        return original.parameterDerivatives(parameter, x, weights, gradientRate, constraintRate);
    }
}
