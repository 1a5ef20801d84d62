package io.sqp4j.core.kkt;

import io.sqp4j.core.linalg.matrix.SparseRows;

/**
 * Finds a small shift α for which H + αI gives a KKT system the right inertia. Each search starts just below the last
 * shift, so it usually takes one or two factorisations (Wächter and Biegler, 2006, section 3.1).
 */
public final class InertiaCorrection {
    /** The first shift, relative to the typical curvature. */
    private static final double FIRST_SHIFT = 1e-6;

    /** With no curvature the step is the gradient over the shift, and it must be able to show unboundedness. */
    private static final double LEAST_SHIFT = 1e-24;

    /** H + αI is definite long before this, so the fault lies in the rows. */
    private static final double MOST_SHIFT = 1e10;

    /** A search near a known shift grows it gently a few times; one in the dark, quickly. */
    private static final double GROWTH = 6;

    private static final int GENTLE_TRIES = 3;
    private static final double QUICK_GROWTH = 30;

    /** The first try is the last shift divided by this, which doubles, up to a limit, while smaller shifts succeed. */
    private static final double DECAY = 3;

    private static final int MOST_DOUBLINGS = 3;

    private final Shiftable system;
    private double lastShift;
    private int smallerSuccesses;
    private boolean neededShift;

    public InertiaCorrection(Shiftable system) {
        this.system = system;
    }

    public void reset() {
        lastShift = 0;
        smallerSuccesses = 0;
        neededShift = false;
    }

    /** Factors the system with a shift of at least {@code least}, and returns the shift, or NaN if none will do. */
    public double factor(SparseRows jacobian, double least, double typicalCurvature) {
        // While the shift has just had to grow, no shift at all is sure to fail too.
        boolean worthTrying = !neededShift || smallerSuccesses > 0 || least >= lastShift / DECAY;
        if (worthTrying && system.factor(jacobian, least, typicalCurvature)) {
            neededShift = false;
            return least;
        }
        neededShift = true;
        double decay = DECAY * (1 << Math.min(MOST_DOUBLINGS, Math.max(0, smallerSuccesses - 1)));
        double shift = lastShift == 0 ? FIRST_SHIFT * typicalCurvature : lastShift / decay;
        shift = Math.max(Math.max(shift, GROWTH * least), LEAST_SHIFT * typicalCurvature);
        smallerSuccesses++;
        for (int failures = 0; !system.factor(jacobian, shift, typicalCurvature); failures++) {
            smallerSuccesses = 0;
            shift *= lastShift > 0 && failures < GENTLE_TRIES ? GROWTH : QUICK_GROWTH;
            if (!(shift <= MOST_SHIFT * typicalCurvature)) {
                reset();
                return Double.NaN;
            }
        }
        lastShift = shift;
        return shift;
    }
}
