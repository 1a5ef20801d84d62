package io.sqp4j.core.realtime;

import io.sqp4j.Problem;
import io.sqp4j.Status;
import io.sqp4j.core.realtime.StepControl.Outcome;
import io.sqp4j.spi.support.RealTimeIteration;
import io.sqp4j.spi.support.StageLayout;
import org.jspecify.annotations.Nullable;

/**
 * The plan of one controller, and the two phases of its ticks. While full steps pass, a tick linearises once. When one
 * does not, both phases go on iterating within their limits, until one does.
 */
public final class RealTimeSqp implements RealTimeIteration {
    /** Bounds the evaluations in a phase. The plant moves on meanwhile, so a plan is not worth perfecting. */
    private static final int MOST_STEPS = 6;

    /** A step is refused only with enough iterations left to find another. */
    private static final int ITERATIONS_FOR_A_STEP = 20;

    /** A plan that has taken no full step for this many ticks has lost the plant, and no longer helps to find it. */
    private static final int MOST_UNSETTLED_TICKS = 3;

    private final StageLayout layout;
    private final Functions functions;
    private final LinearDynamics dynamics;
    private final QuadraticCost cost;
    private final StepControl stepControl;
    private final WorkLimit limit = new WorkLimit();
    private final Report report = new Report();
    private final double[] plan;
    private final double[] predicted;

    private Subproblem subproblem;
    private boolean boundsAreStale;
    private boolean isLinearized;
    private int preparationIterations;
    private int unsettledTicks;

    /** Whether the next preparation gives up the planned states for the last measured one. */
    private boolean restarts;

    public RealTimeSqp(Problem problem, @Nullable Problem otherCost, StageLayout layout) {
        this.layout = layout;
        functions = new Functions(problem, otherCost, layout);
        dynamics = new LinearDynamics(functions);
        cost = new QuadraticCost(functions);
        subproblem = new Subproblem(functions, dynamics, cost);
        stepControl = new StepControl(functions, dynamics, cost);
        plan = new double[problem.variableCount()];
        predicted = new double[layout.states()];
    }

    @Override
    public void load(double[] point) {
        System.arraycopy(point, 0, plan, 0, plan.length);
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
    public void prepare(int shift) {
        limit.beginPhase();
        shift(shift);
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
        for (int steps = 1; isLinearized && !stepControl.isSettled && mayGoOn(steps); steps++) {
            Outcome outcome = step(predicted, steps);
            if (outcome == Outcome.UNDEFINED) {
                break;
            }
            solveAgain(outcome, predicted);
        }
        preparationIterations = limit.used;
    }

    @Override
    public Report feedback(double[] state) {
        limit.beginPhase();
        Outcome outcome = Outcome.UNDEFINED;
        if (isLinearized) {
            solveFor(state);
            outcome = step(state, 1);
        }
        for (int steps = 1; outcome == Outcome.REFUSED || (outcome == Outcome.SHORTENED && mayGoOn(steps)); steps++) {
            solveAgain(outcome, state);
            outcome = isLinearized ? step(state, steps + 1) : Outcome.UNDEFINED;
        }
        unsettledTicks = outcome == Outcome.FULL ? 0 : unsettledTicks + 1;
        if (outcome == Outcome.UNDEFINED) {
            reportUndefined();
        } else {
            Status status = subproblem.status;
            report.status = outcome == Outcome.SHORTENED && status == Status.OPTIMAL ? limit.reason : status;
            functions.assess(plan, state, report);
        }
        if (outcome == Outcome.UNDEFINED || unsettledTicks == MOST_UNSETTLED_TICKS) {
            System.arraycopy(state, 0, predicted, 0, state.length);
            restarts = true;
        }
        report.iterations = preparationIterations + limit.used;
        return report;
    }

    /** The last stage is repeated. The gap that this leaves is closed by the next step. */
    private void shift(int stages) {
        int stride = layout.firstVariable(1);
        for (int stage = 0; stage < stages; stage++) {
            System.arraycopy(plan, stride, plan, 0, plan.length - stride);
            subproblem.shiftPieces();
        }
    }

    private boolean linearize() {
        if (!(functions.differentiate(plan) && dynamics.update() && cost.update(plan))) {
            return false;
        }
        subproblem.update(plan);
        if (stepControl.damping > 0) {
            subproblem.damp(stepControl.damping);
        }
        return true;
    }

    private void solveFor(double[] state) {
        for (int i = 0; i < state.length; i++) {
            subproblem.step[i] = state[i] - plan[i];
        }
        subproblem.solve(limit);
    }

    private Outcome step(double[] state, int number) {
        boolean mayRefuse = limit.remaining() > ITERATIONS_FOR_A_STEP && mayGoOn(number);
        return stepControl.move(plan, state, subproblem, mayRefuse);
    }

    private void solveAgain(Outcome outcome, double[] state) {
        if (outcome == Outcome.REFUSED) {
            subproblem.damp(stepControl.damping);
        } else {
            isLinearized = linearize();
        }
        if (isLinearized) {
            solveFor(state);
        }
    }

    private boolean mayGoOn(int steps) {
        return steps < MOST_STEPS && limit.allowsMore();
    }

    /** The planned states have led nowhere, so all nodes begin again at the measured one. The controls stay. */
    private void restartAt(double[] state) {
        for (int k = 0; k <= layout.horizon(); k++) {
            System.arraycopy(state, 0, plan, layout.firstVariable(k), state.length);
            for (int i = 0; k < layout.horizon() && i < layout.internals(); i++) {
                plan[layout.firstVariable(k) + cost.size + i] = state[i % state.length];
            }
        }
        forgetHistory();
    }

    private void reportUndefined() {
        report.status = Status.EVALUATION_ERROR;
        report.cost = Double.NaN;
        report.violation = Double.NaN;
        report.softViolation = Double.NaN;
        report.defect = Double.NaN;
    }

    private void forgetHistory() {
        stepControl.moveInside(plan, true);
        restarts = false;
        unsettledTicks = 0;
        stepControl.reset();
        subproblem.reset();
    }

    private void readBounds() {
        functions.readBounds();
        if (!subproblem.inequalities.readBounds()) {
            subproblem = new Subproblem(functions, dynamics, cost);
        }
        stepControl.moveInside(plan, false);
        boundsAreStale = false;
    }
}
