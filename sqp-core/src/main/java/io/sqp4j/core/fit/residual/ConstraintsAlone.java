package io.sqp4j.core.fit.residual;

import io.sqp4j.LeastSquaresProblem;
import io.sqp4j.Sparsity;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The constraints of a fit with the objective 0, which is how the derivative checker reads them. */
public final class ConstraintsAlone extends SameConstraints {

    public ConstraintsAlone(LeastSquaresProblem fit) {
        super(fit);
    }

    @Override
    public Set<Derivative> derivatives() {
        Set<Derivative> supplied = EnumSet.of(Derivative.GRADIENT);
        supplied.addAll(original.derivatives());
        return supplied;
    }

    @Override
    public double objective(double[] x) {
        return 0;
    }

    @Override
    public void gradient(double[] x, double[] gradient) {
        // The array arrives filled with zeros.
    }

    @Override
    public @Nullable Sparsity hessianPattern() {
        return original.hessianPattern();
    }

    @Override
    public void hessian(double[] x, double objectiveWeight, double[] constraintWeights, double[] values) {
        original.hessian(x, 0, constraintWeights, values);
    }
}
