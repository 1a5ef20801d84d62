package io.sqp4j.core.fit.residual;

import io.sqp4j.EvaluationException;
import io.sqp4j.InvalidProblemException;
import io.sqp4j.LeastSquaresProblem;
import io.sqp4j.Result.Count;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.EntryLayout;
import java.util.Arrays;
import java.util.function.Consumer;

/** The only caller of a fit's residuals and their Jacobian. What belongs to a weight of zero comes back as zero. */
final class ResidualCalls {
    final WeightedLoss loss;
    final EntryLayout layout;
    private final LeastSquaresProblem problem;
    private final Consumer<Count> charge;

    /** The consumer counts a call that the solver did not ask for itself, and may end the solve. */
    ResidualCalls(LeastSquaresProblem problem, Consumer<Count> charge) {
        this.problem = problem;
        this.charge = charge;
        loss = new WeightedLoss(problem);
        try {
            layout = EntryLayout.ofJacobian(
                    problem.residualJacobianPattern(), problem.residualCount(), problem.variableCount());
        } catch (InvalidProblemException fault) {
            throw new InvalidProblemException("for the residuals, " + fault.getMessage());
        }
    }

    void residuals(double[] x, double[] values) {
        Arrays.fill(values, 0);
        problem.residuals(x, values);
        loss.dropUnweighted(values);
    }

    void jacobian(double[] x, SparseRows jacobian) {
        problem.residualJacobian(x, layout.clearedBuffer(jacobian));
        layout.collect(jacobian);
        for (int i = 0; i < jacobian.rowCount; i++) {
            if (loss.weights[i] == 0) {
                Arrays.fill(jacobian.values, jacobian.rowStart[i], jacobian.rowStart[i + 1], 0);
            }
        }
    }

    /** Makes an extra call of the residuals, and returns whether they are defined. */
    boolean sample(double[] x, double[] values) {
        charge.accept(Count.OBJECTIVE_EVALUATIONS);
        try {
            residuals(x, values);
        } catch (EvaluationException undefined) {
            Arrays.fill(values, Double.NaN);
        }
        return Vectors.firstNonFinite(values) < 0;
    }

    /** Makes an extra call of the Jacobian, and returns whether it is defined. */
    boolean sampleJacobian(double[] x, SparseRows jacobian) {
        charge.accept(Count.GRADIENT_EVALUATIONS);
        try {
            jacobian(x, jacobian);
        } catch (EvaluationException undefined) {
            return false;
        }
        return Vectors.firstNonFinite(jacobian.values) < 0;
    }
}
