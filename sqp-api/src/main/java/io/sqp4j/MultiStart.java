package io.sqp4j;

import java.util.List;

/**
 * The settings of {@link Solver#multiStart}. Immutable.
 *
 * <p>The first start is the problem's own. Each other is drawn uniformly from the box of the variables' bounds, and
 * depends only on the seed and its number: more starts repeat the earlier ones. The limits on evaluations and hits count the
 * starts in that order too, so only the limit on time makes an outcome depend on the threads. sqp-spark refuses these three limits
 * and the threads.
 */
public final class MultiStart {
    /** What a multi-start found. Immutable. Only SQP4J implements this interface, and later releases add to it. */
    public interface Report {
        /** Returns what {@link Solver#multiStart} does. */
        List<Result> best();

        /** Returns how many starts led to each of those solutions, or a single 0 if there is no solution. */
        List<Integer> hits();

        /** Returns how many starts were run, which a limit or an interruption makes fewer than were asked for. */
        int starts();

        /** Returns how many of them ended without a solution. */
        int failures();
    }

    /** How the starts are run. */
    private record Limits(int threads, double seconds, long evaluations, int hits) {}

    private static final double DEFAULT_SPREAD = 10;
    private static final Limits NO_LIMITS = new Limits(0, Double.POSITIVE_INFINITY, Long.MAX_VALUE, Integer.MAX_VALUE);

    private final int starts;
    private final long seed;
    private final int kept;
    private final double spread;
    private final Limits limits;

    private MultiStart(int starts, long seed, int kept, double spread, Limits limits) {
        requirePositive("the number of starts", starts);
        requirePositive("the number of solutions to keep", kept);
        if (!(spread > 0 && Double.isFinite(spread))) {
            throw new IllegalArgumentException("the spread is " + spread + "; it must be positive and finite");
        }
        this.starts = starts;
        this.seed = seed;
        this.kept = kept;
        this.spread = spread;
        this.limits = limits;
    }

    private static void requirePositive(String what, long count) {
        if (count < 1) {
            throw new IllegalArgumentException(what + " is " + count + "; it must be at least 1");
        }
    }

    /** Returns settings for at least one start that keep the best solution, with a spread of 10. */
    public static MultiStart of(int starts, long seed) {
        return new MultiStart(starts, seed, 1, DEFAULT_SPREAD, NO_LIMITS);
    }

    /** Returns these settings, keeping up to this many distinct solutions. */
    public MultiStart keeping(int solutions) {
        return new MultiStart(starts, seed, solutions, spread, limits);
    }

    /** Returns these settings with another {@link #spread()}. */
    public MultiStart withSpread(double spread) {
        return new MultiStart(starts, seed, kept, spread, limits);
    }

    /** Returns these settings with so many solves at a time, however many processors there are, as suits callbacks that wait. */
    public MultiStart withThreads(int threads) {
        requirePositive("the number of threads", threads);
        return with(new Limits(threads, limits.seconds, limits.evaluations, limits.hits));
    }

    /** Returns these settings with a limit on the seconds of all starts together. It also ends the solves that are running. */
    public MultiStart withTimeLimit(double seconds) {
        if (!(seconds > 0)) {
            throw new IllegalArgumentException("the time limit is " + seconds + "; it must be positive");
        }
        return with(new Limits(limits.threads, seconds, limits.evaluations, limits.hits));
    }

    /** Returns these settings, stopping after the start that brings the objective's evaluations in all to this number. */
    public MultiStart withEvaluationLimit(long evaluations) {
        requirePositive("the limit on evaluations", evaluations);
        return with(new Limits(limits.threads, limits.seconds, evaluations, limits.hits));
    }

    /** Returns these settings, stopping once this many starts have led to the best solution so far. */
    public MultiStart withHitLimit(int hits) {
        requirePositive("the limit on hits", hits);
        return with(new Limits(limits.threads, limits.seconds, limits.evaluations, hits));
    }

    private MultiStart with(Limits other) {
        return new MultiStart(starts, seed, kept, spread, other);
    }

    /** Returns how many solves run at a time, or 0 for as many as the processors allow. */
    public int threads() {
        return limits.threads;
    }

    /** Returns the seconds that all starts together may take, by default infinite. */
    public double timeLimit() {
        return limits.seconds;
    }

    /** Returns the evaluations of the objective after which no start follows, by default {@link Long#MAX_VALUE}. */
    public long evaluationLimit() {
        return limits.evaluations;
    }

    /** Returns the hits of the best solution after which no start follows, by default {@link Integer#MAX_VALUE}. */
    public int hitLimit() {
        return limits.hits;
    }

    /** Returns the number of starts. */
    public int starts() {
        return starts;
    }

    /** Returns the seed. */
    public long seed() {
        return seed;
    }

    /** Returns the most solutions to return. */
    public int kept() {
        return kept;
    }

    /** Returns how far the box reaches from a variable's own start x where it has no bound, in units of max(1, |x|). */
    public double spread() {
        return spread;
    }

    @Override
    public String toString() {
        return starts + " starts, seed " + seed + ", keeping " + kept + ", spread " + spread;
    }
}
