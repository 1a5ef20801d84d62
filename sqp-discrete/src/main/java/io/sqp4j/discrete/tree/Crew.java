package io.sqp4j.discrete.tree;

import io.sqp4j.Solver;
import io.sqp4j.discrete.lift.Analysis;
import io.sqp4j.discrete.nlp.Limits;
import io.sqp4j.discrete.nlp.Subproblems;
import io.sqp4j.discrete.nlp.Tally;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** The threads of one search, each with its solver for subproblems. The first is the caller's, and the others start on demand. */
public final class Crew implements AutoCloseable {
    public final Limits limits;
    final int size;

    private final Analysis analysis;
    private final Solver solver;
    private final List<Subproblems> subproblems = new ArrayList<>();
    private @Nullable ExecutorService helpers;

    public Crew(Analysis analysis, Solver solver, Limits limits, int size) {
        this.analysis = analysis;
        this.solver = solver;
        this.limits = limits;
        this.size = size;
    }

    public Subproblems subproblemsOf(int thread) {
        while (subproblems.size() <= thread) {
            subproblems.add(new Subproblems(analysis, solver, limits));
        }
        return subproblems.get(thread);
    }

    /** Adds the counts of all threads, and the times of the caller's. */
    public void addTo(Tally total) {
        for (int thread = 0; thread < subproblems.size(); thread++) {
            total.add(subproblems.get(thread).tally, thread == 0);
        }
    }

    /** Runs a job on so many threads, and returns when all have ended, even if one throws or the caller is interrupted. */
    void run(int count, IntConsumer job) {
        CompletableFuture<?>[] others = new CompletableFuture<?>[count - 1];
        for (int k = 0; k < others.length; k++) {
            int thread = k + 1;
            helpers = helpers == null ? Executors.newFixedThreadPool(size - 1, Crew::newThread) : helpers;
            others[k] = CompletableFuture.runAsync(() -> job.accept(thread), helpers);
        }
        try {
            job.accept(0);
        } finally {
            await(others);
        }
    }

    /** A parked thread cannot be seen to be interrupted, so the others are told. */
    private void await(CompletableFuture<?>[] others) {
        CompletableFuture<?> all = CompletableFuture.allOf(others);
        try {
            all.get();
        } catch (InterruptedException stop) {
            limits.abandon();
            all.exceptionally(ignored -> null).join();
            Thread.currentThread().interrupt();
        } catch (ExecutionException failure) {
            if (failure.getCause() instanceof Error error) {
                throw error;
            }
            throw failure.getCause() instanceof RuntimeException thrown ? thrown : new IllegalStateException(failure);
        }
    }

    private static Thread newThread(Runnable task) {
        Thread thread = new Thread(task, "sqp4j-worker");
        thread.setDaemon(true);
        return thread;
    }

    @Override
    public void close() {
        if (helpers != null) {
            helpers.shutdown();
        }
        subproblems.forEach(Subproblems::close);
    }
}
