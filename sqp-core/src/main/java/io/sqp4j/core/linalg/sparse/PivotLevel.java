package io.sqp4j.core.linalg.sparse;

/** How much speed a factorisation gives up for accuracy. */
enum PivotLevel {
    /** No search and no delay, for a matrix that is only near the given one. */
    STATIC(0, 0),

    /** The loosest threshold at which growth does not drown a regularisation of 1e-9; refinement does the rest. */
    LOOSE(1e-6, 8),
    MODERATE(1e-4, 32),
    /** The usual threshold of general sparse solvers. */
    STRICT(1e-2, 64),
    STRICTEST(1e-1, 128);

    /** The least quality of a pivot: entries of L stay below its inverse. */
    final double threshold;
    /** How many rows a front may delay beyond those that could find a partner, before its threshold falls. */
    final int spareDelays;

    PivotLevel(double threshold, int spareDelays) {
        this.threshold = threshold;
        this.spareDelays = spareDelays;
    }

    PivotLevel tighter() {
        return switch (this) {
            case STATIC -> LOOSE;
            case LOOSE -> MODERATE;
            case MODERATE -> STRICT;
            case STRICT, STRICTEST -> STRICTEST;
        };
    }
}
