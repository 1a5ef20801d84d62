package io.sqp4j.core.realtime;

import java.util.Arrays;

/**
 * The Riccati recursion's matrices: a block LDLᵀ of the KKT matrix from the last stage to the first. At each stage the
 * controls are eliminated from H + Fᵀ P F, the last one first, and what remains is the next P.
 */
final class RiccatiFactors {
    /** The products keep this many sums in registers, so rows are padded to a multiple of it. */
    private static final int BLOCK = 4;

    /** A relative change of P that is no more than the rounding which stiff inequalities bring. */
    private static final double NEGLIGIBLE = 1e-9;

    /** The weight of each inequality's aaᵀ in H. */
    final double[] weights;

    /** The Hessian P of each node's cost-to-go, in full, with rows of this width. */
    final double[] costToGo;

    final int stateWidth;

    /** For each stage and control, its row of L, with the reciprocal of its pivot on the diagonal. */
    final double[] gains;

    /** How many nodes the longest of the recent updates has gone through. */
    int reach = 1;

    private final LinearDynamics dynamics;
    private final QuadraticCost cost;
    private final Inequalities inequalities;
    private final int horizon;
    private final int states;
    private final int size;
    private final int width;
    private final double[] product;
    private final double[] matrix;
    private final double[] direction;
    private final double[] stateDirection;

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
        product = new double[stateWidth * width];
        matrix = new double[size * width];
        direction = new double[size];
        stateDirection = new double[stateWidth];
    }

    static int padded(int length) {
        return (length + BLOCK - 1) / BLOCK * BLOCK;
    }

    int gainRow(int k, int control) {
        return (k * (size - states) + control - states) * size;
    }

    /**
     * Changes one weight in the factors from its node back to a given one. A rank-one change of P stays of rank one
     * through a stage (Nielsen and Axehill 2018), so this costs a product with a vector where factoring costs one with a
     * matrix. Returns false if rounding has spoilt a pivot, and the nodes must be factored afresh.
     */
    boolean update(int inequality, double weight, int earliest) {
        double change = weight - weights[inequality];
        weights[inequality] = weight;
        Arrays.fill(direction, 0);
        for (int e = inequalities.entryStart[inequality]; e < inequalities.entryStart[inequality + 1]; e++) {
            direction[inequalities.columns[e]] = inequalities.entries[e];
        }
        for (int k = inequalities.node[inequality]; k >= earliest; k--) {
            for (int c = size - 1; k < horizon && c >= states; c--) {
                change = updatePivot(gainRow(k, c), c, change);
                if (!(gains[gainRow(k, c) + c] > 0)) {
                    return false;
                }
            }
            if (hasFaded(k, change)) {
                reach = Math.max(reach - 1, inequalities.node[inequality] - k + 1);
                return true;
            }
            reach = Math.max(reach, inequalities.node[inequality] - k + 1);
            System.arraycopy(direction, 0, stateDirection, 0, states);
            updateCostToGo(k, change);
            if (k > earliest) {
                Arrays.fill(direction, 0);
                dynamics.addTransposed(k - 1, stateDirection, direction, 0);
            }
        }
        return true;
    }

    /** Feedback damps a change as it goes back, so on a long horizon it ends well before the first node. */
    private boolean hasFaded(int k, double change) {
        for (int i = 0; i < states; i++) {
            double diagonal = costToGo[(k * states + i) * stateWidth + i];
            if (!(Math.abs(change) * direction[i] * direction[i] <= NEGLIGIBLE * diagonal)) {
                return false;
            }
        }
        return true;
    }

    /** Takes the change into one row of L, and returns the weight of what is left of it. */
    private double updatePivot(int row, int c, double change) {
        double entry = direction[c];
        // As a blend of the old row and the direction, the new row stays accurate when the change dwarfs the pivot.
        double kept = 1 / (1 + change * entry * entry * gains[row + c]);
        gains[row + c] *= kept;
        double added = change * entry * gains[row + c];
        for (int j = 0; j < c; j++) {
            double gain = gains[row + j];
            gains[row + j] = kept * gain + added * direction[j];
            direction[j] -= entry * gain;
        }
        return change * kept;
    }

    private void updateCostToGo(int k, double change) {
        for (int block = 0; block < stateWidth; block += BLOCK) {
            double d0 = change * stateDirection[block];
            double d1 = change * stateDirection[block + 1];
            double d2 = change * stateDirection[block + 2];
            double d3 = change * stateDirection[block + 3];
            for (int i = 0, at = k * states * stateWidth + block; i < states; i++, at += stateWidth) {
                double entry = stateDirection[i];
                costToGo[at] += entry * d0;
                costToGo[at + 1] += entry * d1;
                costToGo[at + 2] += entry * d2;
                costToGo[at + 3] += entry * d3;
            }
        }
    }

    /**
     * Factors node k, after the later ones.
     *
     * @param raisesCost whether a pivot below its control's least curvature raises the cost's own Hessian to match, so
     *     that all later factorisations belong to one strictly convex problem
     */
    void factor(int k, boolean raisesCost) {
        cost.writeHessian(k, matrix);
        addWeights(k);
        if (k < horizon) {
            multiplyCostToGo(k);
            addProjection(k);
            for (int c = size - 1; c >= states; c--) {
                double pivot = matrix[c * width + c];
                double floor = cost.leastCurvature[c - states];
                if (raisesCost && pivot < floor) {
                    cost.damping[k * size + c] = floor - pivot;
                }
                eliminate(c, pivot < floor ? floor : pivot, gainRow(k, c));
            }
        }
        int first = k * states * stateWidth;
        for (int i = 0; i < states; i++) {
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
