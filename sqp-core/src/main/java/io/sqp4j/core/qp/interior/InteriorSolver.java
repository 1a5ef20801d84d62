package io.sqp4j.core.qp.interior;

import io.sqp4j.Result.Count;
import io.sqp4j.core.kkt.Convexity;
import io.sqp4j.core.kkt.InertiaCorrection;
import io.sqp4j.core.kkt.KktSystem;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.qp.QpSolution;
import io.sqp4j.core.qp.QpSolver.Outcome;
import io.sqp4j.core.qp.QuadraticProgram;
import io.sqp4j.core.run.Statistics;
import io.sqp4j.core.run.Streak;
import io.sqp4j.spi.support.Checkpoint;
import java.util.Arrays;

/**
 * A primal-dual predictor-corrector method for large programs, whose cost does not depend on how many constraints
 * change. Where H is indefinite the Newton matrix is shifted to the right inertia, which makes each step a proximal one
 * and leads to a local minimum.
 */
public final class InteriorSolver {
    /** Convex programs take 10 to 40 steps, and nonconvex ones several times that. */
    private static final int MOST_STEPS = 300;

    /** While the gap is above this fraction of the objective, a step removes far less than all of the residuals anyway. */
    private static final double EARLY_GAP = 1e-4;

    /** A step goes this fraction of the way to the boundary; up to the larger fraction as the barrier falls quickly. */
    private static final double TO_BOUNDARY = 0.99;

    private static final double NEAREST_TO_BOUNDARY = 0.9999;

    /** The least fraction of the barrier that a step keeps. A shifted step makes less headway, so it keeps more. */
    private static final double LEAST_CENTERING = 1e-6;

    private static final double LEAST_SHIFTED_CENTERING = 0.3;

    /** A predictor below this length is short. */
    private static final double SHORT_STEP = 0.1;

    /** This many steps in a row below this length end the attempt. */
    private static final int MOST_FUTILE_STEPS = 10;

    private static final double FUTILE_STEP = 1e-3;

    /** An unfinished step counts as meeting the rows if it leaves this fraction of their violation. */
    private static final double NEARLY_FEASIBLE = 1e-2;

    /** One that leaves up to this fraction is still worth trying. */
    private static final double WORTH_TRYING = 0.7;

    /** With no box, a step this long shows that the program is unbounded. */
    private static final double RUNAWAY = 1e3 * QuadraticProgram.WIDE_OPEN;

    private final Streak futileSteps = new Streak(MOST_FUTILE_STEPS);
    private final KktSystem system;
    private final InertiaCorrection correction;
    private final Statistics statistics;
    private final InteriorPoint point;
    private final ProgramSides sides;
    private final StoppingRule stoppingRule;
    private final int variables;
    private final CentralityCorrector corrector;

    /** The inverse of each row's weight, or zero if it has no side. */
    private final double[] compliance;

    private final double[] rightHandSide;
    private final double[] solved;
    private final double[] valueChange;
    private double typicalCurvature;
    private double shift;
    private boolean mayBeConvex;
    private boolean isConvex;
    private boolean pointsToWorkingSet;

    public InteriorSolver(QuadraticProgram shape, KktSystem system, Statistics statistics) {
        this.system = system;
        this.statistics = statistics;
        correction = new InertiaCorrection(system);
        point = new InteriorPoint(shape);
        sides = point.sides;
        variables = shape.variables;
        compliance = new double[shape.rows];
        rightHandSide = new double[point.values.length];
        solved = system.vector;
        valueChange = new double[point.values.length];
        stoppingRule = new StoppingRule(point);
        corrector = new CentralityCorrector(sides, statistics.trace) {
            @Override
            protected void solveRoughly() {
                computeDirection();
            }
        };
    }

    public void reset() {
        correction.reset();
    }

    /** Returns whether the last solution was a minimum inside the box, so that its working set is worth a try. */
    public boolean pointsToWorkingSet() {
        return pointsToWorkingSet;
    }

    /** Solves a program to its inexactness, starting from the multipliers and step length that the solution holds. */
    public Outcome solve(QuadraticProgram program, QpSolution solution) {
        begin(program, solution);
        for (int steps = 0; steps < MOST_STEPS && !futileSteps.isTooLong() && !stoppingRule.isSpent(); steps++) {
            if (!factor(program) || !takeStep(program)) {
                break;
            }
            if (!program.isElastic() && point.provesInconsistency(program)) {
                return writePartial(program, solution, Outcome.INFEASIBLE);
            }
            if (stoppingRule.isMet(program, steps, shift > 0)) {
                write(program, solution);
                return solution.outcome();
            }
            if (Vectors.maxAbs(point.values, 0, variables) > RUNAWAY) {
                write(program, solution);
                return Outcome.PARTIAL;
            }
        }
        if (Double.isFinite(point.objective) && stoppingRule.meetsRows(program, NEARLY_FEASIBLE)) {
            write(program, solution);
            return Outcome.PARTIAL;
        }
        return writePartial(program, solution, Outcome.FAILED);
    }

    private void begin(QuadraticProgram program, QpSolution earlier) {
        typicalCurvature = program.typicalCurvature();
        pointsToWorkingSet = false;
        mayBeConvex = program.isExact();
        isConvex = false;
        futileSteps.reset();
        system.relax();
        system.allowApproximateFactors();
        if (!program.canStartFrom(earlier.multipliers)) {
            Arrays.fill(earlier.multipliers, 0);
        }
        Checkpoint.reach();
        point.load(program, earlier.multipliers);
        Checkpoint.reach();
        double lastStep = Vectors.maxAbs(earlier.step);
        double violation = stoppingRule.begin(program);
        boolean isCold = lastStep == 0 && !program.isElastic() && sides.count > 0;
        if (isCold && program.radius() >= QuadraticProgram.WIDE_OPEN) {
            startFromLeastSquares(program);
            return;
        }
        point.place(program, lastStep, violation);
        Checkpoint.reach();
        if (isCold && predictAffineStep(program)) {
            point.rescaleFromDirection(program);
        }
    }

    /** With neither a box nor an earlier step to give the solution's size, a least-squares problem does. */
    private void startFromLeastSquares(QuadraticProgram program) {
        Checkpoint.reach();
        point.makeSidesSprings(program);
        if (!predictAffineStep(program)) {
            point.place(program, 0, 0);
            return;
        }
        // A nonconvex program keeps its start, which chooses among its minima.
        if (shift == 0) {
            move(1, 1);
        }
        point.rescaleFromSprings(program);
    }

    private boolean predictAffineStep(QuadraticProgram program) {
        if (!factor(program)) {
            return false;
        }
        sides.aimAt(0, 0);
        computeDirection();
        return true;
    }

    private void move(double primal, double dual) {
        Vectors.addScaled(primal, valueChange, point.values, variables);
        for (int i = variables; i < solved.length; i++) {
            point.multipliers[i] -= dual * solved[i];
        }
    }

    private void write(QuadraticProgram program, QpSolution solution) {
        point.writeStep(program, solution.step);
        boolean boxBinds = point.writeDuals(program, solution);
        pointsToWorkingSet = !boxBinds && shift == 0 && !program.isElastic();
        solution.shift = shift;
        solution.fraction = 1;
    }

    /** Offers a step that mends a good part of the violation. Its multipliers mean nothing, so the old ones stay. */
    private Outcome writePartial(QuadraticProgram program, QpSolution solution, Outcome otherwise) {
        double remaining = stoppingRule.remainingFraction(program);
        if (!(remaining <= WORTH_TRYING)) {
            return otherwise;
        }
        point.writeStep(program, solution.step);
        solution.fraction = 1 - remaining;
        solution.shift = shift;
        return Outcome.PARTIAL;
    }

    private boolean factor(QuadraticProgram program) {
        double[] diagonal = system.diagonal;
        sides.computeWeights(diagonal);
        for (int j = 0; j < variables; j++) {
            diagonal[j] = program.isEquality(j) ? KktSystem.LEFT_OUT : diagonal[j];
        }
        for (int row = 0; row < compliance.length; row++) {
            int i = variables + row;
            diagonal[i] = InteriorPoint.isHardEquality(program, i) ? 0 : 1 / diagonal[i];
            compliance[row] = diagonal[i] < KktSystem.LEFT_OUT ? diagonal[i] : 0;
        }
        shift = correction.factor(program.jacobian(), 0, typicalCurvature);
        if (shift > 0 && mayBeConvex) {
            mayBeConvex = false;
            isConvex = new Convexity(program.hessian(), system).holds(program.jacobian());
            return factor(program);
        }
        // A convex program's inertia is wrong only by round-off, and its shift is no reason to slow down.
        shift *= isConvex ? 0 : 1;
        return !Double.isNaN(shift);
    }

    /** Takes one step with the current factors, and returns whether the method can go on. */
    private boolean takeStep(QuadraticProgram program) {
        statistics.add(Count.QP_ITERATIONS);
        double gap = sides.complementarity();
        double target = sides.count > 0 ? predict(program, gap) : 0;
        computeDirection();
        if (sides.count > 0 && program.isExact() && !program.isElastic()) {
            corrector.lengthen(target / sides.count);
        }
        double residual = system.refineNewtonStep(solved, !(gap > EARLY_GAP * Math.abs(point.objective)));
        if (system.hasRefined()) {
            completeDirection();
        }

        if (!(residual <= KktSystem.USABLE_FOR_NEWTON) && system.tightenPivoting()) {
            return true;
        }
        if (!Double.isFinite(residual)) {
            return false;
        }
        double fraction = Vectors.clamp(target > 0 ? 1 - target / gap : 1, TO_BOUNDARY, NEAREST_TO_BOUNDARY);
        double primal = sides.primalLength(fraction);
        double dual = sides.dualLength(fraction);
        sides.move(primal, dual);
        move(primal, dual);
        point.refresh(program);
        futileSteps.note(Math.min(primal, dual) < FUTILE_STEP);
        return true;
    }

    /** Sees how far the barrier could fall, sets the centring targets accordingly, and returns their sum. */
    private double predict(QuadraticProgram program, double gap) {
        sides.aimAt(0, 0);
        computeDirection();
        double ratio = sides.complementarityAfter() / gap;
        double centering =
                Vectors.clamp(ratio * ratio * ratio, shift > 0 ? LEAST_SHIFTED_CENTERING : LEAST_CENTERING, 1);
        double target = Math.max(centering * gap, Math.min(gap, stoppingRule.leastGap(program)));

        // After a short predictor its second-order term is far too large.
        double length = sides.reach();
        sides.aimAt(target / sides.pairCount(), length < SHORT_STEP ? length : 1);
        return target;
    }

    /** Solves Newton's equations for the sides' centring targets, unrefined. */
    private void computeDirection() {
        sides.computeRightHandSide(point.values, rightHandSide);
        for (int j = 0; j < variables; j++) {
            solved[j] = rightHandSide[j] - point.dualResidual[j];
        }
        for (int row = 0; row < compliance.length; row++) {
            solved[variables + row] = rightHandSide[variables + row] * compliance[row] + point.shortfall[row];
        }
        system.solveRoughly(solved);
        completeDirection();
    }

    private void completeDirection() {
        Checkpoint.reach();
        System.arraycopy(solved, 0, valueChange, 0, variables);
        for (int row = 0; row < compliance.length; row++) {
            // From the multiplier's change, not from Jd: a large weight would magnify the error of Jd.
            valueChange[variables + row] = (rightHandSide[variables + row] + solved[variables + row]) * compliance[row];
        }
        sides.computeChanges(valueChange);
    }
}
