package io.sqp4j.core.realtime;

import java.util.Arrays;

/**
 * Minimises the quadratic cost, plus a quadratic in each inequality's v, over the linear dynamics, in time linear in the
 * horizon.
 *
 * <p>The factors are a block LDLᵀ of the KKT matrix from the last stage to the first. At each stage the controls are
 * eliminated from H + Fᵀ P F, the last one first, and what remains is the next P. So a change at one node reaches only the
 * nodes before it, and a new initial state costs only the forward pass. Free states are eliminated at node 0, like
 * controls.
 */
final class Riccati {
    /** Factoring a stage costs about as much as one rank-one update for so many of its variables. */
    private static final int VARIABLES_PER_UPDATE = 2;

    /** The products keep this many sums in registers, so rows are padded to a multiple of it. */
    private static final int BLOCK = 4;

    /** A relative change of P that moves the step no further than a stiff inequality gives way. */
    private static final double NEGLIGIBLE = 1e-6;

    private final LinearDynamics dynamics;
    private final QuadraticCost cost;
    private final Inequalities inequalities;
    private final int horizon;
    private final int states;
    private final int measured;
    private final int size;

    /** Each inequality adds weight × v² / 2 + slope × v to the cost. */
    private final double[] weights;

    private final double[] slopes;

    /** For each node, the gradient of its cost-to-go, and then the controls' eliminated right-hand sides. */
    private final double[] reduced;

    private final double[] costate;

    /** The weight of each inequality's aaᵀ in the H that was factored. */
    private final double[] factoredWeights;

    /** The Hessian P of each node's cost-to-go, in full, with rows of this width. */
    private final double[] costToGo;

    private final int stateWidth;

    /** For each stage and control, its row of L, with the reciprocal of its pivot on the diagonal. */
    private final double[] gains;

    /** The diagonal of each P without inequalities. A stiff one may leave again, so it cannot make a change negligible. */
    private final double[] freeDiagonals;

    private final int width;
    private final double[] product;
    private final double[] matrix;
    private final double[] direction;
    private final double[] stateDirection;

    /** The last node whose penalties have changed since the last solve, or -1. */
    private int lastChanged;

    private boolean costIsNew;
    private boolean weightsAreNew;

    /** How many nodes the longest of the recent updates has gone through. */
    private int reach = 1;

    Riccati(LinearDynamics dynamics, QuadraticCost cost, Inequalities inequalities, int measured) {
        this.measured = measured;
        states = dynamics.states;
        this.dynamics = dynamics;
        this.cost = cost;
        this.inequalities = inequalities;
        size = cost.size;
        horizon = cost.gradients.length / size - 1;
        width = cost.width;
        stateWidth = padded(states);
        factoredWeights = new double[inequalities.count];
        costToGo = new double[(horizon + 1) * states * stateWidth];
        gains = new double[(horizon * (size - states) + states - measured) * size];
        freeDiagonals = new double[(horizon + 1) * states];
        product = new double[stateWidth * width];
        matrix = new double[size * width];
        direction = new double[size];
        stateDirection = new double[stateWidth];
        weights = new double[inequalities.count];
        slopes = new double[inequalities.count];
        reduced = new double[cost.gradients.length];
        costate = new double[states];
    }

    /** Factors a new linearisation without its inequalities. */
    void factorUnconstrained() {
        Arrays.fill(weights, 0);
        Arrays.fill(slopes, 0);
        Arrays.fill(factoredWeights, 0);
        for (int k = horizon; k >= 0; k--) {
            factor(k, true);
        }
        lastChanged = horizon;
    }

    /** Takes note that the cost's Hessians have changed. */
    void costChanged() {
        costIsNew = true;
        lastChanged = horizon;
    }

    /** Takes note that the inequalities' offsets have changed. */
    void offsetsChanged() {
        lastChanged = horizon;
    }

    void setPenalty(int inequality, double weight, double slope) {
        if (weight != weights[inequality] || slope != slopes[inequality]) {
            weightsAreNew |= weight != weights[inequality];
            weights[inequality] = weight;
            slopes[inequality] = slope;
            lastChanged = Math.max(lastChanged, inequalities.node[inequality]);
        }
    }

    /** Completes a step whose first states are given. */
    void solve(double[] step) {
        if (costIsNew || weightsAreNew) {
            refactor();
        }
        for (int k = lastChanged; k >= 0; k--) {
            reduce(k);
        }
        lastChanged = -1;
        for (int k = 0; k < horizon; k++) {
            for (int c = firstDecided(k); c < size; c++) {
                step[k * size + c] = -reduced[k * size + c] * inversePivot(k, c) - feedback(k, c, step);
            }
            dynamics.propagate(k, step, true);
        }
    }

    /** Turns white noise in the controls' places into a step whose covariance is the inverse of the factored Hessian. */
    void shapeNoise(double[] noise, double[] step) {
        Arrays.fill(step, 0, states, 0);
        for (int k = 0; k < horizon; k++) {
            for (int c = firstDecided(k); c < size; c++) {
                step[k * size + c] =
                        noise[k * size + c] * Math.sqrt(Math.min(inversePivot(k, c), cost.mostCompliance[c]))
                                - feedback(k, c, step);
            }
            dynamics.propagate(k, step, false);
        }
    }

    /** Returns a diagonal entry of the first node's cost-to-go without inequalities. */
    double firstCurvature(int state) {
        return Math.max(0, freeDiagonals[state]);
    }

    /** Returns the multiplier of the equation that sets one state of a node, at the last solve's step. */
    double costate(int k, int state, double[] step) {
        int row = (k * states + state) * stateWidth;
        double sum = reduced[k * size + state];
        for (int j = 0, end = firstDecided(k); j < end; j++) {
            sum += costToGo[row + j] * step[k * size + j];
        }
        return sum;
    }

    /** Takes the latest few changes of weight as updates, and factors afresh from the node where they grow too many. */
    private void refactor() {
        int end = inequalities.nodeStart[lastChanged + 1];
        int fresh = costIsNew ? horizon : firstNodeToFactor(end);
        costIsNew = false;
        weightsAreNew = false;
        // Weights are added before others are taken away, so that no pivot is smaller on the way than at the end.
        for (int sign = 1; sign >= -1; sign -= 2) {
            for (int t = end - 1; t >= inequalities.nodeStart[fresh + 1]; t--) {
                if (sign * (weights[t] - factoredWeights[t]) > 0 && !updateWeight(t, weights[t], fresh + 1)) {
                    fresh = lastChanged;
                }
            }
        }
        System.arraycopy(weights, 0, factoredWeights, 0, inequalities.nodeStart[fresh + 1]);
        for (int k = fresh; k >= 0; k--) {
            factor(k, false);
        }
    }

    /**
     * Returns the node where more updates would overlap than factoring costs, or where a control is released, since
     * subtracting its bound's weight would leave too few digits of its pivot. Returns -1 if there is none.
     */
    private int firstNodeToFactor(int end) {
        int changes = 0;
        int oldest = end - 1;
        for (int t = end - 1; t >= 0; t--) {
            if (weights[t] != factoredWeights[t]) {
                for (; inequalities.node[oldest] - inequalities.node[t] >= reach; oldest--) {
                    changes -= weights[oldest] == factoredWeights[oldest] ? 0 : 1;
                }
                boolean releasesControl = inequalities.isControlBound[t] && weights[t] < factoredWeights[t];
                if (releasesControl || ++changes * VARIABLES_PER_UPDATE > size) {
                    return inequalities.node[t];
                }
            }
        }
        return -1;
    }

    private double inversePivot(int k, int control) {
        return gains[gainRow(k, control) + control];
    }

    /** Returns by how much a control falls with a step in what comes before it in its node. */
    double feedback(int k, int control, double[] step) {
        int row = gainRow(k, control);
        double sum = 0;
        for (int j = 0; j < control; j++) {
            sum += gains[row + j] * step[k * size + j];
        }
        return sum;
    }

    /** Takes the right-hand side one node back. */
    private void reduce(int k) {
        int first = k * size;
        System.arraycopy(cost.gradients, first, reduced, first, size);
        for (int t = inequalities.nodeStart[k]; t < inequalities.nodeStart[k + 1]; t++) {
            double multiplier = slopes[t] + weights[t] * inequalities.offset[t];
            for (int e = inequalities.entryStart[t]; multiplier != 0 && e < inequalities.entryStart[t + 1]; e++) {
                reduced[first + inequalities.columns[e]] += multiplier * inequalities.entries[e];
            }
        }
        if (k == horizon) {
            return;
        }
        for (int i = 0; i < states; i++) {
            int row = ((k + 1) * states + i) * stateWidth;
            double sum = reduced[first + size + i];
            for (int j = 0; j < states; j++) {
                sum += costToGo[row + j] * dynamics.offsets[k * states + j];
            }
            costate[i] = sum;
        }
        dynamics.addTransposed(k, costate, reduced, first);
        for (int c = size - 1; c >= firstDecided(k); c--) {
            int row = gainRow(k, c);
            double eliminated = reduced[first + c];
            for (int j = 0; j < c; j++) {
                reduced[first + j] -= gains[row + j] * eliminated;
            }
        }
    }

    static int padded(int length) {
        return (length + BLOCK - 1) / BLOCK * BLOCK;
    }

    private int firstDecided(int k) {
        return k == 0 ? measured : states;
    }

    private int gainRow(int k, int control) {
        return (k * (size - states) + control - measured) * size;
    }

    /**
     * Factors node k, after the later ones.
     *
     * @param isFree whether this is a new linearisation, without inequalities. A pivot below its control's least curvature
     *     then damps the cost to match, so that all later factorisations belong to one strictly convex problem.
     */
    private void factor(int k, boolean isFree) {
        cost.writeHessian(k, matrix);
        addWeights(k);
        if (k < horizon) {
            multiplyCostToGo(k);
            addProjection(k);
            eliminate(k, size, states, isFree);
        }
        for (int i = 0; isFree && i < states; i++) {
            freeDiagonals[k * states + i] = matrix[i * width + i];
        }
        eliminate(k, states, firstDecided(k), isFree);
        int first = k * states * stateWidth;
        for (int i = 0; i < states; i++) {
            for (int j = 0; j <= i; j++) {
                double entry = matrix[i * width + j];
                costToGo[first + i * stateWidth + j] = entry;
                costToGo[first + j * stateWidth + i] = entry;
            }
        }
    }

    /** Eliminates the rows of node k from before an end down to a first one. */
    private void eliminate(int k, int end, int first, boolean isFree) {
        for (int c = end - 1; c >= first; c--) {
            double pivot = matrix[c * width + c];
            double floor = cost.leastCurvature[c];
            if (isFree && pivot < floor) {
                cost.damping[k * size + c] = floor - pivot;
            }
            eliminate(c, pivot < floor ? floor : pivot, gainRow(k, c));
        }
    }

    private void addWeights(int k) {
        int[] columns = inequalities.columns;
        double[] entries = inequalities.entries;
        for (int t = inequalities.nodeStart[k]; t < inequalities.nodeStart[k + 1]; t++) {
            if (factoredWeights[t] == 0) {
                continue;
            }
            int start = inequalities.entryStart[t];
            for (int e = start; e < inequalities.entryStart[t + 1]; e++) {
                for (int f = start; f <= e; f++) {
                    matrix[columns[e] * width + columns[f]] += factoredWeights[t] * entries[e] * entries[f];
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

    /**
     * Changes one weight in the factors, from its node back to a given one. Returns false if rounding has spoilt a pivot,
     * and the nodes must be factored afresh. A rank-one change of P stays of rank one through a stage, so this costs a
     * product with a vector where factoring costs one with a matrix.
     */
    private boolean updateWeight(int inequality, double weight, int earliest) {
        double change = weight - factoredWeights[inequality];
        factoredWeights[inequality] = weight;
        Arrays.fill(direction, 0);
        for (int e = inequalities.entryStart[inequality]; e < inequalities.entryStart[inequality + 1]; e++) {
            direction[inequalities.columns[e]] = inequalities.entries[e];
        }
        for (int k = inequalities.node[inequality]; k >= earliest; k--) {
            for (int c = size - 1; k < horizon && c >= firstDecided(k); c--) {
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
            double diagonal = freeDiagonals[k * states + i];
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
}
