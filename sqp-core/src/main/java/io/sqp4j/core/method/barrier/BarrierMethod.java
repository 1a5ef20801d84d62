package io.sqp4j.core.method.barrier;

import io.sqp4j.core.certificate.Divergence;
import io.sqp4j.core.certificate.Judge;
import io.sqp4j.core.certificate.StoppingTest;
import io.sqp4j.core.hessian.GaussNewtonHessian;
import io.sqp4j.core.hessian.HessianModel;
import io.sqp4j.core.kkt.KktSystem;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.method.Method;
import io.sqp4j.core.method.Progress;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.qp.QpSolution;
import io.sqp4j.core.qp.QuadraticProgram.Goal;
import io.sqp4j.core.run.Rule;
import io.sqp4j.core.run.Streak;
import io.sqp4j.core.step.LocalModel;
import io.sqp4j.core.step.Step;
import io.sqp4j.core.step.Subproblems;
import io.sqp4j.spi.support.Checkpoint;
import java.util.Arrays;

/**
 * Takes SQP steps on a sequence of barrier problems, minimise f - μ Σ log(distance to a bound) subject to c(x) = s (Wächter and
 * Biegler, 2006). An iteration costs about one factorisation, however many constraints change or are degenerate.
 */
public final class BarrierMethod implements Method {
    /** Each product of distance and multiplier starts within the first factor of μ, and stays within the second. */
    private static final double FIRST_SPREAD = 10;

    private static final double DUAL_SAFEGUARD = 1e10;

    /** The objective is measured in a unit that makes its gradient at most this at the start. */
    private static final double LARGEST_GRADIENT = 100;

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
    private static final int MOST_FINAL_STEPS = 16;

    /** Even at a singular solution Newton's steps halve the error, so after a few that do not, all regularisation has to go. */
    private static final int STEPS_BEFORE_EXACTNESS = 3;

    /** One barrier problem that converges at all seldom takes more, and the active-set step is in reserve. */
    private static final int MOST_ITERATIONS = 250;

    private static final Progress CROSSOVER = Progress.handOver(Rule.CROSSOVER);

    private final Streak deepCuts = new Streak(MOST_DEEP_CUTS);
    private final Streak finalSteps = new Streak(MOST_FINAL_STEPS);
    private final Streak shortSteps = new Streak(MOST_SHORT_STEPS);
    private final Evaluator evaluator;
    private final Iterate iterate;
    private final HessianModel hessian;
    private final LocalModel model;
    private final StoppingTest firstOrder;
    private final Judge judge;
    private final Divergence divergence;
    private final boolean mayGiveUp;
    private final Step step;
    /** Answers that carry the step's multipliers, made once so that an iteration allocates nothing. */
    private final Progress accepted;

    private final Progress candidate;
    private final Progress ready;
    private final BarrierPoint point;
    private final BarrierParameter mu;
    private final BarrierNewton newton;
    private final BarrierLineSearch search;
    private final BarrierRestoration restoration;
    private final RowCompliance compliance = new RowCompliance();
    private final PredictorCorrector corrector;
    private double objectiveUnit;

    private boolean isRestoring;
    private boolean isCandidate;

    /** Whether the rows' curvature has got in the way, so that their multipliers are now their duals. */
    private boolean followsDuals;

    private double length;

    private boolean isCorrected;
    private boolean keepsMultipliers;
    /** Whether a search has failed since the last step of any length. */
    private boolean hasFailed;

    private boolean wantsWatchdog;
    private double leastError;

    /**
     * Creates the method.
     *
     * @param mayGiveUp whether a dead end far from a solution ends the attempt, and is not left to the active-set step
     */
    public BarrierMethod(
            Evaluator evaluator, Iterate iterate, Subproblems subproblems, Judge judge, boolean mayGiveUp) {
        this.evaluator = evaluator;
        this.iterate = iterate;
        this.mayGiveUp = mayGiveUp;
        hessian = subproblems.hessian;
        model = subproblems.model;
        step = subproblems.step;
        firstOrder = judge.firstOrder;
        this.judge = judge;
        divergence = judge.divergence;
        accepted = Progress.ACCEPTED.with(step.solution);
        candidate = Progress.CANDIDATE.with(step.solution);
        ready = Progress.READY.with(step.solution);
        KktSystem system = subproblems.system;
        point = new BarrierPoint(evaluator);
        mu = new BarrierParameter(evaluator.tolerances);
        newton = new BarrierNewton(evaluator, iterate, model, system, point);
        search = new BarrierLineSearch(evaluator, iterate, point, newton, system);
        restoration = new BarrierRestoration(evaluator, iterate, point, newton, search);
        corrector = new PredictorCorrector(point.sides, newton, mu, evaluator.trace);
    }

    /** Places the trial point inside the bounds, unless the current one is. */
    @Override
    public Progress enter() {
        if (hessian instanceof GaussNewtonHessian fit) {
            // A minimum is read off the inertia, which only the whole Hessian shows.
            fit.setComplete(true);
            model.forgetHessian();
        }
        Checkpoint.reach();
        point.placeVariables(iterate.current());
        Point trial = iterate.trial();
        System.arraycopy(point.values, 0, trial.x, 0, point.variables);
        if (Arrays.equals(trial.x, iterate.current().x)) {
            return Progress.READY;
        }
        return evaluator.everything(trial) ? Progress.ACCEPTED : Progress.UNDEFINED;
    }

    @Override
    public void begin() {
        Point current = iterate.current();
        objectiveUnit = Math.max(1, Vectors.maxAbs(current.gradient) / LARGEST_GRADIENT);
        point.placeSlacks(current.constraints, newton.direction, newton.gradient);
        Checkpoint.reach();
        BarrierSides sides = point.sides;
        for (int k = 0; k < sides.count; k++) {
            int row = sides.owner[k] - point.variables;
            sides.dual[k] = objectiveUnit * (row < 0 ? 1 : evaluator.violation.weights[row]);
        }
        Checkpoint.reach();
        mu.begin(objectiveUnit);
        sides.limitDuals(mu.value(), FIRST_SPREAD);
        newton.begin();
        search.begin(objectiveUnit, mu.value());
        isRestoring = false;

        compliance.begin();
        followsDuals = false;

        deepCuts.reset();
        shortSteps.reset();
        hasFailed = false;
        wantsWatchdog = false;
        finalSteps.reset();
        leastError = Double.POSITIVE_INFINITY;
    }

    @Override
    public void stayNear() {

        mu.startWarm();
        point.sides.limitDuals(mu.value(), FIRST_SPREAD);
        search.begin(objectiveUnit, mu.value());
    }

    @Override
    public Progress propose(Goal goal) {
        return deepCuts.isTooLong() || wantsWatchdog ? Progress.restart(Rule.WATCHDOG) : Progress.READY;
    }

    /** Also takes the next step whatever it does to the merit, as a watchdog does (Chamberlain and others, 1982). */
    @Override
    public void clearFilter() {
        deepCuts.reset();
        wantsWatchdog = false;
        search.trustNextStep();
    }

    @Override
    public Progress attempt() {
        if (mu.countStep() > MOST_ITERATIONS) {
            return Progress.STUCK;
        }
        newton.setNearSolution(mu.isSmall());
        return isRestoring ? restore() : descend();
    }

    @Override
    public Progress learn(Progress attempted) {
        boolean isStuck = attempted.isDeadEnd() || (attempted == accepted && jamsForGood());
        boolean clearsMultipliers = isRestoring && !isStuck && endsRestoration() && !keepsMultipliers;
        // At an infeasible point the stopping test would add a tenth to an iteration, only to say so.
        isCandidate = firstOrder.isFeasible() || (!isRestoring && mu.isNegligible());
        boolean isOver = isStuck || divergence.hasRunAway();
        if (!isCandidate && !isOver && !clearsMultipliers) {
            return Progress.READY;
        }
        double[] multipliers = step.solution.multipliers;
        Vectors.copy(iterate.multipliers(), multipliers);
        // With no objective any feasible point is a solution, and the multipliers are only the barrier's own.
        if (clearsMultipliers || (judge.hasNoObjective() && (isOver || firstOrder.isFeasible()))) {
            Arrays.fill(multipliers, 0);
        }
        if (clearsMultipliers) {
            takeDuals(multipliers);
        }
        newton.restoreMultipliers(multipliers);
        return isStuck ? Progress.STUCK.with(step.solution) : isCandidate || isOver ? candidate : ready;
    }

    @Override
    public Progress next(Progress last) {
        if (last.isDeadEnd() && mayGiveUp && !isNearSolution()) {
            return Progress.STUCK;
        }
        boolean isDone = last != Progress.READY && (last.isDeadEnd() || divergence.hasRunAway() || isSolved());
        return isDone ? CROSSOVER : Progress.READY;
    }

    /** The gap is asked for as soon as μ nears its usual end, or the steps would converge there first, and again further down. */
    private boolean isSolved() {
        if (!isCandidate || !(mu.isNegligible() || firstOrder.isFirstOrder())) {
            return false;
        }
        return closesGap() && firstOrder.isFirstOrder();
    }

    /** Every side leaves about μ in the gap, so many sides need a smaller μ than the stopping test can see. */
    private boolean closesGap() {
        return judge.hasNoObjective() || !mu.aimsAt(judge.certifier.allowedGap() / (2.0 * point.sides.count));
    }

    @Override
    public Progress leave() {
        QpSolution solution = step.solution;
        solution.clear();
        Vectors.copy(iterate.multipliers(), solution.multipliers);
        newton.restoreMultipliers(solution.multipliers);
        point.writeWorkingSet(solution.activity);
        point.presolve.restoreWorkingSet(iterate.current().jacobian, solution.multipliers, solution.activity);
        return point.presolve.hasRemovedAny() ? ready : Progress.READY;
    }

    @Override
    public Step step() {
        return step;
    }

    @Override
    public boolean isRestoring() {
        return isRestoring;
    }

    private boolean isNearSolution() {
        return !isRestoring && mu.isSmall();
    }

    /** The last step was on the final barrier problem and needed no shift, so it saw no saddle. */
    @Override
    public boolean showsMinimum() {
        return !isRestoring && mu.isNegligible() && newton.shift() == 0 && hessian.showsTrueCurvature();
    }

    private Progress descend() {
        if (mu.isSmall()) {
            double tolerated = evaluator.tolerances.optimality * Math.max(1, Math.abs(iterate.current().objective));
            point.narrowIfWorth(Math.max(mu.value() * point.sides.count, tolerated / 4));
        }
        newton.linearize(iterate.multipliers());
        double error = newton.error(mu.value(), objectiveUnit, LARGEST_GRADIENT * objectiveUnit);
        boolean lingers = mu.isNegligible() && !(error < leastError / 2);
        leastError = lingers ? leastError : error;
        if (finalSteps.note(lingers)) {
            return Progress.STUCK;
        }
        if (finalSteps.length() >= STEPS_BEFORE_EXACTNESS) {
            newton.factorExactly();
            compliance.stiffen();
        }
        if (mu.mayFall(newton.shift()) || !evaluator.trace.uses(Rule.BARRIER_HELD_BY_SHIFT)) {
            mu.follow(error);
        }
        boolean hasDirection = computeDirection(error);
        if (mu.isNegligible()) {
            search.finish();
        }
        length = hasDirection ? search.search(mu.value(), mu.toBoundary(), isCorrected) : 0;

        if (length == 0) {
            // Near a solution it is old entries of the filter that refuse a step, so trust one first.
            wantsWatchdog = mu.isSmall() && !hasFailed;
            hasFailed = true;
            return wantsWatchdog ? Progress.REJECTED : beginRestoration();
        }
        hasFailed &= length < SHORT_STEP;
        wantsWatchdog = false;
        compliance.follow(newton.unmetFraction(search.violation()), length);
        boolean wasCut = length < DEEP_CUT * point.sides.primalLength(mu.toBoundary());
        deepCuts.note(wasCut);
        double dualLength = point.sides.dualLength(mu.toBoundary());
        point.sides.moveDuals(dualLength);
        newton.writeMultipliers(length, dualLength, step.solution.multipliers);
        step.solution.fraction = 1;
        follow();
        point.sides.limitDuals(mu.value(), DUAL_SAFEGUARD);
        followsDuals |= wasCut;
        takeDuals(step.solution.multipliers);
        return accepted;
    }

    /**
     * Gives each curved inequality the duals of its sides for a multiplier. At a solution the two agree. Before, only the duals keep
     * their sign and their distance from 0, which a convex row needs. They would bring in a concave row's curvature too early.
     */
    private void takeDuals(double[] multipliers) {
        BarrierSides sides = point.sides;
        for (int k = 0; followsDuals && k < sides.count; k++) {
            int row = sides.owner[k] - point.variables;
            if (row >= 0 && !evaluator.structure.isLinearRow[row]) {
                boolean isSecond = k > 0 && sides.owner[k - 1] == sides.owner[k];
                multipliers[row] = (isSecond ? multipliers[row] : 0) + sides.sign[k] * sides.dual[k];
            }
        }
    }

    /** Learns from a step for the objective. After too many short ones it begins restoration, or returns true if it cannot. */
    private boolean jamsForGood() {

        hessian.update(iterate.previous(), iterate.current(), 1, iterate.multipliers());
        hessian.noteStep(length == 1);
        boolean isShort = length < (iterate.current().infeasibility > NEARLY_FEASIBLE ? SHORT_STEP : TINY_STEP);
        shortSteps.note(isShort);
        return shortSteps.isTooLong()
                && evaluator.trace.uses(Rule.SHORT_STEPS)
                && beginRestoration().isDeadEnd();
    }

    private boolean computeDirection(double error) {
        if (!newton.factor(0, regularization())) {
            return false;
        }
        isCorrected = corrector.solve(error);
        if (newton.refine()) {
            return true;
        }
        // A failed solve has made the pivoting more careful, so one more try is worth it.
        isCorrected = false;
        return newton.factor(newton.shift(), regularization()) && newton.solve(mu.value());
    }

    private double regularization() {
        boolean adapts = compliance.factor() < 1 && evaluator.trace.uses(Rule.ADAPTIVE_REGULARIZATION);
        return (adapts ? compliance.factor() : 1) * mu.regularization();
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
        evaluator.trace.note(Rule.BARRIER_RESTORATION);
        isRestoring = true;
        shortSteps.reset();
        search.leaveForRestoration();
        restoration.begin(violation);
        return Progress.REJECTED;
    }

    private Progress restore() {
        if (restoration.hasSlowedDown()) {
            return Progress.STUCK;
        }
        length = restoration.findStep();
        if (length == 0) {
            return Progress.REJECTED;
        }
        follow();
        return Progress.ACCEPTED;
    }

    private boolean endsRestoration() {
        if (!restoration.hasDoneEnough() || !search.acceptsRestoredPoint()) {
            return false;
        }
        isRestoring = false;
        followsDuals = true;
        newton.begin();
        point.sides.limitDuals(mu.value(), 1);
        return true;
    }

    /** Takes the slacks to the end of an accepted step, and writes the step for listeners to see. */
    private void follow() {
        point.moveTo(search.trialValues);
        step.size = 0;
        for (int j = 0; j < point.variables; j++) {
            step.direction()[j] = length * newton.direction[j];
            step.size =
                    Vectors.larger(step.size, Math.abs(step.direction()[j]) / Math.max(1, Math.abs(point.values[j])));
        }
    }
}
