package io.sqp4j.core.certificate;

import static io.sqp4j.core.certificate.ProbeMoves.FRACTION;
import static io.sqp4j.core.certificate.ProbeMoves.LENGTH;
import static io.sqp4j.core.certificate.ProbeMoves.VANISHING;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.run.Streak;
import io.sqp4j.core.step.Step;
import io.sqp4j.core.step.Subproblems;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Looks for a way down from the apex of a norm. A smooth form writes its entries as e = s v, and H is [w, yᵀ; y, wI] in s and v, for the
 * norm's weight w and the entries' multipliers y. If ‖y‖ ≤ w in each norm, those are subgradients, and there is nothing to look for.
 *
 * <p>Otherwise other multipliers may be. So steepest descent is computed with all else linear and the norms as they are, by the
 * alternating direction method of multipliers (Gabay and Mercier, 1976). Each round solves a program in which a norm has the slope u and
 * springs pull its entries to a target, and then updates both. Every norm takes part, since no unit says how near to its apex one is.
 */
final class ApexProbe {
    /** The error falls geometrically. A way down mostly shows within ten rounds, and a proof that there is none takes longer. */
    private static final int MOST_ROUNDS = 60;

    /**
     * Springs get this fraction of a norm's curvature across its ray, w / ‖e‖, at the last step's end. Softer ones turn u too slowly,
     * and stiffer ones hold the entries back.
     */
    private static final double SPRING_FRACTION = 0.3;

    private final Evaluator evaluator;
    private final Iterate iterate;
    private final Subproblems subproblems;
    private final ProbeMoves moves;
    private final List<int[]> norms;
    private final double[] units;

    /** These are in the user's units, at the places of v: u, and the change of the entries that the springs pull to. */
    private final double[] subgradients;

    private final double[] targets;

    /** The point with each s and v on its norm, in the user's units. */
    private final double[] onKinks;

    ApexProbe(Evaluator evaluator, Iterate iterate, Subproblems subproblems, ProbeMoves moves, Lifting lifting) {
        this.evaluator = evaluator;
        this.iterate = iterate;
        this.subproblems = subproblems;
        this.moves = moves;
        norms = lifting.norms();
        units = evaluator.scaling.variables;
        subgradients = new double[norms.isEmpty() ? 0 : units.length];
        targets = new double[subgradients.length];
        onKinks = new double[subgradients.length];
    }

    /** Returns whether some norm's s is so small that its hidden rows hold the entries still. */
    boolean isAtApex() {
        for (int[] norm : norms) {
            if (Math.abs(iterate.current().x[norm[0]]) < LENGTH * moves.size(norm[0])) {
                return true;
            }
        }
        return false;
    }

    /**
     * Returns whether there is a point that is lower by some gain. It is then the trial point, with its derivatives.
     *
     * @param leavesSlopes whether the multipliers leave slopes that may matter, and so prove nothing
     */
    boolean findsLowerPoint(double gain, boolean leavesSlopes) {
        if (norms.isEmpty() || (readsSubgradients() && !leavesSlopes)) {
            return false;
        }
        // With s = 0 and no weight, v is free to fill the slack of its row, which would then seem to be in the way.
        Point sample = iterate.trial();
        Vectors.copy(iterate.current().x, sample.x);
        moves.moveOntoKinks(sample.x);
        Vectors.copy(sample.x, onKinks);
        evaluator.scaling.unscalePoint(onKinks);
        double[] rowValues = (evaluator.constraints(sample) ? sample : iterate.current()).constraints.clone();
        double[] even = new double[units.length];
        for (int[] norm : norms) {
            Arrays.fill(even, norm[0] + 1, norm[1], 1 / Math.sqrt(norm[1] - norm[0] - 1.0));
        }
        if (!samplesAlong(even)) {
            return false;
        }
        double objectiveSize = Math.max(gain / evaluator.tolerances.optimality, Math.abs(iterate.current().objective));
        double[] sizes = evenSizes(moves.sizesByPrice(sample, rowValues, objectiveSize));
        double stiffness = moves.stiffness(sample, sizes);
        double[] springLengths = sizes.clone();
        Arrays.fill(targets, 0);
        Streak exactRounds = new Streak(2);
        for (int round = 0; round < MOST_ROUNDS && stiffness > 0; round++) {
            Step step = descentAlongSubgradients(rowValues, springLengths, stiffness);
            if (step == null) {
                return false;
            }
            double[] descent = step.direction().clone();
            double slope = Vectors.dot(sample.gradient, descent);
            double[] weights = weights(step.solution.multipliers);
            double unbalanced = stiffness * forces(descent, springLengths, sizes) + misalignment(weights);
            double understated = update(descent, weights, springLengths, sizes, stiffness);
            if (!(unbalanced > Math.max(gain / FRACTION, evaluator.tolerances.optimality * stiffness))) {
                return false;
            }
            // A norm is straight along its rays, so even a slight slope is followed over a whole size.
            double stretch = 1 / reach(descent, sizes);
            Vectors.scale(stretch, descent);
            if (slope + understated < 0
                    && Double.isFinite(stretch)
                    && moves.isLowerAlong(descent, stretch * slope, 0, sizes, gain)) {
                return true;
            }
            // If two rounds have had the norms right, it is other curvature that ends the descent.
            if (exactRounds.note(understated < -VANISHING * slope)) {
                return false;
            }
        }
        return false;
    }

    /** Starts from the subgradients that are nearest to y / w, and returns whether those are y / w itself. */
    private boolean readsSubgradients() {
        SymmetricMatrix hessian = subproblems.trueCurvature(false);
        boolean areWithin = true;
        for (int[] norm : norms) {
            int s = norm[0];
            for (int v = s + 1; v < norm[1]; v++) {
                int place = hessian.lower.find(v, s);
                subgradients[v] = place < 0 ? 0 : -hessian.lower.values[place] * units[s] / units[v];
            }
            double weight = (1 + VANISHING) * Math.max(0, hessian.diagonal(s));
            areWithin &= intoUnitBall(subgradients, norm, weight) <= weight;
        }
        return areWithin;
    }

    /** Evaluates the trial point at v = s u, where each norm's derivative by its entries is u. */
    private boolean samplesAlong(double[] slopes) {
        Point sample = iterate.trial();
        Vectors.copy(iterate.current().x, sample.x);
        for (int[] norm : norms) {
            for (int j = norm[0]; j < norm[1]; j++) {
                sample.x[j] = sampleScale(norm) * (j == norm[0] ? 1 : slopes[j]) / units[j];
            }
        }
        return evaluator.everything(sample);
    }

    private double sampleScale(int[] norm) {
        return Math.max(VANISHING, onKinks[norm[0]]);
    }

    /** Gives all entries of a norm one size, as its geometry asks, and holds s still. */
    private double[] evenSizes(double[] sizes) {
        for (int[] norm : norms) {
            double[] entries = new double[norm[1] - norm[0] - 1];
            Arrays.setAll(entries, k -> sizes[norm[0] + 1 + k] * units[norm[0] + 1 + k]);
            Arrays.sort(entries);
            double median = entries[entries.length / 2];
            for (int j = norm[0]; j < norm[1]; j++) {
                sizes[j] = (j == norm[0] ? VANISHING * VANISHING : 1) * median / units[j];
            }
        }
        return sizes;
    }

    private @Nullable Step descentAlongSubgradients(double[] rowValues, double[] lengths, double stiffness) {
        if (!samplesAlong(subgradients)) {
            return null;
        }
        Point sample = iterate.trial();
        double[] pulled = sample.gradient.clone();
        for (int[] norm : norms) {
            for (int v = norm[0] + 1; v < norm[1]; v++) {
                pulled[v] -= stiffness / (lengths[v] * lengths[v]) * targets[v] / (sampleScale(norm) * units[v]);
            }
        }
        return moves.descent(sample, pulled, rowValues, lengths, stiffness);
    }

    /** Returns what the springs' forces are worth over the sizes, at unit stiffness. They are what the multipliers leave of the slopes. */
    private double forces(double[] step, double[] springLengths, double[] sizes) {
        double[] extensions = step.clone();
        for (int[] norm : norms) {
            for (int v = norm[0] + 1; v < norm[1]; v++) {
                extensions[v] -= targets[v] / (sampleScale(norm) * units[v]);
            }
        }
        double sum = 0;
        for (int j = 0; j < sizes.length; j++) {
            sum += Math.abs(extensions[j]) * sizes[j] / (springLengths[j] * springLengths[j]);
        }
        return sum;
    }

    /** Takes the next subgradients, targets and springs from a step, and returns how much of its gain was owed to the last ones' error. */
    private double update(double[] step, double[] weights, double[] springLengths, double[] sizes, double stiffness) {
        double understated = 0;
        for (int[] norm : norms) {
            double scale = sampleScale(norm);
            double weight = weights[norm[0]];
            double size = scale * springLengths[norm[0] + 1] * units[norm[0] + 1];
            double spring = stiffness / (size * size);
            double length = 0;
            double rise = 0;
            for (int v = norm[0] + 1; v < norm[1]; v++) {
                double change = scale * step[v] * units[v];
                double entry = entry(norm, v) + change;
                length = Math.hypot(length, entry);
                rise += subgradients[v] * change;
                targets[v] = weight * subgradients[v] + spring * entry;
                subgradients[v] = targets[v];
            }
            intoUnitBall(subgradients, norm, weight);
            double springLength = weight > 0
                    ? Math.sqrt(stiffness * length / (SPRING_FRACTION * weight)) / scale
                    : Double.POSITIVE_INFINITY;
            for (int v = norm[0] + 1; v < norm[1]; v++) {
                targets[v] = (targets[v] - weight * subgradients[v]) / spring - entry(norm, v);
                springLengths[v] = Vectors.clamp(springLength / units[v], VANISHING * sizes[v], sizes[v]);
            }
            understated += weight * Math.max(0, length - onKinks[norm[0]] * onKinks[norm[0]] - rise);
        }
        return understated;
    }

    /** Returns each w at the place of its s, from the Lagrangian's derivative by s without the norm's own rows. */
    private double[] weights(double[] multipliers) {
        SparseRows jacobian = iterate.trial().jacobian;
        double[] weights = iterate.trial().gradient.clone();
        jacobian.addTransposed(-1, multipliers, 0, weights);
        for (int[] norm : norms) {
            int s = norm[0];
            for (int row = norm[2]; row < norm[2] + norm[1] - s - 1; row++) {
                weights[s] += multipliers[row] * jacobian.values[jacobian.find(row, s)];
            }
            weights[s] = Math.max(0, weights[s] / (units[s] * sampleScale(norm)));
        }
        return weights;
    }

    /** Returns Σ w (‖e‖ - uᵀe), which is 0 if each u is a subgradient at the current point itself. */
    private double misalignment(double[] weights) {
        double sum = 0;
        for (int[] norm : norms) {
            double rest = onKinks[norm[0]] * onKinks[norm[0]];
            for (int v = norm[0] + 1; v < norm[1]; v++) {
                rest -= subgradients[v] * entry(norm, v);
            }
            sum += weights[norm[0]] * rest;
        }
        return sum;
    }

    private double entry(int[] norm, int v) {
        return onKinks[norm[0]] * onKinks[v];
    }

    private double reach(double[] descent, double[] sizes) {
        double reach = 0;
        for (int j = 0; j < moves.usersVariables(); j++) {
            reach = Vectors.larger(reach, Math.abs(descent[j]) / sizes[j]);
        }
        return reach;
    }

    /** Divides a norm's entries by their length, or by a weight if that is larger, and returns the length. */
    private static double intoUnitBall(double[] vector, int[] norm, double weight) {
        double length = 0;
        for (int v = norm[0] + 1; v < norm[1]; v++) {
            length = Math.hypot(length, vector[v]);
        }
        for (int v = norm[0] + 1; v < norm[1] && length > 0; v++) {
            vector[v] /= Math.max(length, weight);
        }
        return length;
    }
}
