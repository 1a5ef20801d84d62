package io.sqp4j.core.problem;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;

/** A point with the values that {@link Evaluator} has computed there. The objective is the one that is minimised. */
public final class Point {
    private static final double[] NONE = {};

    public final double[] x;
    public final double[] constraints;
    public final double[] gradient;
    public final SparseRows jacobian;
    /** The estimated errors of differenced entries, zero until they are verified. Empty for supplied derivatives. */
    public final double[] gradientErrors;

    public final double[] jacobianErrors;
    public double objective;

    /** The weighted l1 violation that steps are judged by; see {@link ViolationMeasure}. */
    public double violation;

    /** The largest relative violation of a row, which the feasibility tolerance limits. */
    public double infeasibility;

    /** The solve in which constant derivatives were last written here. */
    int constantsOfSolve;

    public Point(Structure structure) {
        x = new double[structure.variableCount];
        constraints = new double[structure.constraintCount];
        gradient = new double[structure.variableCount];
        jacobian = structure.jacobianLayout.newMatrix();
        gradientErrors = structure.hasGradient ? NONE : new double[gradient.length];
        jacobianErrors = structure.hasJacobian ? NONE : new double[jacobian.values.length];
    }

    public void copyFrom(Point other) {
        copyValuesFrom(other);
        Vectors.copy(other.gradient, gradient);
        Vectors.copy(other.jacobian.values, jacobian.values);
        Vectors.copy(other.gradientErrors, gradientErrors);
        Vectors.copy(other.jacobianErrors, jacobianErrors);
    }

    /** Takes all but the derivatives from another point. */
    public void copyValuesFrom(Point other) {
        Vectors.copy(other.x, x);
        Vectors.copy(other.constraints, constraints);
        objective = other.objective;
        violation = other.violation;
        infeasibility = other.infeasibility;
    }

    /** Converts all but the violation, whose weights change too. */
    void rescale(Scaling change) {
        change.scalePoint(x);
        change.scaleRows(constraints);
        objective /= change.objective();
        change.scaleGradient(gradient);
        change.scaleGradient(gradientErrors);
        change.scaleJacobian(jacobian, jacobian.values);
        if (jacobianErrors.length > 0) {
            change.scaleJacobian(jacobian, jacobianErrors);
        }
    }
}
