package io.sqp4j.core.loop;

/** The method that an attempt begins with. The active-set method finishes every one. */
public enum Opening {
    /** The active-set step, after the Levenberg-Marquardt method if the problem is a fit. */
    ACTIVE_SET,
    /** The same, but only for as long as the barrier step would cost more. */
    ACTIVE_SET_WHILE_CHEAP,
    /** Restoration, and then the active-set step within a small radius. */
    FEASIBILITY_FIRST,
    /** The barrier step. */
    BARRIER
}
