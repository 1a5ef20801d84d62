package io.sqp4j.core.qp.workingset;

import io.sqp4j.core.kkt.InertiaCorrection;
import io.sqp4j.core.kkt.KktSystem;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.qp.Activity;
import io.sqp4j.core.qp.QpSolution;
import io.sqp4j.core.qp.QuadraticProgram;
import io.sqp4j.core.qp.QuadraticProgram.Goal;
import io.sqp4j.spi.support.Checkpoint;
import java.util.Arrays;

/**
 * Guesses that a working set is right, and checks the guess with one KKT factorisation. Near a solution that is all an
 * iteration costs. If the guess is wrong, primal-dual active-set iterations (Hintermüller, Ito and Kunisch, 2002) change
 * every constraint at fault at once. They need not converge, so the caller has another method in reserve.
 *
 * <p>The trust region is left to the caller.
 */
public final class WorkingSetSolver {
    /** Pass this as the least shift to fail on the wrong inertia instead of correcting it. */
    public static final double NO_SHIFT = -1;

    private static final double REFINEMENT_TARGET = 1e-11;
    /** A program that the next iteration corrects needs less: this fraction of its inexactness. */
    private static final double TARGET_PER_INEXACTNESS = 1e-6;

    /** A larger relative residual means inconsistent rows or bad pivots. */
    private static final double USABLE_RESIDUAL = 1e-5;

    /** Wrong signs and violations below this fraction of their terms are round-off. */
    private static final double NOISE = 1e-11;

    /** A free row is active once it is violated by this fraction of its tolerance. */
    private static final double ADMISSION_FRACTION = 0.1;

    /**
     * A step that crosses constraints this far away, for more than this fraction of the variables, comes from a start that
     * says nothing about the active set. It would land on the boundary, where functions such as x log x are at their worst.
     */
    private static final double DISTANT = 0.1;

    private static final double MOST_DISTANT_ADDITIONS = 0.01;

    /** Beyond this many, changes that do not halve in each iteration will not die out in the few that are allowed. */
    private static final int FEW_CHANGES = 30;

    /** The latest candidate; a solution when {@link #solve} has returned true. */
    public final QpSolution candidate;

    private final KktSystem system;
    private final InertiaCorrection correction;
    private final int variables;
    private final double[] vector;
    private final double[] dualResidual;
    private double[] gradient;
    private boolean hasInequalities;

    public WorkingSetSolver(QuadraticProgram shape, KktSystem system) {
        this.system = system;
        correction = new InertiaCorrection(system);
        variables = shape.variables;
        candidate = new QpSolution(variables, shape.rows);
        vector = system.vector;
        dualResidual = system.scratch();
        gradient = shape.gradient();
    }

    public void reset() {
        correction.reset();
    }

    /** Returns whether a working set was found within some iterations that solves the program, its Hessian shifted. */
    public boolean solve(QuadraticProgram program, QpSolution guess, int iterations, double leastShift) {
        return solve(program, program.gradient(), guess, iterations, leastShift);
    }

    /** Does the same with another linear term in place of the program's. */
    public boolean solve(
            QuadraticProgram program, double[] linearTerm, QpSolution guess, int iterations, double leastShift) {
        gradient = linearTerm;
        adopt(program, guess);
        double typicalCurvature = program.typicalCurvature();
        int fewestChanges = Integer.MAX_VALUE;
        int setbacks = 0;
        for (int iteration = 0; iteration < iterations; iteration++) {
            if (isOverdetermined(program) || !factor(program, leastShift, typicalCurvature)) {
                return false;
            }
            solveRoughly(program);
            if (program.goal() == Goal.SETTLED_MINIMUM && hasInequalities && leapsFar(program)) {
                return false;
            }
            if (!refineCandidate(program)
                    && !(system.tightenPivoting()
                            && factor(program, leastShift, typicalCurvature)
                            && solveEqualities(program))) {
                return false;
            }
            int changes = changeWorkingSet(program);
            // Regularisation's error in the rows follows the multipliers' change, which a second solve lacks.
            if (changes < 0 && solveEqualities(program)) {
                changes = changeWorkingSet(program);
            }
            if (changes <= 0) {
                return changes == 0;
            }
            if (changes > FEW_CHANGES && changes > fewestChanges / 2) {
                return false;
            }
            if (changes >= fewestChanges && ++setbacks > 1) {
                return false;
            }
            fewestChanges = Math.min(fewestChanges, changes);
            // A shift that changed from iteration to iteration would change the program being solved.
            leastShift = leastShift == NO_SHIFT ? NO_SHIFT : candidate.shift;
        }
        return false;
    }

    /** Replaces a guess by the solution of the program as it is, if some iterations find one inside the trust region. */
    public boolean solveExactly(QuadraticProgram program, QpSolution guess, int iterations) {
        boolean solved =
                solve(program, guess, iterations, NO_SHIFT) && program.sizeOf(candidate.step) <= program.radius();
        if (solved) {
            guess.copyFrom(candidate);
        }
        return solved;
    }

    private void adopt(QuadraticProgram program, QpSolution guess) {
        Checkpoint.reach();
        candidate.copyFrom(guess);
        candidate.fraction = 1;
        if (!program.canStartFrom(guess.multipliers)) {
            Arrays.fill(candidate.multipliers, 0);
        }
        hasInequalities = false;
        byte[] activity = candidate.activity;
        for (int i = 0; i < activity.length; i++) {
            boolean onLower = activity[i] == Activity.LOWER || activity[i] == Activity.BELOW;
            if (Double.isInfinite(onLower ? program.lower(i) : program.upper(i))) {
                activity[i] = Activity.FREE;
            } else if (Activity.isViolated(activity[i])) {
                activity[i] = onLower ? Activity.LOWER : Activity.UPPER;
            }
            if (program.isEquality(i)) {
                activity[i] = Activity.LOWER;
            } else {
                hasInequalities |= Double.isFinite(program.lower(i)) || Double.isFinite(program.upper(i));
            }
        }
    }

    /** More active constraints than variables are usually inconsistent, and always slow to factor. At a first-order point they are known to be consistent. */
    private boolean isOverdetermined(QuadraticProgram program) {
        return !program.isLeastSquares() && !program.seeksCurvature() && candidate.freedom() < 0;
    }

    private boolean factor(QuadraticProgram program, double leastShift, double typicalCurvature) {
        for (int i = 0; i < vector.length; i++) {
            boolean takesPart = Activity.isActive(candidate.activity[i]) == (i >= variables);
            system.diagonal[i] =
                    !takesPart ? KktSystem.LEFT_OUT : i < variables ? 0 : program.inversePenalty(i - variables);
        }
        system.relax();
        system.allowApproximateFactors();
        // An interior method takes over from a failure, and one of its iterations costs less than a search for pivots.
        if (program.goal() == Goal.SETTLED_MINIMUM
                || (program.isExact() && hasInequalities && !program.seeksCurvature())) {
            system.forgoPivotSearch();
        }

        if (leastShift == NO_SHIFT) {
            candidate.shift = 0;
            return system.factor(program.jacobian(), 0, typicalCurvature);
        }
        candidate.shift = correction.factor(program.jacobian(), leastShift, typicalCurvature);
        if (program.seeksCurvature() && candidate.shift == 0 && !system.confirmsInertia(vector)) {
            candidate.shift = correction.factor(program.jacobian(), leastShift, typicalCurvature);
        }
        return !Double.isNaN(candidate.shift);
    }

    /**
     * Solves with the last factors and linear term, whatever the signs come out as; the rows' bounds may have moved since. It
     * solves for the change in the multipliers, so that dependent rows keep the fractions they had.
     */
    public boolean solveEqualities(QuadraticProgram program) {
        solveRoughly(program);
        return refineCandidate(program);
    }

    private void solveRoughly(QuadraticProgram program) {
        writeRightHandSide(program);
        system.solveRoughly(vector);
    }

    private boolean refineCandidate(QuadraticProgram program) {
        if (!(system.refine(vector, Math.max(REFINEMENT_TARGET, TARGET_PER_INEXACTNESS * program.inexactness()))
                <= USABLE_RESIDUAL)) {
            return false;
        }
        Vectors.addScaled(1, vector, candidate.step, variables);
        for (int row = 0; row < program.rows; row++) {
            candidate.multipliers[row] -= vector[variables + row];
        }
        return true;
    }

    /** Returns whether the step crosses many distant constraints. It need not be refined to show that. */
    private boolean leapsFar(QuadraticProgram program) {
        int crossed = 0;
        for (int j = 0; j < variables; j++) {
            crossed += crossesDistantBound(program, j, vector[j], 1) ? 1 : 0;
        }
        SparseRows jacobian = program.jacobian();
        for (int row = 0; row < program.rows; row++) {
            if (candidate.activity[variables + row] == Activity.FREE) {
                double value = jacobian.rowDot(row, candidate.step) + jacobian.rowDot(row, vector);
                crossed += crossesDistantBound(program, variables + row, value, jacobian.rowMax(row)) ? 1 : 0;
            }
        }
        return crossed > MOST_DISTANT_ADDITIONS * variables;
    }

    private static boolean crossesDistantBound(QuadraticProgram program, int i, double value, double slope) {
        double distance =
                value < program.lower(i) ? -program.lower(i) : value > program.upper(i) ? program.upper(i) : 0;
        return distance > DISTANT * slope;
    }

    /** Puts the step's active variables on their bounds, and poses the equations for the rest of it. */
    private void writeRightHandSide(QuadraticProgram program) {
        double[] step = candidate.step;
        double[] multipliers = candidate.multipliers;

        for (int j = 0; j < variables; j++) {
            step[j] = Activity.isActive(candidate.activity[j]) ? activeBound(program, j) : 0;
        }
        for (int row = 0; row < multipliers.length; row++) {
            byte activity = candidate.activity[variables + row];
            if (Activity.isActive(activity)) {
                vector[variables + row] = activeBound(program, variables + row)
                        - program.jacobian().rowDot(row, step)
                        - program.inversePenalty(row) * multipliers[row];
            } else {
                multipliers[row] = 0;
                vector[variables + row] = 0;
            }
        }
        computeDualResidual(program);
        for (int j = 0; j < variables; j++) {
            vector[j] = -dualResidual[j];
        }
    }

    /** Computes g + (H + shift I) d - Jᵀy, which is z at a solution. */
    private void computeDualResidual(QuadraticProgram program) {
        program.hessian().multiply(candidate.step, dualResidual);
        for (int j = 0; j < variables; j++) {
            dualResidual[j] += gradient[j] + candidate.shift * candidate.step[j];
        }
        program.jacobian().addTransposed(-1, candidate.multipliers, 0, dualResidual);
    }

    /** Changes every constraint at fault, and returns how many there were; -1 if an active row does not hold. */
    private int changeWorkingSet(QuadraticProgram program) {
        computeDualResidual(program);
        double[] step = candidate.step;
        double stepNoise = NOISE * Vectors.maxAbs(step);
        double dualNoise = Math.min(NOISE * Vectors.maxAbs(gradient), program.dualTolerance());
        int changes = 0;
        for (int j = 0; j < variables; j++) {
            changes += change(program, j, step[j], stepNoise, dualResidual[j], dualNoise);
        }
        Checkpoint.reach();
        double drift = program.allowedDrift(step, program.inexactness());
        boolean consistent = true;
        for (int row = 0; row < program.rows; row++) {
            int i = variables + row;
            double value = program.jacobian().rowDot(row, step);
            double rowNorm = program.jacobian().rowMax(row);
            double slack = program.rowTolerance(row) + stepNoise * rowNorm;
            if (Activity.isActive(candidate.activity[i]) && !program.isLeastSquares()) {
                consistent &= Math.abs(value - activeBound(program, i))
                        <= slack + drift * rowNorm + program.inexactness() * Math.abs(activeBound(program, i));
            }
            changes += change(
                    program, i, value, ADMISSION_FRACTION * slack, candidate.multipliers[row], dualNoise / rowNorm);
        }
        return consistent || changes > 0 ? changes : -1;
    }

    private int change(QuadraticProgram program, int i, double value, double slack, double multiplier, double noise) {
        byte before = candidate.activity[i];
        byte after = before;

        if (Activity.isActive(before)) {
            // A constraint with a zero multiplier may hide negative curvature.
            double least = program.seeksCurvature() ? Double.MIN_NORMAL : -noise;
            boolean wrongSign = (before == Activity.LOWER ? multiplier : -multiplier) < least;
            if (wrongSign && !program.isEquality(i)) {
                after = Activity.FREE;
            }
        } else if (Vectors.excess(value, program.lower(i), program.upper(i)) > slack) {
            after = value < program.lower(i) ? Activity.LOWER : Activity.UPPER;
        }
        candidate.activity[i] = after;
        return after == before ? 0 : 1;
    }

    private double activeBound(QuadraticProgram program, int i) {
        return candidate.activity[i] == Activity.UPPER ? program.upper(i) : program.lower(i);
    }
}
