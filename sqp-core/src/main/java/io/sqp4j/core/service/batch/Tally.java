package io.sqp4j.core.service.batch;

import io.sqp4j.MultiStart;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Result.Count;
import io.sqp4j.Status;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The results of a multi-start. It counts them in the order of their starts, so where it stops depends on no thread. */
final class Tally {
    private record Outcome(List<Result> best, List<Integer> hits, int starts, int failures)
            implements MultiStart.Report {}

    private final MultiStart settings;

    /** The results that have overtaken an earlier start. */
    private final Map<Integer, Result> waiting = new HashMap<>();

    private final List<Result> counted = new ArrayList<>();
    private @Nullable Shortlist shortlist;
    private Problem.Sense sense = Problem.Sense.MINIMIZE;
    private @Nullable Candidate best;
    private int hits;
    private long evaluations;

    Tally(MultiStart settings) {
        this.settings = settings;
    }

    /** Reads what the ranking needs from one of the problems. */
    synchronized void meet(Problem problem) {
        if (shortlist == null) {
            sense = problem.sense();
            shortlist = new Shortlist(settings.kept(), problem);
        }
    }

    /** Takes a result, and returns whether more are wanted. */
    synchronized boolean add(int start, Result result) {
        waiting.put(start, result);
        while (wantsMore() && waiting.containsKey(counted.size())) {
            count(waiting.remove(counted.size()));
        }
        return wantsMore();
    }

    private boolean wantsMore() {
        return evaluations < settings.evaluationLimit() && hits < settings.hitLimit();
    }

    private void count(Result result) {
        Candidate end = Candidate.of(counted.size(), result, sense);
        counted.add(result);
        // A start that fails before it can be counted must use up the limit too.
        evaluations += Math.max(1, result.count(Count.OBJECTIVE_EVALUATIONS));
        if (shortlist != null && end.tier() == Candidate.Tier.SOLVED) {
            boolean isHit = best != null && shortlist.isNear(best.point(), end.point());
            boolean isBetter = best == null || end.compareTo(best) < 0;
            hits = isHit ? hits + 1 : isBetter ? 1 : hits;
            best = isBetter ? end : best;
        }
    }

    /** Ranks the results, once all have come in. */
    synchronized MultiStart.Report report() {
        int starts = (int) counted.stream()
                .filter(result -> result.status() != Status.CANCELLED)
                .count();
        int failures = starts
                - (int) counted.stream()
                        .filter(result -> result.status().isSolved())
                        .count();
        Shortlist ranking = shortlist;
        if (ranking == null) {
            return new Outcome(List.of(counted.get(0)), List.of(0), starts, failures);
        }
        List<Candidate> candidates = new ArrayList<>();
        for (Result result : counted) {
            candidates.add(Candidate.of(candidates.size(), result, sense));
        }
        candidates.sort(null);
        candidates.forEach(ranking::offer);
        return new Outcome(
                ranking.chosen().stream().map(one -> counted.get(one.start())).toList(),
                ranking.hits(candidates),
                starts,
                failures);
    }
}
