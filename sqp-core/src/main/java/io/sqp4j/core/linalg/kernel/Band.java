package io.sqp4j.core.linalg.kernel;

import io.sqp4j.core.linalg.dense.Block;

/**
 * Some rows of A, copied into the form that one innermost product reads, for one thread. They stay in the second-level
 * cache while the {@link Slivers} of B pass through the first (Goto and van de Geijn 2008).
 *
 * <p>Every kind of band sums a product from zero in the order of its columns, and then subtracts the sum. So all give
 * the same bits, however the rows are cut.
 */
abstract class Band {
    /** Returns the most rows that suit the cache at this depth. */
    abstract int mostRows(int depth);

    /** Takes rows {@code top} to {@code bottom - 1} of A. */
    abstract void load(Block a, int top, int bottom);

    /** Subtracts the band's product with the sliver of B at row j from C, from row {@code first} or a little above. */
    abstract void subtract(Block c, Slivers b, int j, int first);

    /** Writes the band times L⁻ᵀ to the same rows of X, for a unit lower triangle L. This uses the band up. */
    abstract void solveTransposed(Slivers l, Block x);
}
