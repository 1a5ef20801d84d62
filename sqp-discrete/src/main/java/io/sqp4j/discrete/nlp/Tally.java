package io.sqp4j.discrete.nlp;

import io.sqp4j.Result;
import java.util.EnumMap;
import java.util.Map;

/** The counts and times of many solves together. */
public final class Tally {
    public final Map<Result.Count, Long> counts = new EnumMap<>(Result.Count.class);
    public final Map<Result.Phase, Long> nanos = new EnumMap<>(Result.Phase.class);

    public void add(Result result) {
        for (Result.Count count : Result.Count.values()) {
            counts.merge(count, result.count(count), Long::sum);
        }
        for (Result.Phase phase : Result.Phase.values()) {
            nanos.merge(phase, result.time(phase).toNanos(), Long::sum);
        }
    }

    /** Adds another tally. The times of another thread overlap with this one's, and are best left out. */
    public void add(Tally other, boolean withTimes) {
        other.counts.forEach((count, value) -> counts.merge(count, value, Long::sum));
        other.nanos.forEach((phase, value) -> nanos.merge(phase, withTimes ? value : 0, Long::sum));
    }
}
