package io.sqp4j.core.method.barrier;

import io.sqp4j.core.linalg.matrix.Vectors;
import java.util.Arrays;

/** What Newton's step aims at for each side's product of distance and multiplier, and how far the resulting direction can go. */
final class Centering {
    /** A corrector aims the products into this factor of μ. */
    private static final double NEIGHBOURHOOD = 10;

    /** The longest multiples of the last direction that keep the distances and the multipliers positive. */
    double primalLimit;

    double dualLimit;

    private final BarrierSides sides;
    private double[] target = {};
    private double[] earlierTarget = {};
    /** The changes along the last direction, as fractions of the present values. */
    private double[] distanceRate = {};

    private double[] dualRate = {};

    Centering(BarrierSides sides) {
        this.sides = sides;
    }

    /** Aims every product at μ. */
    void aimAt(double mu) {
        if (target.length < sides.count) {
            target = new double[sides.count];
            earlierTarget = new double[sides.count];
            distanceRate = new double[sides.count];
            dualRate = new double[sides.count];
        }
        Arrays.fill(target, mu);
    }

    /** Aims at μ less a multiple of the second-order term of the last direction (Mehrotra, 1992). */
    void correctSecondOrder(double mu, double weight) {
        for (int k = 0; k < sides.count; k++) {
            target[k] = mu - weight * sides.distance[k] * sides.dual[k] * distanceRate[k] * dualRate[k];
        }
    }

    /** Corrects for the products that longer steps along the last direction would take far from μ (Gondzio, 1996). */
    void correctOutliers(double mu, double primalLength, double dualLength) {
        double[] corrected = earlierTarget;
        double least = mu / NEIGHBOURHOOD;
        double most = mu * NEIGHBOURHOOD;
        for (int k = 0; k < sides.count; k++) {
            double product = sides.distance[k]
                    * sides.dual[k]
                    * (1 + primalLength * distanceRate[k])
                    * (1 + dualLength * dualRate[k]);
            corrected[k] = target[k] + Vectors.larger(-most, Vectors.clamp(product, least, most) - product);
        }
        earlierTarget = target;
        target = corrected;
    }

    /** Takes the last such correction back. */
    void undoOutliers() {
        Vectors.copy(earlierTarget, target);
    }

    /** Adds to each owner's entry the multipliers that would meet the targets at the present distances. */
    void addTargetDuals(double mu, double[] sum) {
        for (int k = 0; k < sides.count; k++) {
            sum[sides.owner[k]] += sides.sign[k] * (target[k] / sides.distance[k] - mu * sides.damping(k));
        }
    }

    /** Completes a direction with the multipliers' changes, and finds its limits. */
    void follow(double[] direction) {
        double primal = 0;
        double dual = 0;
        for (int k = 0; k < sides.count; k++) {
            double inverse = 1 / (sides.distance[k] * sides.dual[k]);
            distanceRate[k] = sides.sign[k] * direction[sides.owner[k]] * sides.dual[k] * inverse;
            dualRate[k] = target[k] * inverse - 1 - distanceRate[k];
            primal = Vectors.larger(primal, -distanceRate[k]);
            dual = Vectors.larger(dual, -dualRate[k]);
        }
        primalLimit = 1 / primal;
        dualLimit = 1 / dual;
    }

    /** Returns the longest multiple of the direction, up to 1, that goes at most a fraction of the way to any bound. */
    double primalLength(double fraction) {
        return Math.min(1, fraction * primalLimit);
    }

    double dualLength(double fraction) {
        return Math.min(1, fraction * dualLimit);
    }

    /** Returns the mean product after the longest steps. */
    double complementarityAfter() {
        double primal = primalLength(1);
        double dual = dualLength(1);
        double sum = 0;
        for (int k = 0; k < sides.count; k++) {
            sum += sides.distance[k] * sides.dual[k] * (1 + primal * distanceRate[k]) * (1 + dual * dualRate[k]);
        }
        return sum / sides.count;
    }

    void moveDuals(double length) {
        for (int k = 0; k < sides.count; k++) {
            sides.dual[k] *= 1 + length * dualRate[k];
        }
    }
}
