package io.sqp4j.discrete.tree;

import io.sqp4j.discrete.form.Formulation;
import io.sqp4j.discrete.nlp.Subproblems;
import io.sqp4j.discrete.relaxation.Relaxation;
import java.util.ArrayList;
import java.util.List;
import java.util.PriorityQueue;

/**
 * Branch and bound over one kind of relaxation. It goes in rounds: each thread is dealt some nodes and a measure of work, which is
 * counted and not timed, and what the threads have found is merged in their order. So no result depends on scheduling.
 */
public final class Tree {
    /** A round is some milliseconds at first, and grows with the search to where the wait for the last thread costs little. */
    private static final long SHORTEST_ROUND = 4_000_000;

    private static final long LONGEST_ROUND = 60_000_000;

    /** A search that is over within this work would not repay another thread. */
    private static final long WORK_ON_ONE_THREAD = 100_000_000;

    /** The share of the work that heuristics get. Each of their first few solutions earns them as much again. */
    private static final double HEURISTIC_SHARE = 0.06;

    private static final int MOST_SHARES = 4;
    private static final int NODES_DEALT = 64;

    private final Formulation form;
    private final Crew crew;
    private final long mostBytes;
    private final List<Explorer> explorers = new ArrayList<>();
    private final PriorityQueue<Node> open = new PriorityQueue<>(Node.BEST_FIRST);
    private final Pseudocosts pseudocosts;
    private long openBytes;
    private long work;

    /** Beyond so many bytes of open nodes it goes depth first, which adds no more than a path for each thread. */
    public Tree(Formulation form, Relaxation relaxation, Completions completions, Crew crew, long mostBytes) {
        this.form = form;
        this.crew = crew;
        this.mostBytes = mostBytes;
        pseudocosts = new Pseudocosts(form.columnCount());
        explorers.add(new Explorer(form, relaxation, completions, crew.limits::mustStop));
        explorers.get(0).stack.push(new Node(null, Double.NEGATIVE_INFINITY, 0, null));
    }

    /** Runs one round of at most so many nodes, and returns the best that is known after it. */
    public Incumbent advance(Incumbent known, long mostNodes) {
        Explorer first = explorers.get(0);
        while (work >= WORK_ON_ONE_THREAD && explorers.size() < Math.min(crew.size, open.size())) {
            Subproblems own = crew.subproblemsOf(explorers.size());
            Explorer added = new Explorer(
                    form, first.relaxation.copyFor(own), first.completions.copyFor(own), crew.limits::mustStop);
            added.branching.pseudocosts.copyFrom(pseudocosts);
            explorers.add(added);
        }
        double leastBound = leastOpenBound();
        boolean isFull = openBytes > mostBytes;
        deal();
        long budget = Math.max(SHORTEST_ROUND, Math.min(work / 16, LONGEST_ROUND));
        boolean isForHeuristics = areHeuristicsDue();
        int count = explorers.size();
        long[] spent = new long[count];
        crew.run(count, thread -> {
            Explorer explorer = explorers.get(thread);
            long before = explorer.work();
            explorer.completions.incumbent = known;
            explorer.explore(budget, (mostNodes + count - 1 - thread) / count, leastBound, isFull, isForHeuristics);
            spent[thread] = explorer.work() - before;
        });
        Incumbent best = known;
        List<Pseudocosts> learnt = new ArrayList<>();
        for (int thread = 0; thread < count; thread++) {
            Explorer explorer = explorers.get(thread);
            work += spent[thread];
            best = best.orBetter(explorer.completions.incumbent);
            learnt.add(explorer.branching.pseudocosts);
            collect(explorer, isFull);
        }
        pseudocosts.merge(learnt);
        return best;
    }

    private boolean areHeuristicsDue() {
        long spent = 0;
        int shares = 1;
        for (Explorer explorer : explorers) {
            spent += explorer.heuristicWork;
            shares += explorer.heuristicFinds;
        }
        return spent <= HEURISTIC_SHARE * Math.min(shares, MOST_SHARES) * work;
    }

    private void deal() {
        for (int turn = 0; turn < NODES_DEALT * explorers.size() && !open.isEmpty(); turn++) {
            // From the last thread down, since the first has the plunge that the others lack at the start.
            Node node = open.remove();
            openBytes -= node.bytes();
            explorers.get(explorers.size() - 1 - turn % explorers.size()).queue.add(node);
        }
    }

    /** Takes back all but the node that a thread would plunge into next. */
    private void collect(Explorer explorer, boolean isFull) {
        while (!isFull && explorer.stack.size() > 1) {
            explorer.queue.add(explorer.stack.removeLast());
        }
        for (Node node : explorer.queue) {
            open.add(node);
            openBytes += node.bytes();
        }
        explorer.queue.clear();
    }

    private double leastOpenBound() {
        double least =
                open.isEmpty() ? Double.POSITIVE_INFINITY : open.element().bound();
        for (Explorer explorer : explorers) {
            for (Node node : explorer.stack) {
                least = Math.min(least, node.bound());
            }
        }
        return least;
    }

    /** Returns whether no open node could beat a cutoff. */
    public boolean isExhausted(double cutoff) {
        return leastOpenBound() >= cutoff;
    }

    /** Returns whether no node that failed could beat a cutoff. */
    public boolean isSound(double cutoff) {
        return explorers.stream().allMatch(explorer -> explorer.leastFailed >= cutoff);
    }

    /** Returns the least bound of all that is open, has failed or was pruned by its bound. */
    public double bound() {
        double least = leastOpenBound();
        for (Explorer explorer : explorers) {
            least = Math.min(least, Math.min(explorer.leastPruned, explorer.leastFailed));
        }
        return least;
    }

    /**
     * Returns whether this has come down to trying integers one by one, as where the cuts are too ill-scaled to be taken. Such a
     * tree is a chain with a leaf at each link, so up to half of its nodes are loose; a sound one has next to none.
     */
    public boolean isEnumerating() {
        return 4 * explorers.stream().mapToLong(explorer -> explorer.looseNodes).sum() > nodes();
    }

    public boolean isRootUnbounded() {
        return explorers.get(0).isRootUnbounded;
    }

    public long nodes() {
        return explorers.stream().mapToLong(explorer -> explorer.nodes).sum();
    }

    public long work() {
        return work;
    }

    /** Returns the memory of the open nodes, as it is counted against the limit. */
    public long openBytes() {
        return openBytes;
    }
}
