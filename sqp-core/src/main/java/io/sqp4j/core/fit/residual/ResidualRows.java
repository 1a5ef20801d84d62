package io.sqp4j.core.fit.residual;

import io.sqp4j.LeastSquaresProblem;
import io.sqp4j.Sparsity;
import java.util.Arrays;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The residuals of a fit as the rows of a problem, which is how the derivative checker reads them. */
public final class ResidualRows extends SameVariables {
    private final LeastSquaresProblem fit;
    private final WeightedLoss loss;

    public ResidualRows(LeastSquaresProblem fit) {
        super(fit);
        this.fit = fit;
        loss = new WeightedLoss(fit);
    }

    @Override
    public int constraintCount() {
        return fit.residualCount();
    }

    @Override
    public Set<Derivative> derivatives() {
        return fit.hasResidualJacobian() ? Set.of(Derivative.JACOBIAN) : Set.of();
    }

    @Override
    public double objective(double[] x) {
        return 0;
    }

    @Override
    public void constraints(double[] x, double[] values) {
        fit.residuals(x, values);
        loss.dropUnweighted(values);
    }

    @Override
    public @Nullable Sparsity jacobianPattern() {
        return fit.residualJacobianPattern();
    }

    @Override
    public void jacobian(double[] x, double[] values) {
        fit.residualJacobian(x, values);
        Sparsity pattern = jacobianPattern();
        Arrays.setAll(values, k -> loss.weights[pattern == null ? k / x.length : pattern.row(k)] == 0 ? 0 : values[k]);
    }

    @Override
    public String constraintName(int residual) {
        return "r[" + residual + "]";
    }
}
