package io.sqp4j.core.recovery;

/** Decides when the active-set step has become dearer than the barrier step would be. It counts work, and never time. */
public final class ChangeOver {
    /** How the barrier step may be used. */
    public enum Mode {
        NEVER,
        BY_WORK,
        FIRST
    }

    /** A working set that has not settled in this many iterations from a cold start would need an interior solve in each. */
    private static final int TRIAL_ITERATIONS = 2;

    /** A whole solve on the barrier problem usually takes fewer factorisations than this. */
    private static final int MOST_FACTORIZATIONS = 150;

    /** Small subproblems are cheap, so there only a crawl is worth leaving. */
    private static final int MOST_ITERATIONS = 300;

    private ChangeOver() {}

    /** Returns whether the next subproblem is worth solving only if its working set settles at once. */
    public static boolean isOnTrial(int iterations) {
        return iterations < TRIAL_ITERATIONS;
    }

    public static boolean isDue(boolean subproblemsAreCostly, int iterations, long factorizations) {
        return subproblemsAreCostly ? factorizations > MOST_FACTORIZATIONS : iterations > MOST_ITERATIONS;
    }
}
