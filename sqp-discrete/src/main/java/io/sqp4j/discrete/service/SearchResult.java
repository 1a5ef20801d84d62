package io.sqp4j.discrete.service;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Result;
import io.sqp4j.Status;
import io.sqp4j.TreeSearch;
import io.sqp4j.discrete.nlp.Tally;
import io.sqp4j.spi.support.AmendedResult;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** The result of a search: the values of one continuous solve, under the search's own verdict and with all its work. */
final class SearchResult extends AmendedResult {
    private final Status status;
    private final String message;
    private final Standing standing;
    private final boolean hasPoint;
    private final Tally tally;
    private final long nanos;
    private final Options options;

    SearchResult(Result values, boolean hasPoint, Verdict verdict, Tally tally, long nanos, Options given) {
        super(values);
        status = verdict.status;
        message = verdict.message;
        standing = verdict.standing;
        this.hasPoint = hasPoint;
        this.tally = tally;
        this.nanos = nanos;
        options = values.options()
                .with(Option.THREADS, given.get(Option.THREADS))
                .with(Option.TIME_LIMIT, given.get(Option.TIME_LIMIT))
                .with(Option.MAX_ITERATIONS, given.get(Option.MAX_ITERATIONS));
    }

    @Override
    public Status status() {
        return status;
    }

    @Override
    public String message() {
        return message;
    }

    /** A point that breaks the decisions must not pass for a feasible one. */
    @Override
    public double objective() {
        return hasPoint ? super.objective() : Double.NaN;
    }

    @Override
    public double infeasibility() {
        return hasPoint ? super.infeasibility() : Double.POSITIVE_INFINITY;
    }

    @Override
    public List<Violation> violations() {
        return hasPoint || status == Status.INFEASIBLE ? super.violations() : List.of();
    }

    @Override
    public long count(Count count) {
        return tally.counts.getOrDefault(count, 0L);
    }

    @Override
    public Duration time() {
        return Duration.ofNanos(nanos);
    }

    /** All that is outside the continuous solves, the linear programs too, counts as other. */
    @Override
    public Duration time(Phase phase) {
        long own = tally.nanos.getOrDefault(phase, 0L);
        long counted = tally.nanos.values().stream().mapToLong(Long::longValue).sum();
        return Duration.ofNanos(phase == Phase.OTHER ? own + nanos - counted : own);
    }

    @Override
    public Options options() {
        return options;
    }

    @Override
    public Optional<TreeSearch> treeSearch() {
        return Optional.of(standing);
    }
}
