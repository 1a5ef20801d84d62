package io.sqp4j.core.service.batch;

import io.sqp4j.Options;
import io.sqp4j.Result;
import io.sqp4j.Status;
import io.sqp4j.WarmStart;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The result of a solve that threw, never began, or had no room for its answer. Every value is NaN, and every count
 * zero.
 */
public record Unsolved(
        Status status, String message, @Nullable Throwable thrown, int variables, int constraints, Options options)
        implements Result {
    public static Unsolved failed(Throwable thrown, int variables, int constraints, Options options) {
        return new Unsolved(Status.ERROR, "The solve threw " + thrown, thrown, variables, constraints, options);
    }

    static Unsolved cancelled(int variables, int constraints, Options options) {
        String message = "The batch was interrupted before this solve began.";
        return new Unsolved(Status.CANCELLED, message, null, variables, constraints, options);
    }

    @Override
    public double objective() {
        return Double.NaN;
    }

    @Override
    public double[] point() {
        return unknown(variables);
    }

    @Override
    public WarmStart warmStart() {
        return WarmStart.of(point(), multipliers(), boundMultipliers());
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
    public Duration time() {
        return Duration.ZERO;
    }

    @Override
    public Duration time(Phase phase) {
        return Duration.ZERO;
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
