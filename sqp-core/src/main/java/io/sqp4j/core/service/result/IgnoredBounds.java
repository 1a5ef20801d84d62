package io.sqp4j.core.service.result;

import io.sqp4j.Problem;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Bounds;

/** Warns of a point beyond a finite bound that was so large as to count as none. */
final class IgnoredBounds {
    private IgnoredBounds() {}

    /** Returns a sentence on the first such bound, after a space, or nothing. The values are of the problem's first variables and rows. */
    static String describe(Problem problem, double[] point, double[] constraintValues) {
        String remark = describe(problem, point, true);
        return remark.isEmpty() ? describe(problem, constraintValues, false) : remark;
    }

    private static String describe(Problem problem, double[] values, boolean ofVariables) {
        // Only a value as large can be beyond one, so an ordinary solve reads no bounds here.
        if (!(Vectors.maxAbs(values) > Bounds.AS_GOOD_AS_INFINITE)) {
            return "";
        }
        double[] lower = new double[ofVariables ? problem.variableCount() : problem.constraintCount()];
        double[] upper = new double[lower.length];
        Bounds.open(lower, upper);
        if (ofVariables) {
            problem.variableBounds(lower, upper);
        } else {
            problem.constraintBounds(lower, upper);
        }
        for (int k = 0; k < values.length; k++) {
            boolean isAbove = upper[k] >= Bounds.AS_GOOD_AS_INFINITE && values[k] > upper[k];
            boolean isBelow = lower[k] <= -Bounds.AS_GOOD_AS_INFINITE && values[k] < lower[k];
            if ((isAbove || isBelow) && lower[k] != upper[k]) {
                String owner =
                        ofVariables ? "variable " + problem.variableName(k) : "constraint " + problem.constraintName(k);
                return " But " + owner + " is " + values[k] + ", beyond its bound " + (isAbove ? upper[k] : lower[k])
                        + ": a bound of 1e20 or more in size counts as none. If it is meant, use larger units.";
            }
        }
        return "";
    }
}
