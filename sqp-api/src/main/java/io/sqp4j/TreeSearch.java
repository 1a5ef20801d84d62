package io.sqp4j;

/**
 * How far branch and bound has come on a problem with {@link Decision}s. Immutable.
 *
 * <p>Only SQP4J implements this interface, and later releases add to it.
 */
public interface TreeSearch {
    /**
     * Returns an objective value that no feasible point beats, which is infinite if nothing is known or no point is feasible.
     * It is only an estimate unless {@link #isConvex()}.
     */
    double bound();

    /** Returns the distance from the best objective to the bound, over that objective's magnitude; +∞ if there is no point yet. */
    double gap();

    /** Returns the number of nodes that were solved. */
    long nodes();

    /** Returns whether the relaxation was shown or {@linkplain Option#ASSUME_CONVEX declared} convex. If not, the search is a heuristic. */
    boolean isConvex();

    /** Returns whether the search has proved its status: that the point is optimal within the gap, or that there is none. */
    boolean isProved();
}
