package io.sqp4j.discrete.service;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Result;
import io.sqp4j.Status;
import io.sqp4j.discrete.nlp.Answer;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What a search may claim, as a status and in words. */
final class Verdict {
    private static final String HEURISTIC = " The relaxation is not known to be convex, so the search was a heuristic.";

    final Status status;
    final String message;
    final Standing standing;

    /** Judges a search by the last solve of its best point, or by null if it has none. */
    Verdict(Search search, @Nullable Result last, Options options) {
        double sign = search.analysis.statement.sign;
        double objective = last == null ? Double.POSITIVE_INFINITY : sign * last.objective();
        Answer best = search.incumbent.answer();
        // The bound was closed against the incumbent, so the last solve must have kept its value.
        boolean isKept = best != null
                && objective
                        <= best.objective + 10 * options.get(Option.TOLERANCE) * Math.max(Math.abs(objective), 1e-3);
        boolean isComplete = search.limit == null && !search.isInDoubt;
        status = statusOf(search, last, isComplete && isKept);
        boolean isProved = search.isConvex
                && isComplete
                && (status == Status.INFEASIBLE
                        || (!search.isLocal && (status == Status.OPTIMAL || status == Status.CUT_OFF)));
        standing = Standing.of(sign, objective, search.bound(), search.nodes(), search.isConvex, isProved);
        message = describe(search, last) + (search.isConvex || (search.isLocal && last != null) ? "" : HEURISTIC);
    }

    /** Judges a search that a limit stopped before it began. */
    Verdict(Status limit, double sign) {
        status = limit;
        standing = Standing.of(sign, Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY, 0, false, false);
        message = causeOf(limit) + " while the problem was being analysed, before a feasible point was found.";
    }

    private static String causeOf(Status limit) {
        return switch (limit) {
            case TIME_LIMIT -> "The time limit was reached";
            case NODE_LIMIT -> "The node limit was reached";
            default -> "The search was cancelled";
        };
    }

    private static Status statusOf(Search search, @Nullable Result last, boolean isComplete) {
        if (search.incumbent.objective() == Double.NEGATIVE_INFINITY && last != null) {
            return Status.UNBOUNDED;
        }
        if (search.limit != null) {
            return search.limit;
        }
        if (last == null) {
            boolean hasCutoff =
                    search.incumbent.objective() < Double.POSITIVE_INFINITY && !search.analysis.isInfeasible;
            return search.isInDoubt ? Status.STALLED : hasCutoff ? Status.CUT_OFF : Status.INFEASIBLE;
        }
        if (!last.status().isSolved()) {
            return last.status() == Status.INFEASIBLE ? Status.STALLED : search.analysis.checked(last.status());
        }
        if (search.isLocal) {
            return isComplete ? last.status() : Status.STALLED;
        }
        return !(isComplete && search.isConvex) ? Status.FEASIBLE : last.status();
    }

    private String describe(Search search, @Nullable Result last) {
        String nodes = standing.nodes() + (standing.nodes() == 1 ? " node" : " nodes");
        String figures = String.format(
                Locale.ROOT, "the bound is %.9g and the gap %.2g, after %s.", standing.bound(), standing.gap(), nodes);
        if (status == Status.UNBOUNDED) {
            return "Unbounded: the objective improves without limit over points that meet the decisions.";
        }
        if (search.limit != null) {
            String cause = causeOf(search.limit);
            return last == null
                    ? cause + " after " + nodes + ", before a feasible point was found."
                    : cause + ". The point is the best so far: " + figures;
        }
        if (last == null) {
            return switch (status) {
                case STALLED ->
                    "No feasible point was found in " + nodes + ", but some could not be solved, so there may be one.";
                case CUT_OFF ->
                    (standing.isProved() ? "It is proved that no point beats" : "No point was found that beats")
                            + " the cutoff, after " + nodes + ".";
                default ->
                    (standing.isProved() ? "Proved infeasible: no point meets" : "No point was found that meets")
                            + " the constraints and the decisions, after " + nodes + ".";
            };
        }
        if (!last.status().isSolved()) {
            return "The best point could not be certified with its decisions fixed. " + last.message();
        }
        if (search.isLocal) {
            return status.isSolved()
                    ? last.message()
                            + " No branch of the complementarity constraints leads down from it; best-branch=true seeks the best of all."
                    : "The point is a solution on its branch, but a neighbouring branch could not be solved.";
        }
        if (status == Status.FEASIBLE) {
            return "A feasible point, which may not be the best"
                    + (search.isConvex ? ", since some nodes could not be solved: " : ": ") + figures;
        }
        return (status == Status.OPTIMAL ? "Proved optimal: " : "The gap is closed, at a point of reduced accuracy: ")
                + figures;
    }
}
