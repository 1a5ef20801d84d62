package io.sqp4j.core.qp.interior;

import io.sqp4j.core.run.Rule;
import io.sqp4j.core.run.Trace;

/**
 * Lengthens an interior method's step by further solves with the same factors. Each aims at longer steps, and corrects for the few
 * products that those would take far from μ (Gondzio, 1996).
 */
public abstract class CentralityCorrector {
    /** A correction may shorten the primal step to this fraction. */
    protected static final double TOLERATED_LOSS = 0.9;

    /** Steps shorter than this get up to so many corrections, while each multiplies their product by the gain. */
    private static final double LONG_ENOUGH = 0.8;

    private static final int MOST_CORRECTIONS = 2;
    private static final double WORTHWHILE_GAIN = 1.2;

    /** Each aims at steps this many times as long, and this much more. */
    private static final double STRETCH = 2;

    private static final double EXTRA_LENGTH = 0.2;

    protected final Sides sides;
    protected final Trace trace;

    protected CentralityCorrector(Sides sides, Trace trace) {
        this.sides = sides;
        this.trace = trace;
    }

    /** Computes the direction for the sides' present targets, unrefined. */
    protected abstract void solveRoughly();

    /** Improves the last direction, which aimed at μ, and returns whether it has changed. */
    public final boolean lengthen(double mu) {
        boolean isCorrected = false;
        for (int k = 0;
                k < MOST_CORRECTIONS && sides.reach() < LONG_ENOUGH && trace.uses(Rule.GONDZIO_CORRECTOR);
                k++) {
            double gain = correct(mu);
            isCorrected |= gain > 0;
            if (gain < WORTHWHILE_GAIN) {
                break;
            }
        }
        return isCorrected;
    }

    /** Returns the factor by which the product of the step lengths has grown, or zero if the correction was taken back. */
    private double correct(double mu) {
        double primal = sides.primalLength(1);
        double dual = sides.dualLength(1);
        sides.correctOutliers(mu, stretched(primal), stretched(dual));
        solveRoughly();
        double gain = sides.primalLength(1) * sides.dualLength(1) / (primal * dual);
        if (gain >= 1 && sides.primalLength(1) >= TOLERATED_LOSS * primal) {
            return gain;
        }
        sides.undoOutliers();
        solveRoughly();
        return 0;
    }

    private static double stretched(double length) {
        return Math.min(1, STRETCH * length + EXTRA_LENGTH);
    }
}
