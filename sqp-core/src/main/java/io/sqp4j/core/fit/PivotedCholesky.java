package io.sqp4j.core.fit;

import io.sqp4j.core.linalg.matrix.Vectors;
import java.util.Arrays;

/**
 * The Cholesky factor of a dense semidefinite matrix, with the pivots chosen to reveal its rank (Higham, 1990). Each
 * diagonal entry has a floor, and a variable whose pivot has sunk to its floor depends on those before it.
 */
final class PivotedCholesky {
    /** A pivot below this fraction of its diagonal entry is round-off. */
    static final double ROUND_OFF = 1e-13;

    /** The variable at each place. */
    private final int[] order;

    /** By variable, and then by place. */
    private final double[][] factor;

    private int rank;

    /** Factors a full symmetric matrix, which it leaves as it is. */
    PivotedCholesky(double[][] matrix, double[] floors) {
        int size = matrix.length;
        order = new int[size];
        factor = new double[size][size];
        double[] pivots = new double[size];
        for (int j = 0; j < order.length; j++) {
            order[j] = j;
            pivots[j] = matrix[j][j];
        }
        while (movesBestForward(pivots, floors)) {
            int chosen = order[rank];
            double root = Math.sqrt(pivots[chosen]);
            factor[chosen][rank] = root;
            for (int place = rank + 1; place < size; place++) {
                int j = order[place];
                double entry = (matrix[j][chosen] - Vectors.dot(factor[j], 0, factor[chosen], rank)) / root;
                factor[j][rank] = entry;
                pivots[j] -= entry * entry;
            }
            rank++;
        }
    }

    int rank() {
        return rank;
    }

    /** Returns the variable at a place. Those from the rank on are dependent. */
    int variableAt(int place) {
        return order[place];
    }

    /** Returns the vector that the matrix annihilates, with 1 for one dependent variable and 0 for the others. */
    double[] nullVector(int dependent) {
        double[] byPlace = new double[rank];
        Arrays.setAll(byPlace, place -> -factor[dependent][place]);
        double[] vector = substituteBack(byPlace);
        vector[dependent] = 1;
        return vector;
    }

    /** Solves the equations of the independent variables, with the dependent ones at zero. */
    double[] solve(double[] rightSide) {
        double[] byPlace = new double[rank];
        for (int place = 0; place < rank; place++) {
            double[] row = factor[order[place]];
            byPlace[place] = (rightSide[order[place]] - Vectors.dot(row, 0, byPlace, place)) / row[place];
        }
        return substituteBack(byPlace);
    }

    private double[] substituteBack(double[] byPlace) {
        double[] solution = new double[order.length];
        for (int place = rank - 1; place >= 0; place--) {
            double[] row = factor[order[place]];
            double value = byPlace[place] / row[place];
            solution[order[place]] = value;
            Vectors.addScaled(-value, row, byPlace, place);
        }
        return solution;
    }

    /** Brings the pivot that is furthest above its floor to the next place, and returns false if none is above. */
    private boolean movesBestForward(double[] pivots, double[] floors) {
        int best = -1;
        double bestRatio = 1;
        for (int place = rank; place < order.length; place++) {
            double ratio = pivots[order[place]] / floors[order[place]];
            if (ratio > bestRatio) {
                best = place;
                bestRatio = ratio;
            }
        }
        if (best >= 0) {
            int chosen = order[best];
            order[best] = order[rank];
            order[rank] = chosen;
        }
        return best >= 0;
    }
}
