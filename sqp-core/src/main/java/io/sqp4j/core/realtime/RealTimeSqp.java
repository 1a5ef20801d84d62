package io.sqp4j.core.realtime;

import io.sqp4j.Problem;
import io.sqp4j.Status;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.spi.support.RealTimeIteration;
import io.sqp4j.spi.support.StageLayout;
import org.jspecify.annotations.Nullable;

/**
 * The plan of one controller, and the two phases of its ticks. While full steps pass, a tick linearises once. When one
 * does not, both phases go on iterating within their limits, until one does.
 *
 * <p>Ordinarily the full step passes, at the cost of the one evaluation that the tick's report needs anyway. After a large
 * disturbance the linearisation says little about where the states will go, and short steps would take dozens of ticks to
 * move the plan there. So the states are simulated instead, under the step's controls and the Riccati recursion's feedback,
 * as in the feasibility-perturbed SQP of Tenny, Wright and Rawlings (2004). Only where that fails is the step shortened.
 */
public final class RealTimeSqp implements RealTimeIteration {
    /** Bounds the evaluations in a phase. The plant moves on meanwhile, so a plan is not worth perfecting. */
    private static final int MOST_STEPS = 6;

    /** A plan that has taken no full or simulated step for this many ticks has lost the plant, and no longer helps to find it. */
    private static final int MOST_UNSETTLED_TICKS = 3;

    /** Each leaves about the step's relative length of a hard constraint's violation. */
    private static final int MOST_CORRECTIONS = 4;

    /** Each trial costs an evaluation. If none passes, the plan stays, and the next step is damped more. */
    private static final int MOST_TRIALS = 8;

    /** The most that a step may add to the gaps, over its own length. Gaps add up along the horizon, so it is small. */
    private static final double MOST_NONLINEARITY = 0.05;

    /** A step that is worth less than this fraction of the cost passes, since its merit is mostly rounding. */
    private static final double NEGLIGIBLE = 1e-6;

    /** The damping that first makes itself felt, and that beyond which a step could only go back to the old plan. */
    private static final double LEAST_DAMPING = 0.05;

    private static final double MOST_DAMPING = 100;

    /** The damping falls by this factor with each full step. */
    private static final double DAMPING_FACTOR = 4;

    /** A step is cut, and the damping raised, by at most this factor, since far from the plan the nonlinearity says little. */
    private static final double MOST_RISE = 30;

    /** The weights over the multipliers. A larger margin would turn down more of the full steps that do no harm. */
    private static final double MERIT_MARGIN = 1.5;

    /** What became of a step. The functions are left evaluated at the plan. */
    private enum Outcome {
        FULL,
        /** Simulated, or shortened. */
        PARTIAL,
        UNDEFINED
    }

    private final StageLayout layout;
    private final Functions functions;
    private final LinearDynamics dynamics;
    private final QuadraticCost cost;
    private final WorkLimit limit = new WorkLimit();
    private final Report report = new Report();
    private double[] plan;
    private final double[] predicted;

    private Subproblem subproblem;
    private boolean boundsAreStale;
    private boolean isLinearized;
    private int preparationIterations;
    private int unsettledTicks;

    /** Whether the next preparation gives up the planned states for the last measured one. */
    private boolean restarts;

    /** The Levenberg-Marquardt factor for the next subproblem. */
    private double damping;

    /** Whether the last step was taken in full. */
    private boolean isSettled = true;

    /** After a step, the plan that it began at. */
    private double[] trial;

    private final double[] spare;

    /** The weight on the gap in each state of each node. */
    private final double[] weights;

    private final int states;

    /** Whether the plan is a simulation from this phase's first state, and so has no gaps that matter. */
    private boolean isSimulated;

    /** How far a simulation has strayed from the step that it follows. */
    private final double[] deviation;

    public RealTimeSqp(Problem problem, @Nullable Problem otherCost, StageLayout layout) {
        this.layout = layout;
        functions = new Functions(problem, otherCost, layout);
        dynamics = new LinearDynamics(functions);
        cost = new QuadraticCost(functions);
        subproblem = new Subproblem(functions, dynamics, cost);
        states = layout.states();
        weights = new double[(layout.horizon() + 1) * states];
        trial = new double[problem.variableCount()];
        plan = new double[problem.variableCount()];
        spare = new double[plan.length];
        deviation = new double[subproblem.step.length];
        predicted = new double[layout.measured()];
    }

    @Override
    public void restart() {
        forgetHistory();
    }

    @Override
    public void boundsChanged() {
        boundsAreStale = true;
    }

    @Override
    public void limit(int iterations, double seconds) {
        limit.set(iterations, seconds);
    }

    @Override
    public double[] plan() {
        return plan;
    }

    @Override
    public void shift() {
        int stride = layout.firstVariable(1);
        System.arraycopy(plan, stride, plan, 0, plan.length - stride);
        subproblem.shiftPieces();
    }

    @Override
    public void prepare() {
        limit.beginPhase();
        isSimulated = false;

        if (restarts) {
            restartAt(predicted);
        }
        if (boundsAreStale) {
            readBounds();
        }
        System.arraycopy(plan, 0, predicted, 0, predicted.length);
        isLinearized = functions.evaluate(plan) && linearize();
        if (isLinearized) {
            solveFor(predicted);
        }
        for (int steps = 1; isLinearized && !isSettled && mayGoOn(steps); steps++) {
            if (step(predicted) == Outcome.UNDEFINED) {
                break;
            }
            solveAgain(predicted);
        }
        preparationIterations = limit.used;
    }

    @Override
    public Report feedback(double[] state) {
        limit.beginPhase();
        isSimulated = false;
        Outcome outcome = Outcome.UNDEFINED;
        if (isLinearized || linearizeAt(state)) {
            solveFor(state);
            outcome = step(state);
        }
        for (int steps = 1; outcome == Outcome.PARTIAL && mayGoOn(steps); steps++) {
            solveAgain(state);
            outcome = isLinearized ? step(state) : Outcome.UNDEFINED;
        }
        unsettledTicks = outcome == Outcome.FULL || isSimulated ? 0 : unsettledTicks + 1;
        if (outcome == Outcome.UNDEFINED) {
            report.setUndefined();
        } else {
            functions.assess(plan, state, report);
            // A correction shifts the constraints, so its verdict is not about them.
            Status status = subproblem.status;
            if (outcome == Outcome.FULL) {
                correct(state);
            }
            report.status = outcome == Outcome.PARTIAL && status == Status.OPTIMAL ? limit.reason : status;
            checkHardConstraints();
        }
        if (outcome == Outcome.UNDEFINED || unsettledTicks == MOST_UNSETTLED_TICKS) {
            System.arraycopy(state, 0, predicted, 0, state.length);
            restarts = true;
        }
        report.iterations = preparationIterations + limit.used;
        return report;
    }

    @Override
    public void reassess(double[] state) {
        if (report.status != Status.EVALUATION_ERROR && functions.evaluate(plan)) {
            functions.assess(plan, state, report);
            checkHardConstraints();
        } else {
            report.setUndefined();
        }
    }

    private void checkHardConstraints() {
        for (int t = 0; report.violation > layout.tolerance() && t < subproblem.values.length; t++) {
            if (report.status == Status.OPTIMAL && subproblem.inequalities.isBroken(t, plan)) {
                report.status = limit.reason;
            }
        }
    }

    /** Corrects a full step until the hard constraints hold, and not just their linearisations. */
    private void correct(double[] state) {
        for (int count = 0; count < MOST_CORRECTIONS && report.violation > layout.tolerance(); count++) {
            if (subproblem.status != Status.OPTIMAL || !limit.allowsMore() || !subproblem.shiftBroken(plan)) {
                return;
            }
            double violation = report.violation;
            subproblem.solve(limit);
            dynamics.move(trial, 1, subproblem.step, spare);
            if (subproblem.status == Status.OPTIMAL && moveInside(spare, false) && functions.evaluate(spare)) {
                functions.assess(spare, state, report);
                if (report.violation < violation && nonlinearity(1) <= 2 * MOST_NONLINEARITY) {
                    System.arraycopy(spare, 0, plan, 0, plan.length);
                    continue;
                }
            }
            functions.evaluate(plan);
            functions.assess(plan, state, report);
            return;
        }
    }

    private boolean linearize() {
        if (!(functions.differentiate(plan) && dynamics.update() && cost.update(plan))) {
            return false;
        }
        subproblem.update(plan);
        if (damping > 0) {
            subproblem.damp(damping);
        }
        return true;
    }

    /**
     * Begins again at a measured state, for a plan that could not be linearised. Otherwise one state outside the model's
     * domain would cost the next tick too. The plan stays if this fails as well.
     */
    private boolean linearizeAt(double[] state) {
        System.arraycopy(plan, 0, spare, 0, plan.length);
        restartAt(state);
        isLinearized = functions.evaluate(plan) && linearize();
        if (!isLinearized) {
            System.arraycopy(spare, 0, plan, 0, plan.length);
        }
        return isLinearized;
    }

    private void solveFor(double[] state) {
        for (int i = 0; i < state.length; i++) {
            subproblem.step[i] = state[i] - plan[i];
        }
        subproblem.solve(limit);
    }

    private void solveAgain(double[] state) {
        isLinearized = linearize();
        if (isLinearized) {
            solveFor(state);
        }
    }

    private boolean mayGoOn(int steps) {
        return steps < MOST_STEPS && limit.allowsMore();
    }

    /** The planned states have led nowhere, so all nodes begin again at the measured one. The controls stay. */
    private void restartAt(double[] state) {
        System.arraycopy(state, 0, plan, 0, state.length);
        for (int k = 0; k < layout.horizon(); k++) {
            layout.simulator().hold(k, plan);
        }
        forgetHistory();
    }

    private void forgetHistory() {
        moveInside(plan, true);
        restarts = false;
        unsettledTicks = 0;
        damping = 0;
        isSettled = true;
        subproblem.reset();
    }

    private void readBounds() {
        functions.readBounds();
        if (!subproblem.inequalities.readBounds()) {
            subproblem = new Subproblem(functions, dynamics, cost);
        }
        moveInside(plan, false);
        boundsAreStale = false;
    }

    /** Moves the plan along the subproblem's step, which is for the given first state. */
    private Outcome step(double[] state) {
        weighMerit();
        double allowed = meritOf(plan, state) + NEGLIGIBLE * subproblem.scale.magnitude;
        isSettled = false;
        boolean isDefined = false;
        double fraction = 1;
        for (int trials = 0; trials < MOST_TRIALS; trials++, fraction /= 2) {
            if (trials == 1 && simulateStep(state)) {
                return Outcome.PARTIAL;
            }
            dynamics.move(plan, fraction, subproblem.step, trial);
            if (!moveInside(trial, false) || !functions.evaluate(trial)) {
                continue;
            }
            double excess = nonlinearity(fraction) / MOST_NONLINEARITY;
            if (excess <= 1 && meritOf(trial, state) <= allowed) {
                swapPlans();
                isSimulated = false;
                return accept(fraction);
            }
            isDefined = true;
            // The nonlinearity is about proportional to the step.
            fraction /= excess > 2 ? Math.min(MOST_RISE, excess / 2) : 1;
        }
        functions.evaluate(plan);
        return isDefined ? accept(fraction) : Outcome.UNDEFINED;
    }

    /**
     * Replaces the plan by the best of a few simulations, and returns false if none is defined. They have no gaps, so their
     * costs compare as they are. The first of a phase also tries the old controls, and both without feedback, which can do
     * harm far from the plan that it was made for.
     */
    private boolean simulateStep(double[] state) {
        double best = Double.POSITIVE_INFINITY;
        if (isSimulated) {
            System.arraycopy(plan, 0, trial, 0, plan.length);
            functions.evaluate(plan);
            best = penalizedCost(plan);
        } else {
            best = simulate(state, 0, true, best);
            best = simulate(state, 0, false, best);
            best = simulate(state, 1, false, best);
        }
        double fraction = 2;
        double before = best;
        for (int trials = 0; trials < MOST_TRIALS && best == before; trials++) {
            fraction /= 2;
            best = simulate(state, fraction, true, best);
        }
        if (best == Double.POSITIVE_INFINITY) {
            return false;
        }
        swapPlans();
        functions.evaluate(plan);
        if (isSimulated) {
            adaptDamping(Math.max(fraction, 1 / MOST_RISE));
        }
        isSimulated = true;
        return true;
    }
    /** Simulates a fraction of the step from a state. If that beats the best cost, it becomes the trial. Returns the best. */
    private double simulate(double[] state, double fraction, boolean hasFeedback, double best) {
        System.arraycopy(state, 0, spare, 0, state.length);
        for (int k = 0; k < layout.horizon(); k++) {
            for (int j = 0, index = layout.firstVariable(k); j < cost.size; j++, index++) {
                double aim = plan[index] + fraction * subproblem.step[k * cost.size + j];
                if (j >= layout.firstDecided(k)) {
                    double value = hasFeedback ? aim - subproblem.riccati.feedback(k, j, deviation) : aim;
                    spare[index] = Vectors.clamp(value, functions.variableLower[index], functions.variableUpper[index]);
                }
                deviation[k * cost.size + j] = spare[index] - aim;
            }
            if (!limit.hasTime() || !layout.simulator().simulate(k, spare)) {
                return best;
            }
        }
        double merit = moveInside(spare, false) && functions.evaluate(spare) ? penalizedCost(spare) : best;
        if (merit < best) {
            System.arraycopy(spare, 0, trial, 0, trial.length);
            return merit;
        }
        return best;
    }
    /** Returns the cost with the subproblem's full price on each violation, where the functions were last evaluated. */
    private double penalizedCost(double[] point) {
        double sum = functions.squares + functions.otherCost;
        Inequalities inequalities = subproblem.inequalities;
        for (int t = 0; t < inequalities.count; t++) {
            double violation = inequalities.valueAt(t, point);
            if (violation > 0 && !inequalities.isControlBound[t]) {
                sum += (inequalities.linear[t] + inequalities.quadratic[t] / 2 * violation) * violation;
            }
        }
        return sum;
    }

    private void swapPlans() {
        double[] old = plan;
        plan = trial;
        trial = old;
    }

    /**
     * Moves a plan's controls into their bounds, and returns whether it is finite. Unless asked, it moves a state only within
     * the tolerance, since cutting off a real violation would hide it in a gap.
     */
    private boolean moveInside(double[] point, boolean withStates) {
        for (int j = 0; j < point.length; j++) {
            double value = point[j];
            if (!(value > functions.variableLower[j] && value < functions.variableUpper[j])) {
                if (!Double.isFinite(value)) {
                    return false;
                }
                double inside = Vectors.clamp(value, functions.variableLower[j], functions.variableUpper[j]);
                boolean isDecided = j % layout.firstVariable(1) >= layout.firstDecided(j / layout.firstVariable(1));
                if (withStates || isDecided || Math.abs(inside - value) <= layout.tolerance()) {
                    point[j] = inside;
                }
            }
        }
        return true;
    }

    private Outcome accept(double fraction) {
        adaptDamping(fraction);
        isSettled = fraction == 1;
        return isSettled ? Outcome.FULL : Outcome.PARTIAL;
    }

    private void adaptDamping(double fraction) {
        if (fraction < 1) {
            damping = Math.min(MOST_DAMPING, (damping + LEAST_DAMPING) / fraction);
        } else {
            damping = damping < LEAST_DAMPING ? 0 : damping / DAMPING_FACTOR;
        }
    }

    /** Returns the error of the linearised dynamics over the length of the step, both in the states' natural units. */
    private double nonlinearity(double fraction) {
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
    private void weighMerit() {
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
    private double meritOf(double[] point, double[] measured) {
        double sum = functions.squares + functions.otherCost;
        for (int i = 0; i < measured.length; i++) {
            sum += weights[i] * Math.abs(measured[i] - point[i]);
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
                // What the stiff penalty itself gives way is no fault of the step.
                double give = Math.min(multiplier, inequalities.linear[t]) / inequalities.stiffness[t];
                double violation = Math.max(0, inequalities.valueAt(t, point) - give);
                sum += (weight + inequalities.quadratic[t] / 2 * violation) * violation;
            }
        }
        return sum;
    }
}
