package io.sqp4j.core.certificate;

import io.sqp4j.core.run.Rule;
import io.sqp4j.core.run.Streak;
import io.sqp4j.core.run.Trace;

/** Notices when the subproblems' multipliers have run away, or lag behind the point, so that an estimate is due. */
final class MultiplierSafeguard {
    /** No multipliers at all leave a relative residual of 1, so ones that leave this much have run away. */
    private static final double RUNAWAY_RESIDUAL = 1e3;

    /** Multipliers lag behind the point if this many steps in a row, each this small, fail to halve the residual. */
    private static final int MOST_LAGGING_STEPS = 3;

    private static final double LAGGING_STEP = 1e-6;

    private final Streak laggingSteps = new Streak(MOST_LAGGING_STEPS);
    private final StoppingTest stoppingTest;
    private final Trace trace;
    private double residualBeforeLag;

    MultiplierSafeguard(StoppingTest stoppingTest, Trace trace) {
        this.trace = trace;
        this.stoppingTest = stoppingTest;
    }

    void begin() {
        laggingSteps.reset();
        residualBeforeLag = Double.POSITIVE_INFINITY;
    }

    void noteAcceptedStep(double stepSize) {
        double residual = stoppingTest.residuals().error();
        boolean lags = stepSize <= LAGGING_STEP && stoppingTest.isFeasible() && !(residual < residualBeforeLag / 2);
        laggingSteps.note(lags);
        residualBeforeLag = lags ? residualBeforeLag : residual;
    }

    boolean doubtsMultipliers() {
        return (stoppingTest.residuals().error() > RUNAWAY_RESIDUAL && trace.uses(Rule.RUNAWAY_MULTIPLIERS))
                || (laggingSteps.isTooLong() && trace.uses(Rule.LAGGING_MULTIPLIERS));
    }
}
