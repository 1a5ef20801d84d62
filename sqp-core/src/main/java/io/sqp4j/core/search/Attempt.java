package io.sqp4j.core.search;

import io.sqp4j.core.loop.Opening;
import io.sqp4j.core.run.Rule;

/** The table of attempts, in the order that they are tried. {@link Starts} makes the start of each. */
enum Attempt {
    /** From a given warm start, or from where the last solve ended and in its units. */
    WARM_START(Rule.WARM_START, Opening.ACTIVE_SET),
    ACTIVE_SET(Rule.ACTIVE_SET, Opening.ACTIVE_SET_WHILE_CHEAP),
    BARRIER(Rule.BARRIER, Opening.BARRIER),
    /** From well inside the bounds. */
    CENTRAL_BARRIER(Rule.CENTRAL_BARRIER, Opening.BARRIER),
    /** In the user's units, with sizes that are counted from the start. A map coordinate's value says nothing of its size. */
    START_AS_ORIGIN(Rule.START_AS_ORIGIN, Opening.ACTIVE_SET),
    /** From near the start, but off its symmetries. */
    FEASIBILITY_FIRST(Rule.FEASIBILITY_FIRST, Opening.FEASIBILITY_FIRST);

    final Rule rule;
    final Opening opening;

    Attempt(Rule rule, Opening opening) {
        this.rule = rule;
        this.opening = opening;
    }

    boolean usesBarrier() {
        return opening == Opening.BARRIER;
    }
}
