package io.sqp4j.core.service.batch;

import io.sqp4j.Options;
import io.sqp4j.Result;
import io.sqp4j.Status;
import io.sqp4j.WarmStart;
import io.sqp4j.core.run.SolveAborted;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The result of a solve that threw, never began, or had no room for its answer. Every count is zero, and every
 * value NaN, except the point if the start is known.
 */
public record Unsolved(
        Status status,
        String message,
        @Nullable Throwable thrown,
        int variables,
        int constraints,
        Options options,
        @Nullable WarmStart start,
        Duration time)
        implements Result {
    public static Unsolved failed(Throwable thrown, int variables, int constraints, Options options) {
        return new Unsolved(
                Status.ERROR,
                "The solve threw " + thrown,
                thrown,
                variables,
                constraints,
                options,
                null,
                Duration.ZERO);
    }

    public static Unsolved tooLarge(String message, int variables, int constraints, Options options) {
        return new Unsolved(Status.TOO_LARGE, message, null, variables, constraints, options, null, Duration.ZERO);
    }

    /** Returns the result of a solve whose budget ran out while its problem was being prepared. */
    public static Unsolved unprepared(SolveAborted cause, WarmStart start, Options options, Duration time) {
        String message = cause.getMessage() + " The problem was still being prepared.";
        return new Unsolved(
                cause.status(), message, null, start.variableCount(), start.constraintCount(), options, start, time);
    }

    static Unsolved cancelled(int variables, int constraints, Options options) {
        String message = "The batch was interrupted before this solve began.";
        return new Unsolved(Status.CANCELLED, message, null, variables, constraints, options, null, Duration.ZERO);
    }

    @Override
    public double objective() {
        return Double.NaN;
    }

    @Override
    public double[] point() {
        return start == null ? unknown(variables) : start.point();
    }

    @Override
    public WarmStart warmStart() {
        return start == null ? WarmStart.of(point(), multipliers(), boundMultipliers()) : start;
    }

    @Override
    public double[] constraintValues() {
        return unknown(constraints);
    }

    @Override
    public double[] multipliers() {
        return unknown(constraints);
    }

    @Override
    public double[] boundMultipliers() {
        return unknown(variables);
    }

    @Override
    public double infeasibility() {
        return Double.NaN;
    }

    @Override
    public double stationarity() {
        return Double.NaN;
    }

    @Override
    public double complementarity() {
        return Double.NaN;
    }

    @Override
    public List<Violation> violations() {
        return List.of();
    }

    @Override
    public long count(Count count) {
        return 0;
    }

    @Override
    public Duration time(Phase phase) {
        return phase == Phase.SETUP ? time : Duration.ZERO;
    }

    @Override
    public Optional<Throwable> failure() {
        return Optional.ofNullable(thrown);
    }

    @Override
    public String toString() {
        return status + ": " + message;
    }

    private static double[] unknown(int length) {
        double[] values = new double[length];
        Arrays.fill(values, Double.NaN);
        return values;
    }
}
