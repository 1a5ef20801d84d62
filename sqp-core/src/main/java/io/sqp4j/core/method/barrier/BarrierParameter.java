package io.sqp4j.core.method.barrier;

import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Tolerances;

/**
 * The barrier parameter μ. It falls when its barrier problem is solved to within a multiple of μ (Fiacco and McCormick, 1968),
 * or sooner if a step that aims at zero shows that it can (Mehrotra's probing; Nocedal, Wächter and Waltz, 2009). It never
 * rises, so the filter that each fall clears cannot be needed against a cycle.
 */
final class BarrierParameter {
    /** The first μ, in the objective's unit. Too large a one costs a few iterations, and too small a one jams on the bounds. */
    private static final double FIRST = 10;

    /** From a solution of a similar problem, this much lets the active set change without leaving the neighbourhood. */
    private static final double FIRST_IF_WARM = 0.1;

    /**
     * μ falls once the error is within this multiple of it: by this factor, or to this power, and at most twice at a time. A
     * variable that starts on a bound has an error of 10 μ by construction, so the multiple keeps clear of that tie.
     */
    private static final double ERROR_PER_MU = 15;

    private static final double FACTOR = 0.2;
    private static final double POWER = 1.5;
    private static final int MOST_FALLS = 2;

    /** Probing is believed within this multiple of μ, if it at least halves μ, and to this fraction of the complementarity. */
    private static final double PROBING_ERROR_PER_MU = 1e4;

    private static final double LEAST_CENTERING = 0.02;

    /** Where the minimum is flat the shift never goes, so μ waits for that only this long. */
    private static final int MOST_SHIFTED_STEPS = 30;
    /** μ ends at this fraction of the tolerance, where the multipliers of inactive bounds no longer show in the residuals. */
    private static final double LAST = 1e-4;

    /** Below this, in the objective's unit, the slacks of active sides would be lost in round-off. */
    private static final double LEAST = 1e-14;

    /** Below these relative sizes the point is near a solution, and then as good as one. */
    private static final double SMALL = 1e-3;

    private static final double NEGLIGIBLE = 1e-2;

    /** A step goes this fraction of the way to the boundary, and further as μ falls. */
    private static final double TO_BOUNDARY = 0.99;

    /** The rows' regularisation at μ = 1. Where the bounds leave no interior, it keeps the multipliers finite. */
    private static final double REGULARIZATION = 1e-7;

    private final double tolerance;
    private double last;
    private double unit;
    private double value;
    private int stepsSinceFall;

    BarrierParameter(Tolerances tolerances) {
        tolerance = tolerances.optimality;
    }

    void begin(double objectiveUnit) {
        last = LAST * tolerance;
        unit = objectiveUnit;
        value = FIRST * unit;
        stepsSinceFall = 0;
    }

    void startWarm() {
        value = FIRST_IF_WARM * unit;
    }

    double value() {
        return value;
    }

    /**
     * A point that needs a shift is no minimum of its barrier problem, however small the error. A lower μ would hold it to the
     * bounds for the rest of a long descent.
     */
    boolean mayFall(double shift) {
        return shift == 0 || stepsSinceFall > MOST_SHIFTED_STEPS;
    }

    /** Follows the barrier problem's error down. */
    void follow(double error) {
        for (int falls = 0; falls < MOST_FALLS && error <= ERROR_PER_MU * value; falls++) {
            double relative = value / unit;
            lowerTo(unit * Math.min(FACTOR * relative, Math.pow(relative, POWER)));
        }
    }

    /** The first step's products are arbitrary, so its probe is not believed either. */
    boolean believesProbe(double error) {
        return error < PROBING_ERROR_PER_MU * value && (stepsSinceFall > 1 || value < FIRST * unit);
    }

    /**
     * Lets μ fall past a value that may be below its usual end, and returns whether it has yet to get there. That value follows the
     * objective down, so a μ that only just reached it would be too large again after every step.
     */
    boolean aimsAt(double wanted) {
        last = Math.min(last, Math.max(wanted / 2, LEAST * unit));
        return value > Math.max(last, wanted);
    }

    boolean canFall() {
        return value > last;
    }

    /** Follows what the longest step towards zero would leave of the mean complementarity. */
    void followProbe(double before, double after) {
        double ratio = after / before;
        double target = before * Vectors.clamp(ratio * ratio * ratio, LEAST_CENTERING, 1);
        if (target < value / 2) {
            lowerTo(target);
        }
    }

    double toBoundary() {
        return Math.max(TO_BOUNDARY, 1 - value / unit);
    }

    double regularization() {
        return REGULARIZATION * Math.sqrt(Math.sqrt(value / unit)) / unit;
    }

    boolean isSmall() {
        return value <= SMALL * unit;
    }

    boolean isNegligible() {
        return value <= NEGLIGIBLE * tolerance * unit;
    }

    /** Counts an iteration, and returns how many this barrier problem has now had. */
    int countStep() {
        return ++stepsSinceFall;
    }

    private void lowerTo(double target) {
        stepsSinceFall = canFall() ? 0 : stepsSinceFall;
        value = Math.max(last, target);
    }
}
