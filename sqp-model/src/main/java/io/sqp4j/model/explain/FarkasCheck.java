package io.sqp4j.model.explain;

import io.sqp4j.Problem;
import io.sqp4j.spi.support.Checkpoint;

/**
 * Checks that the rows, weighted by an elastic solve's multipliers, sum to one that no point meets. That solve ends once its slopes are
 * slight, but a slight slope in a free variable still removes the violation far enough away, as it does along a chain of growth. So each
 * slope must cancel against its own terms, or end at a bound.
 */
final class FarkasCheck {
    /** An interior method leaves idle rows some weight, and nothing says how much. Any weights may prove, so several cuts are tried. */
    private static final double[] CUTS = {1e-6, 1e-9, 1e-3, 0};

    private FarkasCheck() {}

    /** @param values the variables and then the rows, at the least violation */
    static boolean proves(Trials trials, Limits limits, double[] values, double[] multipliers) {
        for (double cut : CUTS) {
            if (marginOf(trials, limits, values, multipliers, cut) > 0) {
                return true;
            }
        }
        return false;
    }

    /** Returns the least violation of the weighted row within the variables' bounds, less the round-off of its terms. */
    private static double marginOf(Trials trials, Limits limits, double[] values, double[] multipliers, double cut) {
        double[] slopes = new double[limits.variables];
        double[] terms = new double[limits.variables];
        double margin = 0;
        for (int row = 0; row < limits.rows; row++) {
            Checkpoint.reach(row);
            double weight = multipliers[row];
            int item = limits.variables + row;
            int side = 2 * item + (weight > 0 ? 0 : 1);
            if (weight == 0 || !limits.isFinite(side) || Math.abs(weight) * trials.unitOf(side) < cut) {
                continue;
            }
            margin += weight * (limits.bound(side) - values[item]);
            // Curvature can end a slope too, so a variable of a curved row is left to the solve's certificate.
            boolean isLinear = trials.subject.problem().constraintShape(row) == Problem.Shape.LINEAR;
            for (int entry : trials.incidence().entriesOf(row)) {
                int j = trials.incidence().column(entry);
                double term = isLinear ? weight * trials.slopes()[entry] : 0;
                margin -= Trials.ROUND_OFF * Math.abs(weight * trials.slopes()[entry] * values[j]);
                slopes[j] += term;
                terms[j] += isLinear ? Math.abs(term) : Double.POSITIVE_INFINITY;
            }
        }
        for (int j = 0; j < limits.variables; j++) {
            if (Math.abs(slopes[j]) > Trials.IDLE * terms[j]) {
                margin -= slopes[j] * (limits.bound(2 * j + (slopes[j] > 0 ? 1 : 0)) - values[j]);
            }
        }
        return margin;
    }
}
