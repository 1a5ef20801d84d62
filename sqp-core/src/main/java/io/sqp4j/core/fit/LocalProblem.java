package io.sqp4j.core.fit;

import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.core.fit.residual.ResidualJacobian;
import io.sqp4j.core.hessian.NormalMatrix;
import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Callbacks;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Structure;
import io.sqp4j.core.problem.Tolerances;
import io.sqp4j.core.problem.differences.Accuracy;
import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.Statistics;
import io.sqp4j.spi.support.ResidualGradients;
import io.sqp4j.spi.support.SumOfSquares;
import io.sqp4j.spi.support.SumOfSquares.Weighting;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A problem's functions and derivatives at one point, in the user's units. */
final class LocalProblem {
    /** JᵀJ keeps six digits of a direction with this curvature. Weaker ones are taken from J. */
    private static final double WEAK = 1e-9;

    /**
     * A recurrence can give a variable far more curvature than its unit shows, and the round-off of that then hides a flat direction
     * and spoils the factors. More is then taken from J, which still tells what is flat.
     */
    private static final double[] WEAK_AMONG_ROWS = {1e-6, 1e-3};

    final Evaluator evaluator;
    final Point point;

    private @Nullable ResidualJacobian jacobian;
    private double measuredRowError;

    LocalProblem(Problem problem, Statistics statistics, Budget budget) {
        Structure structure = new Structure(problem);
        Callbacks callbacks = new Callbacks(structure, statistics, budget);
        evaluator = new Evaluator(structure, callbacks, new Tolerances(Options.defaults()));
        evaluator.beginSolve();
        evaluator.setAccuracy(Accuracy.CENTRAL);
        point = new Point(structure);
    }

    /** Evaluates the functions and the rows' Jacobian, and returns false if they are undefined or the point is out of bounds. */
    boolean moveTo(double[] x) {
        jacobian = null;
        Vectors.copy(x, point.x);
        evaluator.bounds.moveInside(point.x);
        if (!Arrays.equals(x, point.x) || !evaluator.constraints(point) || !evaluator.objective(point)) {
            return false;
        }
        if (evaluator.structure.hasJacobian) {
            // The slopes at the apex of a norm do not exist, and its kink holds those variables.
            evaluator.callbacks.jacobian(x, point.jacobian);
            Vectors.dropNonFinite(point.jacobian.values);
        } else {
            evaluator.definedRows(point);
        }
        return true;
    }

    /** Takes a Jacobian that comes from differences again, as accurately as can be. */
    void sharpenRows(double declaredNoise) {
        if (!evaluator.structure.hasJacobian) {
            RowDifferences.measure(evaluator, point, declaredNoise);
        }
    }

    /** Reads the error of the rows that are active, once they have been sharpened. */
    void readRowError(ActiveSet active) {
        measuredRowError = evaluator.structure.hasJacobian ? 0 : active.rowError();
    }

    /** Returns the part of the objective that comes from the residuals. */
    double sum(SumOfSquares squares) {
        return Math.abs(point.objective - evaluator.structure.sign * squares.constant());
    }

    /** Returns the residuals' Jacobian, which is computed on first use. */
    ResidualJacobian jacobian(SumOfSquares squares) {
        if (jacobian == null) {
            jacobian = ResidualJacobian.of(squares, point.x);
            Vectors.dropNonFinite(jacobian.rows().values);
        }
        return jacobian;
    }

    /** Returns whether a model's own JᵀJ says all that its rows would, so that those need not be stored. */
    static boolean isPlain(SumOfSquares squares) {
        return !squares.isRobust() && !(squares instanceof ResidualGradients model && model.hasKinks());
    }

    /** Returns the Gauss-Newton matrix, with the losses' own curvatures. */
    SymmetricMatrix curvature(SumOfSquares squares) {
        if (!isPlain(squares)) {
            return new SymmetricMatrix(jacobian(squares).normalMatrix());
        }
        NormalMatrix normal = new NormalMatrix(evaluator, squares);
        normal.evaluate(point.x, Weighting.CURVATURE);
        return normal.matrix;
    }

    ReducedHessian reduce(SymmetricMatrix curvature, ActiveSet active) {
        ReducedHessian reduced = reduce(curvature, active, WEAK);
        for (int k = 0; k < WEAK_AMONG_ROWS.length && reduced.rows.rowCount > 0 && !reduced.canSolve(); k++) {
            reduced = reduce(curvature, active, WEAK_AMONG_ROWS[k]);
        }
        return reduced;
    }

    ReducedHessian reduce(SymmetricMatrix curvature, ActiveSet active, double weak) {
        return new ReducedHessian(curvature, active, weak, evaluator.callbacks.statistics, evaluator.callbacks.budget);
    }

    /** Resolves the weak directions of a fit. */
    WeakDirections weakDirections(ReducedHessian reduced, SumOfSquares squares) {
        boolean isInexact = squares instanceof ResidualGradients model && model.isInexact();
        return new WeakDirections(
                reduced,
                reduced.leaders.isEmpty() ? null : jacobian(squares),
                isInexact ? WeakDirections.INEXACT : WeakDirections.ROUND_OFF,
                isInexact ? WeakDirections.INEXACT : rowError());
    }

    /** Returns the relative error of the rows' Jacobian. */
    double rowError() {
        return evaluator.structure.hasJacobian
                ? WeakDirections.ROUND_OFF
                : Math.max(WeakDirections.INEXACT, measuredRowError);
    }
}
