package io.sqp4j.discrete.service;

import io.sqp4j.TreeSearch;

/** The state of a search, in the sense of the user's objective. */
record Standing(double bound, double gap, long nodes, boolean isConvex, boolean isProved) implements TreeSearch {
    /** Takes the objective and the bound as the search minimises them. The objective is +∞ if there is no point. */
    static Standing of(double sign, double objective, double bound, long nodes, boolean isConvex, boolean isProved) {
        double least = Math.min(bound, objective);
        double gap = !Double.isFinite(objective)
                ? Double.POSITIVE_INFINITY
                : least == objective ? 0 : (objective - least) / Math.abs(objective);
        return new Standing(sign * least + 0.0, gap, nodes, isConvex, isProved);
    }
}
