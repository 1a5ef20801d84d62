package io.sqp4j.core.qp;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.qp.QuadraticProgram.Goal;
import java.util.Arrays;

/** The only writer of a {@link QuadraticProgram}. It rewrites one in place, so that posing a program allocates nothing. */
public final class QpBuilder {
    private final QuadraticProgram program;

    /** Creates a program around a matrix H whose values the caller writes. */
    public QpBuilder(SymmetricMatrix hessian, SparseRows jacobian) {
        program = new QuadraticProgram(hessian, jacobian);
    }

    /** Returns the program as it stands, and as later calls will change it. */
    public QuadraticProgram program() {
        return program;
    }

    /** Begins a program whose rows must hold, and whose goal is a minimum. */
    public void begin(SparseRows jacobian, double inexactness, double dualTolerance) {
        program.jacobian = jacobian;
        program.inexactness = inexactness;
        program.dualTolerance = dualTolerance;
        program.l1Penalties = null;
        program.quadraticPenalties = null;
        program.goal = Goal.MINIMUM;
    }

    public void setGoal(Goal goal) {
        program.goal = goal;
    }

    /** Makes g a multiple of a vector. */
    public void setGradient(double factor, double[] vector) {
        for (int j = 0; j < vector.length; j++) {
            program.gradient[j] = factor * vector[j];
        }
    }

    /** Makes g zero, and the cost of violating row i by v either weightᵢ v, or if squared, ½(weightᵢ v)². */
    public void penalizeRows(double[] weights, boolean squared) {
        Arrays.fill(program.gradient, 0);
        program.l1Penalties = squared ? null : weights;
        program.quadraticPenalties = squared ? weights : null;
    }

    public void setTrustRegion(double radius, boolean isFirm) {
        program.radius = radius;
        program.radiusIsFirm = isFirm;
    }

    public void setBounds(int constraint, double lower, double upper) {
        program.lower[constraint] = lower;
        program.upper[constraint] = upper;
    }

    public void setScale(int variable, double scale) {
        program.scale[variable] = scale;
    }

    public void setRowTolerance(int row, double tolerance) {
        program.rowTolerance[row] = tolerance;
    }
}
