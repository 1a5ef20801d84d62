package io.sqp4j.core.method.barrier;

import io.sqp4j.core.method.Damping;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;

/**
 * Reduces the sum of squared residuals c(x) - s from inside the bounds, by the Levenberg-Marquardt method with a barrier. It
 * proves nothing: where it slows down, the active-set method's restoration takes over.
 */
final class BarrierRestoration {
    /** Restoration aims to cut the violation to the first fraction, but after so many iterations or slow ones, the second will do. */
    private static final double AIMED_FRACTION = 0.1;

    private static final double SUFFICIENT_FRACTION = 0.9;
    private static final int ITERATIONS_TO_AIM = 30;

    private static final double TO_BOUNDARY = 0.95;

    /** The multipliers stay within this factor of the central path, since μ follows the violation down at every step. */
    private static final double DUAL_SPREAD = 100;

    private static final int MOST_HALVINGS = 4;

    private final Evaluator evaluator;
    private final Iterate iterate;
    private final BarrierPoint point;
    private final BarrierNewton newton;
    private final BarrierLineSearch search;
    private final Damping damping = new Damping();
    private double firstViolation;
    private int iterations;

    BarrierRestoration(
            Evaluator evaluator, Iterate iterate, BarrierPoint point, BarrierNewton newton, BarrierLineSearch search) {
        this.evaluator = evaluator;
        this.iterate = iterate;
        this.point = point;
        this.newton = newton;
        this.search = search;
    }

    void begin(double violation) {
        firstViolation = violation;
        iterations = 0;
        damping.begin(1);
    }

    boolean hasDoneEnough() {
        double fraction = hasSlowedDown() || iterations > ITERATIONS_TO_AIM ? SUFFICIENT_FRACTION : AIMED_FRACTION;
        return point.violation(iterate.current(), point.values) <= fraction * firstViolation;
    }

    boolean hasSlowedDown() {
        return damping.hasSlowedDown();
    }

    /** Returns the length of an accepted step, whose end is the trial point, or zero. */
    double findStep() {
        double before = halfSumOfSquares(iterate.current(), point.values);
        // The barrier weighs as much as the squares, so the point ends well inside, where steps can be long.
        double mu = before / Math.max(1, point.sides.count);
        iterations++;
        point.sides.limitDuals(mu, DUAL_SPREAD);
        newton.linearize(null);
        if (!(before > 0) || !newton.factorForFeasibility(damping.at(before)) || !newton.solve(mu)) {
            damping.reject(0);
            return 0;
        }
        double merit = before + mu * point.sides.barrier(point.values);
        double length = point.sides.primalLength(TO_BOUNDARY);
        for (int halvings = 0; halvings <= MOST_HALVINGS; halvings++, length /= 2) {
            Point trial = iterate.trial();
            double after = search.moveTrial(length) ? halfSumOfSquares(trial, search.trialValues) : Double.NaN;
            if (after + mu * point.sides.barrier(search.trialValues) < merit
                    && evaluator.objective(trial)
                    && evaluator.derivatives(trial)) {
                // The barrier's model is not kept, so a full step counts as well predicted and a shortened one as
                // poorly.
                damping.accept(halvings == 0 ? Damping.GOOD_RATIO : 0, before - after, before);
                point.sides.moveDuals(point.sides.dualLength(TO_BOUNDARY));
                return length;
            }
        }
        damping.reject(Damping.RATE * Damping.RATE);
        return 0;
    }

    private double halfSumOfSquares(Point at, double[] values) {
        double sum = 0;
        for (int row = 0; row < at.constraints.length; row++) {
            double residual = evaluator.violation.weights[row] * (at.constraints[row] - values[point.variables + row]);
            sum += residual * residual;
        }
        return sum / 2;
    }
}
