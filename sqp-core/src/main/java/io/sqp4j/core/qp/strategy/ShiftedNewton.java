package io.sqp4j.core.qp.strategy;

import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.qp.QpSolution;
import io.sqp4j.core.qp.QuadraticProgram;
import io.sqp4j.core.qp.workingset.WorkingSetSolver;
import io.sqp4j.core.run.Rule;
import io.sqp4j.core.run.Trace;

/**
 * Fits a working-set step into the trust region without solving for the box.
 *
 * <p>The exact solution in a box costs a dozen factorisations, or one active-set change for each variable, and with an
 * indefinite Hessian it is a corner that the model describes badly. So a step that is too long is shortened instead: by
 * a larger shift, as in the Levenberg-Marquardt method, then along its line.
 */
final class ShiftedNewton {
    /** A step cut to less than this fraction does too little for the constraints. */
    private static final double LEAST_FRACTION = 1e-3;

    /** How many times over a Newton step may exceed a radius that is only a guess. */
    private static final double OVERRULE = 100;

    /** A step up to this many times too long is just cut back; a longer one points the wrong way too. */
    private static final double TOO_LONG = 4;

    /** A damped step below this fraction of its reach has been damped too much. */
    private static final double TOO_SHORT = 1e-2;

    private static final int MOST_DAMPINGS = 3;

    /** If damping leaves this fraction of a step, the rows dictate its length, and no shift will change that. */
    private static final double UNYIELDING = 0.7;

    /** Curvature below this fraction of the typical is round-off. */
    private static final double CURVATURE_NOISE = 1e-14;

    private final WorkingSetSolver workingSet;
    private final Trace trace;

    ShiftedNewton(WorkingSetSolver workingSet, Trace trace) {
        this.trace = trace;
        this.workingSet = workingSet;
    }

    boolean solve(QuadraticProgram program, QpSolution solution, int iterations) {
        QpSolution candidate = workingSet.candidate;
        if (!workingSet.solve(program, solution, iterations, 0)) {
            return false;
        }

        boolean mayOverrule = !program.radiusIsFirm() && trace.isOn(Rule.LONG_NEWTON_STEP);
        boolean isOverruled = mayOverrule && candidate.shift == 0;
        double reach = program.radius() * (isOverruled ? OVERRULE : 1);
        double excess = program.sizeOf(candidate.step) / reach;
        for (int round = 0; round < MOST_DAMPINGS && excess > TOO_LONG && candidate.freedom() > 0; round++) {
            double smaller = candidate.shift;
            if (!workingSet.solve(program, candidate, iterations, shiftToShorten(program, candidate, excess))) {
                return false;
            }
            double before = excess;
            excess = program.sizeOf(candidate.step) / reach;
            if (excess < TOO_SHORT) {
                // The step was no eigenvector, and its long part is flatter than it looked. That part's length is
                // inverse to the shift.
                if (!workingSet.solve(program, candidate, iterations, smaller + (candidate.shift - smaller) * excess)) {
                    return false;
                }
                excess = program.sizeOf(candidate.step) / reach;
                break;
            }
            if (excess > UNYIELDING * before) {
                break;
            }
        }
        if (excess > TOO_LONG && !isOverruled && mayOverrule && program.rows > 0) {
            // The rows dictate this length, as they would that of an unshifted Newton step.
            excess /= OVERRULE;
        }
        if (excess * LEAST_FRACTION > 1 && program.rows > 0) {
            return false;
        }
        if (excess > 1) {
            Vectors.scale(1 / excess, candidate.step);
            candidate.fraction = 1 / excess;
        }
        if (mayOverrule && program.sizeOf(candidate.step) > 2 * program.radius()) {
            trace.note(Rule.LONG_NEWTON_STEP);
        }
        solution.copyFrom(candidate);
        return true;
    }

    /** Returns the shift that would divide the step by a factor, if the step were an eigenvector. */
    private static double shiftToShorten(QuadraticProgram program, QpSolution candidate, double factor) {
        double[] step = candidate.step;
        double curvature = Math.abs(candidate.shift + program.hessian().curvature(step) / Vectors.dot(step, step));
        return candidate.shift + Math.max(curvature, CURVATURE_NOISE * program.typicalCurvature()) * (factor - 1);
    }
}
