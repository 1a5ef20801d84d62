package io.sqp4j.core.recovery;

/** Where and how a run of the iteration starts, in the order that they are tried. */
public enum Path {
    /** At the last solve's point, multipliers, working set and scale. */
    WARM,
    /** At a warm start that the user gave, in a scale that is chosen there. */
    GIVEN,
    /** At the problem's start point, with the active-set step for as long as that is cheap. */
    FRUGAL,
    /** At that point, on the barrier problem. */
    BARRIER,
    /** On the barrier problem again, from well inside the bounds, and in the units that {@link #OTHER_UNITS} would take. */
    CENTRAL,
    /** At that point, with the active-set step whatever it costs. */
    COLD,
    /** Near that point but off its symmetries, seeking feasibility first and with short steps. */
    CAUTIOUS,
    /** A whole unit away from that point in each variable. */
    DISTANT,
    /** At that point again, in estimated units if the user's were kept, and the other way round. */
    OTHER_UNITS,
    /** On the barrier problem, at a point that owes nothing to the start wherever the bounds are finite. Each try has another. */
    SCATTERED;

    /** Returns whether the path is a long shot: it leaves the start's multipliers aside, and only a solution from it counts. */
    public boolean isLongShot() {
        return this == DISTANT || this == OTHER_UNITS || this == SCATTERED;
    }

    public boolean usesBarrier() {
        return this == BARRIER || this == CENTRAL || this == SCATTERED;
    }
}
