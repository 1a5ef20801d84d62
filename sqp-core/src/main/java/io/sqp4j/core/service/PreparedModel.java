package io.sqp4j.core.service;

import io.sqp4j.Listener;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Sensitivity;
import io.sqp4j.WarmStart;
import io.sqp4j.WarmStart.Activity;
import io.sqp4j.core.linalg.WorkerPool;
import io.sqp4j.spi.support.ProblemHooks;
import io.sqp4j.spi.support.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A prepared problem of sqp-model. It is reserved for the solving thread, evaluated on the allowed threads, and solved
 * in its smooth form if it has one. New bounds or parameters can call for another form, which is then prepared afresh.
 */
@SuppressWarnings("ReferenceEquality") // A form is the same for as long as it is the same object.
final class PreparedModel extends Prepared {
    private record Pool(int count) implements Workers {
        @Override
        public void run(int pieces, Job job) {
            WorkerPool.forEachPiece(count, pieces, job::run);
        }
    }

    private final Problem problem;
    private final ProblemHooks hooks;
    private final Workers workers;
    private final BiFunction<Problem, Runnable, PreparedSqp> preparer;

    /** The form must not change under a solve, even at the call of that solve's own listener. */
    private final AtomicBoolean inUse = new AtomicBoolean();

    private Problem form;
    private PreparedSqp prepared;

    /** The time spent on finding forms that no result has reported yet. */
    private long unreportedNanos;

    private boolean closed;

    PreparedModel(
            Problem problem,
            ProblemHooks hooks,
            int threads,
            BiFunction<Problem, Runnable, PreparedSqp> preparer,
            Runnable budgetCheck) {
        this.problem = problem;
        this.hooks = hooks;
        this.preparer = preparer;
        workers = new Pool(threads);
        hooks.claim(workers);
        try {
            long began = System.nanoTime();
            form = hooks.form(null);
            unreportedNanos = System.nanoTime() - began;
            Problem first = form;
            prepared = hooks.withBudgetCheck(budgetCheck, () -> preparer.apply(first, budgetCheck));
        } finally {
            hooks.release();
        }
    }

    @Override
    public Sensitivity sensitivity(int parameter) {
        enter();
        try {
            // If the form has changed, nothing has been solved in it, and the prepared problem says so.
            updateForm(null);
            Sensitivity rates = prepared.sensitivity(parameter);
            return form == problem
                    ? rates
                    : new ProjectedSensitivity(rates, problem.variableCount(), problem.constraintCount());
        } finally {
            leave();
        }
    }

    @Override
    public void close() {
        if (!closed) {
            PreparedSqp.reserve(inUse, false);
            closed = true;
            prepared.close();
        }
    }

    @Override
    Result run(Origin origin, @Nullable Listener listener) {
        enter();
        try {
            updateForm(pointOf(origin));
            if (form == problem) {
                return prepared.run(origin, listener);
            }
            int variables = problem.variableCount();
            Listener projected =
                    listener == null ? null : state -> listener.onIteration(new ProjectedIteration(state, variables));
            return new ProjectedResult(
                    prepared.run(inForm(origin), projected), problem, prepared.evaluator(), unreportedNanos);
        } finally {
            unreportedNanos = 0;
            leave();
        }
    }

    private double @Nullable [] pointOf(Origin origin) {
        if (origin instanceof Origin.Given given) {
            requireShape(given.start(), problem.variableCount(), problem.constraintCount());
            return given.start().point();
        }
        return origin instanceof Origin.Point point ? point.x() : null;
    }

    /** The form has taken the origin's point for its start, and added the hidden variables. Those have no multipliers. */
    private Origin inForm(Origin origin) {
        if (!(origin instanceof Origin.Given given)) {
            return origin instanceof Origin.Point ? Origin.OWN_START : origin;
        }
        WarmStart start = given.start();
        double[] x = new double[form.variableCount()];
        form.start(x);
        int rows = form.constraintCount();
        return new Origin.Given(WarmStart.of(
                        x, Arrays.copyOf(start.multipliers(), rows), Arrays.copyOf(start.boundMultipliers(), x.length))
                .withWorkingSet(
                        padded(start.variableActivities(), x.length), padded(start.constraintActivities(), rows)));
    }

    private static List<Activity> padded(List<Activity> known, int length) {
        return Stream.concat(known.stream(), Stream.generate(() -> Activity.UNKNOWN))
                .limit(length)
                .toList();
    }

    private void updateForm(double @Nullable [] start) {
        long began = System.nanoTime();
        Problem latest = hooks.form(start);
        unreportedNanos += System.nanoTime() - began;
        if (latest != form) {
            PreparedSqp old = prepared;
            prepared = preparer.apply(latest, () -> {});
            form = latest;
            old.close();
        }
    }

    private void enter() {
        PreparedSqp.reserve(inUse, closed);
        try {
            hooks.claim(workers);
        } catch (IllegalStateException refusal) {
            inUse.set(false);
            throw refusal;
        }
    }

    private void leave() {
        hooks.release();
        inUse.set(false);
    }
}
