package io.sqp4j.core.service.batch;

import io.sqp4j.MultiStart;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Status;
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
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One call's many solves. A few workers take numbered cases from a counter, and every solve is cold, so no result
 * depends on which worker took it or what that worker solved before.
 */
public final class Batch {
    /** Makes a workspace whose solves end once the flag is set. */
    @FunctionalInterface
    public interface Preparer {
        PreparedProblem prepare(Problem problem, AtomicBoolean cancelled);
    }

    @FunctionalInterface
    private interface Case<P> {
        Result solve(int index, P problem, PreparedProblem prepared);
    }

    private final Options options;
    private final Executor executor;
    private final Preparer preparer;
    private final AtomicBoolean cancelled = new AtomicBoolean();

    /** The next case to take. Each worker counts past the last, which could overflow an int. */
    private final AtomicLong next = new AtomicLong();

    /** One of a multi-start's problems, once one has been made. */
    private volatile @Nullable Problem made;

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
        List<Result> results = run(settings.starts(), index -> newProblem.get(), true, (index, own, prepared) -> {
            made = own;
            return prepared.solveFrom(StartMaker.ofMultiStart(own, settings.spread(), settings.seed())
                    .apply(index));
        });
        Problem problem = made;
        if (problem == null) {
            return List.of(results.get(0));
        }
        List<Candidate> candidates = new ArrayList<>();
        for (int index = 0; index < results.size(); index++) {
            candidates.add(Candidate.of(index, results.get(index), problem.sense()));
        }
        candidates.sort(null);
        Shortlist shortlist = new Shortlist(settings.kept(), problem);
        candidates.forEach(shortlist::offer);
        return shortlist.chosen().stream()
                .map(best -> results.get(best.start()))
                .toList();
    }

    private <P extends Problem> List<Result> run(int count, IntFunction<P> problemOf, boolean reuses, Case<P> solve) {
        if (count == 0) {
            return List.of();
        }
        Result[] results = new Result[count];
        int workers = Math.max(1, Runtime.getRuntime().availableProcessors() / options.get(Option.THREADS));
        Runnable job = () -> new Worker<>(problemOf, reuses, solve).drainInto(results);
        BatchRunner.run(job, Math.min(count, workers), executor, cancelled);
        return List.of(results);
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

        void drainInto(Result[] results) {
            try {
                for (long index = next.getAndIncrement(); index < results.length; index = next.getAndIncrement()) {
                    results[(int) index] = resultOf((int) index);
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
                    prepared = preparer.prepare(current, cancelled);
                }
                return solve.solve(index, current, prepared);
            } catch (Throwable thrown) { // Other JVM languages throw checked exceptions unannounced.
                Log.absorbed("Solve " + index + " of a batch threw an exception.", thrown);
                // The exception may have left the caller's problem half changed.
                discard();
                return SqpResult.unsolved(
                        Status.ERROR, "The solve threw " + thrown, variables, constraints, options, thrown);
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
