package io.sqp4j.core.problem;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import java.util.Arrays;

/**
 * The working scale: one unit for each variable, each row and the objective. The solver sees every quantity divided by
 * its unit, so 1 is an ordinary size for all of them. Units are powers of two, so that converting loses no bit.
 *
 * <p>A change of units is a scaling too: the factors by which each unit grows.
 */
public final class Scaling {
    /** Products of a few units must neither overflow nor underflow. */
    private static final int LARGEST_EXPONENT = 200;

    /** Changes add up, but only this far. */
    private static final double LARGEST_UNIT = 0x1p500;

    public final double[] variables;
    public final double[] rows;
    private double objective;
    private boolean isIdentity;

    /** Creates the user's own units. */
    public Scaling(Structure structure) {
        variables = new double[structure.variableCount];
        rows = new double[structure.constraintCount];
        reset();
    }

    public void reset() {
        Arrays.fill(variables, 1);
        Arrays.fill(rows, 1);
        objective = 1;
        isIdentity = true;
    }

    public double objective() {
        return objective;
    }

    public boolean isIdentity() {
        return isIdentity;
    }

    /** Sets a unit to the power of two nearest to a size, or to 1 if the size is zero. So do the next two. */
    public void setVariable(int variable, double size) {
        variables[variable] = unitFor(size);
    }

    public void setRow(int row, double size) {
        rows[row] = unitFor(size);
    }

    public void setObjective(double size) {
        objective = unitFor(size);
    }

    public static int nearestExponent(double size) {
        return Math.max(-LARGEST_EXPONENT, Math.min(LARGEST_EXPONENT, Math.getExponent(size * Math.sqrt(2))));
    }

    private double unitFor(double size) {
        if (!(size > 0) || size == 1) {
            return 1;
        }
        double unit = Math.scalb(1.0, nearestExponent(size));
        isIdentity &= unit == 1;
        return unit;
    }

    /** Cuts this change so that it leaves the units of a scale in range. A function that overflows would take its unit along. */
    public void keepInRange(Scaling present) {
        for (int j = 0; j < variables.length; j++) {
            variables[j] = inRange(variables[j], present.variables[j]);
        }
        for (int i = 0; i < rows.length; i++) {
            rows[i] = inRange(rows[i], present.rows[i]);
        }
        objective = inRange(objective, present.objective);
    }

    private static double inRange(double factor, double unit) {
        return Vectors.clamp(factor * unit, 1 / LARGEST_UNIT, LARGEST_UNIT) / unit;
    }

    public void multiplyBy(Scaling change) {
        Vectors.multiply(change.variables, variables);
        Vectors.multiply(change.rows, rows);
        objective *= change.objective;
        isIdentity &= change.isIdentity;
    }

    /** Converts a point or a step into these units. */
    public void scalePoint(double[] x) {
        if (!isIdentity) {
            Vectors.divide(variables, x);
        }
    }

    /** Converts the rows' values or bounds into these units. */
    public void scaleRows(double[] values) {
        if (!isIdentity) {
            Vectors.divide(rows, values);
        }
    }

    /** Converts a gradient, or the bounds' multipliers, into these units. */
    public void scaleGradient(double[] gradient) {
        for (int j = 0; j < gradient.length && !isIdentity; j++) {
            gradient[j] *= variables[j] / objective;
        }
    }

    /** Converts the rows' multipliers into these units. */
    public void scaleMultipliers(double[] multipliers) {
        for (int i = 0; i < multipliers.length && !isIdentity; i++) {
            multipliers[i] *= rows[i] / objective;
        }
    }

    /** Converts values that lie in a Jacobian's pattern into these units. */
    public void scaleJacobian(SparseRows pattern, double[] values) {
        for (int i = 0; i < pattern.rowCount && !isIdentity; i++) {
            double factor = 1 / rows[i];
            for (int k = pattern.rowStart[i]; k < pattern.rowStart[i + 1]; k++) {
                values[k] *= factor * variables[pattern.column[k]];
            }
        }
    }

    /** Converts the Hessian of a function with the given unit into these units. */
    public void scaleHessian(SparseRows lower, double functionUnit) {
        for (int i = 0; i < lower.rowCount && !isIdentity; i++) {
            double factor = variables[i] / functionUnit;
            for (int k = lower.rowStart[i]; k < lower.rowStart[i + 1]; k++) {
                lower.values[k] *= factor * variables[lower.column[k]];
            }
        }
    }

    /** Converts a point or a step out of these units. */
    public void unscalePoint(double[] x) {
        if (!isIdentity) {
            Vectors.multiply(variables, x);
        }
    }

    public void unscaleRows(double[] values) {
        if (!isIdentity) {
            Vectors.multiply(rows, values);
        }
    }

    public void unscaleGradient(double[] gradient) {
        for (int j = 0; j < gradient.length && !isIdentity; j++) {
            gradient[j] *= objective / variables[j];
        }
    }

    public void unscaleMultipliers(double[] multipliers) {
        for (int i = 0; i < multipliers.length && !isIdentity; i++) {
            multipliers[i] *= objective / rows[i];
        }
    }
}
