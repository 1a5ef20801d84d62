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

    /** At about this much work the dense active-set method has cost what a whole solve on the barrier problem would. */
    private static final double MOST_DENSE_WORK = 2e6;

    /** Steps cut to less than this would take more iterations to reach feasibility than such a solve. */
    private static final double LEAST_STEP_FRACTION = 0.05;

    private ChangeOver() {}

    /** Returns whether the next subproblem is worth solving only if its working set settles at once. */
    public static boolean isOnTrial(int iterations) {
        return iterations < TRIAL_ITERATIONS;
    }

    /** Decides for a large problem, given the fraction of its length that the last step towards feasibility kept. */
    public static boolean isDueForSparse(long factorizations, double stepFraction) {
        return factorizations > MOST_FACTORIZATIONS || stepFraction < LEAST_STEP_FRACTION;
    }

    /** Decides for a small problem, whose subproblems have changed their active sets so many times, at O(n²) each. */
    public static boolean isDueForDense(int iterations, long changes, int variables) {
        return iterations > MOST_ITERATIONS || (double) changes * variables * variables > MOST_DENSE_WORK;
    }
}
