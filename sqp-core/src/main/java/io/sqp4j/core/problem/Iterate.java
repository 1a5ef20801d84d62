package io.sqp4j.core.problem;

import io.sqp4j.core.linalg.matrix.Vectors;

/** Where the solver stands: the current point and multipliers, which only the loop changes, and a spare point for any trial. */
public final class Iterate {
    private final ViolationMeasure violation;
    private final double[] multipliers;
    private Point current;
    private Point spare;
    private boolean spareIsPrevious;
    private double violationNoise;
    private int revision;

    public Iterate(Structure structure, ViolationMeasure violation) {
        this.violation = violation;
        multipliers = new double[structure.constraintCount];
        current = new Point(structure);
        spare = new Point(structure);
    }

    public Point current() {
        return current;
    }

    /** Returns the point on which to try a step. */
    public Point trial() {
        spareIsPrevious = false;
        return spare;
    }

    /** Returns the point that the last move left. It lasts until the next trial, which takes over its storage. */
    public Point previous() {
        if (!spareIsPrevious) {
            throw new IllegalStateException("a trial has overwritten the previous point");
        }
        return spare;
    }

    /** Returns y in ∇f = Jᵀy + z, for the objective that is minimised. The caller must not write to it. */
    public double[] multipliers() {
        return multipliers;
    }

    /** Returns the violation that round-off alone can cause here; see {@link ViolationMeasure#noteRoundOff}. */
    public double violationNoise() {
        return violationNoise;
    }

    /** Returns a number that changes with the point or the multipliers, so that what depends on them can be cached. */
    public int revision() {
        return revision;
    }

    public void setMultipliers(double[] values) {
        moveMultipliers(values, 1);
    }

    /** Moves the multipliers a fraction of the way to a target. */
    public void moveMultipliers(double[] target, double fraction) {
        Vectors.interpolate(multipliers, fraction, target);
        revision++;
    }

    /** Makes the trial point, whose derivatives must be known, the current one. */
    public void moveToTrial() {
        Point previous = current;
        current = spare;
        spare = previous;
        spareIsPrevious = true;
        remeasure();
        revision++;
    }

    /** Measures the current point again, after the violation's weights have changed. */
    public void remeasure() {
        violationNoise = violation.noteRoundOff(current);
        violation.measure(current);
    }

    /** Converts to a new working scale, and weights the violation afresh. */
    public void rescale(Scaling change) {
        current.rescale(change);
        change.scaleMultipliers(multipliers);
        spareIsPrevious = false;
        violation.calibrate(current);
        remeasure();
    }
}
