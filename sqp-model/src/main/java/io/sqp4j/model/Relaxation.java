package io.sqp4j.model;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.model.explain.Blame;
import io.sqp4j.model.explain.Deadline;
import io.sqp4j.model.explain.Limits;
import io.sqp4j.model.explain.RelaxationSearch;
import io.sqp4j.model.explain.Subject;
import io.sqp4j.model.explain.Trials;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The least move of some negotiable bounds that makes a problem feasible, while all others hold, and the best point then. The least
 * is that of the sum of each weight times the distance moved. A move counts as found only if the relaxed problem is shown to have a
 * feasible point at which all its functions are defined. Immutable.
 *
 * <pre>{@code
 * Relaxation least = Relaxation.builder(problem).constraint("turnover", 1).constraint("tracking", 50).find(solver);
 * least.best().ifPresent(result -> System.out.println(least.changes() + " gives " + result.objective()));
 * }</pre>
 */
public final class Relaxation {
    /** A bound that has to move. Immutable. */
    public static final class Change {
        private final Bound bound;
        private final Bound relaxed;

        private Change(Bound bound, Bound relaxed) {
            this.bound = bound;
            this.relaxed = relaxed;
        }

        /** Returns the bound as it was. Its side is the lower or the upper, also for an equality. */
        public Bound bound() {
            return bound;
        }

        /** Returns the value that it has to take. */
        public double relaxedValue() {
            return relaxed.value();
        }

        @Override
        public String toString() {
            return bound + " becomes " + relaxed.value();
        }
    }

    /**
     * Collects what is negotiable. A weight is the cost of moving a bound by 1, finite and positive; the last for a bound counts. A
     * bad weight, index or name throws {@link IllegalArgumentException}. A binary, which is any integer with the bounds 0 and 1, keeps
     * those bounds even if it is named.
     */
    public static final class Builder {
        private final Problem problem;

        /** By the side of the {@link Limits}. */
        private final Map<Integer, Double> weights = new LinkedHashMap<>();

        private Builder(Problem problem) {
            this.problem = problem;
        }

        /** Lets either bound of the constraint with a name move. */
        public Builder constraint(String name, double weight) {
            return constraint(
                    indexOf("constraint", name, problem.constraintCount(), problem::constraintName),
                    Bound.Side.BOTH,
                    weight);
        }

        /** Lets one or both bounds of a constraint move. */
        public Builder constraint(int index, Bound.Side side, double weight) {
            requireIndex("constraint", index, problem.constraintCount());
            return add(problem.variableCount() + index, problem.constraintName(index), side, weight);
        }

        /** Lets either bound of the variable with a name move. The functions are then called beyond them. */
        public Builder variable(String name, double weight) {
            return variable(
                    indexOf("variable", name, problem.variableCount(), problem::variableName), Bound.Side.BOTH, weight);
        }

        /** Lets one or both bounds of a variable move. The functions are then called beyond them. */
        public Builder variable(int index, Bound.Side side, double weight) {
            requireIndex("variable", index, problem.variableCount());
            return add(index, problem.variableName(index), side, weight);
        }

        /**
         * Finds the relaxation under the problem's present bounds and parameters, which it leaves as they are. The solver's time
         * limit covers all the solves that this takes.
         *
         * @throws InvalidProblemException if the problem is malformed, or has complementarity constraints
         */
        public Relaxation find(Solver solver) {
            Deadline deadline = new Deadline(solver.options());
            try {
                return deadline.bound(() -> {
                    Subject subject = ModelSubject.of(problem, solver.options());
                    Limits negotiable = subject.limits().copy();
                    BitSet binaries = subject.binaries();
                    weights.forEach(
                            (side, weight) -> negotiable.makeElastic(side, binaries.get(side / 2) ? 0 : 1 / weight));
                    Trials trials = Trials.sharingTime(subject, solver, deadline);
                    return new Relaxation(subject, weights, new RelaxationSearch(trials, negotiable));
                });
            } catch (Deadline.Reached betweenSolves) {
                return new Relaxation(betweenSolves);
            }
        }

        private Builder add(int item, String name, Bound.Side side, double weight) {
            Checks.positive("the weight of", name, weight);
            if (Objects.requireNonNull(side, "side") != Bound.Side.UPPER) {
                weights.put(2 * item, weight);
            }
            if (side != Bound.Side.LOWER) {
                weights.put(2 * item + 1, weight);
            }
            return this;
        }

        private static int indexOf(String kind, String name, int count, IntFunction<String> names) {
            int[] found = IntStream.range(0, count)
                    .filter(index -> names.apply(index).equals(name))
                    .limit(2)
                    .toArray();
            if (found.length != 1) {
                throw new IllegalArgumentException(
                        "the problem has " + (found.length == 0 ? "no " : "more than one ") + kind + " named " + name);
            }
            return found[0];
        }

        private static void requireIndex(String kind, int index, int count) {
            if (index < 0 || index >= count) {
                throw new IllegalArgumentException(
                        "there is no " + kind + " with index " + index + ": the problem has " + count);
            }
        }
    }

    private final Status status;
    private final boolean isProved;
    private final List<Change> changes;
    private final double cost;
    private final @Nullable Result best;
    private final String reason;

    private Relaxation(Deadline.Reached stop) {
        status = stop.status;
        reason = String.valueOf(stop.getMessage());
        isProved = false;
        best = null;
        changes = List.of();
        cost = Double.NaN;
    }

    private Relaxation(Subject subject, Map<Integer, Double> weights, RelaxationSearch search) {
        status = search.status();
        reason = search.reason();
        isProved = search.isProved();
        best = search.best();
        List<Change> moved = new ArrayList<>();
        double total = 0;
        for (Map.Entry<Integer, Double> entry : weights.entrySet()) {
            Bound before = Bound.of(subject.problem(), subject.limits(), entry.getKey());
            Bound after = Bound.of(subject.problem(), search.relaxed(), entry.getKey());
            if (after.value() != before.value()) {
                moved.add(new Change(before, after));
                total += entry.getValue() * Math.abs(after.value() - before.value());
            }
        }
        changes = List.copyOf(moved);
        cost = best == null ? Double.NaN : total;
    }

    /** Starts to name what is negotiable in a problem. */
    public static Builder builder(Problem problem) {
        return new Builder(Objects.requireNonNull(problem, "problem"));
    }

    /**
     * Returns how the search for the least move ended. {@link Status#INFEASIBLE} says that no move of these bounds is enough, or unless
     * {@link #isProved()}, that none was found. A move that the relaxed problem does not bear out is not given: the status is then
     * {@link Status#EVALUATION_ERROR} if a function is undefined there, and otherwise {@link Status#STALLED}, as it can be for nearly
     * dependent constraints.
     */
    public Status status() {
        return status;
    }

    /** Returns whether that status holds globally, as it does where the constraints are shown to be linear or convex. */
    public boolean isProved() {
        return isProved;
    }

    /**
     * Returns the bounds that move, in the order in which they were named. It is empty if none has to, or if no relaxation was found.
     * Each moves a little more than the least, usually by 0.001% and at most by 0.1%, so that the relaxed problem has an interior.
     */
    public List<Change> changes() {
        return changes;
    }

    /** Returns the weighted sum of the moves, or NaN if no relaxation was found. */
    public double cost() {
        return cost;
    }

    /** Returns the result of solving the relaxed problem with its own objective, if a relaxation was found. It is never infeasible, but may have stalled or reached a limit. */
    public Optional<Result> best() {
        return Optional.ofNullable(best);
    }

    /**
     * Moves the bounds of a problem as {@link #changes()} says.
     *
     * @throws IllegalArgumentException if it lacks one of them; nothing is then changed
     */
    public void applyTo(ModelProblem problem) {
        for (Change change : changes) {
            Bound bound = change.bound;
            Catalog catalog = bound.isConstraint() ? problem.model.constraints : problem.model.variables;
            if (!catalog.name(bound.index()).equals(bound.name())) {
                throw new IllegalArgumentException("the relaxation is of another model, in which " + catalog.kind + " "
                        + bound.index() + " is " + bound.name());
            }
        }
        changes.forEach(change -> change.relaxed.setIn(problem));
    }

    /** Returns the relaxation in words for people. The wording may change between releases. */
    public String message() {
        if (best == null) {
            if (status != Status.INFEASIBLE) {
                return "No relaxation was found. " + reason;
            }
            return isProved
                    ? "No move of the negotiable bounds makes the problem feasible."
                    : "No relaxation was found, but that is only a local result: one may exist.";
        }
        String doubt = isProved ? "" : " That is only a local result: a smaller one may exist.";
        String moves = changes.isEmpty()
                ? "No bound has to move."
                : "The least relaxation: " + Blame.listed(changes) + "." + doubt;
        return Trials.isFeasible(best)
                ? moves
                : moves + " A feasible point exists then, but the best was not found. " + best.message();
    }

    @Override
    public String toString() {
        return message();
    }
}
