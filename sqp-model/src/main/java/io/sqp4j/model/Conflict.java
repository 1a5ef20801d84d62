package io.sqp4j.model;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.Problem;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.model.explain.Blame;
import io.sqp4j.model.explain.ConflictSearch;
import io.sqp4j.model.explain.Deadline;
import io.sqp4j.model.explain.Limits;
import io.sqp4j.model.explain.Subject;
import io.sqp4j.model.explain.Trials;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Constraints and bounds of variables that cannot hold together, and can once any one is dropped: an irreducible infeasible subsystem
 * (IIS). A problem can have several; this is one. Immutable.
 *
 * <pre>{@code
 * if (result.status() == Status.INFEASIBLE) {
 *     System.out.println(Conflict.find(solver, problem).members());    // [turnover <= 0.05, tracking <= 0.004]
 * }
 * }</pre>
 */
public final class Conflict {
    /** What the search has shown. Later releases may add constants. */
    public enum Verdict {
        /** No point meets the members: they are linear or convex, or branch and bound has proved it. */
        PROVED,
        /** The solver finds no point that meets the members, but one may exist: they are not known to be convex, or they conflict only barely. */
        LOCAL,
        /** There is no conflict: a point meets all the constraints. */
        FEASIBLE,
        /** A limit or a failure ended the search before it knew. */
        UNKNOWN
    }

    private final Verdict verdict;
    private final List<Bound> members;
    private final List<Bound> definitions;
    private final boolean isIrreducible;
    private final @Nullable Status stop;

    private Conflict(Status stop) {
        this.stop = stop;
        verdict = Verdict.UNKNOWN;
        members = List.of();
        definitions = List.of();
        isIrreducible = false;
    }

    private Conflict(Subject subject, Trials trials) {
        ConflictSearch search = new ConflictSearch(trials);
        Limits limits = subject.limits();
        verdict = switch (search.verdict()) {
            case CONFLICTS -> search.isProved() ? Verdict.PROVED : Verdict.LOCAL;
            case HOLDS -> Verdict.FEASIBLE;
            case UNKNOWN -> Verdict.UNKNOWN;
        };
        members = IntStream.of(search.members())
                .mapToObj(side -> Bound.member(subject.problem(), limits, side))
                .sorted(Comparator.comparing(bound -> !bound.isConstraint()))
                .toList();
        definitions = IntStream.of(search.definitions())
                .mapToObj(row -> Bound.member(subject.problem(), limits, 2 * (limits.variables + row)))
                .toList();
        isIrreducible = search.isIrreducible();
        stop = trials.stop();
    }

    /**
     * Seeks a conflict under a problem's present bounds and parameters, which it leaves as they are. That takes several solves. The
     * solver's time limit covers them all, and after it or an interruption the conflict is the smallest so far.
     *
     * <p>Integers and other decisions always hold. A problem's own Java code is never called outside the bounds of its variables, and
     * integers keep theirs too. Such bounds are listed unless they are shown to have no part, so some may not be needed.
     *
     * @throws InvalidProblemException if the problem is malformed, or has complementarity constraints
     */
    public static Conflict find(Solver solver, Problem problem) {
        Deadline deadline = new Deadline(solver.options());
        try {
            return deadline.bound(() -> {
                Subject subject = ModelSubject.of(problem, solver.options());
                return new Conflict(subject, Trials.sharingTime(subject, solver, deadline));
            });
        } catch (Deadline.Reached beforeAnyTrial) {
            return new Conflict(beforeAnyTrial.status);
        }
    }

    /** Returns whether there is a conflict, and how sure that is. */
    public Verdict verdict() {
        return verdict;
    }

    /** Returns the constraints in conflict and then the variables' bounds, each in the problem's order. It is empty if none was found. */
    public List<Bound> members() {
        return members;
    }

    /** Returns the equalities that only define variables which the members use. The members may conflict only together with them. They are not tested one by one. */
    public List<Bound> definitions() {
        return definitions;
    }

    /** Returns whether each member is known to be needed: without it, the others and the definitions can hold. */
    public boolean isIrreducible() {
        return isIrreducible;
    }

    /** Returns the conflict in words for people. The wording may change between releases. */
    public String message() {
        String stopped = stop == null ? "" : " " + Deadline.inWords(stop);
        List<String> names = definitions.stream().map(Bound::name).toList();
        String given = names.isEmpty() ? "" : ", given what is defined by " + Blame.listed(names);
        String list = Blame.listed(members) + given + "."
                + (isIrreducible ? "" : " Some of them may not be needed." + stopped);
        return switch (verdict) {
            case PROVED -> "These cannot hold together: " + list;
            case LOCAL -> "No point was found at which these hold together, but that is only a local result: " + list;
            case FEASIBLE -> "There is no conflict: a point meets all the constraints.";
            case UNKNOWN -> "Neither a conflict nor a feasible point was found." + stopped;
        };
    }

    @Override
    public String toString() {
        return message();
    }
}
