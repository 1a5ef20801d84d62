package io.sqp4j.core.linalg.sparse;

/**
 * Equilibrates a KKT matrix in one pass, so that the largest entry of each row is near 1 and pivot tests compare like
 * with like. Factors are powers of two, which round nothing.
 *
 * <p>A variable is scaled by its Hessian entries or its Jacobian entries, whichever are larger; scaling by a tiny
 * curvature alone would pass it as a pivot and swamp the other variables of its constraints. A constraint is then
 * scaled by its diagonal or its scaled Jacobian entries, as in Bunch (1971).
 */
final class Scaling {
    /** Keeps the product of two factors and an entry finite. */
    private static final int LARGEST_EXPONENT = 250;

    private static final int SIGNIFICAND_BITS = 52;

    final double[] factors;
    /** What a smaller scaled pivot is raised to, when pivots are taken in order. */
    double leastPivot;

    private final SymbolicAnalysis pattern;
    /** For each row, the square of the size that its factor must bring to 1, from the columns done so far. */
    private final double[] squaredSize;

    private double[] values = new double[0];
    private int doubtfulConstraints;

    Scaling(SymbolicAnalysis pattern) {
        this.pattern = pattern;
        factors = new double[pattern.order];
        squaredSize = new double[pattern.order];
    }

    /** Computes the factors, and returns whether every value is finite. */
    boolean compute(double[] newValues) {
        values = newValues;
        doubtfulConstraints = 0;
        for (int row = pattern.primalCount; row < pattern.order; row++) {
            double diagonal = values[pattern.columnStart[row]];
            double size = Math.abs(diagonal);
            // A large diagonal will shrink the row; until its turn, the factor holds the square of that.
            factors[row] = size > 1 ? 1 / size : 1;
            boolean isCoupled = pattern.columnStart[row + 1] - pattern.columnStart[row] > 1;
            doubtfulConstraints += diagonal < 0 && !isCoupled ? 0 : 1;
        }
        double zeroIfFinite = 0;
        for (int column = 0; column < pattern.order; column++) {
            zeroIfFinite += scaleColumn(column);
        }
        return zeroIfFinite == 0;
    }

    /** Returns how many constraint rows must be left out for the rest to form a negative diagonal matrix. */
    int doubtfulConstraints() {
        return doubtfulConstraints;
    }

    /** Returns the size of a diagonal entry after scaling. */
    double diagonalSize(int row) {
        return Math.abs(values[pattern.columnStart[row]]) * factors[row] * factors[row];
    }

    /** Returns zero, or NaN if an entry is not finite. */
    private double scaleColumn(int column) {
        int[] rowIndex = pattern.rowIndex;
        int primalCount = pattern.primalCount;
        int from = pattern.columnStart[column];
        int to = pattern.columnStart[column + 1];
        double largest = squaredSize[column];
        double zeroIfFinite = 0;
        for (int entry = from; entry < to; entry++) {
            double size = Math.abs(values[entry]);
            int row = rowIndex[entry];
            zeroIfFinite += 0 * size;
            double squared = row < primalCount || row == column ? size : size * size * factors[row];
            largest = squared > largest ? squared : largest;
        }
        double factor = inverseRoot(largest);
        factors[column] = factor;
        squaredSize[column] = 0;
        for (int entry = from + 1; entry < to; entry++) {
            int row = rowIndex[entry];
            double size = Math.abs(values[entry]);
            double squared = row < primalCount ? size : (size * factor) * (size * factor);
            if (squared > squaredSize[row]) {
                squaredSize[row] = squared;
            }
        }
        return zeroIfFinite;
    }

    private static double inverseRoot(double square) {
        if (square == 0) {
            return 1;
        }
        int exponent = -((Math.getExponent(square) + 1) >> 1);
        int bounded = Math.max(-LARGEST_EXPONENT, Math.min(LARGEST_EXPONENT, exponent));
        return Double.longBitsToDouble((long) (bounded + Double.MAX_EXPONENT) << SIGNIFICAND_BITS);
    }
}
