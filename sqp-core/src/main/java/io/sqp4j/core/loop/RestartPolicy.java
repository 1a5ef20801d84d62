package io.sqp4j.core.loop;

import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Scaling;
import io.sqp4j.core.problem.Tolerances;
import io.sqp4j.core.run.BackOff;
import io.sqp4j.core.run.Rule;
import io.sqp4j.core.run.Trace;

/**
 * Decides whether the loop may clear its filter. The filter is what rules out cycles, so every reset comes here. A reset is
 * free if it comes at a clearly better point than all earlier ones of its attempt, which no cycle can keep up. The others
 * count against one cap.
 */
final class RestartPolicy {
    /** The cap on an attempt's restarts that are not free. */
    static final int MOST_RESTARTS = 3;

    /** A point is clearly better if it halves the infeasibility, or lowers the objective by this fraction. */
    private static final double CLEAR_DECREASE = 1e-3;

    /** A new scale is free once the count of iterations has grown by a fifth since the last, so they grow ever rarer. */
    private final BackOff freeRescalings = new BackOff(0, 1.2, 1);

    private final Tolerances tolerances;
    private final Trace trace;
    private int restarts;
    private double leastObjective;
    private double leastInfeasibility;

    RestartPolicy(Evaluator evaluator) {
        tolerances = evaluator.tolerances;
        trace = evaluator.trace;
    }

    void begin() {
        restarts = 0;
        freeRescalings.reset();
        leastObjective = Double.NaN;
        leastInfeasibility = Double.NaN;
    }

    /** Returns whether a restart is allowed at a point, and if so counts it. */
    boolean grants(Rule cause, Point point, int iteration) {
        // These follow a change that cannot be undone, and so cannot recur without end.
        boolean isFree = cause == Rule.SHARPER_DIFFERENCES
                || cause == Rule.RELAXED_FEASIBILITY
                || (cause == Rule.NEW_SCALE && freeRescalings.isDue(iteration))
                || point.objective < leastObjective - CLEAR_DECREASE * Math.abs(leastObjective)
                || Math.max(point.infeasibility, tolerances.feasibility()) < leastInfeasibility / 2;
        if ((!isFree && restarts >= MOST_RESTARTS) || !trace.uses(cause)) {
            return false;
        }
        restarts += isFree ? 0 : 1;
        if (cause == Rule.NEW_SCALE) {
            freeRescalings.postpone(iteration);
        }
        leastObjective = Vectors.smaller(point.objective, leastObjective);
        leastInfeasibility = Vectors.smaller(point.infeasibility, leastInfeasibility);
        return true;
    }

    void rescale(Scaling change) {
        leastObjective /= change.objective();
    }
}
