package io.sqp4j.core.certificate;

import static io.sqp4j.core.certificate.ProbeMoves.FRACTION;
import static io.sqp4j.core.certificate.ProbeMoves.LENGTH;
import static io.sqp4j.core.certificate.ProbeMoves.VANISHING;

import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.step.Subproblems;
import java.util.ArrayList;
import java.util.List;

/**
 * Looks for a way down from the apex of a norm. A smooth form writes its entries as s v, and H is [w, yᵀ; y, wI] in s and v, for the
 * norm's weight w and the entries' multipliers y. If ‖y‖ ≤ w in each norm, those are subgradients, and there is nothing to look for.
 * Otherwise other multipliers may be. So the subgradients u move towards the descent that they leave (Frank and Wolfe, 1956), until none
 * is left or it is real. Every norm takes part, since only the move that a gain needs says how near to its apex one is.
 */
final class ApexProbe {
    /** The error of the subgradients falls as the inverse of their number. */
    private static final int MOST_SUBGRADIENTS = 40;

    private final Evaluator evaluator;
    private final Iterate iterate;
    private final Subproblems subproblems;
    private final ProbeMoves moves;
    private final List<int[]> norms;
    private final double[] units;

    ApexProbe(Evaluator evaluator, Iterate iterate, Subproblems subproblems, ProbeMoves moves, Lifting lifting) {
        this.evaluator = evaluator;
        this.iterate = iterate;
        this.subproblems = subproblems;
        this.moves = moves;
        norms = lifting.norms();
        units = evaluator.scaling.variables;
    }

    /** Returns the norms whose s is so small that their hidden rows hold the entries still. */
    List<int[]> normsAtApex() {
        List<int[]> atApex = new ArrayList<>();
        for (int[] norm : norms) {
            if (Math.abs(iterate.current().x[norm[0]]) < LENGTH * moves.size(norm[0])) {
                atApex.add(norm);
            }
        }
        return atApex;
    }

    /**
     * Returns whether there is a point that is lower by some gain. It is then the trial point, with its derivatives.
     *
     * @param restsOnCurvature whether the multipliers leave slopes that matter. They then prove nothing, since a norm has no curvature
     *     along its rays
     */
    boolean findsLowerPoint(double gain, boolean restsOnCurvature) {
        double[] subgradients = new double[units.length];
        double[] excesses = readMultipliers(subgradients);
        if (norms.isEmpty() || (!restsOnCurvature && Vectors.maxAbs(excesses) == 0)) {
            return false;
        }
        // With s = 0 and no weight, v is free to fill the slack of its row, which would then seem to be in the way.
        Point sample = iterate.trial();
        Vectors.copy(iterate.current().x, sample.x);
        moves.moveOntoKinks(sample.x);
        double[] onKinks = sample.x.clone();
        evaluator.scaling.unscalePoint(onKinks);
        double[] rowValues = (evaluator.constraints(sample) ? sample : iterate.current()).constraints.clone();
        for (int round = 0; round < MOST_SUBGRADIENTS && samplesAlong(subgradients, onKinks); round++) {
            double[] sizes = moves.sizesAt(sample, rowValues, normsAtApex());
            double[] descent = restsOnCurvature || mostGain(excesses, onKinks, sizes) > gain
                    ? moves.steepestDescent(sample, rowValues, sizes)
                    : null;
            if (descent == null || !stretches(descent, sizes, gain)) {
                return false;
            }
            double slope = Vectors.dot(sample.gradient, descent);
            double[] entries = new double[units.length];
            if (!passesAnApex(descent, gain / (FRACTION * -slope), onKinks, entries)) {
                return false;
            }
            if (moves.isLowerAlong(descent, slope, 0, sizes, gain)) {
                return true;
            }
            turn(subgradients, entries, 2.0 / (round + 3));
        }
        return false;
    }

    /** Writes the subgradient that is nearest to y / w, and returns by how much each norm's ‖y‖ exceeds its w, for a unit of the user's. */
    private double[] readMultipliers(double[] subgradients) {
        double[] excesses = new double[norms.size()];
        for (int k = 0; k < excesses.length; k++) {
            int[] norm = norms.get(k);
            int s = norm[0];
            SymmetricMatrix hessian = subproblems.trueCurvature(false);
            for (int v = s + 1; v < norm[1]; v++) {
                int place = hessian.lower.find(v, s);
                subgradients[v] = place < 0 ? 0 : -hessian.lower.values[place] / (units[s] * units[v]);
            }
            double weight = (1 + VANISHING) * Math.max(0, hessian.diagonal(s)) / (units[s] * units[s]);
            excesses[k] = Math.max(0, intoUnitBall(subgradients, norm, weight) - weight);
        }
        return excesses;
    }

    /** Evaluates the trial point at v = s u, where each norm's derivative by its entries is u. */
    private boolean samplesAlong(double[] subgradients, double[] onKinks) {
        Point sample = iterate.trial();
        Vectors.copy(iterate.current().x, sample.x);
        for (int[] norm : norms) {
            for (int j = norm[0]; j < norm[1]; j++) {
                sample.x[j] = sampleScale(norm, onKinks) * (j == norm[0] ? 1 : subgradients[j]) / units[j];
            }
        }
        return evaluator.everything(sample);
    }

    private static double sampleScale(int[] norm, double[] onKinks) {
        return Math.max(VANISHING, onKinks[norm[0]]);
    }

    /** By duality, moves of the entries by their sizes gain no more than this. It spares the search where y and w are both only noise. */
    private double mostGain(double[] excesses, double[] onKinks, double[] sizes) {
        double gain = 0;
        for (int k = 0; k < excesses.length; k++) {
            int[] norm = norms.get(k);
            for (int v = norm[0] + 1; v < norm[1]; v++) {
                gain += excesses[k] * sampleScale(norm, onKinks) * sizes[v] * units[v];
            }
        }
        return gain;
    }

    /** A norm is straight along its rays, so a slight slope gets as long a move as a steep one. Returns whether that promises some gain. */
    private boolean stretches(double[] descent, double[] sizes, double gain) {
        double reach = 0;
        for (int j = 0; j < moves.usersVariables(); j++) {
            reach = Vectors.larger(reach, Math.abs(descent[j]) / sizes[j]);
        }
        Vectors.scale(LENGTH / reach, descent);
        return reach > 0 && -FRACTION * Vectors.dot(iterate.trial().gradient, descent) > gain;
    }

    /**
     * Writes the entries after the shortest move whose gain could count, and returns whether that has changed some norm's by much of
     * their length. If not, all norms are smooth on that scale, and the point's own derivatives have shown all there is.
     */
    private boolean passesAnApex(double[] descent, double length, double[] onKinks, double[] entries) {
        boolean passes = false;
        for (int[] norm : norms) {
            double s = onKinks[norm[0]];
            double change = 0;
            for (int v = norm[0] + 1; v < norm[1]; v++) {
                double move = length * sampleScale(norm, onKinks) * descent[v] * units[v];
                entries[v] = s * onKinks[v] + move;
                change = Math.hypot(change, move);
            }
            passes |= change > LENGTH * s * s;
        }
        return passes;
    }

    /** Moves the subgradients some of the way to the norms' gradients at some entries, which it overwrites. */
    private void turn(double[] subgradients, double[] entries, double share) {
        for (int[] norm : norms) {
            boolean hasGradient = intoUnitBall(entries, norm, 0) > 0;
            for (int v = norm[0] + 1; hasGradient && v < norm[1]; v++) {
                subgradients[v] += share * (entries[v] - subgradients[v]);
            }
        }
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
