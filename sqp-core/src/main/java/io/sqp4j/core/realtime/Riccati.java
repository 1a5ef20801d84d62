package io.sqp4j.core.realtime;

import java.util.Arrays;

/**
 * Minimises the quadratic cost, plus a quadratic in each inequality's v, over the linear dynamics, in time linear in the
 * horizon.
 *
 * <p>A stage's factors depend only on later stages. So a change at one node reaches only the nodes before it, and a new
 * initial state costs only the forward pass.
 */
final class Riccati {
    /** Factoring a stage costs about as much as one rank-one update for so many of its variables. */
    private static final int VARIABLES_PER_UPDATE = 2;

    private final LinearDynamics dynamics;
    private final QuadraticCost cost;
    private final Inequalities inequalities;
    private final RiccatiFactors factors;
    private final RankOneUpdate update;
    private final int horizon;
    private final int states;
    private final int size;
    private final double[] gains;

    /** Each inequality adds weight × v² / 2 + slope × v to the cost. */
    private final double[] weights;

    private final double[] slopes;

    /** For each node, the gradient of its cost-to-go, and then the controls' eliminated right-hand sides. */
    private final double[] reduced;

    private final double[] costate;

    /** The last node whose penalties have changed since the last solve, or -1. */
    private int lastChanged;

    private boolean costIsNew;
    private boolean weightsAreNew;

    Riccati(int states, LinearDynamics dynamics, QuadraticCost cost, Inequalities inequalities) {
        this.states = states;
        this.dynamics = dynamics;
        this.cost = cost;
        this.inequalities = inequalities;
        size = cost.size;
        horizon = cost.gradients.length / size - 1;
        factors = new RiccatiFactors(states, dynamics, cost, inequalities);
        update = new RankOneUpdate(factors, dynamics, inequalities);
        gains = factors.gains;
        weights = new double[inequalities.count];
        slopes = new double[inequalities.count];
        reduced = new double[cost.gradients.length];
        costate = new double[states];
    }

    /** Factors a new linearisation without its inequalities. */
    void factorUnconstrained() {
        Arrays.fill(weights, 0);
        Arrays.fill(slopes, 0);
        Arrays.fill(factors.weights, 0);
        for (int k = horizon; k >= 0; k--) {
            factors.factor(k, true);
        }
        lastChanged = horizon;
    }

    /** Takes note that the cost's Hessians have changed. */
    void costChanged() {
        costIsNew = true;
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
            for (int c = states; c < size; c++) {
                step[k * size + c] = -reduced[k * size + c] * inversePivot(k, c) - feedback(k, c, step);
            }
            dynamics.propagate(k, step, true);
        }
    }

    /** Turns white noise in the controls' places into a step whose covariance is the inverse of the factored Hessian. */
    void shapeNoise(double[] noise, double[] step) {
        Arrays.fill(step, 0, states, 0);
        for (int k = 0; k < horizon; k++) {
            for (int c = states; c < size; c++) {
                step[k * size + c] =
                        noise[k * size + c] * Math.sqrt(Math.min(inversePivot(k, c), cost.mostCompliance[c - states]))
                                - feedback(k, c, step);
            }
            dynamics.propagate(k, step, false);
        }
    }

    /** Returns a diagonal entry of the first node's cost-to-go. */
    double firstCurvature(int state) {
        return Math.max(0, factors.costToGo[state * factors.stateWidth + state]);
    }

    /** Returns the multiplier of the equation that sets one state of a node, at the last solve's step. */
    double costate(int k, int state, double[] step) {
        int row = (k * states + state) * factors.stateWidth;
        double sum = reduced[k * size + state];
        for (int j = 0; j < states; j++) {
            sum += factors.costToGo[row + j] * step[k * size + j];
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
                if (sign * (weights[t] - factors.weights[t]) > 0 && !update.apply(t, weights[t], fresh + 1)) {
                    fresh = lastChanged;
                }
            }
        }
        System.arraycopy(weights, 0, factors.weights, 0, inequalities.nodeStart[fresh + 1]);
        for (int k = fresh; k >= 0; k--) {
            factors.factor(k, false);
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
            if (weights[t] != factors.weights[t]) {
                for (; inequalities.node[oldest] - inequalities.node[t] >= update.reach; oldest--) {
                    changes -= weights[oldest] == factors.weights[oldest] ? 0 : 1;
                }
                boolean releasesControl = inequalities.isControlBound[t] && weights[t] < factors.weights[t];
                if (releasesControl || ++changes * VARIABLES_PER_UPDATE > size) {
                    return inequalities.node[t];
                }
            }
        }
        return -1;
    }

    private double inversePivot(int k, int control) {
        return gains[factors.gainRow(k, control) + control];
    }

    private double feedback(int k, int control, double[] step) {
        int row = factors.gainRow(k, control);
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
            int row = ((k + 1) * states + i) * factors.stateWidth;
            double sum = reduced[first + size + i];
            for (int j = 0; j < states; j++) {
                sum += factors.costToGo[row + j] * dynamics.offsets[k * states + j];
            }
            costate[i] = sum;
        }
        dynamics.addTransposed(k, costate, reduced, first);
        for (int c = size - 1; c >= states; c--) {
            int row = factors.gainRow(k, c);
            double eliminated = reduced[first + c];
            for (int j = 0; j < c; j++) {
                reduced[first + j] -= gains[row + j] * eliminated;
            }
        }
    }
}
