package io.sqp4j.core.qp.strategy;

import io.sqp4j.core.kkt.KktSystem;
import io.sqp4j.core.linalg.MemoryBudget;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.qp.Activity;
import io.sqp4j.core.qp.QpSolution;
import io.sqp4j.core.qp.QpSolver;
import io.sqp4j.core.qp.QuadraticProgram;
import io.sqp4j.core.qp.QuadraticProgram.Goal;
import io.sqp4j.core.qp.interior.InteriorSolver;
import io.sqp4j.core.qp.workingset.WorkingSetSolver;
import io.sqp4j.core.run.Rule;
import io.sqp4j.core.run.Statistics;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * For many variables: the last working set first, then the interior method, then a polish on the working set that it
 * points to.
 */
public final class LargeQpSolver implements QpSolver {
    /** Sweeps that converge at all mostly do so within this many, at half the cost of an interior solve. */
    private static final int ACTIVE_SET_ITERATIONS = 6;

    private static final int POLISH_ITERATIONS = 3;

    /** The length of the step that a push aims at, as a fraction of the radius or of 1. */
    private static final double PUSH_FRACTION = 0.5;

    /** Negative curvature below this fraction of the typical may be round-off, or the error of the multipliers. */
    private static final double CURVATURE_NOISE = 1e-9;
    /** Keeps the shifted matrix clear of singularity. */
    private static final double SHIFT_MARGIN = 1.1;

    private static final double REFINEMENT_TARGET = 1e-11;
    private static final int LEAST_INVERSE_ITERATIONS = 8;
    private static final int MOST_INVERSE_ITERATIONS = 40;

    private final KktSystem system;
    private final Statistics statistics;
    private final WorkingSetSolver workingSet;
    private final ShiftedNewton newton;
    private @Nullable InteriorSolver interior;
    private boolean factorsFitSolution;

    /** For the search for negative curvature, and empty until the first. */
    private double[] direction = {};

    private double[] perturbedGradient = {};

    public LargeQpSolver(QuadraticProgram shape, KktSystem system, Statistics statistics) {
        this.system = system;
        this.statistics = statistics;
        workingSet = new WorkingSetSolver(shape, system);
        newton = new ShiftedNewton(workingSet, statistics.trace);
    }

    @Override
    public void reset() {
        workingSet.reset();
        if (interior != null) {
            interior.reset();
        }
    }

    @Override
    public boolean isCostly() {
        return true;
    }

    @Override
    public Outcome solve(QuadraticProgram program, QpSolution solution) {
        factorsFitSolution = false;
        if (program.seeksCurvature()) {
            return followCurvature(program, solution);
        }
        factorsFitSolution = !program.isElastic() && newton.solve(program, solution, ACTIVE_SET_ITERATIONS);
        if (factorsFitSolution) {
            return solution.outcome();
        }
        return program.goal() == Goal.SETTLED_MINIMUM ? Outcome.FAILED : solveByInterior(program, solution);
    }

    @Override
    public Outcome solveShifted(QuadraticProgram program, QpSolution solution) {
        boolean solved = factorsFitSolution && solution.fraction == 1 && workingSet.solveEqualities(program);
        if (!solved) {
            return Outcome.FAILED;
        }
        solution.copyFrom(workingSet.candidate);
        // The signs of the multipliers have not been checked.
        return Outcome.PARTIAL;
    }

    /** Looks for a way down from a first-order point, where every shifted step is zero. */
    private Outcome followCurvature(QuadraticProgram program, QpSolution solution) {

        if (direction.length == 0) {
            try {
                perturbedGradient = new double[program.variables];
                direction = new double[program.variables];
            } catch (OutOfMemoryError full) {
                throw MemoryBudget.tooLarge("The search for negative curvature");
            }
        }
        boolean hasStep = findCurvature(program, solution);
        factorsFitSolution = hasStep && Arrays.equals(solution.step, workingSet.candidate.step);
        return hasStep ? solution.outcome() : Outcome.FAILED;
    }

    private Outcome solveByInterior(QuadraticProgram program, QpSolution solution) {
        if (interior == null) {
            try {
                interior = new InteriorSolver(program, system, statistics);
            } catch (OutOfMemoryError full) {
                throw MemoryBudget.tooLarge("The interior method");
            }
        }
        Outcome outcome = interior.solve(program, solution);
        factorsFitSolution = interior.pointsToWorkingSet()
                && statistics.trace.uses(Rule.POLISHING)
                && workingSet.solveExactly(program, solution, POLISH_ITERATIONS);
        return outcome;
    }

    /** Replaces a solution by a step of negative curvature, or if there is none, by Newton's. Returns false if it has neither. */
    private boolean findCurvature(QuadraticProgram program, QpSolution solution) {
        QpSolution candidate = workingSet.candidate;
        boolean hasNewtonStep = workingSet.solve(program, solution, ACTIVE_SET_ITERATIONS, 0);
        if (hasNewtonStep) {
            solution.copyFrom(candidate);
            solution.fraction = Math.min(1, program.radius() / program.sizeOf(solution.step));
            Vectors.scale(solution.fraction, solution.step);
        }
        // The right inertia without a shift proves that there is no negative curvature on the working set.
        if (!(candidate.shift > 0)) {
            return hasNewtonStep;
        }
        seed(program);
        double curvature = leastCurvature(program, candidate);
        if (!(curvature < 0)) {
            return hasNewtonStep;
        }
        // The direction may cross constraints, so it perturbs the gradient, and the working set bends the step.
        double shift = candidate.shift;
        double push = (shift + curvature) * PUSH_FRACTION * Math.min(1, program.radius()) / program.sizeOf(direction);
        boolean found = descends(program, solution, push, shift) || descends(program, solution, -push, shift);
        if (found) {
            solution.copyFrom(candidate);
        }
        return found || hasNewtonStep;
    }

    private boolean descends(QuadraticProgram program, QpSolution guess, double push, double shift) {
        Vectors.copy(program.gradient(), perturbedGradient);
        Vectors.addScaled(-push, direction, perturbedGradient);

        for (int j = 0; j < direction.length; j++) {
            boolean pushedInward = guess.activity[j] == (push * direction[j] > 0 ? Activity.LOWER : Activity.UPPER);
            guess.activity[j] = pushedInward ? Activity.FREE : guess.activity[j];
        }
        boolean solved = workingSet.solve(program, perturbedGradient, guess, ACTIVE_SET_ITERATIONS, shift);

        double[] step = workingSet.candidate.step;
        return solved
                && Vectors.dot(program.gradient(), step) + program.hessian().curvature(step) / 2 < 0;
    }

    /** Any fixed vector without symmetries will do; one that points away from touched constraints is the most use. */
    private void seed(QuadraticProgram program) {
        for (int j = 0; j < direction.length; j++) {
            double value = Math.sin(1.0 + (double) j * j);
            double inward = program.lower(j) == 0 ? 1 : -1;
            direction[j] = program.lower(j) == 0 || program.upper(j) == 0 ? inward * (1 + Math.abs(value)) : value;
        }
        for (int row = 0; row < program.rows; row++) {
            int i = program.variables + row;
            double rowNorm = program.jacobian().rowMax(row);
            boolean onLower = program.lower(i) >= -program.rowTolerance(row);
            if (rowNorm > 0 && onLower != (program.upper(i) <= program.rowTolerance(row))) {
                program.jacobian().addRow(row, (onLower ? 2 : -2) / rowNorm, direction);
            }
        }
    }

    /**
     * Turns the direction towards that of least curvature on the last working set, whose factors needed a shift: its eigenvalue
     * by bisection on the inertia, then inverse iteration. Returns that curvature per unit length, or zero if the inertia shows
     * that none is negative beyond round-off.
     */
    private double leastCurvature(QuadraticProgram program, QpSolution candidate) {
        int variables = direction.length;
        system.relax();
        double typical = program.typicalCurvature();
        double tooSmall = CURVATURE_NOISE * typical;
        if (candidate.shift <= tooSmall || system.factor(program.jacobian(), tooSmall, typical)) {
            return 0;
        }
        // With a shift within twice the least eigenvalue, each inverse iteration doubles its lead over
        // all the positive ones.
        while (candidate.shift > 2 * tooSmall) {
            double middle = Math.sqrt(tooSmall * candidate.shift);
            if (system.factor(program.jacobian(), middle, typical)) {
                candidate.shift = middle;
            } else {
                tooSmall = middle;
            }
        }
        candidate.shift *= SHIFT_MARGIN;
        if (!system.factor(program.jacobian(), candidate.shift, typical)) {
            return 0;
        }
        double curvature = 0;
        for (int round = 0;
                round < MOST_INVERSE_ITERATIONS && (round < LEAST_INVERSE_ITERATIONS || !(curvature < -tooSmall / 2));
                round++) {
            Arrays.fill(system.vector, 0);
            Vectors.copy(direction, system.vector);
            system.solve(system.vector, REFINEMENT_TARGET);
            System.arraycopy(system.vector, 0, direction, 0, variables);
            double length = Math.sqrt(Vectors.dot(direction, direction));
            if (!(length > 0)) {
                return 0;
            }
            Vectors.scale(1 / length, direction);
            curvature = program.hessian().curvature(direction);
        }
        return curvature;
    }
}
