package io.sqp4j.core.qp.interior;

import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.qp.QuadraticProgram;
import java.util.Arrays;

/**
 * The inequalities of a program, one for each finite side: sign × (value - bound) + excess = slack. The slack is
 * complementary to the side's dual. The excess exists only on elastic rows, and is complementary to penalty - dual.
 *
 * <p>Eliminating these unknowns from Newton's equations leaves one weight and one right-hand side for each variable and row.
 */
final class Sides {
    final int[] owner;
    final double[] sign;
    final double[] bound;
    final double[] slack;
    final double[] dual;
    final double[] slackChange;
    final double[] dualChange;

    /** The sides of variables come first, then those of rows. */
    int count;

    /** The first elastic side, or {@link #count}. */
    int firstElastic;

    /** The longest multiples of the last direction that keep the primal and the dual unknowns positive. */
    double primalLimit;

    double dualLimit;

    private final double[] weight;
    private final double[] residual;
    private final double[] centeringTarget;
    private double[] excess = {};
    private double[] excessChange = {};
    private double[] excessTarget = {};
    private double[] penalty = {};

    Sides(int capacity) {
        owner = new int[capacity];
        sign = new double[capacity];
        bound = new double[capacity];
        slack = new double[capacity];
        dual = new double[capacity];
        slackChange = new double[capacity];
        dualChange = new double[capacity];
        weight = new double[capacity];
        residual = new double[capacity];
        centeringTarget = new double[capacity];
    }

    /** Lists the sides. Fixed variables and hard equalities have none; an elastic equality has two. */
    void load(QuadraticProgram program) {
        count = 0;
        boolean boxed = program.radius() < QuadraticProgram.WIDE_OPEN;
        for (int j = 0; j < program.variables; j++) {
            if (!program.isEquality(j)) {
                add(j, 1, boxed ? program.boxLower(j) : program.lower(j));
                add(j, -1, boxed ? program.boxUpper(j) : program.upper(j));
            }
        }
        int firstOfRows = count;
        boolean elastic = program.isElastic();
        for (int i = program.variables; i < program.constraintCount(); i++) {
            if (elastic || !program.isEquality(i)) {
                add(i, 1, program.lower(i));
                add(i, -1, program.upper(i));
            }
        }
        firstElastic = !elastic ? count : firstOfRows;
        if (elastic) {
            if (penalty.length == 0) {
                excess = new double[owner.length];
                excessChange = new double[owner.length];
                excessTarget = new double[owner.length];
                penalty = new double[owner.length];
            }
            for (int k = firstElastic; k < count; k++) {
                penalty[k] = program.l1Penalty(owner[k] - program.variables);
            }
        }
    }

    private void add(int index, double direction, double limit) {
        if (Double.isFinite(limit)) {
            owner[count] = index;
            sign[count] = direction;
            bound[count++] = limit;
        }
    }

    int pairCount() {
        return 2 * count - firstElastic;
    }

    /** Returns how far inside a side its owner's value is. */
    double distance(int k, double[] values) {
        return sign[k] * (values[owner[k]] - bound[k]);
    }

    /** Puts an elastic side on the central path, where its equation holds and both products equal the barrier. */
    void centerElastic(int k, double distance, double barrier) {
        double half = penalty[k] * distance / 2;
        double root = Math.sqrt(half * half + barrier * barrier);
        double larger = (barrier + Math.abs(half) + root) / penalty[k];
        double smaller = (barrier + barrier * barrier / (Math.abs(half) + root)) / penalty[k];
        slack[k] = distance >= 0 ? larger : smaller;
        excess[k] = distance >= 0 ? smaller : larger;
        dual[k] = Vectors.smaller(barrier / slack[k], penalty[k] * (1 - 1e-12));
    }

    /** Adds each side's signed dual to its owner's multiplier. */
    void addDuals(double[] multipliers) {
        for (int k = 0; k < count; k++) {
            multipliers[owner[k]] += sign[k] * dual[k];
        }
    }

    /** Writes the sum of its sides' weights for each variable and row. */
    void computeWeights(double[] total) {
        Arrays.fill(total, 0);
        for (int k = 0; k < firstElastic; k++) {
            weight[k] = dual[k] / slack[k];
            total[owner[k]] += weight[k];
        }
        for (int k = firstElastic; k < count; k++) {
            weight[k] = 1 / (slack[k] / dual[k] + excess[k] / (penalty[k] - dual[k]));
            total[owner[k]] += weight[k];
        }
    }

    /** Sets the target of every product to the barrier, less a fraction of the last direction's second-order term (Mehrotra, 1992). */
    void setCenteringTargets(double barrier, double secondOrderWeight) {
        for (int k = 0; k < count; k++) {
            centeringTarget[k] =
                    secondOrderWeight == 0 ? barrier : barrier - secondOrderWeight * slackChange[k] * dualChange[k];
        }
        for (int k = firstElastic; k < count; k++) {
            excessTarget[k] =
                    secondOrderWeight == 0 ? barrier : barrier + secondOrderWeight * excessChange[k] * dualChange[k];
        }
    }

    /** Writes the right-hand side p of each variable and row: its multiplier changes by p - weight × (change of its value). */
    void computeRightHandSide(double[] values, double[] rightHandSide) {
        Arrays.fill(rightHandSide, 0);
        for (int k = 0; k < count; k++) {
            residual[k] = centeringTarget[k] / dual[k] - distance(k, values);
            if (k >= firstElastic) {
                residual[k] -= excessTarget[k] / (penalty[k] - dual[k]);
            }
            rightHandSide[owner[k]] += sign[k] * weight[k] * residual[k];
        }
    }

    /** Completes a direction from the changes of the values, and finds its limits. */
    void computeChanges(double[] valueChange) {
        double primalRate = 0;
        double dualRate = 0;
        for (int k = 0; k < count; k++) {
            double change = weight[k] * (residual[k] - sign[k] * valueChange[owner[k]]);
            double inverseDual = 1 / dual[k];
            dualChange[k] = change;
            slackChange[k] = (centeringTarget[k] - slack[k] * change) * inverseDual - slack[k];
            dualRate = Vectors.larger(dualRate, -change * inverseDual);
            if (-slackChange[k] > primalRate * slack[k]) {
                primalRate = -slackChange[k] / slack[k];
            }
        }
        for (int k = firstElastic; k < count; k++) {
            double room = penalty[k] - dual[k];
            excessChange[k] = (excessTarget[k] + excess[k] * dualChange[k]) / room - excess[k];
            dualRate = Vectors.larger(dualRate, dualChange[k] / room);
            primalRate = Vectors.larger(primalRate, -excessChange[k] / excess[k]);
        }
        primalLimit = 1 / primalRate;
        dualLimit = 1 / dualRate;
    }

    /** Returns the sum of the products. */
    double complementarity() {
        double sum = Vectors.dot(slack, 0, dual, count);
        for (int k = firstElastic; k < count; k++) {
            sum += excess[k] * (penalty[k] - dual[k]);
        }
        return sum;
    }

    /** Returns the sum of the products after a move along the last direction. */
    double complementarityAfter(double primalLength, double dualLength) {
        double sum = 0;
        for (int k = 0; k < count; k++) {
            sum += (slack[k] + primalLength * slackChange[k]) * (dual[k] + dualLength * dualChange[k]);
        }
        for (int k = firstElastic; k < count; k++) {
            sum += (excess[k] + primalLength * excessChange[k]) * (penalty[k] - dual[k] - dualLength * dualChange[k]);
        }
        return sum;
    }

    void move(double primalLength, double dualLength) {
        Vectors.addScaled(primalLength, slackChange, slack, count);
        Vectors.addScaled(dualLength, dualChange, dual, count);
        for (int k = firstElastic; k < count; k++) {
            excess[k] += primalLength * excessChange[k];
            dual[k] = Vectors.smaller(dual[k], Math.nextDown(penalty[k]));
        }
    }

    /** Returns whether the last direction shrank the slack more than the dual, as on an active side (Tapia, 1980). */
    boolean looksActive(int k) {
        return slackChange[k] * dual[k] < dualChange[k] * slack[k];
    }

    /** Returns whether the last direction shrank penalty - dual more than the excess, as on a violated side. */
    boolean looksViolated(int k) {
        return k >= firstElastic && -dualChange[k] * excess[k] < excessChange[k] * (penalty[k] - dual[k]);
    }
}
