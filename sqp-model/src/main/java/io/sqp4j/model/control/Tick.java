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
    private Report report = new Report();
    private double time;

    Tick(Stage stage, int planSize) {
        this.stage = stage;
        plan = new double[planSize];
    }

    /**
     * Returns the value to apply for a control. It is finite and within its bounds, whatever the status.
     *
     * @throws IllegalArgumentException if the variable is not a control of this problem
     */
    public double control(Variable control) {
        int place = stage.placeOf(control);
        if (place < stage.states.size()) {
            throw new IllegalArgumentException(control + " is a state, not a control");
        }
        return plan[place];
    }

    /**
     * Writes the values to apply for all controls, in the order in which they were added, and returns the array.
     *
     * @throws IllegalArgumentException if the array has the wrong length
     */
    public double[] controls(double[] target) {
        if (target.length != stage.controls.size()) {
            throw new IllegalArgumentException("the array has " + target.length + " entries, but the problem has "
                    + stage.controls.size() + " controls");
        }
        System.arraycopy(plan, stage.states.size(), target, 0, target.length);
        return target;
    }

    /**
     * Returns the plan's value for a state or a control at a node.
     *
     * @throws IllegalArgumentException if the problem has no such variable or node
     */
    public double planned(Variable variable, int node) {
        return plan[stage.indexOf(variable, node)];
    }

    /**
     * Returns how the tick's subproblem ended.
     *
     * <ul>
     *   <li>{@code OPTIMAL}: it was solved. The plan is one step nearer to a solution, and {@link #defect()} says how near.
     *   <li>{@code INFEASIBLE}: the linearised hard constraints cannot all hold, and the plan violates them least.
     *   <li>{@code ITERATION_LIMIT}, {@code TIME_LIMIT}, {@code CANCELLED}: it was cut short by a cap or an interrupt.
     *   <li>{@code EVALUATION_ERROR}: a function is undefined on the plan, and the controls are those planned earlier.
     * </ul>
     */
    public Status status() {
        return report.status;
    }

    /** Returns the plan's cost, with the penalties of soft constraints, or NaN if it is undefined. */
    public double cost() {
        return report.cost;
    }

    /** Returns the largest violation of a hard constraint, or of a state's bound before the plan was moved onto it. */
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

    void record(double tickTime, Report latest, double[] latestPlan) {
        time = tickTime;
        report = latest;
        System.arraycopy(latestPlan, 0, plan, 0, plan.length);
    }
}
