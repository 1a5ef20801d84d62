package io.sqp4j.model.block;

import io.sqp4j.model.tape.Evaluator;
import io.sqp4j.spi.support.SumOfSquares.Weighting;
import java.util.Arrays;

/** Evaluates a {@link Remainder}, and adds its results to those of the whole model. */
final class RemainderEvaluator {
    private final Remainder remainder;
    private final double[] inputs;
    private final int firstWeight;
    private final Evaluator evaluator;
    private final double[] byVariable;
    private final double[] byConstraint;
    private double[] entries = {};

    RemainderEvaluator(Remainder remainder, double[] inputs, int firstWeight) {
        this.remainder = remainder;
        this.inputs = inputs;
        this.firstWeight = firstWeight;
        double[] parameters = new double[remainder.parameters.length];
        gather(remainder.parameters, 0, parameters);
        evaluator = remainder.tape.newEvaluator(parameters);
        byVariable = new double[remainder.variables.length];
        byConstraint = new double[remainder.constraints.length];
    }

    /** Takes note that one of the inputs, a parameter, has changed. */
    void readParameter(int input) {
        int parameter = Arrays.binarySearch(remainder.parameters, input);
        if (parameter >= 0) {
            evaluator.setParameter(parameter, inputs[input]);
        }
    }

    /** Takes note that the variables have changed. */
    void readPoint() {
        gather(remainder.variables, 0, byVariable);
        evaluator.moveTo(byVariable);
    }

    void forget() {
        evaluator.forget();
    }

    double objective() {
        return evaluator.objective();
    }

    void addConstraints(double[] values) {
        evaluator.constraints(byConstraint);
        scatter(byConstraint, remainder.constraints, values);
    }

    void addGradient(double[] gradient) {
        evaluator.gradient(byVariable);
        scatter(byVariable, remainder.variables, gradient);
    }

    void addJacobian(int[] positions, double[] values) {
        evaluator.jacobian(roomFor(positions));
        scatter(entries, positions, values);
    }

    void addHessian(int[] positions, double[] values) {
        gather(remainder.constraints, firstWeight, byConstraint);
        evaluator.hessian(inputs[inputs.length - 1], byConstraint, roomFor(positions));
        scatter(entries, positions, values);
    }

    void addNormalMatrix(Weighting weighting, int[] positions, double[] values) {
        gather(remainder.constraints, firstWeight, byConstraint);
        evaluator.normalMatrix(weighting, inputs[inputs.length - 1], byConstraint, roomFor(positions));
        scatter(entries, positions, values);
    }

    /** Adds the derivatives of the Lagrangian's gradient and of the functions by one of the inputs, a parameter. */
    void addRates(int input, double[] gradientRate, double[] functionRate) {
        int parameter = Arrays.binarySearch(remainder.parameters, input);
        if (parameter >= 0) {
            double[] constraintRate = new double[byConstraint.length];
            gather(remainder.constraints, firstWeight, byConstraint);
            functionRate[functionRate.length - 1] +=
                    evaluator.parameterDerivatives(parameter, byConstraint, byVariable, constraintRate);
            scatter(byVariable, remainder.variables, gradientRate);
            scatter(constraintRate, remainder.constraints, functionRate);
        }
    }

    private double[] roomFor(int[] positions) {
        if (entries.length < positions.length) {
            entries = new double[positions.length];
        }
        return entries;
    }

    private void gather(int[] indices, int offset, double[] values) {
        for (int k = 0; k < indices.length; k++) {
            values[k] = inputs[offset + indices[k]];
        }
    }

    private static void scatter(double[] values, int[] indices, double[] target) {
        for (int k = 0; k < indices.length; k++) {
            target[indices[k]] += values[k];
        }
    }
}
