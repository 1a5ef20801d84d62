package io.sqp4j.model.tape;

import io.sqp4j.spi.support.SumOfSquares.Weighting;
import org.jspecify.annotations.Nullable;

/** Evaluates a tape a slot at a time. The workspace of each derivative is made when it is first asked for. */
public final class ScalarEvaluator implements Evaluator {
    private final TapeEvaluator values;
    private @Nullable GradientEvaluator jacobian;
    private @Nullable HessianEvaluator hessian;
    private @Nullable ParameterEvaluator rates;

    public ScalarEvaluator(Tape tape, double[] parameters) {
        values = new TapeEvaluator(tape, parameters);
    }

    /** Takes note that the tape's constants and coefficients were overwritten. */
    public void reloadNumbers() {
        values.reloadNumbers();
    }

    @Override
    public void setParameter(int parameter, double value) {
        values.setParameter(parameter, value);
    }

    @Override
    public void forget() {
        values.forget();
    }

    @Override
    public void moveTo(double[] x) {
        values.moveTo(x);
    }

    @Override
    public double objective() {
        return values.objective();
    }

    @Override
    public void constraints(double[] constraints) {
        values.constraints(constraints);
    }

    @Override
    public void gradient(double[] gradient) {
        values.gradient(gradient);
    }

    @Override
    public int jacobianSize() {
        return jacobianEvaluator().jacobianSize();
    }

    @Override
    public void jacobian(double[] entries) {
        jacobianEvaluator().jacobian(entries);
    }

    @Override
    public int hessianSize() {
        return hessianEvaluator().size();
    }

    @Override
    public void hessian(double objectiveWeight, double[] constraintWeights, double[] entries) {
        hessianEvaluator().hessian(objectiveWeight, constraintWeights, entries);
    }

    @Override
    public void normalMatrix(
            Weighting weighting, double objectiveWeight, double[] constraintWeights, double[] entries) {
        hessianEvaluator().normalMatrix(weighting, objectiveWeight, constraintWeights, entries);
    }

    @Override
    public double parameterDerivatives(
            int parameter, double[] weights, double[] gradientRate, double[] constraintRate) {
        if (rates == null) {
            rates = new ParameterEvaluator(values);
        }
        return rates.differentiate(parameter, weights, gradientRate, constraintRate);
    }

    private GradientEvaluator jacobianEvaluator() {
        if (jacobian == null) {
            jacobian = new GradientEvaluator(values, values.tape.jacobianPlan());
        }
        return jacobian;
    }

    private HessianEvaluator hessianEvaluator() {
        if (hessian == null) {
            hessian = new HessianEvaluator(values);
        }
        return hessian;
    }
}
