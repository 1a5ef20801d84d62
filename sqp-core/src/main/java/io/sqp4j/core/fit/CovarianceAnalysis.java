package io.sqp4j.core.fit;

import io.sqp4j.Covariance;
import io.sqp4j.Covariance.Standing;
import io.sqp4j.InvalidProblemException;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.core.hessian.NormalMatrix;
import io.sqp4j.core.linalg.MemoryBudget;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Callbacks;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Structure;
import io.sqp4j.core.problem.Tolerances;
import io.sqp4j.core.problem.differences.Accuracy;
import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.SolveAborted;
import io.sqp4j.core.run.Statistics;
import io.sqp4j.spi.support.SumOfSquares;
import io.sqp4j.spi.support.SumOfSquares.Weighting;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Computes the covariance of a fit in the directions that the active bounds and rows leave free. Where the normal matrix
 * is singular there, a generalised inverse is still right for each variable that its null space does not move.
 */
public final class CovarianceAnalysis {
    /** The basis, the reduced matrices, the factor, the inverse and the results are all dense. */
    private static final double BYTES_PER_ENTRY = 9 * Double.BYTES;

    /** The round-off of a sum grows with the root of its length. */
    private static final double ROUND_OFF_PER_ROOT = 2e-15;

    /** A null vector moves a variable if by this fraction of its largest move; less may be the vector's error. */
    private static final double MOVES = 1e-5;

    /** A value is on its bound if it is this close, relative to its terms. */
    private static final double ON_BOUND = 1e-10;

    /** The objective may differ from the result's by this fraction before the problem counts as changed. */
    private static final double SAME_OBJECTIVE = 1e-9;

    private final Fit fit;
    private final Evaluator evaluator;
    private final NormalMatrix normal;
    private final Point point;
    private final Standing[] standings;
    private final double[] units;

    private CovarianceAnalysis(Fit fit, Statistics statistics, Budget budget) {
        this.fit = fit;
        Structure structure = new Structure(fit.problem);
        Callbacks callbacks = new Callbacks(structure, statistics, budget);
        evaluator = new Evaluator(structure, callbacks, new Tolerances(Options.defaults()));
        evaluator.beginSolve();
        evaluator.setAccuracy(Accuracy.CENTRAL);
        normal = fit.normal(evaluator);
        point = new Point(structure);
        standings = new Standing[point.x.length];
        units = new double[point.x.length];
    }

    /** See {@link Covariance#of}. */
    public static Covariance of(Problem problem, @Nullable SumOfSquares squares, Result result) {
        int order = problem.variableCount();
        if (!MemoryBudget.fits(BYTES_PER_ENTRY * order * order)) {
            throw new InvalidProblemException("the covariance of " + order + " variables would not fit in the heap");
        }
        Statistics statistics = new Statistics();
        Budget budget = new Budget();
        Fit fit = Fit.of(problem, squares, result.options().get(Option.NOISE), statistics, budget);
        if (fit == null || (fit.squares.isRobust() && !fit.squares.isDeclared())) {
            throw new InvalidProblemException(
                    "a covariance needs an objective that is a sum of squares, or losses as they were declared");
        }
        if (!result.status().isSolved()) {
            throw new IllegalArgumentException("a covariance needs a solution, but the solve ended " + result.status());
        }
        try {
            return new CovarianceAnalysis(fit, statistics, budget).at(result);
        } catch (SolveAborted interrupted) {
            throw new CancellationException(interrupted.getMessage());
        }
    }

    private Covariance at(Result result) {
        moveTo(result);
        List<double[]> rows = activeRows(result.multipliers());
        findUnits(rows);
        FreeDirections free = new FreeDirections(rows, findHeld(), units);
        int residuals = fit.squares.residualCount();
        PivotedCholesky factor = new PivotedCholesky(free.reduce(normal.matrix.lower), floors(free, residuals));
        findStandings(free, factor);
        double[][] inverse = new double[free.count][];
        for (int k = 0; k < free.count; k++) {
            double[] unit = new double[free.count];
            unit[k] = 1;
            inverse[k] = factor.solve(unit);
        }
        int freedom = Math.max(0, residuals - factor.rank());
        double variance = freedom == 0 ? Double.NaN : normal.sumIn(point.objective) / freedom;
        // The normal matrix is 2JᵀWJ.
        Estimate.Scaled absolute = new Estimate.Scaled(2, free.expand(inverse));
        Estimate.Scaled relative = fit.squares.isRobust()
                ? new Estimate.Scaled(freedom == 0 ? Double.NaN : (double) residuals / freedom, sandwich(free, inverse))
                : new Estimate.Scaled(2 * variance, absolute.matrix());
        List<Estimate.Entry> variables = IntStream.range(0, units.length)
                .mapToObj(j -> new Estimate.Entry(fit.problem.variableName(j), point.x[j], standings[j]))
                .toList();
        return new Estimate(variables, freedom, variance, relative, absolute);
    }

    private void moveTo(Result result) {
        double[] x = result.point();
        if (x.length != point.x.length || result.multipliers().length != point.constraints.length) {
            throw new IllegalArgumentException(
                    "the result has other numbers of variables or constraints than the problem");
        }
        Vectors.copy(x, point.x);
        evaluator.bounds.moveInside(point.x);
        boolean isDefined = Arrays.equals(x, point.x) && evaluator.everything(point);
        double objective = evaluator.structure.sign * result.objective();
        if (!isDefined || Math.abs(point.objective - objective) > SAME_OBJECTIVE * Math.abs(objective)) {
            throw new IllegalArgumentException("the problem's data or bounds have changed since the result");
        }
        normal.evaluate(x, Weighting.CURVATURE);
    }

    private List<double[]> activeRows(double[] multipliers) {
        Bounds bounds = evaluator.bounds;
        List<double[]> rows = new ArrayList<>();
        for (int i = 0; i < multipliers.length; i++) {
            double slack =
                    Math.min(point.constraints[i] - bounds.rowLower[i], bounds.rowUpper[i] - point.constraints[i]);
            double terms = point.jacobian.rowMagnitude(i, point.x);
            // An interior method leaves a trace of a multiplier on every row, so that alone does not do.
            double nearness = multipliers[i] == 0 ? ON_BOUND : MOVES;
            if (slack <= nearness * terms) {
                double[] row = new double[units.length];
                point.jacobian.addRow(i, 1, row);
                rows.add(row);
            }
        }
        return rows;
    }

    /** A unit changes the residuals by 1. A variable that they lack is measured by the others in its rows. */
    private void findUnits(List<double[]> rows) {
        Arrays.setAll(units, j -> normal.matrix.diagonal(j) > 0 ? 1 / Math.sqrt(normal.matrix.diagonal(j)) : 0);
        for (double[] row : rows) {
            double largest = 0;
            for (int j = 0; j < row.length; j++) {
                largest = Math.max(largest, Math.abs(row[j]) * units[j]);
            }
            for (int j = 0; j < row.length; j++) {
                units[j] = units[j] == 0 && row[j] != 0 ? largest / Math.abs(row[j]) : units[j];
            }
        }
        Arrays.setAll(units, j -> units[j] > 0 ? units[j] : Math.max(1, Math.abs(point.x[j])));
    }

    private boolean[] findHeld() {
        Bounds bounds = evaluator.bounds;
        boolean[] isHeld = new boolean[units.length];
        double scatter = Math.sqrt(normal.sumIn(point.objective));
        for (int j = 0; j < units.length; j++) {
            double slack = Math.min(point.x[j] - bounds.variableLower[j], bounds.variableUpper[j] - point.x[j]);
            double size = Math.max(Math.abs(point.x[j]), Math.min(1, units[j] * scatter));
            isHeld[j] = slack <= ON_BOUND * size;
            boolean isOnBound = isHeld[j] && bounds.variableLower[j] < bounds.variableUpper[j];
            standings[j] = isOnBound ? Standing.ON_BOUND : Standing.FIXED;
        }
        return isHeld;
    }

    private double[] floors(FreeDirections free, int residuals) {
        double roundOff = Math.max(PivotedCholesky.ROUND_OFF, ROUND_OFF_PER_ROOT * Math.sqrt(residuals));
        double[] floors = new double[free.count];
        for (int j = 0; j < units.length; j++) {
            for (int k = 0; k < free.count; k++) {
                floors[k] += roundOff * Math.abs(normal.matrix.diagonal(j)) * free.basis[j][k] * free.basis[j][k];
            }
        }
        return floors;
    }

    private void findStandings(FreeDirections free, PivotedCholesky factor) {
        for (int j = 0; j < units.length; j++) {
            standings[j] = Vectors.maxAbs(free.basis[j]) > 0 ? Standing.ESTIMATED : standings[j];
        }
        double[] moves = new double[units.length];
        for (int place = factor.rank(); place < free.count; place++) {
            double[] direction = factor.nullVector(factor.variableAt(place));
            Arrays.setAll(moves, j -> Vectors.dot(free.basis[j], direction) / units[j]);
            double least = MOVES * Vectors.maxAbs(moves);
            Arrays.setAll(standings, j -> Math.abs(moves[j]) > least ? Standing.NOT_IDENTIFIABLE : standings[j]);
        }
    }

    /** A⁻¹BA⁻¹, where A has the losses' curvatures and B their squared slopes (Huber, 1967). */
    private double[][] sandwich(FreeDirections free, double[][] inverse) {
        normal.evaluate(point.x, Weighting.SCORE);
        double[][] half = FreeDirections.product(inverse, free.reduce(normal.matrix.lower), free.count);
        return free.expand(FreeDirections.product(half, inverse, free.count));
    }
}
