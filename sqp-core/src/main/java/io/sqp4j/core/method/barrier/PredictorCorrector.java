package io.sqp4j.core.method.barrier;

import io.sqp4j.core.qp.interior.CentralityCorrector;
import io.sqp4j.core.run.Rule;
import io.sqp4j.core.run.Trace;

/**
 * Computes the direction from one factorisation and several solves. A solve costs a tenth of an iteration, and the corrections
 * let a step go about twice as far before it meets a bound.
 */
final class PredictorCorrector extends CentralityCorrector {
    /** A step that aims at zero and is shorter than this shows nothing of how far μ could fall, nor of its own curvature. */
    private static final double LEAST_PREDICTOR = 0.1;

    private final BarrierNewton newton;

    private final BarrierParameter mu;

    PredictorCorrector(BarrierSides sides, BarrierNewton newton, BarrierParameter mu, Trace trace) {
        super(sides, trace);
        this.newton = newton;
        this.mu = mu;
    }

    /** Leaves an unrefined direction, and returns whether it is other than Newton's. The predictor may lower μ, if the error is small. */
    boolean solve(double error) {
        boolean isCorrected = sides.count > 0
                && newton.shift() == 0
                && mu.canFall()
                && trace.uses(Rule.MEHROTRA_CORRECTOR)
                && correctSecondOrder(error);
        if (!isCorrected) {
            sides.aimAt(mu.value(), 0);
            solveRoughly();
        }
        return lengthen(mu.value()) || isCorrected;
    }

    @Override
    protected void solveRoughly() {
        newton.solveRoughly(mu.value());
    }

    private boolean correctSecondOrder(double error) {
        sides.aimAt(0, 0);
        newton.solveRoughly(0);
        double predicted = sides.reach();
        if (!(predicted > LEAST_PREDICTOR)) {
            return false;
        }
        if (mu.believesProbe(error) && trace.uses(Rule.MEHROTRA_PROBING)) {
            mu.followProbe(sides.complementarity() / sides.count, sides.complementarityAfter() / sides.count);
        }
        sides.aimAt(mu.value(), predicted);
        solveRoughly();
        return sides.reach() >= TOLERATED_LOSS * predicted;
    }
}
