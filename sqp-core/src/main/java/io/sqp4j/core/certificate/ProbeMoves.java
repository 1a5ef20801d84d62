package io.sqp4j.core.certificate;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.ViolationMeasure;
import io.sqp4j.core.qp.QuadraticProgram;
import io.sqp4j.core.step.Step;
import io.sqp4j.core.step.Subproblems;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What every probe does with a direction: sizes it, moves the trial point along it and back to the rows, and sees if that is lower. */
final class ProbeMoves {
    /** The relative length of the first move. */
    static final double LENGTH = 0.1;

    /** Each move is this fraction of the last. It must keep as much of the gain that it predicts, or gain far more than is allowed. */
    static final double FRACTION = 0.1;

    static final int MOST_MOVES = 12;

    /** Factors whose product is within the usual tolerance can both be this large, relatively. */
    static final double VANISHING = 1e-3;

    /** After so many, each must halve the violation. */
    private static final int FREE_CORRECTIONS = 4;

    private final Evaluator evaluator;
    private final Iterate iterate;
    private final Subproblems subproblems;
    private final Bounds bounds;
    private final @Nullable Lifting lifting;
    private @Nullable Step step;

    ProbeMoves(Evaluator evaluator, Iterate iterate, Subproblems subproblems, @Nullable Lifting lifting) {
        this.evaluator = evaluator;
        this.iterate = iterate;
        this.subproblems = subproblems;
        this.lifting = lifting;
        bounds = evaluator.bounds;
    }

    double nearestBound(int j) {
        double x = iterate.current().x[j];
        return x - bounds.variableLower[j] <= bounds.variableUpper[j] - x
                ? bounds.variableLower[j]
                : bounds.variableUpper[j];
    }

    /** The search may have moved a variable's origin, or its unit may have followed it down. So the size that {@link Gap} takes counts too. */
    double size(int j) {
        double x = iterate.current().x[j];
        double distance = Math.abs(x - nearestBound(j));
        double extent = Math.max(bounds.lengths.extent(j, x), Double.isFinite(distance) ? Math.abs(x) : 0);
        double unit = Math.max(Math.max(1, Math.min(distance, extent)), 1 / evaluator.scaling.variables[j]);
        return Math.min(unit, bounds.variableUpper[j] - bounds.variableLower[j]);
    }

    double[] sizes() {
        double[] sizes = new double[evaluator.structure.variableCount];
        for (int j = 0; j < sizes.length; j++) {
            double size = size(j);
            sizes[j] = size > 0 ? size : 1;
        }
        return sizes;
    }

    /** Returns the {@link FollowingSizes} by a sample's derivatives. */
    double[] sizesAt(Point sample, double[] rowValues) {
        return following(sizes(), sample, rowValues);
    }

    /**
     * Returns the moves that would each change the objective by some amount, and those that follow them. At an apex the variables are
     * often 0, and their units may differ within one norm, so only their prices can be compared.
     */
    double[] sizesByPrice(Point sample, double[] rowValues, double amount) {
        SparseRows hessian = subproblems.model.recentHessian();
        double[] sizes = new double[evaluator.structure.variableCount];
        for (int j = 0; j < sizes.length; j++) {
            double curvature = j < usersVariables() ? Math.abs(hessian.values[hessian.rowStart[j + 1] - 1]) : 0;
            double move = Math.min(amount / Math.abs(sample.gradient[j]), Math.sqrt(amount / curvature));
            sizes[j] = Double.isFinite(move) ? Math.min(move, bounds.variableUpper[j] - bounds.variableLower[j]) : 0;
        }
        following(sizes, sample, rowValues);
        double[] own = sizes();
        Arrays.setAll(sizes, j -> sizes[j] > 0 ? sizes[j] : own[j]);
        return sizes;
    }

    /** The entries s v of a norm move by v alone, which makes it linear. */
    private double[] following(double[] sizes, Point sample, double[] rowValues) {
        BitSet scales = new BitSet();
        for (int[] norm : lifting == null ? List.<int[]>of() : lifting.norms()) {
            scales.set(norm[0]);
        }
        new FollowingSizes(sizes, sample, bounds)
                .raise(scales, rowValues, subproblems.model.recentHessian(), usersVariables());
        return sizes;
    }

    /** Returns the curvature, over each variable's size, at which a sample's steepest slope makes a move of the usual length. */
    double stiffness(Point sample, double[] sizes) {
        double steepest = 0;
        for (int j = 0; j < sizes.length; j++) {
            steepest = Math.max(steepest, size(j) > 0 ? Math.abs(sample.gradient[j]) * sizes[j] : 0);
        }
        return steepest / LENGTH;
    }

    /** Returns the steepest descent by a sample's rows and some gradient, with its multipliers, or null. Rows need only get no worse. */
    @Nullable
    Step descent(Point sample, double[] gradient, double[] rowValues, double[] sizes, double stiffness) {
        double[] inside = new double[rowValues.length];
        Arrays.setAll(inside, i -> bounds.clampToRow(i, rowValues[i]));
        return stepFrom(iterate.current().x, sample, gradient, inside, sizes, stiffness);
    }

    /** Returns the shortest step from the trial point to its linearised rows, or null. An excess that they allow may stay. */
    private @Nullable Step correction(double[] sizes) {
        Point trial = iterate.trial();
        double[] values = new double[trial.constraints.length];
        Arrays.setAll(values, i -> trialHolds(i) ? bounds.clampToRow(i, trial.constraints[i]) : trial.constraints[i]);
        double longest = 0;
        for (int i = 0; i < values.length; i++) {
            longest = Vectors.larger(longest, distanceToRow(i, sizes));
        }
        double[] lengths = sizes.clone();
        Vectors.scale(longest, lengths);
        return Double.isFinite(longest) && longest > 0
                ? stepFrom(trial.x, trial, new double[sizes.length], values, lengths, 1)
                : null;
    }

    /** Returns the least fraction of its size that one variable would move by, to take the trial point onto a row. */
    private double distanceToRow(int row, double[] sizes) {
        double excess = bounds.rowExcess(row, iterate.trial().constraints[row]);
        SparseRows jacobian = iterate.trial().jacobian;
        double largest = 0;
        for (int k = jacobian.rowStart[row]; excess > 0 && k < jacobian.rowStart[row + 1]; k++) {
            largest = Math.max(largest, Math.abs(jacobian.values[k]) * sizes[jacobian.column[k]]);
        }
        return excess > 0 ? excess / largest : 0;
    }

    private @Nullable Step stepFrom(
            double[] x, Point sample, double[] gradient, double[] rowValues, double[] sizes, double stiffness) {
        SparseRows jacobian = sample.jacobian.withSamePattern();
        Vectors.copy(sample.jacobian.values, jacobian.values);
        double[] slopes = new double[sizes.length];
        Arrays.setAll(slopes, j -> gradient[j] * sizes[j] / stiffness);
        double[] rowSizes = new double[rowValues.length];
        Step found = solve(subproblems.model.ofProbe(x, jacobian, slopes, rowValues, sizes, rowSizes));
        if (found != null) {
            Arrays.setAll(found.direction(), j -> found.direction()[j] * sizes[j]);
            Arrays.setAll(found.solution.multipliers, i -> found.solution.multipliers[i] * stiffness / rowSizes[i]);
        }
        return found;
    }

    /** Tries ever shorter moves along a direction, for as long as its model promises some gain. */
    boolean isLowerAlong(double[] direction, double slope, double curvature, double[] sizes, double leastGain) {
        Point trial = iterate.trial();
        // A norm's entries were moved on purpose, so the way back to the rows is better taken by the user's variables
        // that follow them.
        double[] correcting = sizes();
        System.arraycopy(sizes, 0, correcting, 0, usersVariables());
        double length = 1;
        for (int move = 0; move < MOST_MOVES; move++, length *= FRACTION) {
            double wanted = -FRACTION * length * (slope + length * curvature / 2);
            if (!(wanted > leastGain)) {
                return false;
            }
            bounds.move(iterate.current().x, length, direction, trial.x);
            if (curvature == 0) {
                moveOntoKinks(trial.x);
            }
            if (isLowerOnRows(correcting, Math.min(wanted, leastGain / FRACTION))) {
                return true;
            }
        }
        return false;
    }

    int usersVariables() {
        return lifting == null
                ? evaluator.structure.variableCount
                : lifting.original().variableCount();
    }

    /** Gives any hidden variables the values of their kinks. */
    void moveOntoKinks(double[] x) {
        if (lifting != null) {
            evaluator.scaling.unscalePoint(x);
            Vectors.copy(lifting.onKinks().apply(Arrays.copyOf(x, usersVariables())), x);
            evaluator.scaling.scalePoint(x);
        }
    }

    /** Takes the trial point back to the rows, and returns whether it is then lower by some gain. */
    boolean isLowerOnRows(double[] sizes, double gain) {
        return returnsToRows(sizes)
                && iterate.current().objective - iterate.trial().objective > gain + worthOfViolation(sizes);
    }

    /** The trial point's violation buys some objective, even within the tolerance. The multipliers may be wrong here, so the slopes set its price. */
    double worthOfViolation(double[] sizes) {
        double distance = 0;
        for (int i = 0; i < iterate.trial().constraints.length; i++) {
            distance += distanceToRow(i, sizes);
        }
        return distance > 0 ? distance * stiffness(iterate.trial(), sizes) * LENGTH / FRACTION : 0;
    }

    /** The rows' round-off is that of the trial point, whose terms may be far larger than the current one's. */
    boolean trialHolds() {
        for (int i = 0; i < iterate.trial().constraints.length; i++) {
            if (!trialHolds(i)) {
                return false;
            }
        }
        return true;
    }

    private boolean trialHolds(int row) {
        Point trial = iterate.trial();
        double excess = bounds.rowExcess(row, trial.constraints[row]);
        double terms = excess == 0 ? 0 : trial.jacobian.rowMagnitude(row, trial.x) + Math.abs(trial.constraints[row]);
        return excess <= evaluator.violation.allowedExcess(row) + ViolationMeasure.inherentError(terms);
    }

    boolean returnsToRows(double[] sizes) {
        Point trial = iterate.trial();
        double before = Double.POSITIVE_INFINITY;
        for (int corrections = 0; evaluator.everything(trial); corrections++) {
            if (trialHolds()) {
                return true;
            }
            boolean goesOn = corrections < FREE_CORRECTIONS || trial.violation < before / 2;
            before = trial.violation;
            Step correction = goesOn ? correction(sizes) : null;
            if (correction == null) {
                return false;
            }
            bounds.move(trial.x, 1, correction.direction(), trial.x);
        }
        return false;
    }

    @Nullable
    Step solve(QuadraticProgram program) {
        step = step == null ? new Step(evaluator.structure) : step;
        step.solution.clear();
        boolean hasStep = subproblems.solver.solve(program, step.solution).hasStep();
        step.measure(program);
        return hasStep ? step : null;
    }
}
