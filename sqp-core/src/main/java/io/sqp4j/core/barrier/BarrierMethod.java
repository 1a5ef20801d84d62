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
    /** Each product of distance and multiplier starts within the first factor of μ, and stays within the second. */
    private static final double FIRST_SPREAD = 10;

    private static final double DUAL_SAFEGUARD = 1e10;

    /** The objective is measured in a unit that makes its gradient at most this at the start. */
    private static final double LARGEST_GRADIENT = 100;

    /** A step this many times the size of x follows a direction with no curvature, and needs a real shift. */
    private static final double RUNAWAY_STEP = 1e7;

    private static final double LEAST_REAL_SHIFT = 1e-4;
    private static final double SHIFT_GROWTH = 1e3;
    private static final int MOST_SHIFT_GROWTHS = 3;

    /**
     * So many short steps in a row are a jam. Further ones would only inflate the multipliers, and the shift with them. Near
     * feasibility a step must be tiny to count, since restoration has little to offer there.
     */
    private static final int MOST_SHORT_STEPS = 4;

    private static final double SHORT_STEP = 0.02;
    private static final double TINY_STEP = 1e-3;
    private static final double NEARLY_FEASIBLE = 1e-3;

    /** When the line search cuts so many steps in a row to below this fraction, the filter or the rows' curvature is in the way. */
    private static final int MOST_DEEP_CUTS = 3;

    private static final double DEEP_CUT = 0.2;

    /** At a negligible μ, so many steps that fail to halve the error are all that round-off allows. */
    private static final int MOST_FINAL_STEPS = 15;

    /** Even at a singular solution Newton's steps halve the error, so after a few that do not, all regularisation has to go. */
    private static final int STEPS_BEFORE_EXACTNESS = 3;

    /** One barrier problem that converges at all seldom takes more, and the active-set step is in reserve. */
    private static final int MOST_ITERATIONS = 250;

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
    private final PredictorCorrector corrector;
    private double objectiveUnit;

    private boolean isRestoring;
    private boolean isCorrected;
    private boolean keepsMultipliers;
    /** Whether a search has failed since the last step of any length. */
    private boolean hasFailed;

    private double leastError;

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
        search = new BarrierLineSearch(evaluator, iterate, point, newton, system);
        restoration = new BarrierRestoration(evaluator, iterate, point, newton, search);
        corrector = new PredictorCorrector(point.sides, newton, mu);
    }

    /**
     * Moves the iterate inside its bounds, and returns false, leaving it, if the problem is undefined there.
     *
     * @param isCentral whether to start far from the bounds and with centred multipliers, since a start near them has jammed
     */
    public boolean begin(boolean isCentral) {

        point.placeVariables(iterate.current(), isCentral);
        Point trial = iterate.trial();
        System.arraycopy(point.values, 0, trial.x, 0, point.variables);
        if (!Arrays.equals(trial.x, iterate.current().x)) {
            if (!evaluator.everything(trial)) {
                return false;
            }
            evaluator.violation.calibrate(trial);
            iterate.moveToTrial();
        }
        Point current = iterate.current();
        objectiveUnit = Math.max(1, Vectors.maxAbs(current.gradient) / LARGEST_GRADIENT);
        point.placeSlacks(current.constraints, newton.direction, newton.gradient);
        BarrierSides sides = point.sides;
        for (int k = 0; k < sides.count; k++) {
            int row = sides.owner[k] - point.variables;
            sides.dual[k] = objectiveUnit * (row < 0 ? 1 : evaluator.violation.weights[row]);
        }
        mu.begin(objectiveUnit);
        sides.limitDuals(mu.value(), isCentral ? 1 : FIRST_SPREAD);
        newton.begin();
        search.begin(objectiveUnit, mu.value());
        isRestoring = false;

        compliance.begin();
        deepCuts = 0;
        shortSteps = 0;
        hasFailed = false;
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
        if (mu.countStep() > MOST_ITERATIONS) {
            return Progress.STUCK;
        }

        newton.setNearSolution(mu.isSmall());
        return isRestoring ? restore() : descend();
    }

    /** Gives the rows that presolve took out their multipliers, so that the stopping test can judge the point. */
    public void restoreMultipliers() {
        if (point.presolve.hasRemovedAny()) {
            newton.restoreMultipliers();
        }
    }

    public void clearMultipliers() {
        Arrays.fill(newton.residuals, 0);
        iterate.setMultipliers(newton.residuals);
    }

    /** Leaves the working set and the multipliers in the step, for the active-set method to go on from. */
    public void crossOver() {
        step.solution.clear();
        restoreMultipliers();
        point.writeWorkingSet(step.solution.activity);
        point.presolve.restoreWorkingSet(iterate.current().jacobian, iterate.multipliers(), step.solution.activity);
        Vectors.copy(iterate.multipliers(), step.solution.multipliers);
    }

    private Progress descend() {
        newton.linearize(false);
        double error = newton.error(mu.value(), objectiveUnit, LARGEST_GRADIENT * objectiveUnit);
        finalSteps = !mu.isNegligible() || error < leastError / 2 ? 0 : finalSteps + 1;
        leastError = finalSteps == 0 ? error : leastError;
        if (finalSteps > MOST_FINAL_STEPS) {
            return Progress.STUCK;
        }
        if (finalSteps >= STEPS_BEFORE_EXACTNESS) {
            newton.factorExactly();
            compliance.stiffen();
        }
        if (mu.mayFall(newton.shift())) {
            mu.follow(error);
        }
        double length = computeDirection(error) ? search.search(mu.value(), mu.toBoundary(), isCorrected) : 0;

        if (length == 0) {
            // Near a solution it is old entries of the filter that refuse a step, so trust one first.
            boolean mayTrust = mu.isSmall() && !hasFailed;
            hasFailed = true;
            deepCuts = mayTrust ? MOST_DEEP_CUTS : deepCuts;
            return mayTrust ? Progress.REJECTED : beginRestoration();
        }
        hasFailed &= length < SHORT_STEP;
        compliance.follow(newton.unmetFraction(search.violation()), length);
        boolean wasCut = length < DEEP_CUT * newton.centering.primalLength(mu.toBoundary());
        deepCuts = wasCut ? deepCuts + 1 : 0;
        newton.centering.moveDuals(newton.centering.dualLength(mu.toBoundary()));
        newton.moveMultipliers(length);
        move(length);
        point.sides.limitDuals(mu.value(), DUAL_SAFEGUARD);

        hessian.update(iterate.previous(), iterate.current(), 1, iterate.multipliers());
        hessian.noteStep(length == 1);
        boolean isShort = length < (iterate.current().infeasibility > NEARLY_FEASIBLE ? SHORT_STEP : TINY_STEP);
        shortSteps = isShort ? shortSteps + 1 : 0;

        return shortSteps >= MOST_SHORT_STEPS && beginRestoration() == Progress.STUCK
                ? Progress.STUCK
                : Progress.ACCEPTED;
    }

    private boolean computeDirection(double error) {
        if (!newton.factor(0, regularization())) {
            return false;
        }
        isCorrected = corrector.solve(error);
        // A failed solve has made the pivoting more careful, so one more try is worth it.
        boolean isUsable = newton.refine() || solveWithShift(newton.shift());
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
        isCorrected = false;
        return newton.factor(least, regularization()) && newton.solve(mu.value());
    }

    private Progress beginRestoration() {
        double violation = point.violation(iterate.current(), point.values);
        // On the last barrier problem, restoration would lose multipliers that the active-set step needs.
        if (violation <= (mu.isNegligible() ? NEARLY_FEASIBLE : evaluator.tolerances.reducedFeasibility())) {
            return Progress.STUCK;
        }
        // Early multipliers are what jammed the step. Late ones are nearly right unless they have
        // inflated the shift, and a small μ would not bring them back.
        keepsMultipliers = mu.isSmall() && newton.shift() <= objectiveUnit;
        isRestoring = true;
        shortSteps = 0;
        search.leaveForRestoration();
        restoration.begin(violation);
        return Progress.REJECTED;
    }

    private Progress restore() {
        if (restoration.hasSlowedDown()) {
            return Progress.STUCK;
        }
        double length = restoration.findStep();
        if (length > 0) {
            move(length);
        }
        if (restoration.hasDoneEnough() && search.acceptsRestoredPoint()) {

            isRestoring = false;
            newton.begin();
            point.sides.limitDuals(mu.value(), 1);

            if (!keepsMultipliers) {
                clearMultipliers();
            }
        }
        return length > 0 ? Progress.ACCEPTED : Progress.REJECTED;
    }

    private void move(double length) {
        point.moveTo(search.trialValues);
        step.size = 0;
        for (int j = 0; j < point.variables; j++) {
            step.direction()[j] = length * newton.direction[j];
            step.size =
                    Vectors.larger(step.size, Math.abs(step.direction()[j]) / Math.max(1, Math.abs(point.values[j])));
        }
        iterate.moveToTrial();
    }
}
