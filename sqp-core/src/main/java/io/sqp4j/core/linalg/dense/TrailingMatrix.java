package io.sqp4j.core.linalg.dense;

/**
 * The part of a matrix that is not yet factored, and the level-3 work on it. It may live on a device. The host's array
 * is then out of date, except for what has been downloaded; what the host changes, it uploads.
 */
public interface TrailingMatrix extends AutoCloseable {
    /** Takes on a matrix, whose lower triangle is in the window. */
    void begin(Block matrix);

    /** Takes a check to run between pieces of work, if a panel's update is long enough to need it. It may throw. */
    default void setBudgetCheck(Runnable check) {}

    /** Returns the most columns of the next panel, when this many are left. */
    int widestPanel(int remaining);

    /** Returns the kernel for diagonal blocks, which are factored on the host by the calling thread. */
    Kernel hostKernel();

    /** Brings a rectangle of the matrix to the host. */
    default void download(int row, int column, int rows, int columns) {}

    /** Asks for a rectangle, which is on the host after {@link #awaitDownloads}. Those asked for together share a copy. */
    default void requestDownload(int row, int column, int rows, int columns) {
        download(row, column, rows, columns);
    }

    /** Completes the downloads that were asked for. */
    default void awaitDownloads() {}

    /** Tells whether each download is a round trip to a device, so that pivoting should make few. */
    default boolean isRemote() {
        return this instanceof RemoteMatrix;
    }

    /** Takes a rectangle of the matrix from the host. */
    default void upload(int row, int column, int rows, int columns) {}

    /**
     * Exchanges some rows of two columns, below the diagonal. The workers of one job may do so in different rows at once.
     * A remote matrix is never asked to.
     */
    default void swapColumns(int worker, int row, int rows, int first, int second) {
        throw new UnsupportedOperationException("a remote matrix exchanges columns on the host");
    }

    /** Sets W = B L⁻ᵀ, where the unit triangle L stands for the diagonal block at {@code from}, and B is below it. Each row of W then goes through the pass. */
    void solveBelow(int from, Block l, Block w, RowPass solved);

    /** Subtracts L Wᵀ from all that follows the panel that starts at {@code from}. The host holds L, in the panel. */
    void update(int from, Block w);

    /** As {@link #update}, for the W of the last {@link #solveBelow}. It is the pass that gives the host each row of L. */
    void updateSolved(int from, Block w, RowPass store);

    /** Frees native and device memory. */
    @Override
    void close();
}
