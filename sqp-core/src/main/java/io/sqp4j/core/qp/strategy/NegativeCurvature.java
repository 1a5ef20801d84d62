package io.sqp4j.core.qp.strategy;

import io.sqp4j.core.kkt.KktSystem;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.qp.Activity;
import io.sqp4j.core.qp.QpSolution;
import io.sqp4j.core.qp.QuadraticProgram;
import io.sqp4j.core.qp.workingset.WorkingSetSolver;

/** Looks for a way down from a first-order point of a large program, where every shifted step is zero. */
final class NegativeCurvature {
    /** The length of the step that a push aims at, as a fraction of the radius or of 1. */
    private static final double PUSH_FRACTION = 0.5;

    private final WorkingSetSolver workingSet;
    private final LeastCurvature leastCurvature;
    private final double[] direction;
    private final double[] perturbedGradient;

    NegativeCurvature(QuadraticProgram shape, WorkingSetSolver workingSet, KktSystem system) {
        leastCurvature = new LeastCurvature(system);
        this.workingSet = workingSet;
        direction = new double[shape.variables];
        perturbedGradient = new double[shape.variables];
    }

    /** Replaces a solution by a step of negative curvature, or if there is none, by Newton's. Returns false if it has neither. */
    boolean find(QuadraticProgram program, QpSolution solution, int iterations) {
        QpSolution candidate = workingSet.candidate;
        boolean hasNewtonStep = workingSet.solve(program, solution, iterations, 0);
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
        double curvature = leastCurvature.find(program, candidate, direction);
        if (!(curvature < 0)) {
            return hasNewtonStep;
        }
        // The direction may cross constraints, so it perturbs the gradient, and the working set bends the step.
        double shift = candidate.shift;
        double push = (shift + curvature) * PUSH_FRACTION * Math.min(1, program.radius()) / program.sizeOf(direction);
        boolean found = descends(program, solution, push, shift, iterations)
                || descends(program, solution, -push, shift, iterations);
        if (found) {
            solution.copyFrom(candidate);
        }
        return found || hasNewtonStep;
    }

    private boolean descends(QuadraticProgram program, QpSolution guess, double push, double shift, int iterations) {
        Vectors.copy(program.gradient(), perturbedGradient);
        Vectors.addScaled(-push, direction, perturbedGradient);

        for (int j = 0; j < direction.length; j++) {
            boolean pushedInward = guess.activity[j] == (push * direction[j] > 0 ? Activity.LOWER : Activity.UPPER);
            guess.activity[j] = pushedInward ? Activity.FREE : guess.activity[j];
        }
        boolean solved = workingSet.solve(program, perturbedGradient, guess, iterations, shift);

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
}
