package io.sqp4j.model.explain;

import io.sqp4j.Result;
import io.sqp4j.spi.support.LeastViolation;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What a plain solve says of an infeasible model: one elastic solve's point, and the rows that have multipliers there. */
public final class Blame {
    private static final int MOST_NAMED = 5;

    /** An equality is a balance more often than a limit, so it weighs this many times more, and holds if the limits can give way. */
    private static final double EQUALITY_WEIGHT = 100;

    private Blame() {}

    /** Returns a least violation that proves the constraints infeasible, or null. Only convex ones are tried. */
    public static @Nullable LeastViolation proof(Trials trials) {
        if (!trials.subject.isConvex(trials.original)) {
            return null;
        }
        Trials.Outcome outcome = trials.leastViolation(elastic(trials), trials.start);
        return outcome.isProved() ? describe(trials, outcome) : null;
    }

    /** Returns a least violation near a result's at which the definitions hold, or null if they hold already. */
    public static @Nullable LeastViolation sparingDefinitions(Trials trials, Result result) {
        if (result.violations().stream().noneMatch(row -> trials.incidence().isDefinition(row.constraint()))) {
            return null;
        }
        return describe(trials, trials.leastViolation(elastic(trials), result.point()));
    }

    private static Limits elastic(Trials trials) {
        Limits limits = trials.withElasticRows(trials.original);
        for (int side : limits.elasticSides()) {
            if (limits.isEquality(side / 2)) {
                limits.makeElastic(side, limits.unit(side) / EQUALITY_WEIGHT);
            }
        }
        return limits;
    }

    /** Nearly every equality has a multiplier, so only the inequalities are named by theirs. */
    private static @Nullable LeastViolation describe(Trials trials, Trials.Outcome outcome) {
        if (outcome.verdict() != Trials.Verdict.CONFLICTS) {
            return null;
        }
        Limits limits = trials.original;
        IntToDoubleFunction shares = trials.shares(outcome);
        IntPredicate hasShare = item -> (limits.isFinite(2 * item) && shares.applyAsDouble(2 * item) > 0)
                || (limits.isFinite(2 * item + 1) && shares.applyAsDouble(2 * item + 1) > 0);
        List<String> names = IntStream.range(0, limits.rows)
                .filter(row -> !limits.isEquality(limits.variables + row) && hasShare.test(limits.variables + row))
                .mapToObj(trials.subject.problem()::constraintName)
                .toList();
        String verdict = outcome.isProved()
                ? "The problem is infeasible: its constraints are convex, and no point meets them."
                : "The problem is locally infeasible: no nearby point violates it less.";
        String parts = names.isEmpty() ? "" : " These limits take part: " + listed(names) + ".";
        return new LeastViolation(Arrays.copyOf(outcome.values(), limits.variables), verdict + parts);
    }

    /** Spells the first few of some things, and counts the rest. */
    public static String listed(List<?> things) {
        StringJoiner text = new StringJoiner("; ");
        things.stream().limit(MOST_NAMED).forEach(thing -> text.add(thing.toString()));
        return things.size() > MOST_NAMED ? text + "; and " + (things.size() - MOST_NAMED) + " more" : text.toString();
    }
}
