package io.sqp4j.discrete.nlp;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Result;
import io.sqp4j.SolveRequest;
import io.sqp4j.Status;
import io.sqp4j.discrete.form.Domain;
import io.sqp4j.discrete.lift.Analysis;
import io.sqp4j.discrete.lift.Box;
import io.sqp4j.discrete.lift.Statement;
import io.sqp4j.discrete.lift.Switches;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A local solver for complementarity. A penalty finds a branch. At that branch's solution the pairs with both sides at 0 belong to
 * several, and a small tree over just those pairs either finds a way down or shows that none has one: the point is B-stationary.
 */
public final class BranchDescent {
    /** A side within so many feasibility tolerances of 0 may be on either branch. */
    private static final double NEAR = 10;

    private static final double LARGEST_WEIGHT = 1e8;

    private final Analysis analysis;
    private final List<Switches.Pair> pairs;
    private final Subproblems subproblems;
    private final Domain domain;
    private final double tolerance;
    private final double near;

    /** Told of each subproblem, with the best answer so far. It returns false to stop. */
    private final Predicate<Answer> goesOn;

    private boolean isInDoubt;

    public BranchDescent(Analysis analysis, Subproblems subproblems, Options options, Predicate<Answer> goesOn) {
        this.analysis = analysis;
        this.subproblems = subproblems;
        this.goesOn = goesOn;
        pairs = analysis.switches.pairs;
        domain = new Domain(analysis.form);
        tolerance = options.get(Option.TOLERANCE);
        near = NEAR * options.get(Option.FEASIBILITY_TOLERANCE);
    }

    /** Returns a feasible point on some branch, or null if the penalty leads to none. */
    public @Nullable Answer findBranch(double[] start) {
        Statement statement = analysis.statement;
        Box box = analysis.switches.boxOf(domain);
        if (box == null) {
            return null;
        }
        double[] x = statement.inside(start);
        double[] values = statement.constraintsAt(x);
        Answer own = violation(x, values) <= near ? onNearestBranch(x, values, SolveRequest.cold(x)) : null;
        Penalty penalty = new Penalty(statement, pairs, box);
        SolveRequest request = SolveRequest.cold(penalty.withSlacks(x, values));
        for (penalty.weight = 1; penalty.weight <= LARGEST_WEIGHT; penalty.weight *= 10) {
            Result result = subproblems.solveOther(penalty, request);
            if (result.status() == Status.UNBOUNDED) {
                continue;
            }
            if (!Double.isFinite(result.objective()) || result.status() == Status.INFEASIBLE) {
                break;
            }
            x = Arrays.copyOf(result.point(), statement.variables);
            values = statement.constraintsAt(x);
            boolean isLast =
                    penalty.weight == LARGEST_WEIGHT || !result.status().isSolved();
            Answer found = isLast || violation(x, values) <= Math.sqrt(near)
                    ? onNearestBranch(x, values, SolveRequest.cold(x))
                    : null;
            if (found != null || result.status() == Status.CANCELLED || result.status() == Status.TIME_LIMIT) {
                return found == null || (own != null && own.objective <= found.objective) ? own : found;
            }
            request = result.status().isSolved()
                    ? SolveRequest.warm(result.warmStart())
                    : SolveRequest.cold(result.point());
        }
        return own;
    }

    /** Goes down from branch to branch, and returns the last answer. */
    public Answer descend(Answer first) {
        Answer best = first;
        while (best.status != Status.UNBOUNDED) {
            isInDoubt = false;
            int mark = domain.mark();
            List<Switches.Pair> open =
                    analysis.switches.fixSettledPairs(best.start().point(), best.constraintValues, domain, near);
            Answer better = open.isEmpty() && best.status.isSolved() ? null : explore(best, open);
            domain.undo(mark);
            if (better == null) {
                break;
            }
            best = better;
        }
        return best;
    }

    /** Returns whether the last descent left some branch at its answer unexamined. */
    public boolean isInDoubt() {
        return isInDoubt;
    }

    /** Searches depth first. Every node starts at the point, which is feasible in all, so one that stays there has no way down. */
    private @Nullable Answer explore(Answer best, List<Switches.Pair> open) {
        double target = best.objective - 2 * tolerance * Math.max(Math.abs(best.objective), tolerance);
        Deque<Map<Integer, Integer>> stack = new ArrayDeque<>();
        stack.push(Map.of());
        while (!stack.isEmpty()) {
            if (!goesOn.test(best)) {
                isInDoubt = true;
                return null;
            }
            Map<Integer, Integer> sides = stack.pop();
            int mark = domain.mark();
            sides.forEach((binary, side) -> domain.restrict(binary, side, side));
            Answer relaxed = solve(SolveRequest.warm(best.start()));
            boolean isClosed = relaxed == null || (relaxed.isConclusive() && relaxed.objective >= target);
            Answer at = relaxed == null || relaxed.end == null ? best : relaxed;
            double[] x = at.start().point();
            Answer leaf = isClosed ? null : onNearestBranch(x, at.constraintValues, SolveRequest.warm(best.start()));
            domain.undo(mark);
            if (leaf != null && leaf.objective < target) {
                return leaf;
            }
            Switches.Pair worst = null;
            for (Switches.Pair pair : isClosed ? List.<Switches.Pair>of() : open) {
                if (!sides.containsKey(pair.binary())
                        && (worst == null
                                || overlap(pair, x, at.constraintValues) > overlap(worst, x, at.constraintValues))) {
                    worst = pair;
                }
            }
            isInDoubt |= !isClosed && worst == null && (leaf == null || !leaf.isConclusive());
            for (int side = 0; worst != null && side <= 1; side++) {
                Map<Integer, Integer> child = new HashMap<>(sides);
                child.put(worst.binary(), side);
                stack.push(child);
            }
        }
        return null;
    }

    /** Solves with each open pair on its smaller side, and returns the answer if it is feasible. */
    private @Nullable Answer onNearestBranch(double[] x, double[] values, SolveRequest start) {
        int mark = domain.mark();
        for (Switches.Pair pair : pairs) {
            int side = pair.variableGap(x) <= pair.rowGap(values) ? 0 : 1;
            domain.restrict(pair.binary(), side, side);
        }
        Answer answer = solve(start);
        domain.undo(mark);
        return answer == null || answer.objective == Double.POSITIVE_INFINITY ? null : answer;
    }

    private @Nullable Answer solve(SolveRequest start) {
        Box box = analysis.switches.boxOf(domain);
        return box == null ? null : subproblems.solve(box, start, Double.POSITIVE_INFINITY);
    }

    private double violation(double[] x, double[] values) {
        double largest = 0;
        for (Switches.Pair pair : pairs) {
            largest = Math.max(largest, overlap(pair, x, values));
        }
        return largest;
    }

    private static double overlap(Switches.Pair pair, double[] x, double[] values) {
        return Math.min(pair.variableGap(x), pair.rowGap(values));
    }
}
