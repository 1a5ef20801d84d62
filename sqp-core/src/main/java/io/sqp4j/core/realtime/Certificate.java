package io.sqp4j.core.realtime;

import java.util.Arrays;

/**
 * Tests multipliers y ≥ 0 as a Farkas certificate: if yᵀv is positive for all controls within their bounds, no step keeps
 * every hard inequality. That they give way to a finite weight does not show this, since they may only be dear.
 *
 * <p>Computed multipliers never cancel exactly in a control that lacks a bound, so that one moves as far as rounding
 * lets the test see.
 */
final class Certificate {
    /** In assumed ranges, so 1e6 sizes. The slopes have about nine digits, so a violation of 1e-3 sizes still shows. */
    private static final double REACH = 100;

    /** The caller sets one for each inequality. Only those of hard ones on more than a control's bound count. */
    final double[] multipliers;

    private final Inequalities inequalities;
    private final LinearDynamics dynamics;
    private final int measured;
    private final double[] ranges;
    private final double[] slopes;
    private final double[] costate;

    Certificate(Inequalities inequalities, LinearDynamics dynamics, double[] ranges, int measured) {
        this.inequalities = inequalities;
        this.dynamics = dynamics;
        this.ranges = ranges;
        this.measured = measured;
        multipliers = new double[inequalities.count];
        slopes = new double[ranges.length];
        costate = new double[dynamics.states];
    }

    /** Takes each v at a step that obeys the dynamics, and returns whether the least yᵀv is positive. */
    boolean holds(double[] values) {
        int horizon = inequalities.nodeStart.length - 2;
        double least = 0;
        for (int k = horizon; k >= 0; k--) {
            Arrays.fill(slopes, 0);
            if (k < horizon) {
                dynamics.addTransposed(k, costate, slopes, 0);
            }
            least += addInequalities(k, values);
            least += moveToBounds(k, values);
            for (int j = k == 0 ? measured : costate.length; j < slopes.length; j++) {
                least -= Math.abs(slopes[j]) * REACH * ranges[j];
            }
            System.arraycopy(slopes, 0, costate, 0, costate.length);
        }
        return least > 0;
    }

    /** Adds a node's part of yᵀv to the slopes, and returns its value. */
    private double addInequalities(int k, double[] values) {
        double sum = 0;
        for (int t = inequalities.nodeStart[k]; t < inequalities.nodeStart[k + 1]; t++) {
            if (multipliers[t] > 0 && inequalities.isHard[t] && !inequalities.isControlBound[t]) {
                sum += multipliers[t] * values[t];
                for (int e = inequalities.entryStart[t]; e < inequalities.entryStart[t + 1]; e++) {
                    slopes[inequalities.columns[e]] += multipliers[t] * inequalities.entries[e];
                }
            }
        }
        return sum;
    }

    /** Returns the change in yᵀv as each control goes downhill to its bound, and clears the slopes that met one. */
    private double moveToBounds(int k, double[] values) {
        double sum = 0;
        for (int t = inequalities.nodeStart[k]; t < inequalities.nodeStart[k + 1]; t++) {
            int e = inequalities.entryStart[t];
            if (inequalities.isControlBound[t] && slopes[inequalities.columns[e]] * inequalities.entries[e] < 0) {
                sum += Math.abs(slopes[inequalities.columns[e]]) * values[t];
                slopes[inequalities.columns[e]] = 0;
            }
        }
        return sum;
    }
}
