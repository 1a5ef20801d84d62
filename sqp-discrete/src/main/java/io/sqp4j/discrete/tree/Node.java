package io.sqp4j.discrete.tree;

import io.sqp4j.WarmStart;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/**
 * A part of the search that is still to be solved.
 *
 * @param path the last of the changes that lead to it from the root, or null at the root
 * @param distance how far the branch has moved its column from the parent's value, with the sign of the move; or 0
 */
record Node(
        @Nullable Change path,
        double bound,
        double distance,
        @Nullable WarmStart start) {
    /** One narrowed range. Nodes share the changes that they have in common. */
    static final class Change {
        final @Nullable Change previous;
        final int depth;
        final int column;
        final double lower;
        final double upper;

        /** Whether it is worth a propagation of its own. Others wait for the next branch. */
        final boolean isBranch;

        Change(@Nullable Change previous, int column, double lower, double upper, boolean isBranch) {
            this.isBranch = isBranch;
            this.previous = previous;
            depth = depthOf(previous) + 1;
            this.column = column;
            this.lower = lower;
            this.upper = upper;
        }
    }

    /** The lowest bound first, and of equals the deepest. */
    static final Comparator<Node> BEST_FIRST = (a, b) ->
            a.bound != b.bound ? Double.compare(a.bound, b.bound) : Integer.compare(depthOf(b.path), depthOf(a.path));

    static int depthOf(@Nullable Change change) {
        return change == null ? 0 : change.depth;
    }

    /** Returns the memory that this would take if it shared nothing. */
    long bytes() {
        return 64 + 48L * depthOf(path) + (start == null ? 0 : 20L * (start.variableCount() + start.constraintCount()));
    }
}
