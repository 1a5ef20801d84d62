package io.sqp4j.spi.support;

import io.sqp4j.Listener;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** What a problem of sqp-model offers the solver, as a {@link Problem#capability}. Each serves one prepared problem. */
public interface ModelAccess {
    /** Returns the problem that offers this. */
    Problem owner();

    /** Returns whether the model has kinks, a sum of squares or an objective variable. If not, its functions say all that there is to say. */
    boolean hasStructure();

    /** Returns whether the model has abs, min, max or a norm, at whose kinks a derivative is only one of many subgradients. */
    boolean hasKinks();

    /** Returns whether the user wrote some first derivative. All others are automatic, or come from differences. */
    boolean hasUsersDerivatives();

    /**
     * Reserves the problem for the calling thread until {@link #release()}, and lends it threads for that time.
     *
     * @throws IllegalStateException if another thread is using it
     */
    void claim(Workers workers);

    /** Ends a claim. */
    void release();

    /** Returns whether the model has so many operations that its forms and plans can take long, however few its variables are. */
    boolean isLarge();

    /**
     * Seeks a proof that the constraints cannot hold, if they are shown to be convex.
     *
     * @param solve solves the problems that it takes, within what is left of the limits
     */
    @Nullable
    LeastViolation proveInfeasible(Options options, BiFunction<Problem, Listener, Result> solve);

    /** Seeks a least violation that spares the rows which only define variables, if an infeasible result blames some of those. */
    @Nullable
    LeastViolation spareDefinitions(Result result, BiFunction<Problem, Listener, Result> solve);

    /** Returns the names of the constraints, for any thread. They do not keep the problem or its functions alive. */
    IntFunction<String> constraintNames();

    /** Returns the model without its objective variables, during a claim, or null if it has none under the present bounds. */
    @Nullable
    Substitution substitution();

    /**
     * Returns the problem to solve under the present bounds and parameters, during a claim: this one, or a smooth form
     * of it with hidden variables and constraints after its own. A form is the same object for as long as its
     * structure is the same.
     *
     * @param start the point that a form is to start from, or null for the problem's own start
     * @param isLocal whether to lift the kinks that the start lies on as well, whatever their position. Such a form is only a
     *     relaxation, and its answer counts only if its functions there are the problem's
     */
    Problem form(double @Nullable [] start, boolean isLocal);

    /**
     * Returns a point of the problem as a point of the latest smooth form, with the hidden variables on their kinks.
     *
     * @param isStart whether to keep off the apex of a norm, which is a stationary point of the form
     */
    double[] lift(double[] x, boolean isStart);

    /** Returns, for each norm that the latest smooth form writes as s v, the index of s, the end of v after it, and the first of its rows. */
    List<int[]> norms();

    /** Returns the structure of the problem's own objective if that is a sum of squares, and otherwise null. */
    @Nullable
    SumOfSquares sumOfSquares();
}
