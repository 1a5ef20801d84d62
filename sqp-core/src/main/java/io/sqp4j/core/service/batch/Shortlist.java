package io.sqp4j.core.service.batch;

import io.sqp4j.Problem;
import io.sqp4j.core.problem.Bounds;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The best distinct solutions of a multi-start, or failing any, its best end. Offer it candidates best first. */
public final class Shortlist implements Serializable {
    private static final long serialVersionUID = 1;

    /** Solves that end at one minimum agree to about the root of the tolerance where it is flat. */
    private static final double SAME_POINT = 1e-3;

    private final int capacity;
    /** Each variable's declared size, or else 0, and the distance between its bounds. */
    private final double[] sizes;

    private final double[] widths;
    private final ArrayList<Candidate> chosen = new ArrayList<>();

    public Shortlist(int capacity, Problem problem) {
        this.capacity = capacity;
        sizes = new double[problem.variableCount()];
        widths = new double[sizes.length];
        double[] lower = new double[sizes.length];
        Bounds.open(lower, widths);
        problem.variableBounds(lower, widths);
        problem.typicalVariableSizes(sizes);
        Arrays.setAll(widths, j -> widths[j] - lower[j]);
    }

    /** Returns whether a candidate would be chosen now. Once that is false it stays so. */
    public boolean wants(Candidate candidate) {
        if (chosen.isEmpty()) {
            return true;
        }
        return !isFull()
                && candidate.tier() == Candidate.Tier.SOLVED
                && chosen.stream().noneMatch(better -> isNear(better.point(), candidate.point()));
    }

    /** Chooses a candidate if it is wanted, and returns whether it was. */
    public boolean offer(Candidate candidate) {
        return wants(candidate) && chosen.add(candidate);
    }

    public boolean isFull() {
        return chosen.size() >= capacity;
    }

    public List<Candidate> chosen() {
        return List.copyOf(chosen);
    }

    /** Returns how many of some candidates are the same solution as each chosen one. Each counts for the best that it is near. */
    List<Integer> hits(List<Candidate> candidates) {
        int[] hits = new int[chosen.size()];
        for (Candidate candidate : candidates) {
            for (int k = 0; k < hits.length && candidate.tier() == Candidate.Tier.SOLVED; k++) {
                if (isNear(chosen.get(k).point(), candidate.point())) {
                    hits[k]++;
                    break;
                }
            }
        }
        return Arrays.stream(hits).boxed().toList();
    }

    boolean isNear(double[] point, double[] other) {
        for (int j = 0; j < point.length; j++) {
            double size = sizes[j] > 0 ? sizes[j] : Math.min(widths[j], Math.max(1, Math.abs(point[j])));
            if (Math.abs(point[j] - other[j]) > SAME_POINT * size) {
                return false;
            }
        }
        return true;
    }
}
