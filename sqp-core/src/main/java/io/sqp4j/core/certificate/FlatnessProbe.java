package io.sqp4j.core.certificate;

import io.sqp4j.Problem.Shape;
import io.sqp4j.Sparsity;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.qp.QpSolution;
import io.sqp4j.core.qp.QpSolver;
import io.sqp4j.core.step.LocalModel;
import io.sqp4j.core.step.Step;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Tries a few points around a degenerate first-order point. Where slope and curvature both vanish, as for xyz or x³ at 0,
 * no derivative that the solver has can tell a minimum from a saddle.
 */
public final class FlatnessProbe {
    /** A variable is flat if its slope, its multiplier terms and its curvature are all below this, in working units. */
    private static final double FLAT = 1e-6;

    /** The relative length of a probe: short enough to be local, and long enough for a third-order term to show. */
    private static final double LENGTH = 0.1;

    /** The signs of the flat variables: all up, all down, and all up but one, which changes the sign of any product. */
    private static final int SIGN_PATTERNS = 3;

    /** Each half of an axis costs an evaluation, and a large model may have thousands of flat variables. */
    private static final int MOST_AXES = 12;

    /** A gain counts if it is this fraction of the objective, and this many times what the residual slope explains. */
    private static final double MEASURABLE = 1e-9;

    private static final double BEYOND_SLOPE = 10;

    private final Evaluator evaluator;
    private final Iterate iterate;
    private final LocalModel model;
    private final QpSolver solver;
    private final ProbeMoves moves;
    private final boolean[] isFlat;

    /** Empty until there is a direction to try. */
    private double[] direction = {};

    private @Nullable QpSolution projected;
    private boolean @Nullable [] isNonlinear;

    FlatnessProbe(Evaluator evaluator, Iterate iterate, LocalModel model, QpSolver solver, ProbeMoves moves) {
        this.moves = moves;
        this.evaluator = evaluator;
        this.iterate = iterate;
        this.model = model;
        this.solver = solver;
        isFlat = new boolean[evaluator.structure.variableCount];
    }

    /**
     * Returns whether a lower point was found. It is then the trial point, with its derivatives.
     *
     * @param last the last step, whose working set is that of the current point
     * @param convergesLinearly whether the steps have been shrinking only slowly, as they do along a flat direction
     * @param objectiveUnit what flatness is relative to. The present unit will not do, if it has followed the terms down
     */
    public boolean findsLowerPoint(
            Step last, Residuals residuals, boolean convergesLinearly, double objectiveUnit, double[] start) {
        if (!canBend()) {
            return false;
        }
        boolean hasFlat = markFlat(residuals, FLAT * objectiveUnit, start);
        if ((hasFlat || convergesLinearly) && direction.length < isFlat.length) {
            direction = new double[isFlat.length];
        }
        if (convergesLinearly && last.size > 0) {
            Vectors.copy(last.direction(), direction);
            Vectors.scale(LENGTH / last.size, direction);
            if (isLowerAlong(last)) {
                return true;
            }
        }
        for (int pattern = 0; hasFlat && pattern < SIGN_PATTERNS; pattern++) {
            if (pointFlatVariables(pattern) && isLowerAlong(last)) {
                return true;
            }
        }
        return hasFlat && isLowerAlongAnAxis(last);
    }

    /** The others' terms may outweigh that of one flat variable, as 2x³ does y³. */
    private boolean isLowerAlongAnAxis(Step last) {
        double[] x = iterate.current().x;
        for (int j = 0, tried = 0; j < x.length && tried < MOST_AXES; j++) {
            for (int sign = 1; isFlat[j] && sign >= -1; sign -= 2) {
                if (x[j] != (sign > 0 ? evaluator.bounds.variableUpper : evaluator.bounds.variableLower)[j]) {
                    tried++;
                    Arrays.fill(direction, 0);
                    direction[j] = sign * LENGTH * evaluator.bounds.lengths.of(j, x[j]);
                    if (isLowerAlong(last)) {
                        return true;
                    }
                }
            }
        }
        return false;
    }

    /** Returns whether the Lagrangian has any nonlinear term. */
    private boolean canBend() {
        boolean bends = evaluator.structure.objectiveShape != Shape.LINEAR;
        for (int i = 0; !bends && i < iterate.multipliers().length; i++) {
            bends = iterate.multipliers()[i] != 0 && !evaluator.structure.isLinearRow[i];
        }
        return bends;
    }

    private boolean markFlat(Residuals residuals, double flat, double[] start) {
        Point point = iterate.current();
        SparseRows hessian = model.recentHessian();
        boolean hasFlat = false;
        for (int j = 0; j < isFlat.length; j++) {
            double size = evaluator.bounds.lengths.of(j, point.x[j]);
            double curvature = hessian.values[hessian.rowStart[j + 1] - 1];
            // Steps do not stop by chance where all is flat. They stop at bounds, or they never began.
            boolean isPlaced = point.x[j] == start[j]
                    || point.x[j] == evaluator.bounds.variableLower[j]
                    || point.x[j] == evaluator.bounds.variableUpper[j];
            isFlat[j] = isPlaced
                    && (Math.abs(point.gradient[j]) + residuals.multiplierTerms(j)) * size <= flat
                    && curvature * size * size <= flat
                    && evaluator.bounds.variableLower[j] < evaluator.bounds.variableUpper[j]
                    && isNonlinear(j);
            hasFlat |= isFlat[j];
        }
        return hasFlat;
    }

    private boolean isNonlinear(int variable) {
        if (isNonlinear == null) {
            Sparsity pattern = evaluator.structure.problem.hessianPattern();
            isNonlinear = new boolean[isFlat.length];
            Arrays.fill(isNonlinear, pattern == null);
            for (int k = 0; pattern != null && k < pattern.size(); k++) {
                isNonlinear[pattern.row(k)] = true;
                isNonlinear[pattern.column(k)] = true;
            }
        }
        return isNonlinear[variable];
    }

    /** Writes a direction with one of the sign patterns, turned inward at bounds. Returns false if it repeats an earlier one. */
    private boolean pointFlatVariables(int pattern) {
        double[] x = iterate.current().x;
        int twoSided = 0;
        for (int j = 0; j < x.length; j++) {
            double length =
                    isFlat[j] ? LENGTH * (1 - Vectors.scattered(j) / 2) * evaluator.bounds.lengths.of(j, x[j]) : 0;
            double up = evaluator.bounds.variableUpper[j] - x[j];
            double down = x[j] - evaluator.bounds.variableLower[j];
            boolean goesUp = up >= down;
            if (isFlat[j] && Math.min(up, down) >= length) {
                goesUp = pattern == 0 || (pattern == 2 && twoSided > 0);
                twoSided++;
            }
            direction[j] = goesUp ? length : -length;
        }
        return twoSided >= pattern;
    }

    /** The Lagrangian judges the direction as it is. Only one that passes is worth projecting onto the constraints. */
    private boolean isLowerAlong(Step last) {
        if (!isLower(false)) {
            return false;
        }
        if (!(iterate.trial().infeasibility <= evaluator.tolerances.feasibility())) {
            // The rows' slopes here may be as flat as the objective, so those at the trial point come first.
            if (moves.isLowerOnRows(
                    moves.sizes(),
                    MEASURABLE * Math.abs(iterate.current().objective) + BEYOND_SLOPE * evaluator.objectiveNoise())) {
                return true;
            }
            if (projected == null) {
                projected = new QpSolution(direction.length, evaluator.structure.constraintCount);
            }
            projected.copyFrom(last.solution);
            Arrays.fill(projected.multipliers, 0);
            if (!solver.solve(model.ofProjection(direction), projected).hasStep()) {
                return false;
            }
            Vectors.copy(projected.step, direction);
            if (!isLower(true)) {
                return false;
            }
        }
        return evaluator.derivatives(iterate.trial());
    }

    /** Compares the Lagrangian, or else the l1 merit function, at the direction's end. */
    private boolean isLower(boolean byMerit) {
        Point current = iterate.current();
        Point trial = iterate.trial();
        evaluator.bounds.move(current.x, 1, direction, trial.x);
        if (Vectors.maxAbs(direction) < LENGTH * LENGTH
                || !evaluator.constraints(trial)
                || !evaluator.objective(trial)) {
            return false;
        }
        double gain = current.objective - trial.objective;
        double slope = Vectors.dot(current.gradient, direction);
        for (int i = 0; i < trial.constraints.length; i++) {
            double y = iterate.multipliers()[i];
            gain += byMerit
                    ? -Math.abs(y) * evaluator.bounds.rowExcess(i, trial.constraints[i])
                    : y * (trial.constraints[i] - current.constraints[i]);
            slope -= byMerit ? 0 : y * current.jacobian.rowDot(i, direction);
        }
        double least = MEASURABLE * Math.abs(current.objective)
                + BEYOND_SLOPE * (Math.max(0, -slope) + evaluator.objectiveNoise());
        return gain > least
                && (byMerit
                        || trial.objective < current.objective
                        || trial.infeasibility > evaluator.tolerances.feasibility());
    }
}
