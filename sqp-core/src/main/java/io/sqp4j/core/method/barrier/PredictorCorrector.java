package io.sqp4j.core.method.barrier;

import io.sqp4j.core.run.Rule;
import io.sqp4j.core.run.Trace;

/**
 * Computes the direction from one factorisation and several solves. A solve costs a tenth of an iteration, and the corrections
 * let a step go about twice as far before it meets a bound.
 */
final class PredictorCorrector {
    /** A step that aims at zero and is shorter than this shows nothing of how far μ could fall, nor of its own curvature. */
    private static final double LEAST_PREDICTOR = 0.1;
    /** A correction may shorten the primal step to this fraction. */
    private static final double TOLERATED_LOSS = 0.9;
    /** Steps shorter than this get up to so many centrality corrections, while each multiplies their product by the gain. */
    private static final double LONG_ENOUGH = 0.8;

    private static final int MOST_CORRECTIONS = 2;
    private static final double WORTHWHILE_GAIN = 1.2;
    /** Each of those aims at steps this many times as long, and this much more. */
    private static final double STRETCH = 2;

    private static final double EXTRA_LENGTH = 0.2;

    private final BarrierSides sides;
    private final BarrierNewton newton;

    private final BarrierParameter mu;
    private final Trace trace;

    PredictorCorrector(BarrierSides sides, BarrierNewton newton, BarrierParameter mu, Trace trace) {
        this.trace = trace;
        this.sides = sides;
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
            newton.solveRoughly(mu.value());
        }
        for (int k = 0; k < MOST_CORRECTIONS && reach() < LONG_ENOUGH && trace.uses(Rule.GONDZIO_CORRECTOR); k++) {
            double gain = correctCentrality();
            isCorrected |= gain > 0;
            if (gain < WORTHWHILE_GAIN) {
                break;
            }
        }
        return isCorrected;
    }

    private boolean correctSecondOrder(double error) {
        sides.aimAt(0, 0);
        newton.solveRoughly(0);
        double predicted = reach();
        if (!(predicted > LEAST_PREDICTOR)) {
            return false;
        }
        if (mu.believesProbe(error) && trace.uses(Rule.MEHROTRA_PROBING)) {
            mu.followProbe(sides.complementarity() / sides.count, sides.complementarityAfter() / sides.count);
        }
        sides.aimAt(mu.value(), predicted);
        newton.solveRoughly(mu.value());
        return reach() >= TOLERATED_LOSS * predicted;
    }

    /** Returns the factor by which the product of the step lengths has grown, or zero if the correction was taken back. */
    private double correctCentrality() {
        double primal = sides.primalLength(1);
        double dual = sides.dualLength(1);
        sides.correctOutliers(mu.value(), stretched(primal), stretched(dual));
        newton.solveRoughly(mu.value());
        double gain = sides.primalLength(1) * sides.dualLength(1) / (primal * dual);
        if (gain >= 1 && sides.primalLength(1) >= TOLERATED_LOSS * primal) {
            return gain;
        }
        sides.undoOutliers();
        newton.solveRoughly(mu.value());
        return 0;
    }

    private double reach() {
        return Math.min(sides.primalLength(1), sides.dualLength(1));
    }

    private static double stretched(double length) {
        return Math.min(1, STRETCH * length + EXTRA_LENGTH);
    }
}
