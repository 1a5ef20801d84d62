package io.sqp4j.core.realtime;

import io.sqp4j.EvaluationException;
import io.sqp4j.Problem;
import io.sqp4j.Sparsity;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.spi.support.StageLayout;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The values and first derivatives of an optimal-control problem at one plan, and its bounds. */
final class Functions {
    private final Problem problem;
    final @Nullable Problem otherTerms;
    final StageLayout layout;

    /** The Jacobian by rows. A column counts from the first variable of its row's node. */
    final int[] rowStart;

    final int[] columns;
    final double[] jacobian;

    final double[] rows;
    final double[] rowLower;
    final double[] rowUpper;
    final double[] variableLower;
    final double[] variableUpper;

    /** The cost's weighted squares, and the rest of it. */
    double squares;

    double otherCost;

    Functions(Problem problem, @Nullable Problem otherTerms, StageLayout layout) {
        this.otherTerms = otherTerms;
        this.problem = problem;
        this.layout = layout;
        rows = new double[problem.constraintCount()];
        rowLower = new double[rows.length];
        rowUpper = new double[rows.length];
        variableLower = new double[problem.variableCount()];
        variableUpper = new double[variableLower.length];
        Sparsity pattern = Objects.requireNonNull(problem.jacobianPattern());
        rowStart = new int[rows.length + 1];
        columns = new int[pattern.size()];
        jacobian = new double[pattern.size()];
        for (int entry = 0; entry < columns.length; entry++) {
            int row = pattern.row(entry);
            int node = Math.min(row / layout.firstPath(1), layout.horizon());
            rowStart[row + 1]++;
            columns[entry] = pattern.column(entry) - layout.firstVariable(node);
        }
        for (int row = 0; row < rows.length; row++) {
            rowStart[row + 1] += rowStart[row];
        }
        readBounds();
    }

    void readBounds() {
        problem.constraintBounds(rowLower, rowUpper);
        problem.variableBounds(variableLower, variableUpper);
    }

    /** Computes the values, and returns whether all are finite. */
    boolean evaluate(double[] plan) {
        try {
            problem.constraints(plan, rows);
            otherCost = otherTerms == null ? 0 : otherTerms.objective(plan);
            squares = sumOfSquares();
            return Double.isFinite(squares + otherCost) && Vectors.firstNonFinite(rows) < 0;
        } catch (EvaluationException undefined) {
            return false;
        }
    }

    /** Computes the Jacobian, and returns whether it is finite. */
    boolean differentiate(double[] plan) {
        try {
            problem.jacobian(plan, jacobian);
            return Vectors.firstNonFinite(jacobian) < 0;
        } catch (EvaluationException undefined) {
            return false;
        }
    }

    private double sumOfSquares() {
        double sum = 0;
        for (int k = 0; k <= layout.horizon(); k++) {
            for (int row = layout.firstSquare(k), end = layout.firstEquation(k); row < end; row += 2) {
                sum += rows[row + 1] * rows[row] * rows[row];
            }
        }
        return sum;
    }
}
