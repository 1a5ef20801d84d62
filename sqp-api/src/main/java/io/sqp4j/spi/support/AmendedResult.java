package io.sqp4j.spi.support;

import io.sqp4j.Options;
import io.sqp4j.Result;
import io.sqp4j.Status;
import io.sqp4j.TreeSearch;
import io.sqp4j.WarmStart;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** A result that says what another does, except where a subclass knows more. */
public abstract class AmendedResult implements Result {
    private final Result original;

    protected AmendedResult(Result original) {
        this.original = original;
    }

    @Override
    public Status status() {
        return original.status();
    }

    @Override
    public String message() {
        return original.message();
    }

    @Override
    public double objective() {
        return original.objective();
    }

    @Override
    public double[] point() {
        return original.point();
    }

    @Override
    public WarmStart warmStart() {
        return original.warmStart();
    }

    @Override
    public double[] constraintValues() {
        return original.constraintValues();
    }

    @Override
    public double[] multipliers() {
        return original.multipliers();
    }

    @Override
    public double[] boundMultipliers() {
        return original.boundMultipliers();
    }

    @Override
    public double infeasibility() {
        return original.infeasibility();
    }

    @Override
    public double stationarity() {
        return original.stationarity();
    }

    @Override
    public double complementarity() {
        return original.complementarity();
    }

    @Override
    public List<Violation> violations() {
        return original.violations();
    }

    @Override
    public List<TraceEntry> trace() {
        return original.trace();
    }

    @Override
    public long count(Count count) {
        return original.count(count);
    }

    @Override
    public Duration time() {
        return original.time();
    }

    @Override
    public Duration time(Phase phase) {
        return original.time(phase);
    }

    @Override
    public Options options() {
        return original.options();
    }

    @Override
    public Optional<Throwable> failure() {
        return original.failure();
    }

    @Override
    public Optional<TreeSearch> treeSearch() {
        return original.treeSearch();
    }

    @Override
    public String toString() {
        return status() + ", objective " + objective() + ": " + message();
    }
}
