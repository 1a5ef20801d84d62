package io.sqp4j.core.realtime;

/**
 * The Riccati recursion's matrices: a block LDLᵀ of the KKT matrix from the last stage to the first. At each stage the
 * controls are eliminated from H + Fᵀ P F, the last one first, and what remains is the next P.
 */
final class RiccatiFactors {
    /** The products keep this many sums in registers, so rows are padded to a multiple of it. */
    static final int BLOCK = 4;

    final int horizon;
    final int states;
    final int size;

    /** The weight of each inequality's aaᵀ in H. */
    final double[] weights;

    /** The Hessian P of each node's cost-to-go, in full, with rows of this width. */
    final double[] costToGo;

    final int stateWidth;

    /** For each stage and control, its row of L, with the reciprocal of its pivot on the diagonal. */
    final double[] gains;

    /** The diagonal of each P without inequalities. A stiff one may leave again, so it cannot make a change negligible. */
    final double[] freeDiagonals;

    private final LinearDynamics dynamics;
    private final QuadraticCost cost;
    private final Inequalities inequalities;
    private final int width;

    private final double[] product;
    private final double[] matrix;

    RiccatiFactors(int states, LinearDynamics dynamics, QuadraticCost cost, Inequalities inequalities) {
        this.states = states;
        this.dynamics = dynamics;
        this.cost = cost;
        this.inequalities = inequalities;
        size = cost.size;
        width = cost.width;
        horizon = cost.gradients.length / size - 1;
        stateWidth = padded(states);
        weights = new double[inequalities.count];
        costToGo = new double[(horizon + 1) * states * stateWidth];
        gains = new double[horizon * (size - states) * size];
        freeDiagonals = new double[(horizon + 1) * states];
        product = new double[stateWidth * width];
        matrix = new double[size * width];
    }

    static int padded(int length) {
        return (length + BLOCK - 1) / BLOCK * BLOCK;
    }

    int gainRow(int k, int control) {
        return (k * (size - states) + control - states) * size;
    }

    /**
     * Factors node k, after the later ones.
     *
     * @param isFree whether this is a new linearisation, without inequalities. A pivot below its control's least curvature
     *     then damps the cost to match, so that all later factorisations belong to one strictly convex problem.
     */
    void factor(int k, boolean isFree) {
        cost.writeHessian(k, matrix);
        addWeights(k);
        if (k < horizon) {
            multiplyCostToGo(k);
            addProjection(k);
            for (int c = size - 1; c >= states; c--) {
                double pivot = matrix[c * width + c];
                double floor = cost.leastCurvature[c - states];
                if (isFree && pivot < floor) {
                    cost.damping[k * size + c] = floor - pivot;
                }
                eliminate(c, pivot < floor ? floor : pivot, gainRow(k, c));
            }
        }
        int first = k * states * stateWidth;
        for (int i = 0; i < states; i++) {
            if (isFree) {
                freeDiagonals[k * states + i] = matrix[i * width + i];
            }
            for (int j = 0; j <= i; j++) {
                double entry = matrix[i * width + j];
                costToGo[first + i * stateWidth + j] = entry;
                costToGo[first + j * stateWidth + i] = entry;
            }
        }
    }

    private void addWeights(int k) {
        int[] columns = inequalities.columns;
        double[] entries = inequalities.entries;
        for (int t = inequalities.nodeStart[k]; t < inequalities.nodeStart[k + 1]; t++) {
            if (weights[t] == 0) {
                continue;
            }
            int start = inequalities.entryStart[t];
            for (int e = start; e < inequalities.entryStart[t + 1]; e++) {
                for (int f = start; f <= e; f++) {
                    matrix[columns[e] * width + columns[f]] += weights[t] * entries[e] * entries[f];
                }
            }
        }
    }

    /** Computes P F, with the next node's P. */
    private void multiplyCostToGo(int k) {
        double[] p = costToGo;
        double[] values = dynamics.values;
        int[] rows = dynamics.rows;
        int firstValue = k * rows.length;
        for (int block = 0; block < stateWidth; block += BLOCK) {
            int first = (k + 1) * states * stateWidth + block;
            for (int j = 0; j < size; j++) {
                double s0 = 0;
                double s1 = 0;
                double s2 = 0;
                double s3 = 0;
                for (int e = dynamics.columnStart[j], end = dynamics.columnStart[j + 1]; e < end; e++) {
                    double value = values[firstValue + e];
                    int at = first + rows[e] * stateWidth;
                    s0 += value * p[at];
                    s1 += value * p[at + 1];
                    s2 += value * p[at + 2];
                    s3 += value * p[at + 3];
                }
                int target = block * width + j;
                product[target] = s0;
                product[target + width] = s1;
                product[target + 2 * width] = s2;
                product[target + 3 * width] = s3;
            }
        }
    }

    /** Adds the lower triangle of Fᵀ (P F) to the matrix. */
    private void addProjection(int k) {
        double[] pf = product;
        double[] values = dynamics.values;
        int[] rows = dynamics.rows;
        int firstValue = k * rows.length;
        for (int block = 0; block < size; block += BLOCK) {
            for (int j = block; j < size; j++) {
                int target = j * width + block;
                double s0 = matrix[target];
                double s1 = matrix[target + 1];
                double s2 = matrix[target + 2];
                double s3 = matrix[target + 3];
                for (int e = dynamics.columnStart[j], end = dynamics.columnStart[j + 1]; e < end; e++) {
                    double value = values[firstValue + e];
                    int at = rows[e] * width + block;
                    s0 += value * pf[at];
                    s1 += value * pf[at + 1];
                    s2 += value * pf[at + 2];
                    s3 += value * pf[at + 3];
                }
                matrix[target] = s0;
                matrix[target + 1] = s1;
                matrix[target + 2] = s2;
                matrix[target + 3] = s3;
            }
        }
    }

    /** Eliminates the last remaining row of the matrix. What a block writes above the diagonal is never read. */
    private void eliminate(int c, double pivot, int gainRow) {
        double inverse = 1 / pivot;
        gains[gainRow + c] = inverse;
        int source = c * width;
        for (int i = 0; i < c; i++) {
            gains[gainRow + i] = matrix[source + i] * inverse;
        }
        for (int block = 0; block < c; block += BLOCK) {
            double m0 = matrix[source + block];
            double m1 = matrix[source + block + 1];
            double m2 = matrix[source + block + 2];
            double m3 = matrix[source + block + 3];
            for (int i = block; i < c; i++) {
                double gain = gains[gainRow + i];
                int target = i * width + block;
                matrix[target] -= gain * m0;
                matrix[target + 1] -= gain * m1;
                matrix[target + 2] -= gain * m2;
                matrix[target + 3] -= gain * m3;
            }
        }
    }
}
