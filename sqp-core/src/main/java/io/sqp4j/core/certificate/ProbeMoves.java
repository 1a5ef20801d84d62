package io.sqp4j.core.certificate;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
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
            sizes[j] = size(j) > 0 ? size(j) : 1;
        }
        return sizes;
    }

    /**
     * Returns the {@link FollowingSizes} by a sample's derivatives. The entries s v of a norm move by v alone, which makes it linear.
     *
     * @param besideApex the norms in which the sample has a vanishing s
     */
    double[] sizesAt(Point sample, double[] rowValues, List<int[]> besideApex) {
        double[] sizes = sizes();
        for (int[] norm : besideApex) {
            for (int v = norm[0] + 1; v < norm[1]; v++) {
                sizes[v] /= VANISHING;
            }
        }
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

    /** Returns the steepest descent by a sample's rows and some gradient, with its multipliers, or null. */
    @Nullable
    Step descent(Point sample, double[] gradient, double[] rowValues, double[] sizes, double stiffness) {
        SparseRows jacobian = sample.jacobian.withSamePattern();
        Vectors.copy(sample.jacobian.values, jacobian.values);
        double[] slopes = new double[sizes.length];
        Arrays.setAll(slopes, j -> gradient[j] * sizes[j] / stiffness);
        double[] rowSizes = new double[rowValues.length];
        Step found = solve(subproblems.model.ofDescentWith(jacobian, slopes, rowValues, sizes, rowSizes));
        if (found != null) {
            Arrays.setAll(found.direction(), j -> found.direction()[j] * sizes[j]);
            Arrays.setAll(found.solution.multipliers, i -> found.solution.multipliers[i] * stiffness / rowSizes[i]);
            found.slope = Vectors.dot(sample.gradient, found.direction());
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
                && iterate.current().objective - iterate.trial().objective > gain + worthOfViolation();
    }

    /** The trial point's violation buys some objective, even within the tolerance. The multipliers may be wrong here, so the slopes set its price. */
    double worthOfViolation() {
        Point trial = iterate.trial();
        double worth = 0;
        for (int i = 0; i < trial.constraints.length; i++) {
            double excess = bounds.rowExcess(i, trial.constraints[i]);
            worth += excess > 0 ? excess / trial.jacobian.rowMax(i) : 0;
        }
        return worth > 0 ? worth * Vectors.maxAbs(trial.gradient) / FRACTION : 0;
    }

    boolean returnsToRows(double[] sizes) {
        Point trial = iterate.trial();
        double before = Double.POSITIVE_INFINITY;
        for (int corrections = 0; evaluator.everything(trial); corrections++) {
            if (trial.infeasibility <= evaluator.tolerances.feasibility()) {
                return true;
            }
            boolean goesOn = corrections < FREE_CORRECTIONS || trial.violation < before / 2;
            before = trial.violation;
            Step correction = goesOn ? solve(subproblems.model.ofCorrection(trial, sizes)) : null;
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
