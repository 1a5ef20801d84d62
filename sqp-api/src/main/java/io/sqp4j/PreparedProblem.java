package io.sqp4j;

/**
 * A problem with its analysis and workspace, for solving many times. Between solves the problem may change its
 * functions' parameters, its bounds and its start, but not its sizes, patterns or shapes.
 *
 * <p>Use it from one thread at a time, and close it to free native and device memory. It stays usable after a callback
 * has thrown. Only SQP4J implements this interface, and later releases add to it.
 */
public interface PreparedProblem extends AutoCloseable {
    /**
     * Solves as a request says. The other methods that solve are short forms of this one, all with full effort.
     *
     * @throws InvalidProblemException if the request's start has another shape or is not finite
     */
    Result run(SolveRequest request);

    /** Solves from the problem's start point. The result does not depend on earlier solves. */
    Result solve();

    /** Solves from the problem's start point, with a listener. */
    Result solve(Listener listener);

    /**
     * Solves as {@link #solve()} would if the problem had this start point.
     *
     * @throws InvalidProblemException if the point has the wrong length or is not finite
     */
    Result solveFrom(double[] start);

    /**
     * Solves from the last solve's last iterate, multipliers and working set. If there are none, or they lead to a dead
     * end, it solves from the problem's start point.
     *
     * <p>After a limit, it goes on with the same iteration: its method, radius and filter. If the bounds or the
     * functions have changed meanwhile, it keeps the radius and begins a new filter.
     */
    Result resolve();

    /** Solves as {@link #resolve()} does, with a listener. */
    Result resolve(Listener listener);

    /**
     * Solves from a warm start, or if that leads to a dead end, from the problem's start point. The result does not
     * depend on earlier solves.
     *
     * @throws InvalidProblemException if the warm start has another shape or is not finite
     */
    Result resolveFrom(WarmStart start);

    /** Solves as {@link #resolveFrom(WarmStart)} does, with a listener. */
    Result resolveFrom(WarmStart start, Listener listener);

    /**
     * Returns the derivatives of the last solution by one of the problem's parameters. The first call after a solve
     * factors the KKT matrix, and each further one only solves with the factors. Call it before changing the problem.
     *
     * @param parameter an index below {@link Problem#parameterCount()}
     * @throws IllegalArgumentException if there is no such parameter
     * @throws IllegalStateException if the last solve found no solution, or the functions have changed since
     * @throws java.util.concurrent.CancellationException if the thread is interrupted
     */
    Sensitivity sensitivity(int parameter);

    /** Frees native and device memory. Closing again does nothing. */
    @Override
    void close();
}
