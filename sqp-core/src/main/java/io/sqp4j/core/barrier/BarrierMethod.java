package io.sqp4j.core.barrier;

import io.sqp4j.core.globalization.Progress;
import io.sqp4j.core.hessian.HessianModel;
import io.sqp4j.core.kkt.KktSystem;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.step.LocalModel;
import io.sqp4j.core.step.Step;
import java.util.Arrays;

/**
 * Takes SQP steps on a sequence of barrier problems, minimise f - μ Σ log(distance to a bound) subject to c(x) = s (Wächter and
 * Biegler, 2006). An iteration costs about one factorisation, however many constraints change or are degenerate.
 */
public final class BarrierMethod {
    /** The start is moved this far inside the bounds, relatively. */
    private static final double PUSH = 1e-2;

    /** The objective is measured in a unit that makes its gradient at most this at the start. */
    private static final double LARGEST_GRADIENT = 100;

    /** A step this many times the size of x follows a direction with no curvature, and needs a real shift. */
    private static final double RUNAWAY_STEP = 1e7;

    private static final double LEAST_REAL_SHIFT = 1e-4;
    private static final double SHIFT_GROWTH = 1e3;
    private static final int MOST_SHIFT_GROWTHS = 3;

    /** Restoration must cut the violation to this fraction. */
    private static final double RESTORED_FRACTION = 0.9;

    /** So many short steps in a row are a jam. */
    private static final int MOST_SHORT_STEPS = 10;

    private static final double SHORT_STEP = 1e-3;

    /** When the line search cuts so many steps in a row to below this fraction, the filter or the rows' curvature is in the way. */
    private static final int MOST_DEEP_CUTS = 3;

    private static final double DEEP_CUT = 0.2;

    /** At a negligible μ, so many steps that fail to halve the error are all that round-off allows. */
    private static final int MOST_FINAL_STEPS = 15;

    /** A solve that converges at all seldom takes more, and the active-set step is in reserve. */
    private static final int MOST_ITERATIONS = 400;

    private final Evaluator evaluator;
    private final Iterate iterate;
    private final HessianModel hessian;
    private final Step step;
    private final BarrierPoint point;
    private final BarrierParameter mu;
    private final BarrierNewton newton;
    private final BarrierLineSearch search;
    private final BarrierRestoration restoration;
    private final RowCompliance compliance = new RowCompliance();
    private final double[] dualResidual;
    private double objectiveUnit;
    private boolean isRestoring;
    private double violationAtFailure;
    private double leastError;
    private int iterations;
    private int shortSteps;
    private int deepCuts;
    private int finalSteps;

    public BarrierMethod(
            Evaluator evaluator, Iterate iterate, HessianModel hessian, LocalModel model, KktSystem system, Step step) {
        this.evaluator = evaluator;
        this.iterate = iterate;
        this.hessian = hessian;
        this.step = step;
        point = new BarrierPoint(evaluator);
        mu = new BarrierParameter(evaluator.tolerances);
        newton = new BarrierNewton(evaluator, iterate, model, system, point);
        search = new BarrierLineSearch(evaluator, iterate, point, newton);
        restoration = new BarrierRestoration(evaluator, iterate, point, newton, search);
        dualResidual = new double[point.variables];
    }

    /**
     * Moves the iterate inside its bounds, and returns false, leaving it, if the problem is undefined there.
     *
     * @param isCentral whether to start far from the bounds and with centred multipliers, since a start near them has jammed
     */
    public boolean begin(boolean isCentral) {
        point.readBounds();
        Point trial = iterate.trial();
        for (int j = 0; j < point.variables; j++) {
            point.place(j, iterate.current().x[j], PUSH);
            if (isCentral) {
                point.center(j, iterate.current().x[j]);
            }
            trial.x[j] = point.values[j];
        }
        if (!Arrays.equals(trial.x, iterate.current().x)) {
            if (!evaluator.everything(trial)) {
                return false;
            }
            evaluator.violation.calibrate(trial);
            iterate.moveToTrial();
        }
        Point current = iterate.current();
        objectiveUnit = Math.max(1, Vectors.maxAbs(current.gradient) / LARGEST_GRADIENT);
        for (int i = 0; i < point.values.length; i++) {
            int row = i - point.variables;
            if (row >= 0) {
                point.place(i, current.constraints[row], PUSH);
                if (isCentral) {
                    point.center(i, current.constraints[row]);
                }
            }
            double dual = objectiveUnit * (row < 0 ? 1 : evaluator.violation.weights[row]);
            point.lowerDuals[i] = point.hasLower(i) ? dual : 0;
            point.upperDuals[i] = point.hasUpper(i) ? dual : 0;
        }
        mu.begin(objectiveUnit);
        if (isCentral) {
            point.limitDuals(mu.value(), 1);
        }
        newton.begin();
        search.begin(objectiveUnit, mu.value());
        isRestoring = false;
        iterations = 0;
        compliance.begin();
        deepCuts = 0;
        shortSteps = 0;
        finalSteps = 0;
        leastError = Double.POSITIVE_INFINITY;
        return true;
    }

    public boolean isRestoring() {
        return isRestoring;
    }

    /** Returns whether the last step was on the final barrier problem and needed no shift, so that it saw no saddle. */
    public boolean showsMinimum() {
        return !isRestoring && mu.isNegligible() && newton.shift() == 0;
    }

    public boolean isNearSolution() {
        return !isRestoring && mu.isSmall();
    }

    /** Returns whether the line search has lately let only a small part of each step through. */
    public boolean isBlocked() {
        return deepCuts >= MOST_DEEP_CUTS;
    }

    /** Clears the filter and takes the next step on trust, as a watchdog does (Chamberlain and others, 1982). */
    public void unblock() {
        deepCuts = 0;
        search.trustNextStep();
    }

    /** Tries one step. It returns {@link Progress#STUCK} when this method has done what it can. */
    public Progress advance() {
        if (++iterations > MOST_ITERATIONS) {
            return Progress.STUCK;
        }

        return isRestoring ? restore() : descend();
    }

    /** Leaves the working set and the multipliers in the step, for the active-set method to go on from. */
    public void crossOver() {
        step.solution.clear();
        point.writeWorkingSet(step.solution.activity);
        Vectors.copy(iterate.multipliers(), step.solution.multipliers);
    }

    private Progress descend() {
        double error = error();
        finalSteps = !mu.isNegligible() || error < leastError / 2 ? 0 : finalSteps + 1;
        leastError = finalSteps == 0 ? error : leastError;
        if (finalSteps > MOST_FINAL_STEPS) {
            return Progress.STUCK;
        }
        mu.follow(error);
        double length = computeDirection(error) ? search.search(mu.value(), mu.toBoundary()) : 0;
        if (length == 0) {
            return beginRestoration();
        }
        compliance.follow(newton.unmetFraction(), length);
        boolean wasCut = length < DEEP_CUT * point.longestStep(newton.direction, mu.toBoundary());
        deepCuts = wasCut ? deepCuts + 1 : 0;
        point.moveDuals(newton.direction, mu.value(), mu.toBoundary());
        iterate.moveMultipliers(newton.multipliers, length);
        move(length);
        point.safeguardDuals(mu.value());

        hessian.update(iterate.previous(), iterate.current(), 1, iterate.multipliers());
        hessian.noteStep(length == 1);
        shortSteps = length < SHORT_STEP ? shortSteps + 1 : 0;
        return shortSteps >= MOST_SHORT_STEPS && beginRestoration() == Progress.STUCK
                ? Progress.STUCK
                : Progress.ACCEPTED;
    }

    private boolean computeDirection(double error) {
        newton.resetResiduals();
        if (!newton.factor(0, regularization())) {
            return false;
        }
        if (point.sides > 0 && newton.shift() == 0 && mu.isWorthProbing(error)) {
            newton.solve(0, false);
            mu.followProbe(point.meanComplementarity(), point.complementarityAfter(newton.direction));
        }
        // A failed solve has made the pivoting more careful, so one more try is worth it.
        boolean isUsable = newton.solve(mu.value(), true) || solveWithShift(newton.shift());
        double longest = RUNAWAY_STEP * Math.max(1, Vectors.maxAbs(iterate.current().x));
        for (int k = 0;
                isUsable && k < MOST_SHIFT_GROWTHS && Vectors.maxAbs(newton.direction, 0, point.variables) > longest;
                k++) {
            isUsable = solveWithShift(Math.max(SHIFT_GROWTH * newton.shift(), LEAST_REAL_SHIFT * objectiveUnit));
        }
        return isUsable;
    }

    private double regularization() {
        return compliance.factor() * mu.regularization();
    }

    private boolean solveWithShift(double least) {
        return newton.factor(least, regularization()) && newton.solve(mu.value(), true);
    }

    /** Returns the largest residual of the barrier problem's optimality conditions, in the objective's terms. */
    private double error() {
        Point current = iterate.current();
        double[] y = iterate.multipliers();
        Vectors.copy(current.gradient, dualResidual);
        current.jacobian.addTransposed(-1, y, 0, dualResidual);
        double dual = 0;
        double primal = 0;
        double total = 0;
        for (int i = 0; i < point.values.length; i++) {
            int row = i - point.variables;
            double weight = row < 0 ? 1 : evaluator.violation.weights[row];
            double residual = (row < 0 ? dualResidual[i] : y[row]) - point.lowerDuals[i] + point.upperDuals[i];
            dual = point.isFixed[i] ? dual : Vectors.larger(dual, Math.abs(residual) / weight);
            total += (row < 0 ? point.lowerDuals[i] + point.upperDuals[i] : Math.abs(y[row])) / weight;
            primal = row < 0
                    ? primal
                    : Vectors.larger(primal, weight * Math.abs(current.constraints[row] - point.values[i]));
        }
        // Large multipliers come with large round-off, and may have no limit at all.
        double excuse = Math.max(1, total / (LARGEST_GRADIENT * objectiveUnit * point.values.length));
        return Math.max(objectiveUnit * primal, Math.max(dual, point.largestComplementarity() - mu.value()) / excuse);
    }

    private Progress beginRestoration() {
        violationAtFailure = point.violation(iterate.current(), point.values);
        if (violationAtFailure <= evaluator.tolerances.reducedFeasibility()) {
            return Progress.STUCK;
        }
        isRestoring = true;
        shortSteps = 0;
        search.leaveForRestoration();
        restoration.begin();
        return Progress.REJECTED;
    }

    private Progress restore() {
        if (restoration.hasSlowedDown()) {
            return Progress.STUCK;
        }
        double length = restoration.findStep();
        if (length == 0) {
            return Progress.REJECTED;
        }
        move(length);
        if (point.violation(iterate.current(), point.values) <= RESTORED_FRACTION * violationAtFailure
                && search.acceptsRestoredPoint()) {
            // The old multipliers are what jammed the step, so all start again from the central path.
            isRestoring = false;
            point.limitDuals(mu.value(), 1);
            Arrays.fill(newton.multipliers, 0);
            iterate.setMultipliers(newton.multipliers);
        }
        return Progress.ACCEPTED;
    }

    private void move(double length) {
        Vectors.copy(search.trialValues, point.values);
        step.size = 0;
        for (int j = 0; j < point.variables; j++) {
            step.direction()[j] = length * newton.direction[j];
            step.size =
                    Vectors.larger(step.size, Math.abs(step.direction()[j]) / Math.max(1, Math.abs(point.values[j])));
        }
        iterate.moveToTrial();
    }
}
