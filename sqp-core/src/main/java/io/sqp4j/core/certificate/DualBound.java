package io.sqp4j.core.certificate;

import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;

/**
 * The least value of the Lagrangian's linearisation within the variables' bounds. If the problem is convex, weak duality makes
 * that a lower bound on the objective at every feasible point, whatever point and multipliers it is taken at.
 */
public final class DualBound {
    /** A slope below this fraction of its terms is what their cancellation leaves. */
    private static final double ROUND_OFF = 100 * Math.ulp(1.0);

    private final Bounds bounds;
    private final DualResidual residual;
    private final double[] usable;

    public DualBound(Evaluator evaluator) {
        bounds = evaluator.bounds;
        residual = new DualResidual(evaluator);
        usable = new double[evaluator.structure.constraintCount];
    }

    /** Returns the bound in working units. It is -∞ if the linearisation falls along a variable that has no bound. */
    public double at(Point point, double[] multipliers) {
        double least = point.objective;
        for (int i = 0; i < usable.length; i++) {
            double side = multipliers[i] > 0 ? bounds.rowLower[i] : bounds.rowUpper[i];
            usable[i] = Double.isFinite(side) ? multipliers[i] : 0;
            least -= usable[i] == 0 ? 0 : usable[i] * (point.constraints[i] - side);
        }
        residual.compute(point, usable);
        for (int j = 0; j < point.x.length; j++) {
            double slope = residual.values[j];
            double move = (slope > 0 ? bounds.variableLower[j] : bounds.variableUpper[j]) - point.x[j];
            boolean isLevel = Double.isInfinite(move) && Math.abs(slope) <= ROUND_OFF * residual.multiplierTerms[j];
            least += isLevel ? 0 : slope * move;
        }
        return least;
    }
}
