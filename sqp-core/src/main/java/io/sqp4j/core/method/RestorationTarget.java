package io.sqp4j.core.method;

/** What restoration has to satisfy: the test by which the method that failed accepts points. */
public interface RestorationTarget {
    /** Notes that no step exists at the current point, so that restoration must not come back to it. */
    void leaveForRestoration();

    /** Returns whether restoration has reached a point to go on from. */
    boolean acceptsRestoredPoint();
}
