package io.sqp4j.core.service;

import io.sqp4j.Result.Count;
import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.FanOut;
import io.sqp4j.core.run.SolveAborted;
import io.sqp4j.core.run.Statistics;
import io.sqp4j.spi.support.Checkpoint;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;

/** What the checkpoints of one prepared problem do in each stage of a solve. */
final class Watchdog extends Checkpoint {
    enum Stage {
        PREPARING,
        SEARCHING,
        /** Nothing stops the making of a result. */
        REPORTING
    }

    /** A result with values is worth this much of an overrun. */
    private static final long GRACE_NANOS = 15_000_000;

    private final AtomicLong userCalls = new AtomicLong();

    private final Budget budget;
    private final Statistics statistics;

    private final boolean hasExecutor;

    private Stage stage = Stage.REPORTING;

    /** When the budget was first found spent in this stage, or 0. */
    private volatile long spentAt;

    /** A small problem is stopped at a checkpoint only between calls of a user's function, or samples on an executor. */
    Watchdog(Budget budget, Statistics statistics, boolean hasExecutor) {
        this.budget = budget;
        this.statistics = statistics;

        this.hasExecutor = hasExecutor;
    }

    void begin(Stage next) {
        stage = next;
        if (spentAt != 0) {
            spentAt = 0;
        }
    }

    /** Returns the calls of users' functions since this was last asked. */
    long takeUserCalls() {
        return userCalls.get() == 0 ? 0 : userCalls.getAndSet(0);
    }

    @Override
    public void countUserCall() {
        userCalls.incrementAndGet();
    }

    @Override
    public void runOn(Executor executor, int pieces, IntConsumer job) {
        FanOut.run(executor, pieces, job);
    }

    @Override
    public void check() {
        if (stage == Stage.REPORTING || !(budget.isLarge || hasExecutor || userCalls.get() > 0)) {
            return;
        }
        try {
            budget.check();
        } catch (SolveAborted stop) {
            boolean awaitsValues = stage == Stage.PREPARING
                    ? !budget.isLarge
                    : statistics.get(Count.GRADIENT_EVALUATIONS) == 0
                            && statistics.get(Count.OBJECTIVE_EVALUATIONS) <= 1;
            long now = System.nanoTime();
            long since = spentAt == 0 ? now : spentAt;
            spentAt = since;
            if (!awaitsValues || now - since > GRACE_NANOS) {
                throw stop;
            }
        }
    }
}
