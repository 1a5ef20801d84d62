package io.sqp4j.core.method.activeset;

import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.step.Step;
import java.util.Arrays;

/** The exact penalty function φ = f + Σ μᵢ dist(cᵢ, [cLᵢ, cUᵢ]), with a penalty for each row (Powell, 1978). */
final class PenaltyMerit {
    /** Penalties stay this far above the multipliers, below which the penalty is not exact. */
    private static final double MARGIN = 1.5;

    /** At least this fraction of the predicted fall in the penalty must be left after the objective has had its part. */
    private static final double PENALTY_FRACTION = 0.1;

    /** Rows with no multiplier still cost this fraction of the largest, so that a step cannot violate them freely. */
    private static final double LEAST_PENALTY_FRACTION = 1e-3;

    /** A penalty that is higher than needed keeps this fraction of the surplus at each step. */
    private static final double DECAY = 0.5;

    private final Evaluator evaluator;
    private final double[] penalties;

    PenaltyMerit(Evaluator evaluator) {
        this.evaluator = evaluator;
        penalties = new double[evaluator.structure.constraintCount];
    }

    void reset() {
        Arrays.fill(penalties, 0);
    }

    /** Sets penalties for which a step from a point descends, and returns the fall in the penalty that it predicts. */
    double updatePenalties(Point point, Step step) {
        double[] weights = evaluator.violation.weights;
        double largest = 0;
        for (int i = 0; i < penalties.length; i++) {
            double needed = MARGIN * Math.abs(step.solution.multipliers[i]);
            penalties[i] = Math.max(needed, needed + DECAY * (penalties[i] - needed));
            largest = Vectors.larger(largest, penalties[i] / weights[i]);
        }
        // With no multipliers at all, as when there is no objective, any penalty will do.
        double least = largest > 0 ? LEAST_PENALTY_FRACTION * largest : LEAST_PENALTY_FRACTION;
        double fall = 0;
        for (int i = 0; i < penalties.length; i++) {
            penalties[i] = Math.max(penalties[i], least * weights[i]);
            double value = point.constraints[i];
            double after = evaluator.bounds.rowExcess(i, value + point.jacobian.rowDot(i, step.direction()));
            fall += penalties[i] * (evaluator.bounds.rowExcess(i, value) - after);
        }
        double needed = (step.slope + Math.max(0, step.curvature) / 2) / (1 - PENALTY_FRACTION);
        if (needed > fall && fall > 0 && point.infeasibility > evaluator.tolerances.feasibility()) {
            Vectors.scale(needed / fall, penalties);
            return needed;
        }
        return fall;
    }

    double at(Point point) {
        double merit = point.objective;
        for (int i = 0; i < penalties.length; i++) {
            merit += penalties[i] * evaluator.bounds.rowExcess(i, point.constraints[i]);
        }
        return merit;
    }

    /** Returns the size of the terms whose round-off the merit carries near a point whose Jacobian is known. */
    double magnitude(Point point) {
        double sum = Math.abs(point.objective);
        for (int i = 0; i < penalties.length; i++) {
            sum += penalties[i] * point.jacobian.rowMagnitude(i, point.x);
        }
        return sum;
    }
}
