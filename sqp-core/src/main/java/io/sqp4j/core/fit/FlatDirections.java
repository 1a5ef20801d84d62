package io.sqp4j.core.fit;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import java.util.ArrayList;
import java.util.List;

/** Finds the directions in which a fit's variables can move by their own sizes with next to no effect on the residuals. */
final class FlatDirections {
    /** A direction, scaled so that the variable that leads it moves by its size and no other by more. */
    @SuppressWarnings("ArrayRecordComponent") // Directions are never compared.
    record Direction(int leader, double[] change, boolean isAxis) {}

    /** Flat is a change of the residuals by less than a thousandth of their length. */
    private static final double FLAT = 1e-6;

    /** A pivot below this fraction of its diagonal entry is round-off. */
    static final double ROUND_OFF = 1e-13;

    /** Each direction costs evaluations, and one plateau is enough for a verdict. */
    private static final int MOST_DIRECTIONS = 6;

    private final SparseRows normal;
    private final double[] sizes;
    private final boolean[] isFree;
    private final double sum;

    /** Takes the normal matrix as it will be at each call, and the sum of squares that flatness is relative to. */
    FlatDirections(SparseRows normal, double[] sizes, boolean[] isFree, double sum) {
        this.normal = normal;
        this.sizes = sizes;
        this.isFree = isFree;
        this.sum = sum;
    }

    boolean isFlat(int variable) {
        return isFree[variable] && diagonal(variable) <= floor(variable);
    }

    /** Returns the variables that are flat by themselves. */
    List<Direction> axes() {
        List<Direction> found = new ArrayList<>();
        for (int j = 0; j < sizes.length && found.size() < MOST_DIRECTIONS; j++) {
            if (isFlat(j)) {
                double[] change = new double[sizes.length];
                change[j] = sizes[j];
                found.add(new Direction(j, change, true));
            }
        }
        return found;
    }

    /** Returns the flat combinations of the other variables, by a dense factor. */
    List<Direction> combinations() {
        int order = sizes.length;
        double[][] matrix = new double[order][order];
        double[] floors = new double[order];
        for (int i = 0; i < order; i++) {
            floors[i] = takesPart(i) ? floor(i) + ROUND_OFF * diagonal(i) : 1;
            for (int k = normal.rowStart[i]; k < normal.rowStart[i + 1]; k++) {
                int j = normal.column[k];
                matrix[i][j] = takesPart(i) && takesPart(j) ? normal.values[k] : 0;
                matrix[j][i] = matrix[i][j];
            }
        }
        PivotedCholesky factor = new PivotedCholesky(matrix, floors);
        List<Direction> found = new ArrayList<>();
        for (int place = factor.rank(); place < order && found.size() < MOST_DIRECTIONS; place++) {
            if (takesPart(factor.variableAt(place))) {
                found.add(scaled(factor.nullVector(factor.variableAt(place))));
            }
        }
        return found;
    }

    private Direction scaled(double[] change) {
        int leader = 0;
        for (int j = 0; j < change.length; j++) {
            leader = Math.abs(change[j]) / sizes[j] > Math.abs(change[leader]) / sizes[leader] ? j : leader;
        }
        Vectors.scale(sizes[leader] / change[leader], change);
        return new Direction(leader, change, false);
    }

    private boolean takesPart(int variable) {
        return isFree[variable] && !isFlat(variable);
    }

    private double floor(int variable) {
        return FLAT * sum / (sizes[variable] * sizes[variable]);
    }

    private double diagonal(int variable) {
        return normal.values[normal.rowStart[variable + 1] - 1];
    }
}
