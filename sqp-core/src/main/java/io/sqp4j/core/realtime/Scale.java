package io.sqp4j.core.realtime;

import java.util.Arrays;
import java.util.Random;

/** The natural sizes of a subproblem's variables and cost. Its weights and tolerances follow them, and so need no units. */
final class Scale {
    /** Rounding in the plan is worth at most this fraction of what moving each variable by its own size would cost. */
    private static final double ROUNDING = 1e-18;

    /** How far a unit multiplier would move each of a node's variables. Its root is the variable's natural unit. */
    final double[] compliance;

    /** The plan's cost, with what its gaps and the measurement will add. At a set point, those are all there is. */
    double magnitude;

    /** What it would cost to undo the measurement's surprise at once, also in states that the cost ignores. */
    double effort;

    private final QuadraticCost cost;
    private final LinearDynamics dynamics;
    private final int states;
    private final int measured;
    private final int horizon;
    private final double[] noise;
    private final double[] sample;

    /** The diagonal of the unconstrained cost-to-go at the first node. */
    private final double[] curvature;

    private double planMagnitude;

    Scale(LinearDynamics dynamics, QuadraticCost cost, int measured) {
        this.measured = measured;
        states = dynamics.states;
        this.dynamics = dynamics;
        this.cost = cost;
        horizon = cost.gradients.length / cost.size - 1;
        compliance = new double[cost.size];
        curvature = new double[states];
        sample = new double[cost.gradients.length];
        noise = new double[sample.length];
        Random random = new Random(1);
        Arrays.setAll(noise, j -> random.nextGaussian());
    }

    /**
     * Measures a new linearisation, which has been factored without its inequalities. A variable's compliance is its
     * diagonal entry in the inverse of the reduced Hessian. Only the order of magnitude matters, so the mean square of one
     * random step over all stages is near enough.
     */
    void update(double[] plan, Riccati riccati) {
        riccati.shapeNoise(noise, sample);
        int size = cost.size;
        for (int j = 0; j < size; j++) {
            compliance[j] = sumOfSquares(sample, j < states ? size + j : j, size) / horizon;
        }
        planMagnitude = cost.magnitude;
        for (int i = 0; i < states; i++) {
            curvature[i] = riccati.firstCurvature(i);
            double gaps = sumOfSquares(dynamics.offsets, i, states);
            planMagnitude += curvature[i] * (gaps + ROUNDING * horizon * plan[i] * plan[i]);
        }
        for (int j = states; j < size; j++) {
            planMagnitude += compliance[j] > 0 ? ROUNDING * horizon * plan[j] * plan[j] / compliance[j] : 0;
        }
        magnitude = planMagnitude;
    }

    /** Takes in the step in the first node's states. */
    void measure(double[] step) {
        magnitude = planMagnitude;
        effort = 0;
        for (int i = 0; i < measured; i++) {
            magnitude += curvature[i] * step[i] * step[i];
            effort += compliance[i] > 0 ? step[i] * step[i] / compliance[i] : 0;
        }
    }

    /** Returns the magnitude with what a step's controls cost, which constraints can force far above it. */
    double magnitudeAt(double[] step) {
        double sum = magnitude;
        for (int j = states; j < cost.size; j++) {
            sum += compliance[j] > 0 ? sumOfSquares(step, j, cost.size) / compliance[j] : 0;
        }
        return sum;
    }

    private double sumOfSquares(double[] values, int first, int stride) {
        double sum = 0;
        for (int k = 0, at = first; k < horizon; k++, at += stride) {
            sum += values[at] * values[at];
        }
        return sum;
    }
}
