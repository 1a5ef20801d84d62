package io.sqp4j.core.search;

import io.sqp4j.WarmStart;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.qp.Activity;
import java.util.List;

/** Writes the working set that an attempt's first subproblem tries. The working scale must still be the user's. */
final class FirstWorkingSet {
    private final Evaluator evaluator;
    private final Bounds bounds;
    private final byte[] activity;

    FirstWorkingSet(Evaluator evaluator, byte[] activity) {
        this.evaluator = evaluator;
        this.activity = activity;
        bounds = evaluator.bounds;
    }

    /** Takes the bounds and rows that come with a multiplier. */
    void infer(double[] x, double[] multipliers, double[] boundMultipliers) {
        for (int j = 0; j < x.length; j++) {
            double multiplier = boundMultipliers[j];
            double bound = multiplier > 0 ? bounds.variableLower[j] : bounds.variableUpper[j];
            // An interior method gives every bound a multiplier, but only an active one more than its slack.
            activity[j] = Math.abs(multiplier) > Math.abs(x[j] - bound) ? Activity.of(multiplier) : Activity.FREE;
        }
        for (int i = 0; i < multipliers.length; i++) {
            double bound = multipliers[i] > 0 ? bounds.rowLower[i] : bounds.rowUpper[i];
            boolean isClear = Math.abs(multipliers[i]) > evaluator.tolerances.optimality && Double.isFinite(bound);
            activity[x.length + i] = isClear ? Activity.of(multipliers[i]) : Activity.FREE;
        }
    }

    /** Takes over what a warm start knows. A shifted one may name a bound that is not there, and that is passed over. */
    void take(WarmStart start) {
        take(start.variableActivities(), 0, bounds.variableLower, bounds.variableUpper);
        take(start.constraintActivities(), start.variableCount(), bounds.rowLower, bounds.rowUpper);
    }

    private void take(List<WarmStart.Activity> given, int first, double[] lower, double[] upper) {
        for (int k = 0; k < lower.length; k++) {
            activity[first + k] = switch (given.get(k)) {
                case UNKNOWN -> activity[first + k];
                case INACTIVE -> Activity.FREE;
                case AT_LOWER -> Double.isFinite(lower[k]) ? Activity.LOWER : Activity.FREE;
                case AT_UPPER ->
                    lower[k] == upper[k] ? Activity.LOWER : Double.isFinite(upper[k]) ? Activity.UPPER : Activity.FREE;
            };
        }
    }
}
