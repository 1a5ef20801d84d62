package io.sqp4j.core.realtime;

import io.sqp4j.EvaluationException;
import io.sqp4j.Problem;
import io.sqp4j.Sparsity;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.spi.support.RealTimeIteration.Report;
import io.sqp4j.spi.support.StageLayout;
import io.sqp4j.spi.support.StageLayout.Penalty;
import java.util.List;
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

    /** The typical size of each variable, or 0 where none is declared. */
    final double[] sizes;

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
        sizes = new double[variableLower.length];
        problem.typicalVariableSizes(sizes);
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
        Vectors.accumulate(rowStart);
        readBounds();
    }

    void readBounds() {
        problem.constraintBounds(rowLower, rowUpper);
        problem.variableBounds(variableLower, variableUpper);
    }

    int finiteBoundCount() {
        return finiteCount(variableLower) + finiteCount(variableUpper) + finiteCount(rowLower) + finiteCount(rowUpper);
    }

    private static int finiteCount(double[] values) {
        int count = 0;
        for (double value : values) {
            count += Double.isFinite(value) ? 1 : 0;
        }
        return count;
    }

    /** Computes the values, and returns whether all are finite. */
    boolean evaluate(double[] plan) {
        try {
            if (!layout.simulator().moveTo(plan)) {
                return false;
            }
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

    /** Says how good the plan is where the values were last computed. */
    void assess(double[] plan, double[] state, Report report) {
        report.cost = squares + otherCost;
        report.violation = 0;
        for (int j = 0; j < plan.length; j++) {
            if (plan[j] < variableLower[j] || plan[j] > variableUpper[j]) {
                double excess = Math.max(variableLower[j] - plan[j], plan[j] - variableUpper[j]);
                report.violation = Math.max(report.violation, excess);
            }
        }
        report.softViolation = 0;
        double defect = 0;
        for (int i = 0; i < layout.measured(); i++) {
            defect = Math.max(defect, Math.abs(state[i] - plan[i]));
        }
        for (int k = 0; k < layout.horizon(); k++) {
            for (int row = layout.firstEquation(k), end = layout.firstPath(k + 1); row < end; row++) {
                double gap = Math.abs(rows[row]);
                defect = gap > defect ? gap : defect;
            }
        }
        report.defect = defect;
        for (int k = 0; k <= layout.horizon(); k++) {
            addPaths(layout.node(k).paths(), layout.firstPath(k), report);
        }
    }

    private void addPaths(List<Penalty> paths, int firstRow, Report report) {
        for (int p = 0; p < paths.size(); p++) {
            int row = firstRow + p;
            double value = rows[row];
            double excess = Math.max(rowLower[row] - value, value - rowUpper[row]);
            Penalty penalty = paths.get(p);
            if (excess > 0 && penalty.isHard()) {
                report.violation = Math.max(report.violation, excess);
            } else if (excess > 0) {
                report.softViolation = Math.max(report.softViolation, excess);
                report.cost += (penalty.linear() + penalty.quadratic() * excess) * excess;
            }
        }
    }
}
