package io.sqp4j.discrete.tree;

import io.sqp4j.WarmStart;
import io.sqp4j.discrete.form.Domain;
import io.sqp4j.discrete.form.Formulation;
import io.sqp4j.discrete.form.Implication;
import io.sqp4j.discrete.relaxation.OuterApproximation;
import io.sqp4j.discrete.relaxation.Relaxation;
import io.sqp4j.discrete.relaxation.Split;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** One thread's part of a tree: it solves nodes, goes on into their children, and now and then runs a heuristic. */
final class Explorer {
    /** A plunge goes on while a node's bound is in this lower part of the gap, since a jump costs many pivots. */
    private static final double PLUNGE_SHARE = 0.4;

    /** The root gets a second dive, by another rule, unless the first has come within this share of the bound. */
    private static final double GOOD_ENOUGH = 0.01;

    /** A neighbourhood is searched if it fixes this share of the integers, for at most so many nodes. */
    private static final double LEAST_FIXED = 0.4;

    private static final int NEIGHBOURHOOD_NODES = 200;

    /** Pseudocosts are rough, so they choose the first child only if they differ by this factor. */
    private static final double FAR_DEARER = 3;

    /** After so many fixings by strong branching and new solutions, a node branches after all. */
    private static final int MOST_PASSES = 30;

    /** Unbounded integers can be split without end. A path of more changes counts as failed, which bounds its memory. */
    private static final int DEEPEST = 200_000;

    private static final double INFINITY = Double.POSITIVE_INFINITY;

    final Relaxation relaxation;
    final Completions completions;
    final Branching branching;

    /** The nodes of the present plunge, deepest first. */
    final Deque<Node> stack = new ArrayDeque<>();

    /** The other nodes that this thread holds during a round. */
    final PriorityQueue<Node> queue = new PriorityQueue<>(Node.BEST_FIRST);

    long nodes;

    /** The least bound of what was pruned by its bound. */
    double leastPruned = INFINITY;

    /** The least bound of the nodes that could be neither solved nor split. They are never taken for infeasible. */
    double leastFailed = INFINITY;

    /** The nodes whose point was integral, and whose bound cuts still could not raise to the solution there. */
    long looseNodes;

    boolean isRootUnbounded;
    long heuristicWork;
    int heuristicFinds;

    private final Formulation form;
    private final boolean isLinear;
    private final BooleanSupplier mustStop;
    private final int[] integers;
    private final Domain domain;
    private final Diving diving;

    // The changes that the domain has, and its mark before each.
    private final List<Node.Change> applied = new ArrayList<>();
    private int[] marks = new int[16];

    private long ownWork;

    private int heuristicRuns;
    private long heuristicBudget;
    private boolean isInHeuristic;

    Explorer(Formulation form, Relaxation relaxation, Completions completions, BooleanSupplier mustStop) {
        this.form = form;
        this.relaxation = relaxation;
        this.completions = completions;
        this.mustStop = mustStop;
        isLinear = relaxation instanceof OuterApproximation;
        integers = form.integerColumns();
        domain = new Domain(form);
        branching = new Branching(relaxation, form.columnCount());
        diving = new Diving(relaxation, domain, completions, branching.pseudocosts, integers);
    }

    long work() {
        return ownWork + relaxation.work() + completions.work() + domain.work();
    }

    /**
     * Solves nodes until some work is spent.
     *
     * @param leastBound that of the whole tree
     * @param isDepthFirst whether the tree must not grow
     * @param isForHeuristics whether heuristics may have this round. All threads run them in the same rounds, so that none waits
     */
    void explore(long budget, long mostNodes, double leastBound, boolean isDepthFirst, boolean isForHeuristics) {
        long until = work() + budget;
        heuristicBudget = isForHeuristics ? Math.max(2 * budget, Math.min(work() / 2, 4 * budget)) : 0;
        long lastNode = nodes + mostNodes;
        while (work() < until && nodes < lastNode && !mustStop.getAsBoolean()) {
            double cutoff = completions.incumbent.cutoff();
            double reach = isDepthFirst || !Double.isFinite(cutoff - leastBound)
                    ? INFINITY
                    : leastBound + PLUNGE_SHARE * (cutoff - leastBound);
            while (!stack.isEmpty() && stack.peek().bound() > reach) {
                queue.add(stack.pop());
            }
            Node node = stack.isEmpty() ? queue.poll() : stack.pop();
            if (node == null) {
                return;
            }
            solve(node, stack);
        }
    }

    /** Settles a node, or pushes its children. One that a limit cuts short is pushed back. */
    private void solve(Node node, Deque<Node> open) {
        if (isPruned(node.bound())) {
            return;
        }
        nodes += isInHeuristic ? 0 : 1;
        ownWork += 2000 + 20L * integers.length;
        Node.Change path = node.path();
        double bound = node.bound();

        for (int pass = 0; moveTo(path); pass++) {
            Relaxation.Purpose purpose =
                    node.path() == null && pass == 0 ? Relaxation.Purpose.ROOT : Relaxation.Purpose.NODE;
            Relaxation.Outcome outcome =
                    relaxation.solve(domain, node.start(), completions.incumbent.cutoff(), purpose);
            if (outcome == Relaxation.Outcome.INFEASIBLE) {
                return;
            }
            if (pass == 0 && path != null) {
                branching.pseudocosts.record(path.column, node.distance(), relaxation.bound() - bound);
            }
            bound = Math.max(bound, relaxation.bound());
            if (isPruned(
                    outcome == Relaxation.Outcome.CUT_OFF ? Math.max(bound, completions.incumbent.cutoff()) : bound)) {
                return;
            }
            Node here = new Node(path, bound, 0, relaxation.warmStart());
            if (mustStop.getAsBoolean()) {
                open.push(here);
                return;
            }
            if (outcome != Relaxation.Outcome.SOLVED) {
                isRootUnbounded |= node.path() == null && outcome == Relaxation.Outcome.UNBOUNDED;
                branchBlindly(here, outcome == Relaxation.Outcome.UNBOUNDED, open);
                return;
            }
            double[] values = relaxation.values().clone();
            path = withReducedCostFixings(path);
            here = new Node(path, bound, 0, here.start());
            int[] fractional = Branching.fractional(integers, values);
            if (fractional.length == 0) {
                Split split = brokenImplication(values);
                split = split == null ? relaxation.spatialSplit(domain) : split;
                // Where the relaxation is still loose, solves are a gamble, and get no more than a third of the work.
                if (split == null || (brokenImplication(values) == null && 3 * completions.work() <= work())) {
                    completions.complete(values, here.start(), false);
                    double[] found = completions.lastPoint;
                    if (isPruned(bound)) {
                        return;
                    }
                    if (found != null && pass < MOST_PASSES && relaxation.learn(found, domain)) {

                        continue;
                    }
                }
                looseNodes += split == null && !isInHeuristic ? 1 : 0;
                branchOrClose(here, split == null ? openInteger(values, false) : split, values, open);
                return;
            }
            Branching.Choice choice = branching.choose(fractional, values, domain, completions.incumbent.cutoff());
            Split split = choice.split();
            boolean isDownPruned = pass < MOST_PASSES && isPruned(choice.downBound());
            boolean isUpPruned = pass < MOST_PASSES && isPruned(choice.upBound());
            if (!isDownPruned && !isUpPruned) {
                branch(here, split, values[split.column()], open);
                runHeuristic(here, values);
                return;
            }
            if (isDownPruned && isUpPruned) {
                return;
            }
            path = sideOf(path, split, isDownPruned);
        }
    }

    private boolean isPruned(double bound) {
        boolean isPruned = bound >= completions.incumbent.cutoff();
        leastPruned = isPruned && !isInHeuristic ? Math.min(leastPruned, bound) : leastPruned;
        return isPruned;
    }

    /** Gives the domain the changes of a path, keeping those that it shares with the last. Returns false if no point is left. */
    @SuppressWarnings("ReferenceEquality") // Paths share the very same changes.
    private boolean moveTo(Node.@Nullable Change path) {
        Deque<Node.Change> missing = new ArrayDeque<>();
        Node.Change shared = path;
        while (shared != null && (shared.depth > applied.size() || applied.get(shared.depth - 1) != shared)) {
            missing.push(shared);
            shared = shared.previous;
        }
        keepChanges(Node.depthOf(shared));
        domain.setCutoff(form.objective.size() == 0 ? INFINITY : completions.incumbent.ceiling());
        for (Node.Change change : missing) {
            marks = applied.size() < marks.length ? marks : Arrays.copyOf(marks, 2 * marks.length);
            marks[applied.size()] = domain.mark();
            applied.add(change);
            if (!domain.restrict(change.column, change.lower, change.upper)
                    || ((change.isBranch || change == path) && !domain.propagate())) {
                keepChanges(change.depth - 1);
                return false;
            }
        }
        return true;
    }

    private void keepChanges(int count) {
        if (count < applied.size()) {
            domain.undo(marks[count]);
            applied.subList(count, applied.size()).clear();
        }
    }

    /** An integer cannot move so far from its bound that its reduced cost alone would use up the gap. */
    private Node.@Nullable Change withReducedCostFixings(Node.@Nullable Change first) {
        Node.Change path = first;
        double gap = completions.incumbent.ceiling() - relaxation.bound();
        for (int k = 0; isLinear && gap < INFINITY && k < integers.length; k++) {
            int j = integers[k];
            double cost = domain.isFixed(j) ? 0 : relaxation.reducedCost(j);
            double steps = Math.floor(gap / Math.abs(cost) + Domain.INTEGRALITY);
            if (steps < domain.upper[j] - domain.lower[j] && steps < 1e6) {
                path = cost > 0
                        ? new Node.Change(path, j, -INFINITY, domain.lower[j] + steps, false)
                        : new Node.Change(path, j, domain.upper[j] - steps, INFINITY, false);
            }
        }
        return path;
    }

    /** A binary can be integral while what it implies does not hold, where there is no big M or the tolerance hides a large one. */
    private @Nullable Split brokenImplication(double[] values) {
        Implication worst = null;
        double largest = 10 * form.tolerance;
        for (Implication implication : form.implications) {
            if (implication.violation(values) > largest && !domain.isFixed(implication.binary())) {
                largest = implication.violation(values);
                worst = implication;
            }
        }
        return worst == null ? null : new Split(worst.binary(), 0, 1);
    }

    /** Returns a split beside the value of the narrowest integer column that is not fixed, or null if there is none. */
    private @Nullable Split openInteger(double[] values, boolean mustBeBounded) {
        int best = -1;
        for (int j : integers) {
            double width = domain.rangeOf(j).width();
            if (width > 0
                    && (width < INFINITY || !mustBeBounded)
                    && (best < 0 || width < domain.rangeOf(best).width())) {
                best = j;
            }
        }
        if (best < 0) {
            return null;
        }
        double below = Math.min(domain.rangeOf(best).clamp(Math.rint(values[best])), domain.upper[best] - 1);
        // Beyond 2⁵³ the neighbouring integers are one double.
        return below + 1 > below ? new Split(best, below, below + 1) : null;
    }

    /** Splits a node whose relaxation gave no solution. Only bounded integers are split, so that this ends. */
    private void branchBlindly(Node node, boolean isUnbounded, Deque<Node> open) {
        WarmStart start = node.start();
        double[] values = isUnbounded
                ? relaxation.values().clone()
                : Arrays.copyOf(start == null ? new double[0] : start.point(), form.columnCount());
        Arrays.setAll(values, j -> domain.rangeOf(j).clamp(values[j]));
        if (isUnbounded && !isLinear && brokenImplication(values) == null) {
            completions.completeRay(values);
        }
        Split split = openInteger(values, true);
        if (split == null && Arrays.stream(integers).anyMatch(j -> !domain.isFixed(j))) {
            fail(node);
        } else {
            branchOrClose(node, split, values, open);
        }
    }

    private void branchOrClose(Node node, @Nullable Split split, double[] values, Deque<Node> open) {
        if (split != null) {
            branch(node, split, values[split.column()], open);
            return;
        }
        boolean isSettled = completions.complete(values, node.start(), true);
        if (!isSettled && mustStop.getAsBoolean()) {
            open.push(node);
        } else if (!isSettled || (isLinear && !completions.isConvex)) {
            // A local solution does not close the gap to a bound that holds globally.
            fail(node);
        }
    }

    private void fail(Node node) {
        leastFailed = isInHeuristic ? leastFailed : Math.min(leastFailed, node.bound());
    }

    private void branch(Node node, Split split, double value, Deque<Node> open) {
        if (Node.depthOf(node.path()) > DEEPEST) {
            fail(node);
            return;
        }
        boolean isInteger = form.isInteger[split.column()];
        Node down = new Node(
                sideOf(node.path(), split, false), node.bound(), isInteger ? split.below() - value : 0, node.start());
        Node up = new Node(
                sideOf(node.path(), split, true), node.bound(), isInteger ? split.above() - value : 0, node.start());
        // Rounding up decides more, so it goes first unless the value is clearly nearer the floor, or one side is far
        // dearer.
        double ratio = branching.pseudocosts.estimate(split.column(), up.distance())
                / branching.pseudocosts.estimate(split.column(), down.distance());
        boolean goesUp = ratio < 1 / FAR_DEARER
                || (!(ratio > FAR_DEARER) && value - split.below() > 0.3 * (split.above() - split.below()));
        open.push(goesUp ? down : up);
        open.push(goesUp ? up : down);
    }

    private static Node.Change sideOf(Node.@Nullable Change path, Split split, boolean isUp) {
        return isUp
                ? new Node.Change(path, split.column(), split.above(), INFINITY, true)
                : new Node.Change(path, split.column(), -INFINITY, split.below(), true);
    }

    private void runHeuristic(Node node, double[] values) {
        if (isInHeuristic || heuristicBudget == 0) {
            return;
        }
        long before = work();
        isInHeuristic = true;
        double best = completions.incumbent.objective();
        relaxation.aside(() -> {
            if (heuristicRuns++ % 3 != 2 || !searchNeighbourhood(node, values)) {
                diving.dive(values, node.start(), mustStop);
            }
        });
        isInHeuristic = false;
        heuristicFinds += completions.incumbent.objective() < best ? 1 : 0;
        heuristicWork += work() - before;
        if (heuristicRuns == 1
                && nodes == 1
                && completions.incumbent.cutoff() - node.bound() > GOOD_ENOUGH * Math.abs(node.bound())) {
            runHeuristic(node, values);
        }
    }

    /** Searches where the relaxation and the incumbent agree (Danna, Rothberg and Le Pape, 2005), if they agree enough. */
    private boolean searchNeighbourhood(Node node, double[] values) {
        double[] guide = completions.incumbent.columns();
        Node.Change path = null;
        for (int k = 0; guide.length > 0 && k < integers.length; k++) {
            int j = integers[k];
            if (Math.abs(values[j] - guide[j]) <= Domain.INTEGRALITY) {
                path = new Node.Change(path, j, guide[j], guide[j], false);
            }
        }
        if (path == null || path.depth < LEAST_FIXED * integers.length) {
            return false;
        }
        Deque<Node> open = new ArrayDeque<>();
        open.push(new Node(path, Double.NEGATIVE_INFINITY, 0, node.start()));
        long until = work() + heuristicBudget;
        for (int count = 0;
                count < NEIGHBOURHOOD_NODES && !open.isEmpty() && work() < until && !mustStop.getAsBoolean();
                count++) {
            solve(open.pop(), open);
        }
        return true;
    }
}
