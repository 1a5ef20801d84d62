package io.sqp4j;

import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;
import java.util.function.Supplier;

/**
 * Finds local solutions of {@link Problem}s. A solver is immutable: make one and share it between threads.
 *
 * <p>Not converging is a {@link Status}, never an exception. Only SQP4J implements this interface, and later releases
 * add to it.
 */
public interface Solver {
    /** Returns a solver with no option set in code. */
    static Solver create() {
        return create(Options.defaults());
    }

    /**
     * Returns a solver with the given options. Those that are not set come from {@link Options#configured()}.
     *
     * @throws InvalidOptionException if the configuration is faulty, or the options make no sense together
     * @throws BackendException if the back end asked for by name cannot be loaded
     * @throws IllegalStateException if sqp-core is not on the class path or module path, or jars of different
     *     releases are
     */
    static Solver create(Options options) {
        return Configuration.current().solver(InstalledEngine.get(), options);
    }

    /** Returns the options that this solver uses. */
    Options options();

    /**
     * Checks a problem and makes the workspace to solve it many times.
     *
     * <p>The time limit and an interrupt also stop the preparing of a large problem. The first solve then reports that,
     * and a later one finishes the work.
     *
     * @throws InvalidProblemException if the problem is malformed, or its workspace does not fit in the heap
     * @throws InvalidOptionException if the options do not suit the problem
     */
    PreparedProblem prepare(Problem problem);

    /**
     * Solves a problem once, as {@link PreparedProblem#run} does. The request's time limit covers the preparing too. It
     * throws what {@link #prepare} throws, and what the problem's callbacks throw.
     */
    Result run(Problem problem, SolveRequest request);

    /** Solves a problem once, from its own start. */
    default Result solve(Problem problem) {
        return run(problem, SolveRequest.cold());
    }

    /** Solves a problem once, with a listener. */
    default Result solve(Problem problem, Listener listener) {
        return run(problem, SolveRequest.cold().withListener(listener));
    }

    /** Solves a problem once, as {@link PreparedProblem#resolveFrom} does. */
    default Result solveFrom(Problem problem, WarmStart start) {
        return run(problem, SolveRequest.warm(start).withEffort(SolveRequest.Effort.FULL));
    }

    /**
     * Solves independent problems on an executor, waits, and returns their results in order. No result depends on the
     * executor or on scheduling, and limits apply to each solve. A problem that appears twice must be thread-safe.
     *
     * <p>Each solve uses one thread unless {@link Option#THREADS} asks for more, and no more solves run at once than
     * the processors can serve. If the executor refuses the work, or starts none of it within a second, the calling
     * thread does it.
     *
     * <p>Whatever one solve throws becomes its result, with {@link Status#ERROR}. Interrupting the caller or a solving
     * thread ends the unfinished solves with {@link Status#CANCELLED}. No callback runs after this method returns.
     */
    List<Result> solveAll(List<? extends Problem> problems, Executor executor);

    /**
     * Solves one problem for many cases, as {@link #solveAll} does, but prepares it only once for each thread.
     *
     * <pre>{@code
     * solver.sweep(model::newProblem, rates, (problem, rate) -> problem.setParameter("rate", rate), executor);
     * }</pre>
     *
     * @param newProblem makes a problem for one thread's own use
     * @param setCase sets a problem's parameters, bounds or start. A problem keeps what an earlier case set, so every
     *     case must set the same things.
     */
    <P extends Problem, T> List<Result> sweep(
            Supplier<? extends P> newProblem,
            List<T> cases,
            BiConsumer<? super P, ? super T> setCase,
            Executor executor);

    /**
     * Solves one problem from many starts, as {@link #solveAll} does, and returns the best results, best first.
     *
     * <p>The list holds distinct local solutions, at most {@link MultiStart#kept()} of them. If no start led to a
     * solution it holds the one result that came nearest, so check the first's status. After an interruption, which
     * leaves the caller interrupted, it holds the best of what was found.
     *
     * @param newProblem makes a problem for one thread's own use; it may return one object if that is thread-safe
     */
    List<Result> multiStart(Supplier<? extends Problem> newProblem, MultiStart settings, Executor executor);

    /** Does the same, and also says how many starts led to each solution, and how many failed. */
    MultiStart.Report multiStartReport(Supplier<? extends Problem> newProblem, MultiStart settings, Executor executor);
}
