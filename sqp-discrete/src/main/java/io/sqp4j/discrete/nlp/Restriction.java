package io.sqp4j.discrete.nlp;

import io.sqp4j.BatchFunction;
import io.sqp4j.LeastSquaresProblem;
import io.sqp4j.Loss;
import io.sqp4j.Problem;
import io.sqp4j.Sparsity;
import io.sqp4j.discrete.lift.Statement;
import io.sqp4j.spi.support.ModelAlgebra;
import java.util.Set;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** A problem of callbacks with other bounds, and without its decisions. */
class Restriction implements Problem, ModelAlgebra.Relaxed {
    private final Problem inner;
    private double[] lower;
    private double[] upper;

    private Restriction(Statement statement) {
        inner = statement.problem;
        lower = statement.lower;
        upper = statement.upper;
    }

    static Restriction of(Statement statement) {
        return statement.problem instanceof LeastSquaresProblem fit
                ? new OfFit(statement, fit)
                : new Restriction(statement);
    }

    @Override
    public Problem problem() {
        return this;
    }

    @Override
    public void setBounds(double[] low, double[] high) {
        lower = low;
        upper = high;
    }

    @Override
    public void variableBounds(double[] low, double[] high) {
        System.arraycopy(lower, 0, low, 0, variableCount());
        System.arraycopy(upper, 0, high, 0, variableCount());
    }

    @Override
    public void constraintBounds(double[] low, double[] high) {
        System.arraycopy(lower, variableCount(), low, 0, constraintCount());
        System.arraycopy(upper, variableCount(), high, 0, constraintCount());
    }

    @Override
    public int variableCount() {
        return inner.variableCount();
    }

    @Override
    public int constraintCount() {
        return inner.constraintCount();
    }

    @Override
    public Set<Derivative> derivatives() {
        return inner.derivatives();
    }

    @Override
    public Sense sense() {
        return inner.sense();
    }

    @Override
    public void start(double[] x) {
        inner.start(x);
    }

    @Override
    public void typicalVariableSizes(double[] sizes) {
        inner.typicalVariableSizes(sizes);
    }

    @Override
    public void typicalConstraintSizes(double[] sizes) {
        inner.typicalConstraintSizes(sizes);
    }

    @Override
    public double typicalObjectiveSize() {
        return inner.typicalObjectiveSize();
    }

    @Override
    public double objective(double[] x) {
        return inner.objective(x);
    }

    @Override
    public void constraints(double[] x, double[] values) {
        inner.constraints(x, values);
    }

    @Override
    public void gradient(double[] x, double[] gradient) {
        inner.gradient(x, gradient);
    }

    @Override
    public @Nullable Sparsity jacobianPattern() {
        return inner.jacobianPattern();
    }

    @Override
    public void jacobian(double[] x, double[] values) {
        inner.jacobian(x, values);
    }

    @Override
    public @Nullable Sparsity hessianPattern() {
        return inner.hessianPattern();
    }

    @Override
    public void hessian(double[] x, double objectiveWeight, double[] constraintWeights, double[] values) {
        inner.hessian(x, objectiveWeight, constraintWeights, values);
    }

    @Override
    public @Nullable Executor differenceExecutor() {
        return inner.differenceExecutor();
    }

    @Override
    public @Nullable BatchFunction objectiveBatch() {
        return inner.objectiveBatch();
    }

    @Override
    public @Nullable BatchFunction constraintBatch() {
        return inner.constraintBatch();
    }

    @Override
    public Shape objectiveShape() {
        return inner.objectiveShape();
    }

    @Override
    public Shape constraintShape(int constraint) {
        return inner.constraintShape(constraint);
    }

    @Override
    public String variableName(int variable) {
        return inner.variableName(variable);
    }

    @Override
    public String constraintName(int constraint) {
        return inner.constraintName(constraint);
    }

    @Override
    public int parameterCount() {
        return inner.parameterCount();
    }

    @Override
    public double parameterDerivatives(
            int parameter, double[] x, double[] weights, double[] ofGradient, double[] ofConstraints) {
        return inner.parameterDerivatives(parameter, x, weights, ofGradient, ofConstraints);
    }

    private static final class OfFit extends Restriction implements LeastSquaresProblem {
        private final LeastSquaresProblem fit;

        OfFit(Statement statement, LeastSquaresProblem fit) {
            super(statement);
            this.fit = fit;
        }

        @Override
        public int residualCount() {
            return fit.residualCount();
        }

        @Override
        public void residuals(double[] x, double[] values) {
            fit.residuals(x, values);
        }

        @Override
        public @Nullable BatchFunction residualBatch() {
            return fit.residualBatch();
        }

        @Override
        public boolean hasResidualJacobian() {
            return fit.hasResidualJacobian();
        }

        @Override
        public @Nullable Sparsity residualJacobianPattern() {
            return fit.residualJacobianPattern();
        }

        @Override
        public void residualJacobian(double[] x, double[] values) {
            fit.residualJacobian(x, values);
        }

        @Override
        public void weights(double[] weights) {
            fit.weights(weights);
        }

        @Override
        public Loss loss() {
            return fit.loss();
        }
    }
}
