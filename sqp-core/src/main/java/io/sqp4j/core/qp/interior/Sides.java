package io.sqp4j.core.qp.interior;

import io.sqp4j.core.linalg.matrix.Vectors;
import java.util.Arrays;

/**
 * The finite sides of an interior method, each with a slack and a dual, and the product of the two that Newton's step aims at.
 * An owner's index counts the variables first, then the rows.
 */
public abstract class Sides {
    /** A corrector aims the products into this factor of μ. */
    private static final double NEIGHBOURHOOD = 10;

    public int count;
    public int[] owner = {};

    /** 1 for a lower side, and -1 for an upper. */
    public byte[] sign = {};

    public double[] slack = {};
    public double[] dual = {};

    protected double[] bound = {};
    protected double[] target = {};

    /** The changes along the last direction, as fractions of the present values. */
    protected double[] slackRate = {};

    protected double[] dualRate = {};

    /** The fastest falls among them. */
    protected double primalFall;

    protected double dualFall;

    /** 1 / (slack × dual) as of the last factorisation, which spares its solves every division. */
    private double[] inverseProduct = {};

    private double[] earlierTarget = {};

    /** Begins a new list, with room for so many sides. */
    protected void clear(int capacity) {
        count = 0;
        if (capacity > owner.length) {
            owner = new int[capacity];
            sign = new byte[capacity];
            bound = new double[capacity];
            slack = new double[capacity];
            dual = new double[capacity];
            target = new double[capacity];
            earlierTarget = new double[capacity];
            inverseProduct = new double[capacity];
            slackRate = new double[capacity];
            dualRate = new double[capacity];
        }
    }

    /** Lists those of an owner's bounds that are finite, the lower first. */
    protected void add(int index, double lower, double upper) {
        for (int direction = 1; direction >= -1; direction -= 2) {
            double limit = direction > 0 ? lower : upper;
            if (Double.isFinite(limit)) {
                owner[count] = index;
                sign[count] = (byte) direction;
                bound[count++] = limit;
            }
        }
    }

    /** Returns how far inside a side its owner's value is. */
    public double distance(int k, double[] values) {
        return sign[k] * (values[owner[k]] - bound[k]);
    }

    /** Adds a multiple of each side's signed dual to its owner's entry. */
    public void addDuals(int factor, double[] sum) {
        for (int k = 0; k < count; k++) {
            sum[owner[k]] += factor * sign[k] * dual[k];
        }
    }

    /** Aims every product at μ, less a fraction of the last direction's second-order term (Mehrotra, 1992). */
    public void aimAt(double mu, double secondOrderWeight) {
        if (secondOrderWeight == 0) {
            Arrays.fill(target, 0, count, mu);
            return;
        }
        for (int k = 0; k < count; k++) {
            target[k] = mu - secondOrderWeight * slack[k] * dual[k] * slackRate[k] * dualRate[k];
        }
    }

    /** Corrects the targets for the products that longer steps along the last direction would take far from μ. */
    void correctOutliers(double mu, double primalLength, double dualLength) {
        double[] corrected = earlierTarget;
        double least = mu / NEIGHBOURHOOD;
        double most = mu * NEIGHBOURHOOD;
        for (int k = 0; k < count; k++) {
            double product = productAfter(k, primalLength, dualLength);
            corrected[k] = target[k] + Vectors.larger(-most, Vectors.clamp(product, least, most) - product);
        }
        earlierTarget = target;
        target = corrected;
    }

    /** Takes the last such correction back. */
    void undoOutliers() {
        System.arraycopy(earlierTarget, 0, target, 0, count);
    }

    protected final void invertProducts() {
        for (int k = 0; k < count; k++) {
            inverseProduct[k] = 1 / (slack[k] * dual[k]);
        }
    }

    protected final double inverseSlack(int k) {
        return dual[k] * inverseProduct[k];
    }

    protected final double inverseDual(int k) {
        return slack[k] * inverseProduct[k];
    }

    /** Takes the rates of the slacks from those of the duals, or the reverse, so that the products meet their targets. */
    protected final void completeRates(double[] known, double[] unknown) {
        for (int k = 0; k < count; k++) {
            unknown[k] = target[k] * inverseProduct[k] - 1 - known[k];
        }
        double leastSlackRate = 0;
        double leastDualRate = 0;
        for (int k = 0; k < count; k++) {
            leastSlackRate = Vectors.smaller(leastSlackRate, slackRate[k]);
            leastDualRate = Vectors.smaller(leastDualRate, dualRate[k]);
        }
        primalFall = Math.abs(leastSlackRate);
        dualFall = Math.abs(leastDualRate);
    }

    /** Returns a side's product after steps of two lengths. */
    private double productAfter(int k, double primalLength, double dualLength) {
        return slack[k] * dual[k] * (1 + primalLength * slackRate[k]) * (1 + dualLength * dualRate[k]);
    }

    /** Returns the longest multiple of the direction, up to 1, that goes at most a fraction of the way to any bound. */
    public double primalLength(double fraction) {
        return Math.min(1, fraction * (1 / primalFall));
    }

    public double dualLength(double fraction) {
        return Math.min(1, fraction * (1 / dualFall));
    }

    /** Returns the shorter of the longest primal and dual steps. */
    public double reach() {
        return Math.min(primalLength(1), dualLength(1));
    }

    /** Returns the sum of the products. */
    public double complementarity() {
        return Vectors.dot(slack, 0, dual, count);
    }

    /** Returns that sum after the longest steps. */
    public double complementarityAfter() {
        double primal = primalLength(1);
        double dualLength = dualLength(1);
        double sum = 0;
        for (int k = 0; k < count; k++) {
            sum += productAfter(k, primal, dualLength);
        }
        return sum;
    }

    public void moveDuals(double length) {
        for (int k = 0; k < count; k++) {
            dual[k] *= 1 + length * dualRate[k];
        }
    }
}
