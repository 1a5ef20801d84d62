package io.sqp4j.core.search;

import io.sqp4j.core.loop.Opening;
import io.sqp4j.core.run.Rule;

/** The table of attempts, in the order that they are tried: where each starts, in what units, and by which method. */
enum Attempt {
    LAST_SOLVE(Rule.LAST_SOLVE, Start.LAST_END, Units.LAST, Opening.ACTIVE_SET),
    WARM_START(Rule.WARM_START, Start.WARM, Units.CHOSEN, Opening.ACTIVE_SET),
    ACTIVE_SET(Rule.ACTIVE_SET, Start.OWN, Units.CHOSEN, Opening.ACTIVE_SET_WHILE_CHEAP),
    BARRIER(Rule.BARRIER, Start.OWN, Units.CHOSEN, Opening.BARRIER),
    CENTRAL_BARRIER(Rule.CENTRAL_BARRIER, Start.OWN, Units.OTHER, Opening.CENTRAL_BARRIER),
    ACTIVE_SET_ONLY(Rule.ACTIVE_SET_ONLY, Start.OWN, Units.CHOSEN, Opening.ACTIVE_SET),
    FEASIBILITY_FIRST(Rule.FEASIBILITY_FIRST, Start.NEARBY, Units.CHOSEN, Opening.FEASIBILITY_FIRST),
    START_AS_ORIGIN(Rule.START_AS_ORIGIN, Start.OWN, Units.USERS, Opening.ACTIVE_SET),
    OTHER_UNITS(Rule.OTHER_UNITS, Start.OWN, Units.OTHER, Opening.ACTIVE_SET),
    SCATTERED_START(Rule.SCATTERED_START, Start.SCATTERED, Units.CHOSEN, Opening.BARRIER);

    enum Start {
        /** The last solve's point, multipliers and working set. */
        LAST_END,
        /** The request's warm start. */
        WARM,
        /** The problem's start, or the request's point. */
        OWN,
        /** Near that, but off its symmetries. */
        NEARBY,

        /** Elsewhere, wherever the bounds are finite. Each try has another. */
        SCATTERED
    }

    enum Units {
        /** The last solve's. */
        LAST,
        /** The user's or estimated ones, whichever suit the start. */
        CHOSEN,
        /** Estimated ones if the user's would be kept, and the other way round. */
        OTHER,
        /** The user's, with sizes that are counted from the start. A map coordinate's value says nothing of its size. */
        USERS
    }

    final Rule rule;
    final Start start;
    final Units units;
    final Opening opening;

    Attempt(Rule rule, Start start, Units units, Opening opening) {
        this.rule = rule;
        this.start = start;
        this.units = units;
        this.opening = opening;
    }

    boolean isWarm() {
        return start == Start.LAST_END || start == Start.WARM;
    }

    /** Returns whether only a verdict from it counts, and it is tried only while the solve has been cheap. */
    boolean isLongShot() {
        return compareTo(START_AS_ORIGIN) >= 0;
    }
}
