package io.sqp4j.core.linalg.dense;

/** Work on the rows below a panel's pivots. A {@link TrailingMatrix} runs it on pieces that it has in the cache anyway. */
@FunctionalInterface
public interface RowPass {
    /** Works on rows {@code first} to {@code end - 1} of W. Threads may call it for different rows at once. */
    void run(int first, int end);
}
