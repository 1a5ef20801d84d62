package io.sqp4j;

import io.sqp4j.ProblemBuilder.VectorFunction;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A snapshot of a {@link ProblemBuilder} that has residuals. */
final class LambdaFit extends LambdaProblem implements LeastSquaresProblem {
    private final int residualCount;
    private final VectorFunction residuals;
    private final @Nullable BatchFunction batch;
    private final @Nullable VectorFunction residualJacobian;
    private final @Nullable Sparsity pattern;
    private final double @Nullable [] weights;
    private final Loss loss;

    LambdaFit(ProblemBuilder builder, VectorFunction residuals) {
        super(builder);
        this.residuals = residuals;
        batch = builder.residualBatch;
        residualCount = builder.residualCount;
        residualJacobian = builder.residualJacobian;
        pattern = builder.residualJacobianPattern;
        weights = builder.weights;
        loss = Objects.requireNonNullElse(builder.loss, Loss.squared());
        if (weights != null && weights.length != residualCount) {
            throw new InvalidProblemException("the array of weights has length " + weights.length
                    + ", but the problem has " + residualCount + " residuals");
        }
    }

    @Override
    public int residualCount() {
        return residualCount;
    }

    @Override
    public void residuals(double[] x, double[] values) {
        residuals.evaluate(x, values);
    }

    @Override
    public @Nullable BatchFunction residualBatch() {
        return batch;
    }

    @Override
    public boolean hasResidualJacobian() {
        return residualJacobian != null;
    }

    @Override
    public @Nullable Sparsity residualJacobianPattern() {
        return pattern;
    }

    @Override
    public void residualJacobian(double[] x, double[] values) {
        Objects.requireNonNull(residualJacobian, "no Jacobian of the residuals was given")
                .evaluate(x, values);
    }

    @Override
    public void weights(double[] target) {
        copyIfGiven(weights, target);
    }

    @Override
    public Loss loss() {
        return loss;
    }

    @Override
    public Shape objectiveShape() {
        return Shape.NONLINEAR;
    }

    @Override
    public double objective(double[] x) {
        return LeastSquaresProblem.super.objective(x);
    }
}
