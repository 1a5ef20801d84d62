package io.sqp4j.core.method.barrier;

import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.qp.Activity;
import io.sqp4j.core.qp.interior.Sides;

/** The sides of the barrier problem, whose slacks are their owners' distances. Owners with two sides come first. */
final class BarrierSides extends Sides {
    /** A one-sided owner pays this fraction of μ for each unit of distance, or the barrier would push it away for ever. */
    private static final double DAMPING = 1e-5;
    /** A product of distances within this factor of 1 takes one more without overflow. */
    private static final double LARGEST_PRODUCT = 1e100;

    private int firstLone;
    /** The first of the rows' sides, among the pairs and among the rest. */
    private int firstRowPair;

    private int firstLoneRow;

    /** Lists the sides of these bounds. */
    void list(double[] lower, double[] upper, int variables) {
        int finite = 0;
        for (int i = 0; i < lower.length; i++) {
            finite += (Double.isFinite(lower[i]) ? 1 : 0) + (Double.isFinite(upper[i]) ? 1 : 0);
        }
        clear(finite);
        firstRowPair = append(lower, upper, 0, variables, true);
        firstLone = append(lower, upper, variables, lower.length, true);
        firstLoneRow = append(lower, upper, 0, variables, false);
        append(lower, upper, variables, lower.length, false);
    }

    private int append(double[] lower, double[] upper, int from, int to, boolean inPairs) {
        for (int i = from; i < to; i++) {
            if (inPairs == (Double.isFinite(lower[i]) && Double.isFinite(upper[i]))) {
                add(i, lower[i], upper[i]);
            }
        }
        return count;
    }

    /** Takes the distances of new values. */
    void measure(double[] values) {
        for (int k = 0; k < count; k++) {
            slack[k] = distance(k, values);
        }
    }

    /** Returns how far a side lies outside a bound. */
    double beyond(int k, double inner) {
        return sign[k] * (inner - bound[k]);
    }

    /** Moves a side, and takes its owner along if that is near. */
    void moveInwards(int k, double move, double[] values) {
        double before = bound[k];
        bound[k] += sign[k] * move;
        values[owner[k]] += slack[k] < 2 * move ? bound[k] - before : 0;
        bound[k] = distance(k, values) > 0 ? bound[k] : before;
        slack[k] = distance(k, values);
    }

    /** Gives a trial value its present one back if rounding has put it on a bound. */
    void keepInside(double[] trial, double[] present) {
        for (int k = 0; k < count; k++) {
            if (!(distance(k, trial) > 0)) {
                trial[owner[k]] = present[owner[k]];
            }
        }
    }

    /** Gives each slack its row's value if that lies further inside, which lowers both the violation and the barrier. Returns whether any did. */
    boolean resetSlacks(double[] constraints, double[] at) {
        int variables = at.length - constraints.length;
        boolean hasReset = false;
        for (int k = firstRowPair; k < firstLone; k += 2) {
            double value = constraints[owner[k] - variables];
            if (roomInPair(k, value) > roomInPair(k, at[owner[k]])) {
                at[owner[k]] = value;
                hasReset = true;
            }
        }
        for (int k = firstLoneRow; k < count; k++) {
            double value = constraints[owner[k] - variables];
            if (sign[k] * (value - at[owner[k]]) > 0) {
                at[owner[k]] = value;
                hasReset = true;
            }
        }
        return hasReset;
    }

    private double roomInPair(int k, double value) {
        return Vectors.smaller(value - bound[k], bound[k + 1] - value);
    }

    /** Returns the barrier terms at some values, over μ. */
    double barrier(double[] at) {
        // One logarithm serves a whole run of factors, since a logarithm costs as much as a row of the Jacobian.
        double logarithms = 0;
        double product = 1;
        double damped = 0;
        for (int k = 0; k < count; k++) {
            double room = distance(k, at);
            product *= room;
            damped += k < firstLone ? 0 : room;
            if (!(product > 1 / LARGEST_PRODUCT && product < LARGEST_PRODUCT)) {
                logarithms += Math.log(product);
                product = 1;
            }
        }
        return DAMPING * damped - logarithms - Math.log(product);
    }

    /** Returns their derivative along a direction. */
    double barrierSlope(double[] direction) {
        double slope = 0;
        for (int k = 0; k < count; k++) {
            slope += sign[k] * direction[owner[k]] * (damping(k) - inverseSlack(k));
        }
        return slope;
    }

    private double damping(int k) {
        return k < firstLone ? 0 : DAMPING;
    }

    /** Adds the primal-dual curvature of the barrier terms to each owner's entry. Directions need that done first. */
    void addCurvatures(double[] sum) {
        invertProducts();
        for (int k = 0; k < count; k++) {
            sum[owner[k]] += dual[k] * inverseSlack(k);
        }
    }

    /** Adds to each owner's entry the duals that would meet the targets at the present distances. */
    void addTargetDuals(double mu, double[] sum) {
        for (int k = 0; k < count; k++) {
            sum[owner[k]] += sign[k] * (target[k] * inverseSlack(k) - mu * damping(k));
        }
    }

    /** Completes a direction with the duals' changes. */
    void follow(double[] direction) {
        for (int k = 0; k < count; k++) {
            slackRate[k] = sign[k] * direction[owner[k]] * inverseSlack(k);
        }
        completeRates(slackRate, dualRate);
    }

    /** Keeps each product of distance and multiplier within a factor of μ. */
    void limitDuals(double mu, double factor) {
        double least = mu / factor;
        double most = mu * factor;
        for (int k = 0; k < count; k++) {
            double product = slack[k] * dual[k];
            if (!(product >= least && product <= most)) {
                dual[k] = Vectors.clamp(product, least, most) / slack[k];
            }
        }
    }

    double largestComplementarity() {
        double largest = 0;
        for (int k = 0; k < count; k++) {
            largest = Vectors.larger(largest, slack[k] * dual[k]);
        }
        return largest;
    }

    /** Marks the sides whose multiplier exceeds their distance; of two, the one with the larger multiplier. */
    void markActive(byte[] activity) {
        for (int k = 0; k < count; k++) {
            if (dual[k] > slack[k] && (activity[owner[k]] == Activity.FREE || dual[k] >= dual[k - 1])) {
                activity[owner[k]] = sign[k] > 0 ? Activity.LOWER : Activity.UPPER;
            }
        }
    }
}
