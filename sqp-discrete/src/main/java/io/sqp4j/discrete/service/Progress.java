package io.sqp4j.discrete.service;

import io.sqp4j.Iteration;
import io.sqp4j.TreeSearch;
import java.util.Optional;

/** What a listener sees of a search. The point is the best so far, or else the start. */
@SuppressWarnings("ArrayRecordComponent") // The point is handed out as a copy, and views are never tested for equality.
record Progress(int number, double objective, double[] best, boolean accepted, Standing standing) implements Iteration {
    @Override
    public double infeasibility() {
        return restoring() ? Double.POSITIVE_INFINITY : 0;
    }

    @Override
    public double optimality() {
        return standing.gap();
    }

    @Override
    public double stepSize() {
        return 0;
    }

    @Override
    public double trustRadius() {
        return Double.POSITIVE_INFINITY;
    }

    @Override
    public boolean restoring() {
        return Double.isNaN(objective);
    }

    @Override
    public double[] point() {
        return best.clone();
    }

    @Override
    public Optional<TreeSearch> treeSearch() {
        return Optional.of(standing);
    }
}
