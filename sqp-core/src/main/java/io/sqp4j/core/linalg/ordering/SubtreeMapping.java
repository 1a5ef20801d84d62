package io.sqp4j.core.linalg.ordering;

import java.util.Arrays;
import java.util.PriorityQueue;

/**
 * Finds subtrees for threads. Splitting the heaviest evens the load but leaves its root to the serial top, so a
 * mapping is tried as splitting goes on, and the one that saves most is kept.
 */
public final class SubtreeMapping {
    /** Splitting a chain never evens the load, so the search ends here. */
    private static final int MOST_SPLITS = 500;

    private static final int NONE = -1;

    private final int[] parent;
    private final int threads;
    private final double[] subtreeWork;
    private int[] bestRoots = new int[0];
    private int[] bestThreads = new int[0];
    private double savedWork;

    /** Maps a {@link Forest} whose nodes take the given work. */
    public SubtreeMapping(int[] parent, double[] work, int threads) {
        this.parent = parent;
        this.threads = threads;
        subtreeWork = new double[parent.length];
        int[] lastChild = new int[parent.length];
        int[] previousSibling = new int[parent.length];
        Arrays.fill(lastChild, NONE);
        PriorityQueue<Integer> roots =
                new PriorityQueue<>((first, second) -> Double.compare(subtreeWork[second], subtreeWork[first]));
        double mappedWork = 0;
        for (int node = 0; node < parent.length; node++) {
            subtreeWork[node] += work[node];
            if (parent[node] == Forest.NO_PARENT) {
                roots.add(node);
                mappedWork += subtreeWork[node];
            } else {
                subtreeWork[parent[node]] += subtreeWork[node];
                previousSibling[node] = lastChild[parent[node]];
                lastChild[parent[node]] = node;
            }
        }
        int nextTrial = 0;
        for (int split = 0;
                split < MOST_SPLITS && !roots.isEmpty() && mappedWork - mappedWork / threads > savedWork;
                split++) {
            if (split == nextTrial) {
                tryMapping(new PriorityQueue<>(roots), mappedWork);
                nextTrial += 1 + split / 4;
            }
            int node = roots.remove();
            mappedWork -= work[node];
            for (int child = lastChild[node]; child != NONE; child = previousSibling[child]) {
                roots.add(child);
            }
        }
    }

    /** With a perfect balance, thread t + 1 shortens the work W from W / t to W / (t + 1), and that must pay for it. */
    public static int threadsThatPay(double work, double leastSaved, int mostThreads) {
        int threads = 1;
        while (threads < mostThreads && work >= leastSaved * threads * (threads + 1)) {
            threads++;
        }
        return threads;
    }

    public double savedWork() {
        return savedWork;
    }

    /** Returns how many threads have a subtree. They are the first ones. */
    public int threadsUsed() {
        return Math.min(threads, bestRoots.length);
    }

    /** Returns each node's thread, or {@link #threadsUsed} for a node of the top. */
    public int[] owners() {
        int top = threadsUsed();
        int[] ownerOf = new int[parent.length];
        Arrays.fill(ownerOf, top);
        for (int i = 0; i < bestRoots.length; i++) {
            ownerOf[bestRoots[i]] = bestThreads[i];
        }
        for (int node = parent.length - 1; node >= 0; node--) {
            if (ownerOf[node] == top && parent[node] != Forest.NO_PARENT) {
                ownerOf[node] = ownerOf[parent[node]];
            }
        }
        return ownerOf;
    }

    /** Gives each subtree, heaviest first, to the least loaded thread. */
    private void tryMapping(PriorityQueue<Integer> queue, double mappedWork) {
        int[] roots = new int[queue.size()];
        int[] owners = new int[roots.length];
        double[] load = new double[threads];
        double longest = 0;
        for (int i = 0; i < roots.length; i++) {
            roots[i] = queue.remove();
            for (int thread = 1; thread < threads; thread++) {
                owners[i] = load[thread] < load[owners[i]] ? thread : owners[i];
            }
            load[owners[i]] += subtreeWork[roots[i]];
            longest = Math.max(longest, load[owners[i]]);
        }
        if (mappedWork - longest > savedWork) {
            savedWork = mappedWork - longest;
            bestRoots = roots;
            bestThreads = owners;
        }
    }
}
