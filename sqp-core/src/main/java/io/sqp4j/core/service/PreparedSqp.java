package io.sqp4j.core.service;

import io.sqp4j.Listener;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Sensitivity;
import io.sqp4j.Status;
import io.sqp4j.core.driver.PathRunner;
import io.sqp4j.core.driver.SolverContext;
import io.sqp4j.core.linalg.MemoryBudget;
import io.sqp4j.core.linalg.backend.Backends;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Structure;
import io.sqp4j.core.run.events.Log;
import io.sqp4j.core.service.batch.Unsolved;
import io.sqp4j.core.termination.Ending;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** One problem's workspace, and the frame around each of its solves: budget, result and records. */
final class PreparedSqp extends Prepared {
    private final SolverContext context;
    private final Backends backends;
    private final PathRunner attempts;

    /** Two uses at once would give wrong answers, or free native memory under a factorisation. */
    private final AtomicBoolean inUse = new AtomicBoolean();

    /** The time that preparing took, which the first solve reports as its own. */
    private long unreportedNanos;

    /** How the last solve ended; null if there was none, or it threw. */
    private @Nullable Status lastStatus;

    private @Nullable Sensitivities sensitivities;
    private boolean closed;

    PreparedSqp(Problem problem, Options options, Backends backends, Runnable budgetCheck) {
        long began = System.nanoTime();
        this.backends = backends;
        try {
            context = new SolverContext(problem, options, backends, budgetCheck);
            attempts = new PathRunner(context);
        } catch (OutOfMemoryError full) {
            throw MemoryBudget.noRoomToPrepare(full);
        }
        unreportedNanos = System.nanoTime() - began;
    }

    /** Cancels solves once the flag is set. */
    void watch(AtomicBoolean cancelled) {
        context.budget.watch(cancelled);
    }

    @Override
    public Sensitivity sensitivity(int parameter) {
        enter();
        try {
            if (lastStatus == null || !lastStatus.isSolved()) {
                String found = lastStatus == null ? "no solve has ended" : "the last solve ended " + lastStatus;
                throw new IllegalStateException("sensitivity needs a solution, but " + found);
            }
            if (sensitivities == null) {
                sensitivities = new Sensitivities(context, backends);
            }
            return sensitivities.by(parameter);
        } finally {
            inUse.set(false);
        }
    }

    @Override
    public void close() {
        if (closed) {
            return;
        }
        enter();
        closed = true;
        try {
            context.storage.close();
        } finally {
            if (sensitivities != null) {
                sensitivities.close();
            }
        }
    }

    Evaluator evaluator() {
        return context.evaluator;
    }

    private boolean canResume() {
        return lastStatus != null && lastStatus != Status.UNBOUNDED && !Double.isNaN(context.best.objective);
    }

    @Override
    Result run(Origin origin, @Nullable Listener listener) {
        Structure structure = context.evaluator.structure;
        if (origin instanceof Origin.Given given) {
            requireShape(given.start(), structure.variableCount, structure.constraintCount);
        }
        enter();
        boolean warm = origin instanceof Origin.Given || (origin instanceof Origin.LastSolve && canResume());
        Result result = null;
        try {
            begin();
            result = resultOf(solveFrom(origin, warm, listener));
            lastStatus = result.status();
        } finally {
            context.statistics.events.solveEnds(structure.variableCount, structure.constraintCount, warm, result);
            inUse.set(false);
        }
        Log.solveEnded(structure.variableCount, structure.constraintCount, result);
        return result;
    }

    private Ending solveFrom(Origin origin, boolean warm, @Nullable Listener listener) {
        if (origin instanceof Origin.Given given) {
            return attempts.from(given.start(), listener);
        }
        return warm
                ? attempts.warm(listener)
                : attempts.cold(origin instanceof Origin.Point point ? point.x() : null, listener);
    }

    private Result resultOf(Ending ending) {
        try {
            return new SqpResult(ending, context, attempts);
        } catch (OutOfMemoryError full) {
            Structure structure = context.evaluator.structure;
            String message = String.valueOf(MemoryBudget.tooLarge("The result").getMessage());
            return Unsolved.tooLarge(message, structure.variableCount, structure.constraintCount, context.options);
        }
    }

    private void begin() {
        lastStatus = null;
        if (sensitivities != null) {
            sensitivities.forgetSolution();
        }
        context.statistics.events.solveBegins();
        long began = System.nanoTime() - unreportedNanos;
        unreportedNanos = 0;
        context.statistics.start(began);
        context.budget.start(began, context.options.get(Option.TIME_LIMIT));
    }

    private void enter() {
        reserve(inUse, closed);
    }

    /** Sets the flag of a prepared problem that is neither closed nor in use. */
    static void reserve(AtomicBoolean inUse, boolean closed) {
        if (closed) {
            throw new IllegalStateException("the prepared problem is closed");
        }
        if (!inUse.compareAndSet(false, true)) {
            throw new IllegalStateException(
                    "the prepared problem is in use by another call; prepare the problem once for each thread");
        }
    }
}
