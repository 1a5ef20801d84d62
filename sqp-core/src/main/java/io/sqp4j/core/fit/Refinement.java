package io.sqp4j.core.fit;

import io.sqp4j.core.fit.WeakDirections.Direction;
import io.sqp4j.core.fit.residual.ResidualJacobian;
import io.sqp4j.core.hessian.NormalMatrix;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.run.Rule;
import java.util.Arrays;

/**
 * Takes the Gauss-Newton step in the directions that JᵀJ has lost to round-off, as it does with dates for an abscissa. Neither the
 * steps nor the certificate can see those, so without this a fit would end there as optimal.
 */
public final class Refinement {
    /** A column of J is suspect if the square of the sine of its angle to others is below this. Steps resolve a thousand times less. */
    private static final double SUSPECT = 1e-10;

    /** The relative round-off of a residual's terms. */
    private static final double ROUND_OFF = 4 * Math.ulp(1.0);

    /** A step is halved until it gains this part of what it predicts. One that must be far shorter is in a curved valley. */
    private static final double FAIR = 0.25;

    private static final int MOST_HALVINGS = 4;

    /** Each round holds all the bounds that are in the way, and costs a factorisation. */
    private static final int MOST_ROUNDS = 8;

    /** At a minimum the step is at most this fraction of the point. Down an endless valley it is as long as the point. */
    private static final double SHORT = 1e-2;

    private final Evaluator evaluator;
    private final Fit fit;
    private final NormalMatrix normal;
    private final double[] scaled;
    private boolean isDetermined;

    public Refinement(Evaluator evaluator, Fit fit) {
        this.evaluator = evaluator;
        this.fit = fit;
        normal = fit.normal(evaluator);
        scaled = new double[evaluator.structure.variableCount];
    }

    /** Returns whether the last end had nearly dependent columns, but is a minimum that the data determine. */
    public boolean isDetermined() {
        return isDetermined;
    }

    /** Returns whether it has found a clearly lower feasible point than a given one, and then writes that. All is in the user's units. */
    public boolean improves(double[] x, double[] multipliers, double[] target) {
        isDetermined = false;
        Vectors.copy(x, scaled);
        evaluator.scaling.scalePoint(scaled);
        normal.moveNear(scaled, NormalMatrix.NEAR);
        if (!(fit.isDense(evaluator) ? hasDependentColumns() : hasParallelColumns())) {
            return false;
        }
        LocalProblem local = new LocalProblem(fit.problem, evaluator.callbacks.statistics, evaluator.callbacks.budget);
        return local.moveTo(x) && steps(local, multipliers, target) && evaluator.trace.uses(Rule.REFINEMENT);
    }

    /** Fewer residuals than variables are dependent in any case, and say nothing. */
    private boolean hasDependentColumns() {
        SparseRows lower = normal.matrix.lower;
        double[][] matrix = new double[scaled.length][scaled.length];
        double[] floors = new double[scaled.length];
        int used = 0;
        for (int i = 0; i < scaled.length; i++) {
            floors[i] = SUSPECT * normal.matrix.diagonal(i);
            used += floors[i] > 0 ? 1 : 0;
            for (int k = lower.rowStart[i]; k < lower.rowStart[i + 1]; k++) {
                matrix[i][lower.column[k]] = lower.values[k];
                matrix[lower.column[k]][i] = lower.values[k];
            }
        }
        return new PivotedCholesky(matrix, floors).rank() < used && used <= fit.squares.residualCount();
    }

    /** A factorisation would slow every large fit, so those are searched only for pairs, which a far origin makes. */
    private boolean hasParallelColumns() {
        SparseRows lower = normal.matrix.lower;
        for (int i = 0; i < scaled.length; i++) {
            for (int k = lower.rowStart[i]; k < lower.rowStart[i + 1] - 1; k++) {
                double product = normal.matrix.diagonal(i) * normal.matrix.diagonal(lower.column[k]);
                if (lower.values[k] * lower.values[k] > (1 - SUSPECT) * product) {
                    return fit.squares.residualCount() >= scaled.length;
                }
            }
        }
        return false;
    }

    /** The multipliers of the bounds are no better than the steps were, so a bound is held only once it is in the way. */
    private boolean steps(LocalProblem local, double[] multipliers, double[] target) {
        double[] x = local.point.x;
        double sum = local.sum(fit.squares);
        SymmetricMatrix curvature = local.curvature(fit.squares);
        ActiveSet active = new ActiveSet(curvature, local.point, local.evaluator.bounds);
        active.addRows(multipliers, Math.sqrt(sum));
        double terms = length(curvature, x);
        double least = evaluator.tolerances.optimality * sum + ROUND_OFF * terms * Math.sqrt(sum);
        for (int round = 0; round < MOST_ROUNDS; round++) {
            ReducedHessian reduced = local.reduce(curvature, active);
            if (!reduced.isConvex) {
                return false;
            }
            WeakDirections weak = local.weakDirections(reduced, fit.squares);
            double[] move = new double[x.length];
            double gain = weak.resolved.isEmpty() ? 0 : stepOfFactors(reduced, weak, local.jacobian(fit.squares), move);
            for (Direction direction : weak.resolved) {
                double slope = Vectors.dot(local.jacobian(fit.squares).slopes(), direction.image);
                Vectors.addScaled(-slope, direction.move, move);
                gain += slope * slope / 2;
            }
            double[] step = weak.inUserUnits(move);
            if (!(gain > least)) {
                isDetermined =
                        weak.flat.isEmpty() && !weak.resolved.isEmpty() && length(curvature, step) <= SHORT * terms;
                return false;
            }
            double fraction = room(local.evaluator.bounds, x, step, least / gain, active.isHeld);
            if (fraction > 0) {
                return descends(local, step, fraction, gain, target);
            }
        }
        return false;
    }

    /** Writes the rest of the Gauss-Newton step, which other methods may have left undone beside such directions, and returns its gain. */
    private static double stepOfFactors(
            ReducedHessian reduced, WeakDirections weak, ResidualJacobian jacobian, double[] move) {
        double[] gradient = new double[move.length];
        jacobian.rows().addTransposed(1, jacobian.slopes(), 0, gradient);
        gradient = weak.inUserUnits(gradient);
        Vectors.addScaled(-1, reduced.solve(gradient), move, move.length);
        return -Vectors.dot(gradient, move) / 2;
    }

    /** Returns the part of a step that the bounds allow, or holds the variables that allow less than the least and returns 0. */
    private static double room(Bounds bounds, double[] x, double[] step, double least, boolean[] isHeld) {
        double fraction = 1;
        for (int j = 0; j < x.length; j++) {
            double own = ((step[j] > 0 ? bounds.variableUpper[j] : bounds.variableLower[j]) - x[j]) / step[j];
            if (step[j] != 0) {
                isHeld[j] |= own <= least;
                fraction = Math.min(fraction, own <= least ? 0 : own);
            }
        }
        return fraction;
    }

    private boolean descends(LocalProblem local, double[] step, double longest, double gain, double[] target) {
        Point trial = new Point(local.evaluator.structure);
        double fraction = longest;
        for (int halvings = 0; halvings <= MOST_HALVINGS; halvings++, fraction /= 2) {
            local.evaluator.bounds.move(local.point.x, fraction, step, trial.x);
            if (local.evaluator.constraints(trial)
                    && trial.infeasibility <= evaluator.tolerances.reducedFeasibility()
                    && local.evaluator.objective(trial)
                    && local.point.objective - trial.objective >= FAIR * gain * fraction * (2 - fraction)) {
                Vectors.copy(trial.x, target);
                return true;
            }
        }
        return false;
    }

    /** Returns the length of a vector, with each variable measured by its effect on the residuals. */
    private static double length(SymmetricMatrix curvature, double[] vector) {
        double[] effects = new double[vector.length];
        Arrays.setAll(effects, j -> Math.sqrt(Math.abs(curvature.diagonal(j))) * vector[j]);
        return Math.sqrt(Vectors.dot(effects, effects));
    }
}
