package io.sqp4j.model.control;

import io.sqp4j.Status;
import io.sqp4j.model.Variable;
import io.sqp4j.spi.support.RealTimeIteration.Report;

/**
 * The controls of one tick, the plan behind them, and how good that plan is. The figures come from the problem's own
 * functions at the new plan, not from their linearisation, and are in the problem's units.
 *
 * <p>A controller has one tick, so that it need not allocate, and each feedback overwrites it. Copy what you keep.
 */
public final class Tick {
    private final Stage stage;
    private final double[] plan;
    private final double[][] algebraicStates;
    private Report report = new Report();
    private double time;
    private double nextViolation;

    Tick(Stage stage, int planSize) {
        this.stage = stage;
        plan = new double[planSize];
        algebraicStates = new double[stage.algebraicCount() == 0 ? 0 : stage.horizon + 1][stage.algebraicCount()];
    }

    /**
     * Returns the value to apply for a control. It is finite and within its bounds and rate limit, whatever the status.
     *
     * @throws IllegalArgumentException if the variable is not a control of this problem
     */
    public double control(Variable control) {
        int place = stage.placeOf(control);
        Stage.Kind kind = stage.unknowns.get(place).kind();
        if (kind != Stage.Kind.CONTROL) {
            String what = kind == Stage.Kind.FREE_PARAMETER ? " is a free parameter" : " is a state";
            throw new IllegalArgumentException(control + what + ", not a control");
        }
        return plan[place];
    }

    /**
     * Writes the values to apply for all controls, in the order in which they were added, and returns the array.
     *
     * @throws IllegalArgumentException if the array has the wrong length
     */
    public double[] controls(double[] target) {
        if (target.length != stage.controlCount()) {
            throw new IllegalArgumentException("the array has " + target.length + " entries, but the problem has "
                    + stage.controlCount() + " controls");
        }
        System.arraycopy(plan, stage.firstControl, target, 0, target.length);
        return target;
    }

    /**
     * Returns the plan's value for a variable at a node. A free parameter has the value of node 0 at all.
     *
     * @throws IllegalArgumentException if the problem has no such variable or node
     */
    public double planned(Variable variable, int node) {
        return stage.valueIn(plan, algebraicStates, stage.placeOf(variable, node), node);
    }

    /**
     * Returns how the tick ended.
     *
     * <ul>
     *   <li>{@code OPTIMAL}: its subproblem was solved, and every hard constraint holds to the solver's feasibility
     *       tolerance. The plan is one step nearer to a solution, and {@link #defect()} says how near.
     *   <li>{@code INFEASIBLE}: the hard constraints cannot all hold at the next node, or as linearised over the horizon.
     *   <li>{@code STALLED}: a hard constraint was given up without that being shown. A very costly plan may keep it.
     *   <li>{@code ITERATION_LIMIT}, {@code TIME_LIMIT}, {@code CANCELLED}: it was cut short by a cap or an interrupt.
     *   <li>{@code EVALUATION_ERROR}: a function is undefined on the plan, or the first stage cannot be simulated.
     * </ul>
     */
    public Status status() {
        return report.status;
    }

    /** Returns the plan's cost, with the penalties of soft constraints, or NaN if it is undefined. */
    public double cost() {
        return report.cost;
    }

    /**
     * Returns the largest violation of a hard constraint or a state's bound that the returned controls cause: in the first
     * stage and at the next node, simulated from the measured state. It is NaN only if such a constraint is undefined.
     */
    public double nextViolation() {
        return nextViolation;
    }

    /** Returns the largest violation of a hard constraint or a state's bound: {@link #nextViolation()}, or one of the plan. */
    public double violation() {
        return report.violation;
    }

    /** Returns the largest violation of a soft constraint. */
    public double softViolation() {
        return report.softViolation;
    }

    /** Returns the largest gap between the plan and its dynamics or the measured state. It is 0 at a solution. */
    public double defect() {
        return report.defect;
    }

    /** Returns the subproblem's iterations, in the preparation and the feedback together. */
    public int iterations() {
        return report.iterations;
    }

    /** Returns the time of the plan's node 0. */
    public double time() {
        return time;
    }

    @Override
    public String toString() {
        return status() + " at time " + time + ", cost " + cost() + ", violation " + violation() + ", soft violation "
                + softViolation() + ", defect " + defect();
    }

    void record(double tickTime, Report latest, double violation, double[] latestPlan, double[][] latestAlgebraic) {
        nextViolation = violation;
        time = tickTime;
        report = latest;
        System.arraycopy(latestPlan, 0, plan, 0, plan.length);
        for (int node = 0; node < algebraicStates.length; node++) {
            System.arraycopy(latestAlgebraic[node], 0, algebraicStates[node], 0, algebraicStates[node].length);
        }
    }
}
