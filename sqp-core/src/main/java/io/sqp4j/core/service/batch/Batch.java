package io.sqp4j.core.service.batch;

import io.sqp4j.MultiStart;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.SolveRequest;
import io.sqp4j.Status;
import io.sqp4j.core.run.Statistics;
import io.sqp4j.core.run.events.Log;
import io.sqp4j.core.search.StartMaker;
import io.sqp4j.core.service.result.SqpResult;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One call's many solves. A few workers take numbered cases from a counter, and every solve is cold, so no result
 * depends on which worker took it or what that worker solved before.
 */
public final class Batch {
    /** Makes a workspace within so many seconds. That and its solves end once the flag is set. */
    @FunctionalInterface
    public interface Preparer {
        PreparedProblem prepare(Problem problem, double seconds, AtomicBoolean cancelled);
    }

    /** A workspace that knows what a solve had spent when it threw. */
    public interface Metered {
        /** Returns null if the last solve has returned a result. */
        @Nullable
        Statistics statisticsOfFailure();
    }

    @FunctionalInterface
    private interface Case<P> {
        Result solve(int index, P problem, PreparedProblem prepared);
    }

    private static final double NANOS_PER_SECOND = 1e9;

    private final Options options;
    private final Executor executor;
    private final Preparer preparer;
    private final AtomicBoolean cancelled = new AtomicBoolean();

    /** The next case to take. Each worker counts past the last, which could overflow an int. */
    private final AtomicLong next = new AtomicLong();

    /** No case from this one on is begun. */
    private volatile int end;

    private final long began = System.nanoTime();

    /** The limit on all solves together. */
    private double timeLimit = Double.POSITIVE_INFINITY;

    /** Creates a batch whose options give each solve a definite number of threads. */
    public Batch(Options options, Executor executor, Preparer preparer) {
        this.options = options;
        this.executor = Objects.requireNonNull(executor, "executor");
        this.preparer = preparer;
    }

    public List<Result> solveAll(List<? extends Problem> problems) {
        List<Problem> all = new ArrayList<>(problems);
        return run(all.size(), all::get, false, (index, problem, prepared) -> prepared.solve());
    }

    public <P extends Problem, T> List<Result> sweep(
            Supplier<? extends P> newProblem, List<T> cases, BiConsumer<? super P, ? super T> setCase) {
        List<T> all = new ArrayList<>(cases);
        return this.<P>run(all.size(), index -> newProblem.get(), true, (index, problem, prepared) -> {
            setCase.accept(problem, all.get(index));
            return prepared.solve();
        });
    }

    public List<Result> multiStart(Supplier<? extends Problem> newProblem, MultiStart settings) {
        return multiStartReport(newProblem, settings).best();
    }

    public MultiStart.Report multiStartReport(Supplier<? extends Problem> newProblem, MultiStart settings) {
        timeLimit = settings.timeLimit();
        Tally tally = new Tally(settings);
        Case<Problem> solve = (index, own, prepared) -> {
            tally.meet(own);
            SolveRequest request = SolveRequest.cold(StartMaker.ofMultiStart(own, settings.spread(), settings.seed())
                    .apply(index));
            double left = secondsForSolve();
            return prepared.run(
                    left < options.get(Option.TIME_LIMIT) ? request.withLimit(Option.TIME_LIMIT, left) : request);
        };
        int workers = settings.threads() > 0 ? settings.threads() : usualWorkers();
        run(settings.starts(), workers, () -> new Worker<>(index -> newProblem.get(), true, solve), (result, index) -> {
            if (!tally.add(index, result)) {
                // Every start that counts has ended.
                end = 0;
                cancelled.set(true);
            } else if (secondsLeft() <= 0) {
                end = 0;
            }
        });
        return tally.report();
    }

    private <P extends Problem> List<Result> run(int count, IntFunction<P> problemOf, boolean reuses, Case<P> solve) {
        if (count == 0) {
            return List.of();
        }
        Result[] results = new Result[count];
        run(
                count,
                usualWorkers(),
                () -> new Worker<>(problemOf, reuses, solve),
                (result, index) -> results[index] = result);
        return List.of(results);
    }

    private void run(int count, int workers, Supplier<Worker<?>> newWorker, ObjIntConsumer<Result> sink) {
        end = count;
        BatchRunner.run(() -> newWorker.get().drainInto(sink), Math.min(count, workers), executor, cancelled);
    }

    private double secondsLeft() {
        return timeLimit - (System.nanoTime() - began) / NANOS_PER_SECOND;
    }

    private double secondsForSolve() {
        return Math.min(options.get(Option.TIME_LIMIT), Math.max(Double.MIN_NORMAL, secondsLeft()));
    }

    private int usualWorkers() {
        return Math.max(1, Runtime.getRuntime().availableProcessors() / options.get(Option.THREADS));
    }

    /** One thread that takes cases, with the problem and workspace that it carries from one to the next. */
    private final class Worker<P extends Problem> {
        private final IntFunction<P> problemOf;
        private final boolean reuses;
        private final Case<P> solve;
        private @Nullable P problem;
        private @Nullable PreparedProblem prepared;
        private int variables;
        private int constraints;

        Worker(IntFunction<P> problemOf, boolean reuses, Case<P> solve) {
            this.problemOf = problemOf;
            this.reuses = reuses;
            this.solve = solve;
        }

        void drainInto(ObjIntConsumer<Result> sink) {
            try {
                for (long index = next.getAndIncrement(); index < end; index = next.getAndIncrement()) {
                    sink.accept(resultOf((int) index), (int) index);
                    if (Thread.currentThread().isInterrupted()) {
                        cancelled.set(true);
                    }
                    if (!reuses) {
                        discard();
                    }
                }
            } finally {
                discard();
            }
        }

        private Result resultOf(int index) {
            try {
                P current = problem == null ? take(index) : problem;
                if (cancelled.get()) {
                    String reason = "The batch was interrupted before this solve began.";
                    return SqpResult.unsolved(Status.CANCELLED, reason, variables, constraints, options, null);
                }
                if (prepared == null) {
                    prepared = preparer.prepare(current, secondsForSolve(), cancelled);
                }
                return solve.solve(index, current, prepared);
            } catch (Throwable thrown) { // Other JVM languages throw checked exceptions unannounced.
                Log.absorbed("Solve " + index + " of a batch threw an exception.", thrown);
                Statistics spent = prepared instanceof Metered metered ? metered.statisticsOfFailure() : null;
                Result failed = SqpResult.threw(thrown, variables, constraints, options, spent);
                // The exception may have left the caller's problem half changed.
                discard();
                return failed;
            }
        }

        private P take(int index) {
            variables = 0;
            constraints = 0;
            P taken = Objects.requireNonNull(problemOf.apply(index), "the problem is null");
            variables = Math.max(0, taken.variableCount());
            constraints = Math.max(0, taken.constraintCount());
            problem = taken;
            return taken;
        }

        private void discard() {
            PreparedProblem used = prepared;
            problem = null;
            prepared = null;
            if (used != null) {
                try {
                    used.close();
                } catch (RuntimeException thrown) {
                    Log.absorbed("A back end failed to free a workspace of a batch.", thrown);
                }
            }
        }
    }
}
