package io.sqp4j.model.tape;

import io.sqp4j.spi.support.SumOfSquares.Weighting;
import io.sqp4j.spi.support.Workers;
import org.jspecify.annotations.Nullable;

/** One thread's workspace for a {@link Program}. Its methods are those of a problem, at the point last moved to. */
public interface Evaluator {
    void setParameter(int parameter, double value);

    /** Lends threads to later calls, or takes them back. No result depends on them. */
    default void setWorkers(@Nullable Workers workers) {}

    /** Forgets all that came from calls of external functions: values, derivatives and the steps of differences. */
    void forget();

    void moveTo(double[] x);

    double objective();

    void constraints(double[] values);

    void gradient(double[] gradient);

    int jacobianSize();

    void jacobian(double[] values);

    int hessianSize();

    void hessian(double objectiveWeight, double[] constraintWeights, double[] values);

    /**
     * Writes, in the Hessian's layout, what is left of it if the arguments of the outermost squares and losses are taken
     * as linear, and those operations' curvatures are replaced by a weighting.
     */
    void normalMatrix(Weighting weighting, double objectiveWeight, double[] constraintWeights, double[] values);

    double parameterDerivatives(int parameter, double[] weights, double[] gradientRate, double[] constraintRate);
}
