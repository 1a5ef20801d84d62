package io.sqp4j.core.realtime;

import io.sqp4j.Status;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.spi.support.StageLayout;

/**
 * Keeps steps where the linearisation holds. Ordinarily the full step passes, at the cost of the one evaluation that the
 * tick's report needs anyway. After a large disturbance, steps are shortened, and later ones damped.
 */
final class StepControl {
    /** What became of a step. Unless the plan moved, the functions are left evaluated at the old plan. */
    enum Outcome {
        FULL,
        SHORTENED,
        /** The plan has not moved, and the subproblem is to be solved with the new damping. */
        REFUSED,
        UNDEFINED
    }

    /** Each trial costs an evaluation. If none passes, the plan stays, and the next step is damped more. */
    private static final int MOST_TRIALS = 8;

    /** The most that a step may add to the gaps, over its own length. Gaps add up along the horizon, so it is small. */
    private static final double MOST_NONLINEARITY = 0.05;

    /** A step that is worth less than this fraction of the cost passes, since its merit is mostly rounding. */
    private static final double NEGLIGIBLE = 1e-6;

    /** The damping that first makes itself felt, and that beyond which a step could only go back to the old plan. */
    private static final double LEAST_DAMPING = 0.05;

    private static final double MOST_DAMPING = 100;

    /** The damping falls by this factor with each full step, and rises by at least this with each refused one. */
    private static final double DAMPING_FACTOR = 4;

    /** A refusal raises the damping by at most this factor, since far from the plan the nonlinearity says little. */
    private static final double MOST_RISE = 30;

    /** The weights over the multipliers. A larger margin would turn down more of the full steps that do no harm. */
    private static final double MERIT_MARGIN = 1.5;

    /** The Levenberg-Marquardt factor for the next subproblem. */
    double damping;

    /** Whether the last step was taken in full. */
    boolean isSettled = true;

    private final Functions functions;
    private final LinearDynamics dynamics;
    private final QuadraticCost cost;
    private final StageLayout layout;
    private final double[] trial;

    /** The weight on the gap in each state of each node. */
    private final double[] weights;

    private final int states;

    StepControl(Functions functions, LinearDynamics dynamics, QuadraticCost cost) {
        this.functions = functions;
        this.dynamics = dynamics;
        this.cost = cost;
        layout = functions.layout;
        states = layout.states();
        weights = new double[(layout.horizon() + 1) * states];
        trial = new double[functions.variableLower.length];
    }

    void reset() {
        damping = 0;
        isSettled = true;
    }

    /** Moves a plan along a subproblem's step, which is for the given first state. */
    Outcome move(double[] plan, double[] state, Subproblem subproblem, boolean mayRefuse) {
        weighMerit(subproblem);
        double allowed = meritOf(plan, state, subproblem) + NEGLIGIBLE * subproblem.scale.magnitude;
        // Cutting off a real violation would only turn it into a gap that no step can close.
        boolean keepsStateBounds = subproblem.status == Status.OPTIMAL;
        isSettled = false;
        boolean isDefined = false;
        double fraction = 1;
        for (int trials = 0; trials < MOST_TRIALS; trials++, fraction /= 2) {
            dynamics.move(plan, fraction, subproblem.step, trial);
            if (!moveInside(trial, keepsStateBounds) || !functions.evaluate(trial)) {
                continue;
            }
            double excess = nonlinearity(fraction, subproblem) / MOST_NONLINEARITY;
            if (trials == 0 && excess > 1 && mayRefuse && damping < MOST_DAMPING) {
                raiseDamping(Math.min(MOST_RISE, DAMPING_FACTOR * excess));
                functions.evaluate(plan);
                return Outcome.REFUSED;
            }
            if (excess <= 1 && meritOf(trial, state, subproblem) <= allowed) {
                System.arraycopy(trial, 0, plan, 0, plan.length);
                return accept(fraction);
            }
            isDefined = true;
            // The nonlinearity is about proportional to the step.
            fraction /= excess > 2 ? Math.min(MOST_RISE, excess / 2) : 1;
        }
        functions.evaluate(plan);
        return isDefined ? accept(fraction) : Outcome.UNDEFINED;
    }

    /** Moves a plan's controls into their bounds, and perhaps its states, and returns whether it is finite. */
    boolean moveInside(double[] plan, boolean withStates) {
        for (int j = 0; j < plan.length; j++) {
            double value = plan[j];
            if (!(value > functions.variableLower[j] && value < functions.variableUpper[j])) {
                if (!Double.isFinite(value)) {
                    return false;
                }
                if (withStates || j % layout.firstVariable(1) >= layout.states()) {
                    plan[j] = Vectors.clamp(value, functions.variableLower[j], functions.variableUpper[j]);
                }
            }
        }
        return true;
    }

    private Outcome accept(double fraction) {
        if (fraction < 1) {
            raiseDamping(1 / fraction);
            return Outcome.SHORTENED;
        }
        damping = damping < LEAST_DAMPING ? 0 : damping / DAMPING_FACTOR;
        isSettled = true;
        return Outcome.FULL;
    }

    private void raiseDamping(double factor) {
        damping = Math.min(MOST_DAMPING, (damping + LEAST_DAMPING) * factor);
    }

    /** Returns the error of the linearised dynamics over the length of the step, both in the states' natural units. */
    private double nonlinearity(double fraction, Subproblem subproblem) {
        double error = 0;
        double length = NEGLIGIBLE * subproblem.scale.magnitude;
        for (int i = 0; i < states; i++) {
            double stateError = 0;
            double firstMove = fraction * subproblem.step[i];
            double stateLength = firstMove * firstMove;
            for (int k = 0; k < layout.horizon(); k++) {
                double surprise = dynamics.gap(k, i) - (1 - fraction) * dynamics.offsets[k * states + i];
                double move = fraction * subproblem.step[(k + 1) * cost.size + i];
                stateError += surprise * surprise;
                stateLength += move * move;
            }
            if (subproblem.scale.compliance[i] > 0) {
                error += stateError / subproblem.scale.compliance[i];
                length += stateLength / subproblem.scale.compliance[i];
            }
        }
        return Math.sqrt(error / length);
    }

    /** Takes the weights from a subproblem that has just been solved. */
    private void weighMerit(Subproblem subproblem) {
        for (int k = 0; k <= layout.horizon(); k++) {
            for (int i = 0; i < states; i++) {
                weights[k * states + i] = MERIT_MARGIN * Math.abs(subproblem.riccati.costate(k, i, subproblem.step));
            }
        }
    }

    /**
     * Returns the l1 merit of the plan where the functions were last evaluated: the cost, plus each gap and violation times a
     * weight above its multiplier (Powell 1978). A short enough piece of the subproblem's solution lowers it.
     */
    private double meritOf(double[] plan, double[] measured, Subproblem subproblem) {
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
            if (subproblem.pieces[t] != Subproblem.INACTIVE && !inequalities.isControlBound[t]) {
                double multiplier = inequalities.stiffness[t] * Math.max(0, subproblem.values[t]);
                double weight = Math.min(inequalities.linear[t], MERIT_MARGIN * multiplier);
                double violation = Math.max(0, inequalities.valueAt(t, plan));
                sum += (weight + inequalities.quadratic[t] / 2 * violation) * violation;
            }
        }
        return sum;
    }
}
