package io.sqp4j.core.method.restoration;

import io.sqp4j.core.hessian.HessianModel;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.method.Progress;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.qp.QpSolver;
import io.sqp4j.core.qp.QuadraticProgram;
import io.sqp4j.core.step.LocalModel;
import io.sqp4j.core.step.Step;
import io.sqp4j.core.step.TrustRadius;

/**
 * Minimises the l1 violation by a trust-region method with elastic subproblems
 * (Fletcher's Sl1QP, 1985). Its model has the constraints' curvature, so it leaves maxima and saddles of the violation.
 */
final class ElasticPhase {
    private static final double SUFFICIENT_RATIO = 0.01;
    private static final double GOOD_RATIO = 0.5;
    private static final double SHRINK = 0.5;

    /** The descent ends when a step of unit size predicts less than this fraction of the violation. */
    private static final double NEGLIGIBLE_PREDICTION = 1e-8;

    /** The violation is stationary if, to first order, no step of unit size removes this fraction of it. */
    private static final double STATIONARY = 1e-3;

    /** Round-off limits that proof, so a smaller infeasibility, in the problem's units, is active to the standard of this one. */
    private static final double LEAST_PROVABLE_INFEASIBILITY = 1e-3;

    /** Zero multipliers bound the gain by the whole violation, so a proof must always do clearly better than that. */
    private static final double WEAKEST_PROOF = 0.5;

    /** A variable has no part in a proof if its terms cancel to this fraction, which is what a subproblem's tolerance leaves. */
    private static final double CANCELLED = 1e-6;

    /**
     * The radius starts between these. A quadratic program has none, and the violation is flat along most directions, so an interior
     * method would go to the centre of any box.
     */
    private static final double LEAST_FIRST_RADIUS = 1e-2;

    private static final double MOST_FIRST_RADIUS = 10;

    /** The multipliers of the violation, for the curvature of its model. */
    private final double[] multipliers;

    private final Step step;
    private final HessianModel hessian;
    private final Evaluator evaluator;
    private final Iterate iterate;
    private final LocalModel model;
    private final QpSolver solver;
    private final TrustRadius radius;
    private final Step corrected;

    ElasticPhase(
            Evaluator evaluator,
            Iterate iterate,
            LocalModel model,
            HessianModel hessian,
            QpSolver solver,
            TrustRadius radius,
            Step step) {
        this.hessian = hessian;
        this.evaluator = evaluator;
        this.iterate = iterate;
        this.model = model;
        this.solver = solver;
        this.radius = radius;
        this.step = step;
        corrected = new Step(evaluator.structure);

        multipliers = new double[evaluator.structure.constraintCount];
    }

    /** Begins at the current point. */
    void begin() {
        Bounds bounds = evaluator.bounds;
        for (int i = 0; i < multipliers.length; i++) {
            double value = iterate.current().constraints[i];
            double side = Math.signum(bounds.clampToRow(i, value) - value);
            multipliers[i] = side * evaluator.violation.weights[i];
        }
        step.solution.clear();

        radius.raiseTo(LEAST_FIRST_RADIUS);
        radius.inherit(MOST_FIRST_RADIUS);
    }

    /** Takes one step towards feasibility. */
    Progress advance() {
        Point current = iterate.current();
        QuadraticProgram program = model.ofViolation(radius.value(), multipliers);
        if (!solver.solve(program, step.solution).hasStep()) {
            radius.shrinkAfterFailure();
            return Progress.after(radius);
        }
        step.measure(program);
        double remaining = evaluator.violation.linearized(current, step.direction());

        double predicted = Math.min(current.violation, current.violation - remaining - step.curvature / 2);
        double noise = iterate.violationNoise() + Math.ulp(current.violation);
        double negligible = NEGLIGIBLE_PREDICTION * Math.min(1, radius.value()) * Math.min(1, current.violation);

        if (predicted <= Math.max(noise, negligible) && isStationary(program)) {
            return Progress.LEAST_VIOLATION;
        }
        if (predicted < -noise) {
            radius.shrinkAfterFailure();
            return Progress.after(radius);
        }
        if (predicted <= noise) {
            return Progress.STUCK;
        }
        double ratio = decreaseAt(step) / predicted;
        if (ratio < GOOD_RATIO && ratio > Double.NEGATIVE_INFINITY && correct()) {
            ratio = betterOfCorrected(ratio, predicted);
        }
        if (ratio >= SUFFICIENT_RATIO
                && evaluator.objective(iterate.trial())
                && evaluator.derivatives(iterate.trial())) {
            if (ratio >= GOOD_RATIO) {
                radius.growPast(step.size);
            }
            Vectors.interpolate(multipliers, step.solution.fraction, step.solution.multipliers);
            hessian.update(current, iterate.trial(), 0, multipliers);
            return Progress.ACCEPTED;
        }
        radius.shrink(step.size, ratio < -1 ? SHRINK * SHRINK : SHRINK);
        return Progress.after(radius);
    }

    /**
     * By duality, the step's multipliers bound what any step of unit size could gain on the linearised violation. So
     * "infeasible" never rests on a subproblem having been solved well. If only linear rows take part, the step may have any size,
     * which makes the multipliers a Farkas certificate.
     */
    private boolean isStationary(QuadraticProgram program) {
        // An interior method leaves small multipliers that belong at 0. Any choice of them that proves it will do.
        for (double least = CANCELLED * CANCELLED; least < STATIONARY; least *= 10) {
            if (isProvedBy(program, least)) {
                return true;
            }
        }
        return false;
    }

    private boolean isProvedBy(QuadraticProgram program, double least) {
        double[] y = step.solution.multipliers;
        double[] subgradient = new double[program.variables];
        double[] terms = new double[program.variables];
        SparseRows jacobian = program.jacobian();
        boolean isLinear = true;
        double gain = iterate.current().violation;
        for (int i = 0; i < y.length; i++) {
            if (Math.abs(y[i]) > least * evaluator.violation.weights[i]) {
                isLinear &= evaluator.structure.isLinearRow[i];
                for (int k = jacobian.rowStart[i]; k < jacobian.rowStart[i + 1]; k++) {
                    subgradient[jacobian.column[k]] += y[i] * jacobian.values[k];
                    terms[jacobian.column[k]] += Math.abs(y[i] * jacobian.values[k]);
                }
                gain -= y[i] * (y[i] > 0 ? program.lower(program.variables + i) : program.upper(program.variables + i));
            }
        }
        for (int j = 0; j < subgradient.length; j++) {
            double reach = isLinear && Math.abs(subgradient[j]) > CANCELLED * terms[j]
                    ? Double.POSITIVE_INFINITY
                    : program.scale(j);
            gain += Math.abs(subgradient[j])
                    * Math.min(reach, subgradient[j] > 0 ? program.upper(j) : -program.lower(j));
        }
        double allowance = Math.max(1, LEAST_PROVABLE_INFEASIBILITY / iterate.current().infeasibility);
        return gain <= Math.min(WEAKEST_PROOF, STATIONARY * allowance) * iterate.current().violation;
    }

    /** Leaves the better of the plain and the corrected step as the trial point, and returns its ratio. */
    private double betterOfCorrected(double plainRatio, double predicted) {
        double ratio = decreaseAt(corrected) / predicted;
        if (ratio >= plainRatio) {
            return ratio;
        }
        return plainRatio < SUFFICIENT_RATIO ? plainRatio : decreaseAt(step) / predicted;
    }

    private boolean correct() {
        corrected.solution.copyFrom(step.solution);
        return solver.solveShifted(model.withRowsSeenFrom(step.direction(), iterate.trial()), corrected.solution)
                .hasStep();
    }

    private double decreaseAt(Step candidate) {
        evaluator.bounds.move(iterate.current().x, 1, candidate.direction(), iterate.trial().x);
        return evaluator.constraints(iterate.trial())
                ? iterate.current().violation - iterate.trial().violation
                : Double.NEGATIVE_INFINITY;
    }
}
