package io.sqp4j.core.certificate;

import io.sqp4j.Certificate.Verdict;
import io.sqp4j.Option;
import io.sqp4j.core.kkt.KktSystem;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.differences.Differences;
import io.sqp4j.core.step.Subproblems;
import io.sqp4j.spi.support.Checkpoint;
import java.util.Arrays;
import java.util.BitSet;

/**
 * How far the objective may be from that of the solution nearby, as one sum over all sides and variables.
 *
 * <p>A side with the multiplier y at the distance s can yield y s. A spring of stiffness y / 2s on it lets a linear model gain just
 * that. With such springs on all sides and the Lagrangian's curvature, the reduction that Newton's step predicts is the whole gap
 * (compare Coleman and Li, 1996). No change of units or origin alters it.
 */
final class Gap {
    private static final double ROUND_OFF = 4 * Math.ulp(1.0);

    /** Reduced accuracy allows the first multiple of the tolerance, and the second of the round-off and the noise. */
    private static final double REDUCED_GAP = 100;

    private static final double REDUCED_ROUND_OFF = 4;

    /** Fractions of each row of H to add to its diagonal, until the inertia is right. The last makes any H definite. */
    private static final double[] SHIFTS = {1e-13, 1e-8, 1e-4, 2};

    /** A variable with no bound counts as having one this many of its sizes away. */
    private static final double FURTHEST = 1e8;

    /** Newton's step corrects the multipliers. If that changes a sign, a side lets go and the gap is measured again. */
    private static final int MOST_ROUNDS = 3;

    /** Noise of more than this fraction of the objective's variation leaves too little of a function to have a minimum. */
    private static final double MOST_NOISE = 1e-3;

    /** The rounding of f alone leaves a difference an error of up to this fraction of f, over its variable's size. */
    private static final double ROUNDED_DIFFERENCE = 1e-9;

    /** Over a move that gains this many times the noise, the curvature that noise feigns cannot hide the gain. */
    private static final double BEYOND_NOISE = 10;

    /** An objective is near 0 below this fraction of the tolerance, in the user's units. */
    private static final double NEAR_ZERO = 0.1;

    /** Curvature accounts for at most this fraction of a large f. Newton's method reaches that accuracy at little cost. */
    private static final double CURVED_SHARE = 1e-3;

    /** A multiplier that is worth this fraction of the steepest slope may be only the error of the point. */
    private static final double WEAK = 1e-5;

    /** The share of each variable, and then of each row, in the gap that was last measured. */
    final double[] shares;

    /** Newton's step, if the gap needed one. */
    final double[] step;

    final double[] multipliers;

    private final Evaluator evaluator;
    private final Subproblems subproblems;
    private final Bounds bounds;
    private final DualResidual dual;

    private final int variables;
    private final int usersVariables;
    private final double[] sizes;

    private Point point;
    private double value;
    private double steepest;
    /** What the linear model gains when no variable moves by more than its size; 0 if the gap needed no curvature. */
    private double nearGain;

    /** The error of a difference excuses its residual if it is worth no more than this over its variable's size, and else adds to it. */
    private double negligibleError = Double.POSITIVE_INFINITY;

    /** What the objective's terms change by when each variable moves by its size, and when it moves by its round-off. */
    private double variation;

    private double roundOff;
    private double curved;

    Gap(Evaluator evaluator, Subproblems subproblems, Point any, int usersVariables) {
        this.usersVariables = usersVariables;
        this.evaluator = evaluator;
        this.subproblems = subproblems;
        point = any;
        bounds = evaluator.bounds;
        dual = new DualResidual(evaluator);
        variables = evaluator.structure.variableCount;
        multipliers = new double[evaluator.structure.constraintCount];
        shares = new double[variables + multipliers.length];
        step = new double[variables];
        sizes = new double[variables];
    }

    double value() {
        return value;
    }

    /**
     * Returns the gap that the tolerance allows. That is relative to |f|, unless a constant in f makes that larger than its
     * variation. An f on its way to 0 stops counting at the tolerance itself.
     */
    double allowed() {
        return tolerated() + roundOff;
    }

    /** At reduced accuracy, an f that is itself near 0 may have as much to give as an interior-point method leaves. */
    double allowedNearly() {
        double nearZero = NEAR_ZERO * evaluator.tolerances.optimality / evaluator.scaling.objective();
        double atZero = Math.abs(point.objective) <= nearZero
                ? Math.min(nearZero, REDUCED_GAP * evaluator.tolerances.optimality * variation)
                : 0;
        return REDUCED_GAP * tolerated()
                + atZero
                + leastObjective()
                + REDUCED_ROUND_OFF * (roundOff + evaluator.objectiveNoise());
    }

    boolean restsOnCurvature() {
        return nearGain > REDUCED_GAP * allowed() + evaluator.tolerances.optimality / evaluator.scaling.objective();
    }

    boolean neededCurvature() {
        return nearGain > 0;
    }

    /** Returns whether some side is active with next to no multiplier, so that only curvature can say whether to leave it. */
    boolean hasWeakSide() {
        double near = evaluator.tolerances.reducedFeasibility();
        for (int j = 0; j < variables; j++) {
            double room = Math.min(point.x[j] - bounds.variableLower[j], bounds.variableUpper[j] - point.x[j]);
            if (room <= near
                    && bounds.variableLower[j] < bounds.variableUpper[j]
                    && Math.abs(dual.values[j]) * sizes[j] <= WEAK * steepest) {
                return true;
            }
        }
        for (int i = 0; i < multipliers.length; i++) {
            double value = point.constraints[i];
            if (Math.min(value - bounds.rowLower[i], bounds.rowUpper[i] - value) <= near
                    && bounds.rowLower[i] < bounds.rowUpper[i]
                    && Math.abs(multipliers[i]) * point.jacobian.rowMax(i) <= WEAK * steepest) {
                return true;
            }
        }
        return false;
    }

    boolean restsOnRoundOff() {
        return roundOff > REDUCED_GAP * tolerated();
    }

    private double leastObjective() {
        return evaluator.tolerances.optimality * evaluator.tolerances.optimality / evaluator.scaling.objective();
    }

    private double tolerated() {
        double size =
                Math.max(Math.abs(point.objective), evaluator.tolerances.optimality / evaluator.scaling.objective());
        return evaluator.tolerances.optimality * Math.min(variation, size);
    }

    /** Measures the gap as if H were 0, which needs no factorisation and mostly settles the matter. */
    void measureLinearly(Point at, double[] given) {
        point = at;
        steepest = 0;
        for (int j = 0; j < variables; j++) {
            sizes[j] = size(j);
            steepest = Vectors.larger(steepest, Math.abs(point.gradient[j]) * sizes[j]);
        }
        Vectors.copy(given, multipliers);
        load();
        variation = 0;
        curved = 0;
        nearGain = 0;

        roundOff = ROUND_OFF * Math.abs(point.objective);
        value = dual.isFinite() ? 0 : Double.POSITIVE_INFINITY;
        for (int j = 0; j < variables; j++) {
            double room = room(j);
            if (room > 0) {
                double terms = terms(j);
                variation += terms * sizes[j];
                roundOff += ROUND_OFF * terms * Math.abs(point.x[j]);
            }
            shares[j] = Math.abs(dual.values[j]) <= doubt(j) ? 0 : Math.abs(dual.values[j]) * room;
            value += shares[j];
        }
        for (int i = 0; i < multipliers.length; i++) {
            shares[variables + i] = multipliers[i] == 0 ? 0 : Math.abs(multipliers[i] * slack(i));
            roundOff += multipliers[i] == 0 ? 0 : ROUND_OFF * price(i) * Math.abs(point.constraints[i]);
            value += shares[variables + i];
        }
        Arrays.fill(step, 0);
    }

    /** Measures the same point again, with its curvature. */
    void measureByNewton() {
        SymmetricMatrix hessian = curvature();
        nearGain = gainWithinSizes(hessian);
        Checkpoint.reach();
        double[] stiffness = new double[variables];
        SparseRows lower = hessian.lower;
        curved = 0;
        for (int i = 0; i < variables; i++) {
            for (int k = lower.rowStart[i]; k < lower.rowStart[i + 1]; k++) {
                int j = lower.column[k];
                // Any ratio of sizes gives a diagonal that dominates. That of the pair's own curvatures depends on no
                // unit.
                boolean isDefinite =
                        lower.values[k] * lower.values[k] < Math.abs(hessian.diagonal(i) * hessian.diagonal(j));
                double ratio = isDefinite
                        ? Math.sqrt(Math.abs(hessian.diagonal(i) / hessian.diagonal(j)))
                        : evaluator.scaling.variables[i] / evaluator.scaling.variables[j];
                stiffness[i] += Math.abs(lower.values[k]) * ratio;
                stiffness[j] += i == j ? 0 : Math.abs(lower.values[k]) / ratio;
            }
            double curvature = room(i) > 0 ? Math.abs(hessian.diagonal(i)) : 0;

            curved += curvature * sizes[i] * sizes[i];
        }
        // A variable's size is a guess, and curvature squares its error. That must not let a large constant in f count
        // in full.
        variation +=
                Math.min(curved, Math.max(1 / evaluator.scaling.objective(), CURVED_SHARE * Math.abs(point.objective)));
        for (int round = 0; round < MOST_ROUNDS && solve(stiffness); round++) {
            sumShares(hessian);
            if (value > allowed() || !correctsSign()) {
                return;
            }
        }
    }

    private double gainWithinSizes(SymmetricMatrix hessian) {
        double[] moves = sizes.clone();
        if (usersVariables < variables) {
            // A norm's own variables feign curvature, also for those that follow them.
            new FollowingSizes(moves, point, bounds)
                    .raise(new BitSet(), point.constraints, hessian.lower, usersVariables);
        }
        double gain = 0;
        for (int j = 0; j < variables; j++) {
            gain += shares[j] > 0 ? Math.abs(dual.values[j]) * Math.min(wayToBound(j), moves[j]) : 0;
        }
        for (int k = variables; k < shares.length; k++) {
            gain += shares[k];
        }
        return gain;
    }

    /** Returns what the gap deserves if each difference errs as far as it may, and beside the noise. */
    Verdict judgeDespiteErrors(Point at, double[] given) {
        double noise = evaluator.objectiveNoise();
        double rounding = ROUNDED_DIFFERENCE * Math.abs(at.objective) + leastObjective();
        negligibleError = Math.max(allowed() / variables, rounding);
        try {
            measureLinearly(at, given);
            if (!(value <= allowed() && noise <= allowed() + rounding)) {
                measureByNewton();
            }
        } finally {
            negligibleError = Double.POSITIVE_INFINITY;
        }
        if (value <= allowed() && noise <= allowed() + rounding) {
            return Verdict.OPTIMAL;
        }
        return value <= allowedNearly() && noise <= MOST_NOISE * (variation + curved) + rounding
                ? Verdict.REDUCED_ACCURACY
                : Verdict.REFUSED;
    }

    /** Curvature that comes from differences proves nothing if those were longer than a move that gains some times what is allowed. */
    private SymmetricMatrix curvature() {
        Option.Hessian kind = subproblems.hessian.kind();
        if (evaluator.structure.hasHessian && (kind == Option.Hessian.EXACT || kind == Option.Hessian.GAUSS_NEWTON)) {
            return subproblems.trueCurvature(false);
        }
        double[] longest = bounds.lengths.longestSteps;
        double usual = evaluator.missing == null ? Differences.FORWARD_STEP : evaluator.missing.hessianStep();
        boolean isShorter = false;
        for (int j = 0; j < variables; j++) {
            longest[j] = shares[j] > 0
                    ? BEYOND_NOISE * (allowed() + evaluator.objectiveNoise()) / Math.abs(dual.values[j])
                    : Double.POSITIVE_INFINITY;
            isShorter |= longest[j] < usual * bounds.lengths.of(j, point.x[j]);
        }
        try {
            return subproblems.trueCurvature(isShorter);
        } finally {
            Arrays.fill(longest, Double.POSITIVE_INFINITY);
        }
    }

    private void load() {
        for (int i = 0; i < multipliers.length; i++) {
            boolean hasSide = Double.isFinite(multipliers[i] > 0 ? bounds.rowLower[i] : bounds.rowUpper[i]);
            multipliers[i] = hasSide ? multipliers[i] : 0;
        }
        dual.compute(point, multipliers);
        for (int j = 0; negligibleError < Double.POSITIVE_INFINITY && j < variables; j++) {
            boolean isOnLower = point.x[j] == bounds.variableLower[j];
            boolean isOnBound = isOnLower || point.x[j] == bounds.variableUpper[j];
            dual.values[j] += Math.copySign(dual.error(j) - error(j), !isOnBound ? dual.values[j] : isOnLower ? -1 : 1);
        }
    }

    /** Returns the user's unit of a variable, or its distance from a bound if that is a part of it and larger. */
    private double size(int j) {
        double x = point.x[j];
        double distance = Math.min(x - bounds.variableLower[j], bounds.variableUpper[j] - x);
        double unit = 1 / evaluator.scaling.variables[j];
        return distance < Double.POSITIVE_INFINITY ? Vectors.larger(unit, Math.min(distance, Math.abs(x))) : unit;
    }

    /** Multipliers' terms beyond the whole gradient only cancel each other, and must not excuse a residual. */
    private double terms(int j) {
        return Vectors.smaller(dual.multiplierTerms[j] + Math.abs(point.gradient[j]), 2 * steepest / sizes[j]);
    }

    /** Returns a row's multiplier, limited likewise. */
    private double price(int i) {
        double price = Math.abs(multipliers[i]);
        SparseRows jacobian = point.jacobian;
        for (int k = jacobian.rowStart[i]; k < jacobian.rowStart[i + 1]; k++) {
            price = Vectors.smaller(price, terms(jacobian.column[k]) / Math.abs(jacobian.values[k]));
        }
        return price;
    }

    /** Returns the residual that the tolerance, round-off and the error of differences account for. */
    private double doubt(int j) {
        return evaluator.tolerances.optimality * terms(j)
                + Math.min(
                        ROUND_OFF * dual.multiplierTerms[j], REDUCED_GAP * evaluator.tolerances.optimality * terms(j))
                + error(j);
    }

    private double error(int j) {
        double error = dual.error(j);
        return error > 0
                        && error * Math.min(sizes[j], bounds.variableUpper[j] - bounds.variableLower[j])
                                > negligibleError
                ? 0
                : error;
    }

    private double room(int j) {
        return Math.min(wayToBound(j), FURTHEST * Math.max(sizes[j], Math.abs(point.x[j])));
    }

    /** Returns how far a variable can go the way that its residual pushes it. With none, one that is on a bound stays there. */
    private double wayToBound(int j) {
        double down = point.x[j] - bounds.variableLower[j];
        double up = bounds.variableUpper[j] - point.x[j];
        return Math.abs(dual.values[j]) <= doubt(j) ? Math.min(down, up) : dual.values[j] > 0 ? down : up;
    }

    /** Returns how far a row is inside the bound of its multiplier. */
    private double slack(int i) {
        return multipliers[i] > 0
                ? point.constraints[i] - bounds.rowLower[i]
                : bounds.rowUpper[i] - point.constraints[i];
    }

    /** Returns the inverse of a row's spring. */
    private double compliance(int i) {
        if (bounds.rowLower[i] == bounds.rowUpper[i]) {
            return 0;
        }
        return multipliers[i] == 0 ? KktSystem.LEFT_OUT : 2 * Math.max(0, slack(i)) / Math.abs(multipliers[i]);
    }

    private boolean solve(double[] stiffness) {
        KktSystem system = subproblems.system;
        double allowed = Math.max(allowed(), Double.MIN_NORMAL);
        system.relax();
        system.allowApproximateFactors();
        for (double shift : SHIFTS) {
            for (int j = 0; j < variables; j++) {
                // The second spring makes a residual within its doubt worth no more than is allowed.
                double springs = Math.abs(dual.values[j]) / (2 * room(j))
                        + doubt(j) * doubt(j) / (2 * (allowed + evaluator.objectiveNoise()));
                system.diagonal[j] = room(j) == 0
                        ? KktSystem.LEFT_OUT
                        : springs + shift * (stiffness[j] + linearStiffness(j, allowed));
                system.vector[j] = -dual.values[j];
            }
            for (int i = 0; i < multipliers.length; i++) {
                system.diagonal[variables + i] = compliance(i);
                system.vector[variables + i] = Double.isFinite(compliance(i)) ? -compliance(i) * multipliers[i] : 0;
            }
            if (system.factor(point.jacobian, 0, allowed / evaluator.tolerances.optimality)
                    && system.solve(system.vector, KktSystem.USABLE_FOR_NEWTON) < Double.POSITIVE_INFINITY) {
                // A step that such a shift has cut short shows only the start of its gain, and round-off must not
                // excuse that.
                roundOff = shift > 1 ? 0 : roundOff;
                return true;
            }
        }
        return false;
    }

    /** Returns the curvature at which a variable's terms, or for want of any its size, would be worth the objective's scale. */
    private double linearStiffness(int j, double allowed) {
        double scale = allowed / evaluator.tolerances.optimality;
        return terms(j) > doubt(j) && terms(j) * room(j) > allowed
                ? terms(j) * terms(j) / scale
                : scale / (sizes[j] * sizes[j]);
    }

    private void sumShares(SymmetricMatrix hessian) {
        double[] solved = subproblems.system.vector;
        System.arraycopy(solved, 0, step, 0, variables);
        double predicted = 0;
        double unsolved = 0;
        double[] removed = new double[variables];
        hessian.multiply(step, removed);
        point.jacobian.addTransposed(1, solved, variables, removed);
        for (int j = 0; j < variables; j++) {
            double residual = Math.abs(dual.values[j]);
            // The factors drop what is tiny in working units. A residual that the step leaves as it was counts in full.
            if (residual > doubt(j)
                    && room(j) > 0
                    && Math.abs(removed[j] + subproblems.system.diagonal[j] * step[j]) < residual / 2) {
                step[j] = Math.min(room(j), sizes[j]);
                shares[j] = residual * step[j];
                unsolved += shares[j];
            } else {
                shares[j] = -dual.values[j] * step[j] / 2;
                predicted += shares[j];
            }
        }
        for (int i = 0; i < multipliers.length; i++) {
            double y = multipliers[i];
            boolean isSprung = y != 0 && compliance(i) > 0;
            shares[variables + i] = y == 0
                    ? 0
                    : isSprung ? compliance(i) * y * (y - solved[variables + i]) / 2 : Math.abs(y * slack(i));
            predicted += isSprung ? shares[variables + i] : 0;
            unsolved += isSprung ? 0 : shares[variables + i];
        }
        value = Math.abs(predicted) + unsolved;
    }

    /** Takes Newton's multipliers, and returns whether one of them, of a row or a bound, has come to pull the wrong way. */
    private boolean correctsSign() {
        double[] solved = subproblems.system.vector;
        double[] before = dual.values.clone();
        SparseRows jacobian = point.jacobian;
        boolean flips = false;
        for (int i = 0; i < multipliers.length; i++) {
            double corrected = multipliers[i] - solved[variables + i];
            boolean letsGo = corrected * multipliers[i] < 0 && bounds.rowLower[i] < bounds.rowUpper[i];
            for (int k = jacobian.rowStart[i]; letsGo && k < jacobian.rowStart[i + 1]; k++) {
                flips |= Math.abs(corrected * jacobian.values[k]) > doubt(jacobian.column[k]);
            }
            multipliers[i] = letsGo ? 0 : corrected;
        }
        load();
        for (int j = 0; j < variables; j++) {
            double nearest = Math.min(point.x[j] - bounds.variableLower[j], bounds.variableUpper[j] - point.x[j]);
            boolean wasHeld = Math.abs(step[j]) >= nearest;
            flips |= wasHeld && Math.abs(dual.values[j] - before[j]) > doubt(j) && room(j) > nearest;
        }
        return flips;
    }
}
