package io.sqp4j.core.linalg.sparse;

/** The inverse of D, by the rows of the original matrix. Threads may set different rows at once. */
final class BlockDiagonal {
    private final double[] diagonal;
    private final double[] coupling;
    private final int[] partner;

    BlockDiagonal(int order) {
        diagonal = new double[order];
        coupling = new double[order];
        partner = new int[order];
    }

    /** Sets a row of the inverse. The row of a 1×1 pivot is its own partner, with no coupling. */
    void set(int row, double onDiagonal, int partnerRow, double offDiagonal) {
        diagonal[row] = onDiagonal;
        partner[row] = partnerRow;
        coupling[row] = offDiagonal;
    }

    void solve(double[] rightHandSide, double[] solution) {
        for (int row = 0; row < diagonal.length; row++) {
            solution[row] = diagonal[row] * rightHandSide[row] + coupling[row] * rightHandSide[partner[row]];
        }
    }

    /** Does the same for a range of a list of rows, which must hold each row's partner. */
    void solve(int[] rows, int from, int to, double[] rightHandSide, double[] solution) {
        for (int i = from; i < to; i++) {
            int row = rows[i];
            solution[row] = diagonal[row] * rightHandSide[row] + coupling[row] * rightHandSide[partner[row]];
        }
    }
}
