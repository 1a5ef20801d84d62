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
    private final double[] weight;
    private final double[] rightHandSide;
    private final double[] solved;
    private final double[] valueChange;
    private double typicalCurvature;
    private double shift;
    private boolean mayBeConvex;
    private boolean isConvex;
    private boolean isEarly;
    private boolean pointsToWorkingSet;

    public InteriorSolver(QuadraticProgram shape, KktSystem system, Statistics statistics) {
        this.system = system;
        this.statistics = statistics;
        correction = new InertiaCorrection(system);
        point = new InteriorPoint(shape);
        sides = point.sides;
        variables = shape.variables;
        weight = new double[point.values.length];
        rightHandSide = new double[weight.length];
        solved = system.vector;
        valueChange = new double[weight.length];
        stoppingRule = new StoppingRule(point);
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
        isEarly = false;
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
        computeDirection(program, false);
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
        sides.computeWeights(weight);
        for (int i = 0; i < weight.length; i++) {
            boolean equality = InteriorPoint.isHardEquality(program, i);
            if (i < variables) {
                system.diagonal[i] = equality ? KktSystem.LEFT_OUT : weight[i];
            } else {
                system.diagonal[i] = equality ? 0 : 1 / weight[i];
            }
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
        double centering = sides.count > 0 ? predict(program) : 0;
        double residual = computeDirection(program, true);

        if (!(residual <= KktSystem.USABLE_FOR_NEWTON) && system.tightenPivoting()) {
            return true;
        }
        if (!Double.isFinite(residual)) {
            return false;
        }
        double fraction = Vectors.clamp(1 - centering, TO_BOUNDARY, NEAREST_TO_BOUNDARY);
        double primal = sides.primalLength(fraction);
        double dual = sides.dualLength(fraction);
        sides.move(primal, dual);
        move(primal, dual);
        point.refresh(program);
        futileSteps.note(Math.min(primal, dual) < FUTILE_STEP);
        return true;
    }

    /** Sees how far the barrier could fall, sets the centring targets accordingly, and returns the fraction of it that is kept. */
    private double predict(QuadraticProgram program) {
        double gap = sides.complementarity();
        isEarly = gap > EARLY_GAP * Math.abs(point.objective);
        sides.aimAt(0, 0);
        computeDirection(program, false);
        double ratio = sides.complementarityAfter() / gap;
        double centering =
                Vectors.clamp(ratio * ratio * ratio, shift > 0 ? LEAST_SHIFTED_CENTERING : LEAST_CENTERING, 1);
        double target = Math.max(centering * gap, Math.min(gap, stoppingRule.leastGap(program)));

        // After a short predictor its second-order term is far too large.
        double length = Math.min(sides.primalLength(1), sides.dualLength(1));
        sides.aimAt(target / sides.pairCount(), length < SHORT_STEP ? length : 1);
        return centering;
    }

    /** Solves Newton's equations for the sides' centring targets, and returns the relative residual. */
    private double computeDirection(QuadraticProgram program, boolean refined) {
        sides.computeRightHandSide(point.values, rightHandSide);
        for (int j = 0; j < variables; j++) {
            solved[j] = rightHandSide[j] - point.dualResidual[j];
        }
        for (int i = variables; i < solved.length; i++) {
            if (InteriorPoint.isHardEquality(program, i)) {
                solved[i] = program.lower(i) - point.values[i];
            } else {
                solved[i] = weight[i] > 0 ? rightHandSide[i] / weight[i] : 0;
            }
        }
        system.solveRoughly(solved);
        double residual = refined ? system.refineNewtonStep(solved, !isEarly) : 0;
        Checkpoint.reach();
        System.arraycopy(solved, 0, valueChange, 0, variables);
        for (int i = variables; i < solved.length; i++) {
            // From the multiplier's change, not from Jd: a large weight would magnify the error of Jd.
            valueChange[i] = weight[i] > 0 ? (rightHandSide[i] + solved[i]) / weight[i] : 0;
        }
        sides.computeChanges(valueChange);
        return residual;
    }
}
