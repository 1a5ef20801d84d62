package io.sqp4j.core.method.restoration;

import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.method.Damping;
import io.sqp4j.core.method.Progress;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.qp.Activity;
import io.sqp4j.core.qp.QpSolution;
import io.sqp4j.core.qp.QuadraticProgram;
import io.sqp4j.core.qp.workingset.WorkingSetSolver;
import io.sqp4j.core.step.LocalModel;
import io.sqp4j.core.step.Step;
import io.sqp4j.core.step.TrustRadius;

/**
 * Reduces the sum of squared violations by the Levenberg-Marquardt method. That sum is smooth, so it lacks the kinks
 * in which an l1 descent gets caught; the steps are the shortest that do their job; and each takes a few factorisations.
 */
final class LeastSquaresPhase {
    private static final int ACTIVE_SET_ITERATIONS = 8;
    private static final double SUFFICIENT_RATIO = 1e-2;

    /** Damping far below a rejected step's own worth would change nothing, so it grows to at least this fraction of that. */
    private static final double LEAST_DAMPING_FRACTION = 0.2;

    /** A smaller step, or one that predicts a smaller fraction of the sum, starts at a stationary point. */
    private static final double TINY_STEP = 1e-12;

    private static final double TINY_FRACTION = 1e-14;

    private final Evaluator evaluator;
    private final Iterate iterate;
    private final LocalModel model;
    private final WorkingSetSolver workingSet;
    private final TrustRadius radius;
    private final Step step;

    private final Damping damping = new Damping();

    LeastSquaresPhase(
            Evaluator evaluator,
            Iterate iterate,
            LocalModel model,
            WorkingSetSolver workingSet,
            TrustRadius radius,
            Step step) {
        this.evaluator = evaluator;
        this.iterate = iterate;
        this.model = model;
        this.workingSet = workingSet;
        this.radius = radius;
        this.step = step;
    }

    void begin() {
        damping.begin(radius.value());
    }

    /** Takes one step, or returns {@link Progress#STUCK} when this method has done what it can. */
    Progress advance() {
        Point current = iterate.current();
        double before = sumOfSquares(current, false);
        if (damping.hasSlowedDown() || !(damping.at(before) > 0)) {
            return Progress.STUCK;
        }
        QuadraticProgram program = model.ofSquaredViolation(damping.at(before));
        guessWorkingSet(program, step.solution);
        // Even unfinished iterations usually leave a descent step, and the ratio test guards it.
        workingSet.solve(program, step.solution, ACTIVE_SET_ITERATIONS, WorkingSetSolver.NO_SHIFT);
        for (int j = 0; j < program.variables; j++) {
            step.direction()[j] = Vectors.clamp(workingSet.candidate.step[j], program.lower(j), program.upper(j));
        }
        step.measure(program);
        double predicted = before - sumOfSquares(current, true);
        if (step.size <= TINY_STEP || Math.abs(predicted) <= TINY_FRACTION * before) {
            return Progress.STUCK;
        }
        double actual = predicted > 0 ? actualDecrease(before) : Double.NaN;
        boolean accepted = actual >= SUFFICIENT_RATIO * predicted
                && evaluator.objective(iterate.trial())
                && evaluator.derivatives(iterate.trial());
        if (!accepted) {
            damping.reject(LEAST_DAMPING_FRACTION * predicted / step.curvature);
            return Progress.REJECTED;
        }
        boolean wasGood = damping.accept(actual / predicted, actual, before);
        // A step that worked here is evidence for the main iteration's radius too.
        radius.raiseTo(Math.min(wasGood ? 2 * step.size : step.size, 2 * radius.value() + 1));
        return Progress.ACCEPTED;
    }

    private void guessWorkingSet(QuadraticProgram program, QpSolution guess) {
        for (int j = 0; j < program.variables; j++) {
            boolean stillThere = (guess.activity[j] == Activity.UPPER ? program.upper(j) : program.lower(j)) == 0;
            guess.activity[j] = stillThere ? guess.activity[j] : Activity.FREE;
        }
        for (int i = program.variables; i < program.constraintCount(); i++) {
            guess.activity[i] =
                    program.lower(i) > 0 ? Activity.LOWER : program.upper(i) < 0 ? Activity.UPPER : Activity.FREE;
            guess.multipliers[i - program.variables] = 0;
        }
    }

    private double actualDecrease(double before) {
        evaluator.bounds.move(iterate.current().x, 1, step.direction(), iterate.trial().x);
        if (!evaluator.constraints(iterate.trial())) {
            return Double.NaN;
        }
        return before - sumOfSquares(iterate.trial(), false);
    }

    private double sumOfSquares(Point point, boolean afterLinearizedStep) {
        Bounds bounds = evaluator.bounds;
        double[] weights = evaluator.violation.weights;
        double sum = 0;
        for (int i = 0; i < weights.length; i++) {
            double change = afterLinearizedStep ? point.jacobian.rowDot(i, step.direction()) : 0;
            double excess = weights[i] * bounds.rowExcess(i, point.constraints[i] + change);
            sum += excess * excess;
        }
        return sum;
    }
}
