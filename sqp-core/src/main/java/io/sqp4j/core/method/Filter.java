package io.sqp4j.core.method;

/**
 * Pairs of violation and objective that later points must improve on in one or the other (Fletcher, Leyffer and Toint,
 * 2002), below a ceiling on the violation.
 */
public final class Filter {
    /** A point must cut an entry's violation by this fraction, or its objective by this multiple of the violation. */
    private static final double MARGIN = 1e-5;

    private static final int CAPACITY = 50;

    private final double[] violations = new double[CAPACITY];
    private final double[] objectives = new double[CAPACITY];
    private int size;
    private double ceiling;

    public static boolean improves(double violation, double objective, double onViolation, double onObjective) {
        return violation < (1 - MARGIN) * onViolation || objective <= onObjective - MARGIN * violation;
    }

    public void clear(double ceiling) {
        this.ceiling = ceiling;
        size = 0;
    }

    public boolean isBelowCeiling(double violation) {
        return violation <= ceiling;
    }

    public boolean accepts(double violation, double objective) {
        for (int k = 0; k < size; k++) {
            if (!improves(violation, objective, violations[k], objectives[k])) {
                return false;
            }
        }
        return isBelowCeiling(violation);
    }

    /** Adds an infeasible point. A full filter gives up its most violated entry, and lowers the ceiling to it. */
    public void add(double violation, double objective) {
        int kept = 0;
        int worst = 0;
        for (int k = 0; k < size; k++) {
            if (violations[k] < violation || objectives[k] < objective) {
                violations[kept] = violations[k];
                objectives[kept] = objectives[k];
                worst = violations[kept] > violations[worst] ? kept : worst;
                kept++;
            }
        }
        int slot = kept;
        if (kept == CAPACITY) {
            ceiling = Math.max(violation, violations[worst]);
            slot = worst;
        }
        size = Math.min(CAPACITY, kept + 1);
        violations[slot] = violation;
        objectives[slot] = objective;
    }
}
