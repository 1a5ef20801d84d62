package io.sqp4j.core.driver;

/** What the next iteration works on. */
enum IterationPhase {
    /** The objective, subject to the linearised constraints. */
    OPTIMALITY,
    /** Feasibility alone, without first trying the subproblem. Restoration has yet to begin. */
    RESTORATION_DUE,
    /** Feasibility alone, until the globalisation accepts a point. */
    RESTORATION,
    /** The objective again. If its subproblem is still infeasible, restoration goes on where it left off. */
    RESTORED,
    /** The barrier problem, until that method hands over to the active-set step. */
    BARRIER,
    /** A sum of squares, until the Levenberg-Marquardt method hands over to the active-set step. */
    FIT;

    boolean seeksFeasibility() {
        return this == RESTORATION_DUE || this == RESTORATION;
    }

    boolean restorationHasBegun() {
        return this == RESTORATION || this == RESTORED;
    }

    /** Returns the phase that puts feasibility first from here on. */
    IterationPhase seekingFeasibility() {
        return restorationHasBegun() ? RESTORATION : RESTORATION_DUE;
    }
}
