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
final class ProgramSides extends Sides {
    /** The first elastic side, or {@link #count}. The sides of variables come first, then those of rows. */
    int firstElastic;

    private final double[] weight;
    private final double[] residual;
    private double[] excess = {};
    private double[] excessChange = {};
    private double[] excessTarget = {};
    private double[] penalty = {};

    ProgramSides(int capacity) {
        weight = new double[capacity];
        residual = new double[capacity];
    }

    /** Lists the sides. Fixed variables and hard equalities have none; an elastic equality has two. */
    void load(QuadraticProgram program) {
        clear(weight.length);
        boolean boxed = program.radius() < QuadraticProgram.WIDE_OPEN;
        for (int j = 0; j < program.variables; j++) {
            if (!program.isEquality(j)) {
                add(j, boxed ? program.boxLower(j) : program.lower(j), boxed ? program.boxUpper(j) : program.upper(j));
            }
        }
        int firstOfRows = count;
        boolean elastic = program.isElastic();
        for (int i = program.variables; i < program.constraintCount(); i++) {
            if (elastic || !program.isEquality(i)) {
                add(i, program.lower(i), program.upper(i));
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

    double dualChange(int k) {
        return dual[k] * dualRate[k];
    }

    int pairCount() {
        return 2 * count - firstElastic;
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

    /** Writes the sum of its sides' weights for each variable and row. Directions need that done first. */
    void computeWeights(double[] total) {
        invertProducts();
        Arrays.fill(total, 0);
        for (int k = 0; k < firstElastic; k++) {
            weight[k] = dual[k] * inverseSlack(k);
            total[owner[k]] += weight[k];
        }
        for (int k = firstElastic; k < count; k++) {
            weight[k] = 1 / (slack[k] / dual[k] + excess[k] / (penalty[k] - dual[k]));
            total[owner[k]] += weight[k];
        }
    }

    @Override
    public void aimAt(double barrier, double secondOrderWeight) {
        super.aimAt(barrier, secondOrderWeight);
        for (int k = firstElastic; k < count; k++) {
            excessTarget[k] =
                    secondOrderWeight == 0 ? barrier : barrier + secondOrderWeight * excessChange[k] * dualChange(k);
        }
    }

    /** Writes the right-hand side p of each variable and row: its multiplier changes by p - weight × (change of its value). */
    void computeRightHandSide(double[] values, double[] rightHandSide) {
        Arrays.fill(rightHandSide, 0);
        for (int k = 0; k < count; k++) {
            residual[k] = target[k] * inverseDual(k) - distance(k, values);
            if (k >= firstElastic) {
                residual[k] -= excessTarget[k] / (penalty[k] - dual[k]);
            }
            rightHandSide[owner[k]] += sign[k] * weight[k] * residual[k];
        }
    }

    /** Completes a direction from the changes of the values, and finds its limits. */
    void computeChanges(double[] valueChange) {
        for (int k = 0; k < count; k++) {
            dualRate[k] = weight[k] * (residual[k] - sign[k] * valueChange[owner[k]]) * inverseDual(k);
        }
        completeRates(dualRate, slackRate);
        for (int k = firstElastic; k < count; k++) {
            double room = penalty[k] - dual[k];
            excessChange[k] = (excessTarget[k] + excess[k] * dualChange(k)) / room - excess[k];
            dualFall = Vectors.larger(dualFall, dualChange(k) / room);
            primalFall = Vectors.larger(primalFall, -excessChange[k] / excess[k]);
        }
    }

    @Override
    public double complementarity() {
        double sum = super.complementarity();
        for (int k = firstElastic; k < count; k++) {
            sum += excess[k] * (penalty[k] - dual[k]);
        }
        return sum;
    }

    @Override
    public double complementarityAfter() {
        double primalLength = primalLength(1);
        double dualLength = dualLength(1);
        double sum = super.complementarityAfter();
        for (int k = firstElastic; k < count; k++) {
            sum += (excess[k] + primalLength * excessChange[k]) * (penalty[k] - dual[k] - dualLength * dualChange(k));
        }
        return sum;
    }

    void move(double primalLength, double dualLength) {
        for (int k = 0; k < count; k++) {
            slack[k] *= 1 + primalLength * slackRate[k];
        }
        moveDuals(dualLength);
        for (int k = firstElastic; k < count; k++) {
            excess[k] += primalLength * excessChange[k];
            dual[k] = Vectors.smaller(dual[k], Math.nextDown(penalty[k]));
        }
    }

    /** Returns whether the last direction shrank the slack more than the dual, as on an active side (Tapia, 1980). */
    boolean looksActive(int k) {
        return slackRate[k] < dualRate[k];
    }

    /** Returns whether the last direction shrank penalty - dual more than the excess, as on a violated side. */
    boolean looksViolated(int k) {
        return k >= firstElastic && -dualChange(k) * excess[k] < excessChange[k] * (penalty[k] - dual[k]);
    }
}
