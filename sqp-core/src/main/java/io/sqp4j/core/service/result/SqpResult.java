package io.sqp4j.core.service.result;

import io.sqp4j.Options;
import io.sqp4j.Result;
import io.sqp4j.Status;
import io.sqp4j.WarmStart;
import io.sqp4j.core.run.SolveAborted;
import io.sqp4j.core.run.Statistics;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The result of every solve. It keeps no reference to the problem or the workspace. */
@SuppressWarnings("EnumOrdinal") // The arrays come from Statistics, which indexes them so.
public final class SqpResult implements Result {
    private final Status status;
    private final String reason;
    private final Answer answer;
    private final Options options;
    private final long[] counts;
    private final long[] nanos;
    private final List<TraceEntry> trace;
    private final @Nullable Throwable failure;

    public SqpResult(Status status, String reason, Answer answer, Options options, Statistics statistics) {
        this(status, reason, answer, options, statistics, null);
    }

    /** Without statistics, every count and time is zero. */
    private SqpResult(
            Status status,
            String reason,
            Answer answer,
            Options options,
            @Nullable Statistics statistics,
            @Nullable Throwable failure) {
        this.status = status;
        this.reason = reason;
        this.answer = answer;
        this.options = options;
        counts = statistics == null ? new long[Count.values().length] : statistics.counts();
        nanos = statistics == null ? new long[Phase.values().length] : statistics.nanos();
        trace = statistics == null ? List.of() : statistics.trace.entries();
        this.failure = failure;
    }

    /** Returns the result of a solve that threw, never began, or had no room for its answer. Every value is NaN. */
    public static Result unsolved(
            Status status,
            String reason,
            int variables,
            int constraints,
            Options options,
            @Nullable Throwable failure) {
        return new SqpResult(status, reason, new Answer(variables, constraints, null), options, null, failure);
    }

    /** Returns the like for a solve that threw, with its counts so far if they are known. */
    public static Result threw(
            Throwable thrown, int variables, int constraints, Options options, @Nullable Statistics spent) {
        return new SqpResult(
                Status.ERROR,
                "The solve threw " + thrown,
                new Answer(variables, constraints, null),
                options,
                spent,
                thrown);
    }

    /** Returns the result of a solve whose budget ran out while its problem was being prepared. */
    public static Result unprepared(SolveAborted cause, WarmStart start, Options options, Statistics statistics) {
        Answer answer = new Answer(start.variableCount(), start.constraintCount(), start);
        return new SqpResult(
                cause.status(),
                cause.getMessage() + " The problem was still being prepared.",
                answer,
                options,
                statistics);
    }

    @Override
    public Status status() {
        return status;
    }

    @Override
    public String message() {
        if (status == Status.INFEASIBLE) {
            return reason + " " + Violations.describe(answer.violations);
        }
        return status.isSolved() ? reason.concat(answer.ignoredBound) : reason;
    }

    @Override
    public double objective() {
        return answer.objective;
    }

    @Override
    public double[] point() {
        return Answer.copy(answer.point, answer.variables);
    }

    @Override
    public WarmStart warmStart() {
        return answer.warmStart();
    }

    @Override
    public double[] constraintValues() {
        return Answer.copy(answer.constraintValues, answer.constraints);
    }

    @Override
    public double[] multipliers() {
        return Answer.copy(answer.multipliers, answer.constraints);
    }

    @Override
    public double[] boundMultipliers() {
        return Answer.copy(answer.boundMultipliers, answer.variables);
    }

    @Override
    public double infeasibility() {
        return answer.infeasibility;
    }

    @Override
    public double stationarity() {
        return answer.stationarity;
    }

    @Override
    public double complementarity() {
        return answer.complementarity;
    }

    @Override
    public List<Violation> violations() {
        return answer.violations;
    }

    @Override
    public List<TraceEntry> trace() {
        return trace;
    }

    @Override
    public long count(Count count) {
        return counts[count.ordinal()];
    }

    @Override
    public Duration time() {
        long total = 0;
        for (long phase : nanos) {
            total += phase;
        }
        return Duration.ofNanos(total);
    }

    @Override
    public Duration time(Phase phase) {
        return Duration.ofNanos(nanos[phase.ordinal()]);
    }

    @Override
    public Options options() {
        return options;
    }

    @Override
    public Optional<Throwable> failure() {
        return Optional.ofNullable(failure);
    }

    @Override
    public String toString() {
        return status() + ", objective " + objective() + " after " + iterations() + " iterations: " + message();
    }
}
