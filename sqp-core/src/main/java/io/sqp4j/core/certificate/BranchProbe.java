package io.sqp4j.core.certificate;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.qp.QuadraticProgram;
import io.sqp4j.core.qp.QuadraticProgram.Goal;
import io.sqp4j.core.step.Step;
import io.sqp4j.core.step.Subproblems;
import io.sqp4j.spi.support.ModelAccess;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Looks for a way down that the derivatives at a first-order point cannot show. Mostly several smooth pieces meet there: at a kink,
 * at the apex of a norm, or where both factors of a complementarity product vanish. The derivatives at a point nearby are those of
 * one piece (Burke, Lewis and Overton, 2005), and give its steepest descent. Only a lower feasible point counts.
 */
final class BranchProbe {
    /** Relative lengths: of the first move, and of one that crosses a kink at which a solve has converged. */
    private static final double LENGTH = 0.1;

    private static final double ACROSS = 1e-6;
    /** Each move is this fraction of the last. It must keep as much of the gain that it predicts, or gain far more than is allowed. */
    private static final double FRACTION = 0.1;

    private static final int MOST_MOVES = 12;
    private static final double TREAD_GROWTH = 4;
    /** Each kink shows either piece to about half of the samples, so this many miss one with a chance of 1 in 4000. */
    private static final int MOST_SAMPLES = 12;

    /** After so many, each must halve the violation. */
    private static final int FREE_CORRECTIONS = 4;
    /** The error of the subgradients falls as the inverse of their number. */
    private static final int MOST_SUBGRADIENTS = 40;
    /** Factors whose product is within the usual tolerance can both be this large, relatively. */
    private static final double VANISHING = 1e-3;

    private final Evaluator evaluator;
    private final Iterate iterate;
    private final Subproblems subproblems;
    private final Bounds bounds;
    private final @Nullable Lifting lifting;
    private final boolean hasKinks;
    private @Nullable Step step;
    private double leastGain;

    BranchProbe(Evaluator evaluator, Iterate iterate, Subproblems subproblems, @Nullable Lifting lifting) {
        this.lifting = lifting;
        this.evaluator = evaluator;
        this.iterate = iterate;
        this.subproblems = subproblems;
        bounds = evaluator.bounds;
        ModelAccess model =
                evaluator.structure.problem.capability(ModelAccess.class).orElse(null);
        hasKinks = model != null && model.hasKinks();
    }

    /**
     * Returns whether a piece has a point that is lower by some gain. It is then the trial point, with its derivatives.
     *
     * @param restsOnCurvature whether only curvature keeps the point's own slopes from mattering. That may fade at once, as it does
     *     for x log x near 0, or come from multipliers that are wrong
     */
    boolean findsLowerPoint(Residuals residuals, double gain, boolean restsOnCurvature) {
        leastGain = gain;
        if (restsOnCurvature && descendsWith(iterate.current(), List.of())) {
            return true;
        }
        for (int side = 1; side >= -1; side -= 2) {
            if (samplesBranch(residuals, side) && evaluator.everything(iterate.trial())) {
                // The sample is far enough off to change the objective's slope, and only its rows are wanted.
                Vectors.copy(iterate.current().gradient, iterate.trial().gradient);
                evaluator.forgetConstants();
                if (descendsWith(iterate.trial(), List.of())) {
                    return true;
                }
            }
        }
        List<int[]> atApex = normsAtApex();
        for (int number = 0; hasKinks && number < MOST_SAMPLES; number++) {
            if (samplesAcross(number, !atApex.isEmpty()) && descendsWith(iterate.trial(), atApex)) {
                return true;
            }
        }
        return (lifting != null && leavesApex(lifting, atApex))
                || (evaluator.missing != null && (fallsTowardsBounds() || leavesTread(residuals, gain)));
    }

    /**
     * Does the same far along Newton's step, in the variables where that is still long. Its curvature may belong to a term that dies
     * away, such as exp(-x), and leave a slight slope that goes on.
     */
    boolean fallsBeyond(double[] newtonStep, double gain) {
        for (int j = 0; j < newtonStep.length; j++) {
            newtonStep[j] = Math.abs(newtonStep[j]) > VANISHING * size(j) ? newtonStep[j] : 0;
        }
        Point point = iterate.current();
        Point trial = iterate.trial();
        for (int move = 0; move < MOST_MOVES && Vectors.dot(point.gradient, newtonStep) < 0; move++) {
            Vectors.scale(1 / FRACTION, newtonStep);
            bounds.move(point.x, 1, newtonStep, trial.x);
            if (!returnsToRows(trial) || trial.objective > point.objective + evaluator.objectiveNoise()) {
                return false;
            }
            if (point.objective - trial.objective > gain / FRACTION + worthOfViolation(trial)) {
                return true;
            }
        }
        return false;
    }

    /** Does the same along negative curvature. */
    boolean leavesSaddle(double gain) {
        leastGain = gain;
        Step found = solve(subproblems.model.ofObjective(LENGTH, true, Goal.NEGATIVE_CURVATURE));
        return found != null
                && found.curvature < 0
                && isLowerAlong(found.direction().clone(), 0, found.curvature);
    }

    /**
     * A smooth form writes the entries of a norm as s v, and H is [w, yᵀ; y, wI] in s and v, for the norm's weight w and the entries'
     * multipliers y. If ‖y‖ ≤ w at each apex, those are subgradients, and there is nothing to look for. Otherwise other multipliers
     * may be. So the subgradients u move towards the descent that they leave (Frank and Wolfe, 1956), until none is left or it is real.
     */
    private boolean leavesApex(Lifting form, List<int[]> atApex) {
        double[] x = iterate.current().x;
        double[] units = evaluator.scaling.variables;
        double[] subgradients = new double[x.length];
        boolean isProved = true;
        for (int[] norm : atApex) {
            int s = norm[0];
            SymmetricMatrix hessian = subproblems.trueCurvature(false);
            for (int v = s + 1; v < norm[1]; v++) {
                int place = hessian.lower.find(v, s);
                subgradients[v] = place < 0 ? 0 : -hessian.lower.values[place] * units[s] / units[v];
            }
            double weight = (1 + VANISHING) * Math.max(0, hessian.diagonal(s));
            isProved &= intoUnitBall(subgradients, norm, weight) <= weight;
        }
        if (isProved) {
            return false;
        }

        // With s = 0 and no weight, v is free to fill the slack of its row, which would then seem to be in the way.
        Point sample = iterate.trial();
        Vectors.copy(x, sample.x);
        moveOntoKinks(form, sample.x);
        double[] rowValues = (evaluator.constraints(sample) ? sample : iterate.current()).constraints.clone();
        for (int round = 0; round < MOST_SUBGRADIENTS; round++) {
            Vectors.copy(x, sample.x);
            for (int[] norm : atApex) {
                for (int j = norm[0]; j < norm[1]; j++) {
                    sample.x[j] = VANISHING * (j == norm[0] ? 1 : subgradients[j]) / units[j];
                }
            }
            Step found = evaluator.everything(sample) ? descentWith(sample, rowValues, atApex) : null;
            if (found == null) {
                return false;
            }
            // A norm is straight along its rays, so a slight slope is followed as far as a steep one.
            double[] entries = found.direction().clone();
            double reach = 0;
            for (int j = 0; j < form.original().variableCount(); j++) {
                reach = Vectors.larger(reach, Math.abs(entries[j]) / size(j));
            }
            // The entries' sizes say nothing of the objective's, so the move is at least long enough for its gain to
            // count.
            double needed = leastGain / (FRACTION * FRACTION * FRACTION * -found.slope);
            if (!(reach > 0 && found.slope < 0 && needed * reach * Math.pow(FRACTION, MOST_MOVES) < LENGTH)) {
                return false;
            }
            double stretch = Math.max(LENGTH / reach, needed);
            Vectors.scale(stretch, entries);
            if (isLowerAlong(entries, stretch * found.slope, 0)) {
                return true;
            }
            evaluator.scaling.unscalePoint(entries);
            for (int[] norm : atApex) {
                double share = intoUnitBall(entries, norm, 0) > 0 ? 2.0 / (round + 3) : 0;
                for (int v = norm[0] + 1; v < norm[1]; v++) {
                    subgradients[v] += share * (entries[v] - subgradients[v]);
                }
            }
        }
        return false;
    }

    private List<int[]> normsAtApex() {
        List<int[]> atApex = new ArrayList<>();
        for (int[] norm : lifting == null ? List.<int[]>of() : lifting.norms()) {
            if (Math.abs(iterate.current().x[norm[0]]) < LENGTH * size(norm[0])) {
                atApex.add(norm);
            }
        }
        return atApex;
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

    /** Differences that are longer than the way to a bound are blind to a pole on it. */
    private boolean fallsTowardsBounds() {
        double[] x = iterate.current().x;
        Point trial = iterate.trial();
        Arrays.setAll(trial.x, j -> isVanishing(j) ? nearestBound(j) + ACROSS * (x[j] - nearestBound(j)) : x[j]);
        return !Arrays.equals(trial.x, x)
                && evaluator.objective(trial)
                && trial.objective < iterate.current().objective - leastGain / FRACTION
                && evaluator.constraints(trial)
                && trial.infeasibility <= iterate.current().infeasibility
                && evaluator.derivatives(trial);
    }

    /** Evaluates one of a fixed sequence of points nearby, and returns whether a derivative has jumped there. */
    private boolean samplesAcross(int number, boolean isAtApex) {
        Point point = iterate.current();
        Point sample = iterate.trial();
        SplittableRandom random = new SplittableRandom(number);
        for (int j = 0; j < point.x.length; j++) {
            // A length that comes of a far origin would let one variable decide every kink that it is in.
            double length = number % 2 == 0 ? bounds.lengths.of(j, point.x[j]) : 1 / evaluator.scaling.variables[j];
            double move = random.nextDouble(-ACROSS, ACROSS) * length;
            boolean fits = point.x[j] + move >= bounds.variableLower[j] && point.x[j] + move <= bounds.variableUpper[j];
            sample.x[j] = fits ? point.x[j] + move : point.x[j] - move;
        }
        bounds.moveInside(sample.x);
        if (isAtApex && lifting != null) {
            // At s = 0 the hidden rows would let no entry of the norm move.
            moveOntoKinks(lifting, sample.x);
        }
        return evaluator.everything(sample)
                && (jumps(point.gradient, sample.gradient) || jumps(point.jacobian.values, sample.jacobian.values));
    }

    private static boolean jumps(double[] before, double[] after) {
        for (int k = 0; k < before.length; k++) {
            if (Math.abs(after[k] - before[k]) > VANISHING * Math.min(1, Math.abs(before[k]) + VANISHING)) {
                return true;
            }
        }
        return false;
    }

    /**
     * Rounded output is a staircase, and a tread may be wider than any difference. So a variable with no slope is followed off it. At an
     * infeasible point it is the violation that has to fall.
     */
    boolean leavesTread(Residuals residuals, double gain) {
        Point point = iterate.current();
        Point trial = iterate.trial();
        boolean isFeasible = point.infeasibility <= evaluator.tolerances.feasibility();
        double level = isFeasible ? point.objective : point.violation;
        for (int k = 0; k < 2 * point.x.length; k++) {
            int j = k / 2;
            double best = point.x[j];
            double least = isFeasible ? level - gain : (1 - VANISHING) * level;
            double move = (k % 2 == 0 ? LENGTH : -LENGTH) * size(j);
            boolean goesOn = !isFeasible || (point.gradient[j] == 0 && residuals.multiplierTerms(j) == 0);
            for (int moves = 0; goesOn && moves < MOST_MOVES; moves++, move *= TREAD_GROWTH) {
                Vectors.copy(point.x, trial.x);
                trial.x[j] = Vectors.clamp(point.x[j] + move, bounds.variableLower[j], bounds.variableUpper[j]);
                double height = heightOfTrial(isFeasible);
                goesOn = (height < least || (height <= level && best == point.x[j])) && trial.x[j] == point.x[j] + move;
                best = height < least ? trial.x[j] : best;
                least = Vectors.smaller(least, height);
            }
            if (best != point.x[j]) {
                trial.x[j] = best;
                return evaluator.everything(trial);
            }
        }
        return false;
    }

    /** Returns the trial point's violation, or if it has to be feasible, its objective; NaN if it has none. */
    private double heightOfTrial(boolean mustBeFeasible) {
        Point trial = iterate.trial();
        if (!evaluator.constraints(trial)
                || (mustBeFeasible && trial.infeasibility > evaluator.tolerances.feasibility())) {
            return Double.NaN;
        }
        return !mustBeFeasible ? trial.violation : evaluator.objective(trial) ? trial.objective : Double.NaN;
    }

    /**
     * Only a huge multiplier can hold two vanishing factors, and it shows as their entry of H. Of each such pair the sample has one
     * on its bound and the other well off it: on the first side, the one that pulls harder.
     */
    private boolean samplesBranch(Residuals residuals, int side) {
        if (evaluator.structure.hasLinearConstraintsOnly) {
            return false;
        }
        double[] x = iterate.current().x;
        double[] sample = iterate.trial().x;
        SparseRows hessian = subproblems.model.recentHessian();
        BitSet held = null;
        for (int i = 0; i < x.length; i++) {
            int end = isVanishing(i) ? hessian.rowStart[i + 1] - 1 : 0;
            for (int k = hessian.rowStart[i]; k < end; k++) {
                int j = hessian.column[k];
                double pull = residuals.multiplierTerms(i) * size(i);
                double otherPull = residuals.multiplierTerms(j) * size(j);
                double product = VANISHING * Math.abs(hessian.values[k]) * size(i) * size(j);
                if (pull + otherPull > 0 && product > Math.min(pull, otherPull) && isVanishing(j)) {
                    if (held == null) {
                        held = new BitSet();
                        Vectors.copy(x, sample);
                    }
                    boolean freesFirst = held.get(j) || (!held.get(i) && (pull >= otherPull) == (side > 0));
                    int freed = freesFirst ? i : j;
                    int other = i + j - freed;
                    held.set(other);
                    sample[other] = nearestBound(other);
                    sample[freed] = held.get(freed) ? sample[freed] : offBound(freed);
                }
            }
        }
        return held != null;
    }

    private boolean isVanishing(int j) {
        return Math.abs(iterate.current().x[j] - nearestBound(j)) < VANISHING * size(j);
    }

    private double nearestBound(int j) {
        double x = iterate.current().x[j];
        return x - bounds.variableLower[j] <= bounds.variableUpper[j] - x
                ? bounds.variableLower[j]
                : bounds.variableUpper[j];
    }

    private double offBound(int j) {
        return nearestBound(j) + (nearestBound(j) == bounds.variableLower[j] ? LENGTH : -LENGTH) * size(j);
    }

    /** A working unit may have followed its variable down, so the user's counts too. */
    private double size(int j) {
        double x = iterate.current().x[j];
        double extent = Math.min(bounds.lengths.extent(j, x), Math.abs(x - nearestBound(j)));
        double unit = Math.max(Math.max(1, extent), 1 / evaluator.scaling.variables[j]);
        return Math.min(unit, bounds.variableUpper[j] - bounds.variableLower[j]);
    }

    private boolean descendsWith(Point sample, List<int[]> atApex) {
        Step found = descentWith(sample, iterate.current().constraints, atApex);
        return found != null && isLowerAlong(found.direction().clone(), found.slope, 0);
    }

    /** Returns the steepest descent with a sample's derivatives. In a norm beside its apex it is s v that has the usual size. */
    private @Nullable Step descentWith(Point sample, double[] rowValues, List<int[]> atApex) {

        double steepest = 0;
        for (int j = 0; j < sample.x.length; j++) {
            steepest = Math.max(steepest, Math.abs(sample.gradient[j]) * size(j));
        }
        double[] sizes = sizes();
        for (int[] norm : atApex) {
            for (int v = norm[0] + 1; v < norm[1]; v++) {
                sizes[v] /= VANISHING;
            }
        }
        return steepest > 0
                ? solve(subproblems.model.ofDescentWith(sample, rowValues, sizes, steepest / LENGTH))
                : null;
    }

    private double[] sizes() {
        double[] sizes = new double[evaluator.structure.variableCount];
        for (int j = 0; j < sizes.length; j++) {
            sizes[j] = size(j) > 0 ? size(j) : 1;
        }
        return sizes;
    }

    private boolean isLowerAlong(double[] direction, double slope, double curvature) {
        Point trial = iterate.trial();
        double length = 1;
        for (int move = 0; move < MOST_MOVES; move++, length *= FRACTION) {
            double wanted = -FRACTION * length * (slope + length * curvature / 2);
            if (!(wanted > leastGain)) {
                return false;
            }
            bounds.move(iterate.current().x, length, direction, trial.x);
            if (lifting != null && curvature == 0) {
                moveOntoKinks(lifting, trial.x);
            }
            if (isLowerOnRows(Math.min(wanted, leastGain / FRACTION))) {
                return true;
            }
        }
        return false;
    }

    /** Gives the hidden variables the values of their kinks. */
    private void moveOntoKinks(Lifting form, double[] x) {
        evaluator.scaling.unscalePoint(x);
        Vectors.copy(form.onKinks().apply(Arrays.copyOf(x, form.original().variableCount())), x);
        evaluator.scaling.scalePoint(x);
    }

    /** Takes the trial point back to the rows, and returns whether it is then lower by some gain. */
    boolean isLowerOnRows(double gain) {
        Point trial = iterate.trial();
        return returnsToRows(trial) && iterate.current().objective - trial.objective > gain + worthOfViolation(trial);
    }

    /** A violation within the tolerance buys some objective. The multipliers may be wrong here, so the slopes set its price. */
    private double worthOfViolation(Point trial) {
        double worth = 0;
        for (int i = 0; i < trial.constraints.length; i++) {
            double excess = bounds.rowExcess(i, trial.constraints[i]);
            worth += excess > 0 ? excess / trial.jacobian.rowMax(i) : 0;
        }
        return worth > 0 ? worth * Vectors.maxAbs(trial.gradient) / FRACTION : 0;
    }

    private boolean returnsToRows(Point trial) {
        double before = Double.POSITIVE_INFINITY;
        for (int corrections = 0; evaluator.everything(trial); corrections++) {
            if (trial.infeasibility <= evaluator.tolerances.feasibility()) {
                return true;
            }
            boolean goesOn = corrections < FREE_CORRECTIONS || trial.violation < before / 2;
            before = trial.violation;
            Step correction = goesOn ? solve(subproblems.model.ofCorrection(trial, sizes())) : null;
            if (correction == null) {
                return false;
            }
            bounds.move(trial.x, 1, correction.direction(), trial.x);
        }
        return false;
    }

    private @Nullable Step solve(QuadraticProgram program) {
        step = step == null ? new Step(evaluator.structure) : step;
        step.solution.clear();
        boolean hasStep = subproblems.solver.solve(program, step.solution).hasStep();
        step.measure(program);
        return hasStep ? step : null;
    }
}
