package io.sqp4j.core.step;

import io.sqp4j.core.hessian.HessianModel;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Scaling;
import io.sqp4j.core.problem.Tolerances;
import io.sqp4j.core.qp.Activity;
import io.sqp4j.core.qp.QpBuilder;
import io.sqp4j.core.qp.QuadraticProgram;
import io.sqp4j.core.qp.QuadraticProgram.Goal;

/**
 * Poses every quadratic program: the models of the problem, or of its violation, at the current point. They share one
 * workspace, so each call replaces the program that the last one returned.
 */
public final class LocalModel {
    /** The Lagrangian whose Hessian the matrix holds. */
    private enum Lagrangian {
        NONE,
        OF_OBJECTIVE,
        OF_VIOLATION
    }

    /** The relative error allowed in a subproblem that only approximates the problem. */
    private static final double INEXACTNESS = 1e-2;

    private static final double NEAR_EXACT = 1e-9;

    /** The fraction of the violation that the longest step costs in the linearised model. */
    private static final double TIE_BREAKING_FRACTION = 1e-2;

    private final QpBuilder builder;
    private final QuadraticProgram program;
    private final Evaluator evaluator;
    private final Iterate iterate;
    private final HessianModel hessian;
    private Lagrangian evaluated = Lagrangian.NONE;
    private int evaluatedRevision;

    public LocalModel(Evaluator evaluator, Iterate iterate, HessianModel hessian) {
        this.evaluator = evaluator;
        this.iterate = iterate;
        this.hessian = hessian;
        builder = new QpBuilder(hessian.matrix(), iterate.current().jacobian);
        program = builder.program();
    }

    /** Returns the program that was last posed. All have its sizes and patterns. */
    public QuadraticProgram program() {
        return program;
    }

    /** Has the Hessian evaluated again, because the problem or its source has changed though the iterate has not. */
    public void forgetHessian() {
        evaluated = Lagrangian.NONE;
    }

    /** Returns the Hessian of the Lagrangian at the iterate, or what stands in for it. It is evaluated only if out of date. */
    public SymmetricMatrix hessianOfLagrangian() {
        if (evaluated != Lagrangian.OF_OBJECTIVE || (evaluatedRevision != iterate.revision() && !isConstant())) {
            evaluateHessian(Lagrangian.OF_OBJECTIVE, iterate.multipliers());
        }
        return hessian.matrix();
    }

    /** Returns the Lagrangian's Hessian at a recent iterate, if the matrix still holds one, or else at this one. */
    public SparseRows recentHessian() {
        return (evaluated == Lagrangian.OF_OBJECTIVE ? hessian.matrix() : hessianOfLagrangian()).lower;
    }

    /** Returns whether the nonlinear rows' multipliers only cancel each other, so that H says nothing of the objective's size. */
    public boolean hasRunawayMultipliers() {
        Point point = iterate.current();
        double limit = QuadraticProgram.LARGEST_START_TERM * Math.max(1, Vectors.maxAbs(point.gradient));
        for (int i = 0; i < program.rows; i++) {
            if (!evaluator.structure.isLinearRow[i]
                    && Math.abs(iterate.multipliers()[i]) * point.jacobian.rowMax(i) > limit) {
                return true;
            }
        }
        return false;
    }

    /** Returns the Hessian of a weighted sum of the rows at the current point. */
    public SymmetricMatrix hessianOfRows(double[] weights) {
        forgetHessian();
        hessian.evaluate(iterate.current(), 0, weights);
        return hessian.matrix();
    }

    /** Converts the Hessian to a new working scale. */
    public void rescale(Scaling change) {
        if (evaluated == Lagrangian.OF_OBJECTIVE && hessian.isExact() && evaluator.structure.hasHessian) {
            change.scaleHessian(hessian.matrix().lower, change.objective());
        } else {
            forgetHessian();
        }
        hessian.rescale(change);
    }

    /** Returns the model of the objective, subject to the linearised constraints. */
    public QuadraticProgram ofObjective(double radius, boolean radiusIsFirm, Goal goal) {
        if (hessian.revealCurvature(goal == Goal.NEGATIVE_CURVATURE)) {
            forgetHessian();
        }
        hessianOfLagrangian();
        linearize(isConstant() ? NEAR_EXACT : INEXACTNESS, 1);
        builder.setGradient(1, iterate.current().gradient);
        builder.setTrustRegion(radius, radiusIsFirm);
        builder.setGoal(goal);
        return program;
    }

    /** Returns the model of the weighted l1 violation, whose curvature comes from the given multipliers. */
    public QuadraticProgram ofViolation(double radius, double[] multipliers) {
        if (evaluated != Lagrangian.OF_VIOLATION || evaluatedRevision != iterate.revision()) {
            evaluateHessian(Lagrangian.OF_VIOLATION, multipliers);
        }
        double inexactness = evaluator.structure.hasLinearConstraintsOnly ? NEAR_EXACT : INEXACTNESS;
        linearize(inexactness, Math.min(1, iterate.current().violation));
        builder.penalizeRows(evaluator.violation.weights, false);
        builder.setTrustRegion(radius, true);
        return program;
    }

    /** Returns the Gauss-Newton model of half the sum of squared weighted violations, damped in scaled variables. */
    public QuadraticProgram ofSquaredViolation(double damping) {
        linearize(INEXACTNESS, 1);
        builder.penalizeRows(evaluator.violation.weights, true);
        builder.setTrustRegion(QuadraticProgram.WIDE_OPEN, true);
        return damped(damping);
    }

    /** Returns the model of the weighted l1 violation with just enough curvature to prefer short steps. */
    public QuadraticProgram ofLinearizedViolation(double radius) {
        linearize(NEAR_EXACT, 1);
        builder.penalizeRows(evaluator.violation.weights, false);
        builder.setTrustRegion(radius, true);
        return damped(TIE_BREAKING_FRACTION * iterate.current().violation / (program.variables * radius * radius));
    }

    /** Returns the model whose step is the projected gradient. Rows need only get no worse, so it is feasible. */
    public QuadraticProgram ofSteepestDescent(double curvature) {
        double[] rowValues = iterate.current().constraints;
        ofShortestStep(curvature);
        builder.setGradient(1, iterate.current().gradient);
        Bounds bounds = evaluator.bounds;
        for (int i = 0; i < program.rows; i++) {
            setRowBounds(i, bounds.clampToRow(i, rowValues[i]));
        }
        return program;
    }

    /** Returns the model whose step is nearest to a given one, among those that make no row worse. */
    public QuadraticProgram ofProjection(double[] step) {
        ofSteepestDescent(1);
        builder.setGradient(-1, step);
        return program;
    }

    /**
     * Returns the model of the step from some point that is nearest to a negative gradient. Its variables count in their sizes and its
     * rows in their largest terms, since a probe may go far beyond the working units.
     *
     * @param jacobian is overwritten with that of the program
     * @param rowSizes receives those terms
     */
    public QuadraticProgram ofProbe(
            double[] x, SparseRows jacobian, double[] gradient, double[] rowValues, double[] sizes, double[] rowSizes) {
        Bounds bounds = evaluator.bounds;
        for (int k = 0; k < jacobian.values.length; k++) {
            jacobian.values[k] *= sizes[jacobian.column[k]];
        }
        builder.begin(jacobian, NEAR_EXACT, Tolerances.NEGLIGIBLE_FRACTION * evaluator.tolerances.optimality);
        for (int j = 0; j < program.variables; j++) {
            builder.setBounds(
                    j, (bounds.variableLower[j] - x[j]) / sizes[j], (bounds.variableUpper[j] - x[j]) / sizes[j]);
            builder.setScale(j, 1);
        }
        for (int i = 0; i < program.rows; i++) {
            double largest = jacobian.rowMax(i);
            rowSizes[i] = largest > 0 ? largest : 1;
            for (int k = jacobian.rowStart[i]; k < jacobian.rowStart[i + 1]; k++) {
                jacobian.values[k] /= rowSizes[i];
            }
            builder.setBounds(
                    program.variables + i,
                    (bounds.rowLower[i] - rowValues[i]) / rowSizes[i],
                    (bounds.rowUpper[i] - rowValues[i]) / rowSizes[i]);
            builder.setRowTolerance(i, Tolerances.NEGLIGIBLE_FRACTION * evaluator.tolerances.feasibility());
        }
        builder.setGradient(1, gradient);
        builder.setTrustRegion(QuadraticProgram.WIDE_OPEN, false);
        return damped(1);
    }

    /** Returns the model of the shortest step into the rows' bounds, by a margin relative to each row's terms. */
    public QuadraticProgram ofInterior(double margin) {
        ofShortestStep(1);
        Point point = iterate.current();
        builder.setGradient(0, point.x);
        for (int row = 0; row < program.rows; row++) {
            int i = program.variables + row;
            double terms = point.jacobian.rowMax(row) == 0
                    ? 0
                    : Math.max(
                            point.jacobian.rowMagnitude(row, point.x),
                            Math.max(
                                    evaluator.bounds.nearestRowBound(row, point.constraints[row]),
                                    point.jacobian.rowMax(row)));
            double inset = margin * Math.min(terms, program.upper(i) - program.lower(i));
            builder.setBounds(i, program.lower(i) + inset, program.upper(i) - inset);
        }
        return program;
    }

    private void ofShortestStep(double curvature) {
        linearize(NEAR_EXACT, 1);
        builder.setTrustRegion(QuadraticProgram.WIDE_OPEN, false);
        clearedHessian().shift(curvature);
    }

    /** Returns the last program with another radius. */
    public QuadraticProgram withRadius(double radius) {
        builder.setTrustRegion(radius, program.radiusIsFirm());
        return program;
    }

    /** Returns the last program with its rows' bounds moved by the error of their linearisation at the end of a step. */
    public QuadraticProgram withRowsSeenFrom(double[] step, Point reached) {
        for (int i = 0; i < program.rows; i++) {
            if (!evaluator.structure.isLinearRow[i]) {
                setRowBounds(i, reached.constraints[i] - program.jacobian().rowDot(i, step));
            }
        }
        return program;
    }

    /** Returns the last program with its rows' bounds moved just so far that a step meets them. */
    public QuadraticProgram withRowsMetBy(double[] step) {
        for (int row = 0; row < program.rows; row++) {
            int i = program.variables + row;
            double residual = program.rowResidual(row, step);
            builder.setBounds(i, program.lower(i) + residual, program.upper(i) + residual);
        }
        return program;
    }

    /** Returns the last program with the constraints of a working set as equalities, and without the others. */
    public QuadraticProgram withOnly(byte[] workingSet) {
        for (int i = 0; i < workingSet.length; i++) {
            if (workingSet[i] == Activity.FREE) {
                builder.setBounds(i, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
            } else {
                double bound = workingSet[i] == Activity.UPPER ? program.upper(i) : program.lower(i);
                builder.setBounds(i, bound, bound);
            }
        }
        return program;
    }

    private boolean isConstant() {
        return evaluator.structure.isQuadraticProgram() && hessian.isExact();
    }

    private void evaluateHessian(Lagrangian lagrangian, double[] multipliers) {
        hessian.evaluate(iterate.current(), lagrangian == Lagrangian.OF_OBJECTIVE ? 1 : 0, multipliers);
        evaluated = lagrangian;
        evaluatedRevision = iterate.revision();
    }

    private QuadraticProgram damped(double damping) {
        SymmetricMatrix matrix = clearedHessian();
        for (int j = 0; j < program.variables; j++) {
            matrix.addToDiagonal(j, damping / (program.scale(j) * program.scale(j)));
        }
        return program;
    }

    private SymmetricMatrix clearedHessian() {
        forgetHessian();
        hessian.matrix().clear();
        return hessian.matrix();
    }

    /** Writes the bounds and the linearised rows, for a model whose objective is of about the given size. */
    private void linearize(double inexactness, double objectiveSize) {
        Point point = iterate.current();
        Bounds bounds = evaluator.bounds;
        double dualTolerance = Tolerances.NEGLIGIBLE_FRACTION * evaluator.tolerances.optimality;
        builder.begin(point.jacobian, inexactness, dualTolerance * objectiveSize);
        for (int j = 0; j < program.variables; j++) {
            builder.setBounds(j, bounds.variableLower[j] - point.x[j], bounds.variableUpper[j] - point.x[j]);
            builder.setScale(j, program.isEquality(j) ? 1 : bounds.lengths.of(j, point.x[j]));
        }
        for (int i = 0; i < program.rows; i++) {
            setRowBounds(i, point.constraints[i]);
            double allowed = evaluator.violation.allowedExcess(i);
            double excess = bounds.rowExcess(i, point.constraints[i]);
            // A row that is within the tolerance may stay as it is, if nothing can improve it.
            builder.setRowTolerance(i, Tolerances.NEGLIGIBLE_FRACTION * allowed + (excess <= allowed ? excess : 0));
        }
    }

    private void setRowBounds(int row, double value) {
        Bounds bounds = evaluator.bounds;
        builder.setBounds(program.variables + row, bounds.rowLower[row] - value, bounds.rowUpper[row] - value);
    }
}
