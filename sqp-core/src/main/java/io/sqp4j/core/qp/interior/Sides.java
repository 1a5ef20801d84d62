package io.sqp4j.core.qp.interior;

import io.sqp4j.core.linalg.matrix.Vectors;

/**
 * The finite sides of an interior method, each with a slack and a dual, and the product of the two that Newton's step aims at.
 * An owner's index counts the variables first, then the rows.
 */
public abstract class Sides {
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
        for (int k = 0; k < count; k++) {
            target[k] = secondOrderWeight == 0
                    ? mu
                    : mu - secondOrderWeight * slack[k] * dual[k] * slackRate[k] * dualRate[k];
        }
    }

    /** Notes one side's part of a direction. The falls must have been cleared before the first. */
    protected final void setRates(int k, double ofSlack, double ofDual) {
        slackRate[k] = ofSlack;
        dualRate[k] = ofDual;
        primalFall = Vectors.larger(primalFall, -ofSlack);
        dualFall = Vectors.larger(dualFall, -ofDual);
    }

    /** Returns a side's product after steps of two lengths. */
    protected final double productAfter(int k, double primalLength, double dualLength) {
        return slack[k] * dual[k] * (1 + primalLength * slackRate[k]) * (1 + dualLength * dualRate[k]);
    }

    /** Returns the longest multiple of the direction, up to 1, that goes at most a fraction of the way to any bound. */
    public double primalLength(double fraction) {
        return Math.min(1, fraction * (1 / primalFall));
    }

    public double dualLength(double fraction) {
        return Math.min(1, fraction * (1 / dualFall));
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
