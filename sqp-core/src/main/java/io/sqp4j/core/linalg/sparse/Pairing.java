package io.sqp4j.core.linalg.sparse;

import io.sqp4j.core.linalg.ordering.Forest;
import io.sqp4j.core.linalg.ordering.WorkMeter;

/**
 * Matches rows whose diagonal is too weak for a pivot with strong neighbours, so that an ordering can keep each pair in
 * one front (Duff and Pralet, 2005). The matching is greedy, strongest entries first; a row that it misses is delayed
 * as before.
 */
final class Pairing {
    /** A diagonal below this is likely to be delayed, or to cause delays by the growth that it brings. */
    private static final double WEAK_DIAGONAL = 1e-3;
    /** Equilibrated entries are at most about 1, and each round halves the size that it accepts. */
    private static final double STRONGEST_ENTRY = 1;
    /** A weaker entry would make a poor 2×2 pivot. */
    private static final double WEAKEST_ENTRY = 0.01;

    private final SymbolicAnalysis pattern;
    private final double[] values;
    private final int[] mate;
    private final boolean[] isWeak;

    private Pairing(SymbolicAnalysis pattern, double[] values) {
        this.pattern = pattern;
        this.values = values;
        mate = Forest.identity(pattern.order);
        isWeak = new boolean[pattern.order];
        for (int row = 0; row < pattern.order; row++) {
            isWeak[row] = Math.abs(values[pattern.columnStart[row]]) < WEAK_DIAGONAL;
        }
    }

    /** Returns each row's mate, or the row itself if it has none. */
    static int[] of(SymbolicAnalysis pattern, double[] values, WorkMeter meter) {
        var pairing = new Pairing(pattern, values);
        for (double least = STRONGEST_ENTRY; least >= WEAKEST_ENTRY; least /= 2) {
            for (int column = 0; column < pattern.order; column++) {
                pairing.match(column, least);
                meter.add(pattern.columnStart[column + 1] - pattern.columnStart[column]);
            }
        }
        return pairing.mate;
    }

    private void match(int column, double least) {
        if (mate[column] != column) {
            return;
        }
        int best = column;
        double strongest = least;
        for (int entry = pattern.columnStart[column] + 1; entry < pattern.columnStart[column + 1]; entry++) {
            int row = pattern.rowIndex[entry];
            double size = Math.abs(values[entry]);
            // A variable that took another variable as its mate could leave a constraint with none.
            boolean isAllowed = row >= pattern.primalCount || pattern.primalCount == pattern.order;
            if (size >= strongest && mate[row] == row && (isWeak[row] || isWeak[column]) && isAllowed) {
                best = row;
                strongest = size;
            }
        }
        mate[column] = best;
        mate[best] = column;
    }
}
