package io.sqp4j.core.realtime;

import io.sqp4j.spi.support.StageLayout;

/**
 * The l1 merit function of one step: the cost, plus each gap and violation times a weight above its multiplier (Powell
 * 1978). A short enough piece of the subproblem's solution lowers it.
 */
final class Merit {
    /** The weights over the multipliers. A larger margin would turn down more of the full steps that do no harm. */
    private static final double MARGIN = 1.5;

    private final Functions functions;
    private final LinearDynamics dynamics;
    private final StageLayout layout;
    private final int states;

    /** The weight on the gap in each state of each node. */
    private final double[] weights;

    Merit(Functions functions, LinearDynamics dynamics) {
        this.functions = functions;
        this.dynamics = dynamics;
        layout = functions.layout;
        states = layout.states();
        weights = new double[(layout.horizon() + 1) * states];
    }

    /** Takes the weights from a subproblem that has just been solved. */
    void weigh(Subproblem subproblem) {
        for (int k = 0; k <= layout.horizon(); k++) {
            for (int i = 0; i < states; i++) {
                weights[k * states + i] = MARGIN * Math.abs(subproblem.riccati.costate(k, i, subproblem.step));
            }
        }
    }

    /** Returns the merit of the plan where the functions were last evaluated. */
    double of(double[] plan, double[] measured, Subproblem subproblem) {
        double sum = functions.squares + functions.otherCost;
        for (int i = 0; i < states; i++) {
            sum += weights[i] * Math.abs(measured[i] - plan[i]);
        }
        for (int k = 0; k < layout.horizon(); k++) {
            for (int i = 0; i < states; i++) {
                sum += weights[(k + 1) * states + i] * Math.abs(dynamics.gap(k, i));
            }
        }
        Inequalities inequalities = subproblem.inequalities;
        for (int t = 0; t < inequalities.count; t++) {
            if (subproblem.workingSet.pieces[t] != WorkingSet.INACTIVE && !inequalities.isControlBound[t]) {
                double multiplier = inequalities.stiffness[t] * Math.max(0, subproblem.values[t]);
                double weight = Math.min(inequalities.linear[t], MARGIN * multiplier);
                double violation = Math.max(0, inequalities.valueAt(t, plan));
                sum += (weight + inequalities.quadratic[t] / 2 * violation) * violation;
            }
        }
        return sum;
    }
}
