package io.sqp4j.core.realtime;

import java.util.Arrays;

/**
 * Brings the Riccati factors up to date when one inequality enters or leaves. A rank-one change of P stays of rank one
 * through a stage, so this costs a product with a vector where factoring costs one with a matrix.
 */
final class RankOneUpdate {
    /** A relative change of P that moves the step no further than a stiff inequality gives way. */
    private static final double NEGLIGIBLE = 1e-6;

    /** How many nodes the longest of the recent updates has gone through. */
    int reach = 1;

    private final RiccatiFactors factors;
    private final LinearDynamics dynamics;
    private final Inequalities inequalities;
    private final int horizon;
    private final int states;
    private final int size;
    private final double[] gains;
    private final double[] direction;
    private final double[] stateDirection;

    RankOneUpdate(RiccatiFactors factors, LinearDynamics dynamics, Inequalities inequalities) {
        this.factors = factors;
        this.dynamics = dynamics;
        this.inequalities = inequalities;
        horizon = factors.horizon;
        states = factors.states;
        size = factors.size;
        gains = factors.gains;
        direction = new double[size];
        stateDirection = new double[factors.stateWidth];
    }

    /**
     * Changes one weight in the factors, from its node back to a given one. Returns false if rounding has spoilt a pivot,
     * and the nodes must be factored afresh.
     */
    boolean apply(int inequality, double weight, int earliest) {
        double change = weight - factors.weights[inequality];
        factors.weights[inequality] = weight;
        Arrays.fill(direction, 0);
        for (int e = inequalities.entryStart[inequality]; e < inequalities.entryStart[inequality + 1]; e++) {
            direction[inequalities.columns[e]] = inequalities.entries[e];
        }
        for (int k = inequalities.node[inequality]; k >= earliest; k--) {
            for (int c = size - 1; k < horizon && c >= states; c--) {
                change = updatePivot(factors.gainRow(k, c), c, change);
                if (!(gains[factors.gainRow(k, c) + c] > 0)) {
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
            double diagonal = factors.freeDiagonals[k * states + i];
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
        double[] costToGo = factors.costToGo;
        int stateWidth = factors.stateWidth;
        for (int block = 0; block < stateWidth; block += RiccatiFactors.BLOCK) {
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
