package io.sqp4j.core.service;

import io.sqp4j.Listener;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Sensitivity;
import io.sqp4j.Status;
import io.sqp4j.WarmStart;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.SolveAborted;
import io.sqp4j.core.service.batch.Unsolved;
import java.time.Duration;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A large problem whose preparation ran out of budget. The first solve, which pays for preparing, reports a time limit.
 * The next prepares again with no such limit, or a limit that is shorter than preparing would never let it be solved.
 */
final class Unprepared extends Prepared {
    /** With fewer variables and constraints, preparing takes milliseconds, and a result with values is worth those. */
    private static final int SMALLEST_TO_STOP = 2000;

    private final Problem problem;
    private final Options options;
    private final Function<Runnable, Prepared> preparer;
    private final AtomicBoolean inUse = new AtomicBoolean();
    private @Nullable SolveAborted unreported;
    private long spentNanos;
    private @Nullable Prepared prepared;
    private boolean closed;

    private Unprepared(Problem problem, Options options, Function<Runnable, Prepared> preparer) {
        this.problem = problem;
        this.options = options;
        this.preparer = preparer;
    }

    /** Prepares a problem within the budget, or else returns it unprepared. The preparer takes the budget's check. */
    static Prepared orPrepared(Problem problem, Options options, Function<Runnable, Prepared> preparer) {
        if ((long) problem.variableCount() + problem.constraintCount() < SMALLEST_TO_STOP) {
            return preparer.apply(() -> {});
        }
        Unprepared pending = new Unprepared(problem, options, preparer);
        Prepared prepared = pending.tryToPrepare(options.get(Option.TIME_LIMIT));
        return prepared == null ? pending : prepared;
    }

    @Override
    Result run(Origin origin, @Nullable Listener listener) {
        PreparedSqp.reserve(inUse, closed);
        try {
            boolean owesTimeLimit = unreported != null && unreported.status() == Status.TIME_LIMIT;
            if (prepared == null && !owesTimeLimit) {
                prepared = tryToPrepare(Double.POSITIVE_INFINITY);
            }
            return prepared == null ? report(origin) : prepared.run(origin, listener);
        } finally {
            inUse.set(false);
        }
    }

    @Override
    public Sensitivity sensitivity(int parameter) {
        if (prepared == null) {
            throw new IllegalStateException("sensitivity needs a solution, but the problem has not been solved");
        }
        return prepared.sensitivity(parameter);
    }

    @Override
    public void close() {
        if (prepared != null) {
            prepared.close();
        }
        closed = true;
    }

    private @Nullable Prepared tryToPrepare(double seconds) {
        Budget budget = new Budget();
        long began = System.nanoTime();
        budget.start(began, seconds);
        try {
            budget.check();
            return preparer.apply(budget::check);
        } catch (SolveAborted aborted) {
            unreported = aborted;
            spentNanos += System.nanoTime() - began;
            return null;
        }
    }

    private Result report(Origin origin) {
        Result result = Unsolved.unprepared(
                Objects.requireNonNull(unreported), startOf(origin), options, Duration.ofNanos(spentNanos));
        unreported = null;
        spentNanos = 0;
        return result;
    }

    private WarmStart startOf(Origin origin) {
        int variables = problem.variableCount();
        if (origin instanceof Origin.Given given) {
            requireShape(given.start(), variables, problem.constraintCount());
            return given.start();
        }
        double[] x = new double[variables];
        WarmStart start = WarmStart.of(x, new double[problem.constraintCount()], x);
        if (origin instanceof Origin.Point point) {
            return start.withPoint(point.x());
        }
        double[] lower = new double[variables];
        double[] upper = new double[variables];
        Arrays.fill(lower, Double.NEGATIVE_INFINITY);
        Arrays.fill(upper, Double.POSITIVE_INFINITY);
        problem.variableBounds(lower, upper);
        problem.start(x);
        Arrays.setAll(x, j -> Vectors.clamp(x[j], lower[j], upper[j]));
        return start.withPoint(x);
    }
}
