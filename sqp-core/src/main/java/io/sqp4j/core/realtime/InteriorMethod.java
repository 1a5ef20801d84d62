package io.sqp4j.core.realtime;

import io.sqp4j.core.linalg.matrix.Vectors;
import java.util.Arrays;

/**
 * Mehrotra's predictor-corrector method on the penalised subproblem, for when much of the working set changes at once.
 *
 * <p>Each inequality has a slack s with multiplier y, in v - y / stiffness - t + s = 0. All but a control's bound also have a violation
 * t with multiplier ζ, in linear + quadratic × t - y - ζ = 0. Eliminating all four from Newton's equations leaves the new
 * y as a linear function of the new v, which is a weight and a slope for the Riccati recursion.
 */
final class InteriorMethod {
    /** The duality gap at which to stop, as a fraction of the cost, and the fraction of the first residuals. */
    private static final double TOLERANCE = 1e-9;

    /** Inconsistent constraints make penalties that dwarf the cost, and the gap is known to this fraction of them. */
    private static final double ROUNDING = 1e-12;

    /**
     * The first product of each pair, over the cost. From a start that is smaller than the solution, the steps stay short
     * for dozens of iterations, while each power of ten too many costs less than one.
     */
    private static final double FIRST_PRODUCT = 30;

    /** How much of the way to the boundary a step goes. */
    private static final double TO_BOUNDARY = 0.995;

    private final Inequalities inequalities;
    private final Riccati riccati;
    private final int count;
    private final double[] target;
    private final double[] values;

    /** The complementary pairs: (s, y) for each inequality, and then (t, ζ) for each that has a linear weight. */
    private final double[] primal;

    private final double[] dual;
    private final double[] primalChange;
    private final double[] dualChange;

    /** What the product of each pair is to become. */
    private final double[] centre;

    /** The index of each inequality's second pair, or -1. */
    private final int[] violationPair;

    private final double[] weights;
    private final double[] shifts;

    /** The fraction of the first residuals of the linear equations that is left. */
    double residual;

    InteriorMethod(Inequalities inequalities, Riccati riccati, int stepSize) {
        this.inequalities = inequalities;
        this.riccati = riccati;
        count = inequalities.count;
        violationPair = new int[count];
        int pairs = count;
        for (int t = 0; t < count; t++) {
            violationPair[t] = !inequalities.isControlBound[t] && inequalities.linear[t] > 0 ? pairs++ : -1;
        }
        target = new double[stepSize];
        values = new double[count];
        weights = new double[count];
        shifts = new double[count];
        primal = new double[pairs];
        dual = new double[pairs];
        primalChange = new double[pairs];
        dualChange = new double[pairs];
        centre = new double[pairs];
    }

    /** Improves a step that obeys the dynamics, and returns whether it became a solution within the limit. */
    boolean solve(double[] step, Scale scale, WorkLimit limit) {
        start(scale.magnitude + scale.effort);
        System.arraycopy(step, 0, target, 0, step.length);
        while (limit.allowsMore()) {
            limit.used++;
            double gap = gapAfter(0);
            Arrays.fill(centre, 0);
            findDirection();
            double affine = Math.min(1, longestStep());
            double ratio = gapAfter(affine) / gap;
            // The second-order term misleads where the predictor is blocked early, so it fades with that step.
            for (int p = 0; p < centre.length; p++) {
                centre[p] = ratio * ratio * ratio * gap / centre.length - affine * primalChange[p] * dualChange[p];
            }
            findDirection();
            double length = Math.min(1, TO_BOUNDARY * longestStep());
            if (!Double.isFinite(gapAfter(length))) {
                return false;
            }
            move(length, step);
            if (residual < TOLERANCE && gapAfter(0) < TOLERANCE * scale.magnitudeAt(step) + ROUNDING * penalties()) {
                return true;
            }
        }
        return false;
    }

    /** Puts each inequality on the piece that its pairs point to. */
    void estimate(byte[] pieces) {
        for (int t = 0; t < count; t++) {
            int pair = violationPair[t];
            double compliance = inequalities.compliance[t];
            if (dual[t] * compliance <= primal[t]) {
                pieces[t] = Subproblem.INACTIVE;
            } else if (inequalities.linear[t] == 0 || (pair >= 0 && primal[pair] > dual[pair] * compliance)) {
                pieces[t] = Subproblem.VIOLATED;
            } else {
                pieces[t] = Subproblem.ACTIVE;
            }
        }
    }

    /** Writes each inequality's y. */
    void multipliers(double[] result) {
        System.arraycopy(dual, 0, result, 0, count);
    }

    /** Centres every pair on one product, with each slack where the plan has it unless that is too near the boundary. */
    private void start(double costMagnitude) {
        double product = FIRST_PRODUCT * costMagnitude;
        for (int t = 0; t < count; t++) {
            primal[t] = Math.max(Math.abs(inequalities.offset[t]), Math.sqrt(product * inequalities.compliance[t]));
            dual[t] = product / primal[t];
            int pair = violationPair[t];
            if (pair >= 0) {
                dual[t] = Math.min(dual[t], inequalities.linear[t] / 2);
                primal[t] = product / dual[t];
                dual[pair] = inequalities.linear[t] - dual[t];
                primal[pair] = product / dual[pair];
            }
        }
        residual = 1;
    }

    private void findDirection() {
        for (int t = 0; t < count; t++) {
            double give = 1 / inequalities.stiffness[t] + primal[t] / dual[t];
            double shift = primal[t] + centre[t] / dual[t];
            int pair = violationPair[t];
            if (pair >= 0) {
                give += 1 / violationCurvature(t, pair);
                shift -= violationDrive(t, pair) / violationCurvature(t, pair);
            } else if (!inequalities.isControlBound[t]) {
                give += 1 / inequalities.quadratic[t];
            }
            weights[t] = 1 / give;
            shifts[t] = shift;
            riccati.setPenalty(t, weights[t], weights[t] * shift);
        }
        riccati.solve(target);
        inequalities.evaluate(target, values);
        for (int t = 0; t < count; t++) {
            double multiplier = weights[t] * (values[t] + shifts[t]);
            dualChange[t] = multiplier - dual[t];
            primalChange[t] = (centre[t] - primal[t] * multiplier) / dual[t];
            int pair = violationPair[t];
            if (pair >= 0) {
                double violation = (multiplier + violationDrive(t, pair)) / violationCurvature(t, pair);
                primalChange[pair] = violation - primal[pair];
                dualChange[pair] = (centre[pair] - dual[pair] * violation) / primal[pair];
            }
        }
    }

    /** Newton's new t is (the new y + the drive) / the curvature. */
    private double violationCurvature(int t, int pair) {
        return inequalities.quadratic[t] + dual[pair] / primal[pair];
    }

    private double violationDrive(int t, int pair) {
        return centre[pair] / primal[pair] + dual[pair] - inequalities.linear[t];
    }

    private double longestStep() {
        double length = 1 / TO_BOUNDARY;
        for (int p = 0; p < primal.length; p++) {
            if (primal[p] + length * primalChange[p] < 0) {
                length = -primal[p] / primalChange[p];
            }
            if (dual[p] + length * dualChange[p] < 0) {
                length = -dual[p] / dualChange[p];
            }
        }
        return length;
    }

    private double gapAfter(double length) {
        double gap = 0;
        for (int p = 0; p < primal.length; p++) {
            gap += length == 0
                    ? primal[p] * dual[p]
                    : (primal[p] + length * primalChange[p]) * (dual[p] + length * dualChange[p]);
        }
        return gap;
    }

    private double penalties() {
        double sum = 0;
        for (int t = 0; t < count; t++) {
            sum += dual[t] * Math.max(0, values[t]);
        }
        return sum;
    }

    private void move(double length, double[] step) {
        Vectors.addScaled(length, primalChange, primal);
        Vectors.addScaled(length, dualChange, dual);
        for (int j = 0; j < step.length; j++) {
            step[j] += length * (target[j] - step[j]);
        }
        residual *= 1 - length;
    }
}
