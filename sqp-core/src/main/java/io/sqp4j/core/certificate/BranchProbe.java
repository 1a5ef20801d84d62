package io.sqp4j.core.certificate;

import static io.sqp4j.core.certificate.ProbeMoves.FRACTION;
import static io.sqp4j.core.certificate.ProbeMoves.LENGTH;
import static io.sqp4j.core.certificate.ProbeMoves.MOST_MOVES;
import static io.sqp4j.core.certificate.ProbeMoves.VANISHING;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.qp.QuadraticProgram.Goal;
import io.sqp4j.core.step.Step;
import io.sqp4j.core.step.Subproblems;
import io.sqp4j.spi.support.ModelAccess;
import java.util.Arrays;
import java.util.BitSet;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Looks for a way down that the derivatives at a first-order point cannot show. Mostly several smooth pieces meet there: at a kink,
 * at the apex of a norm, or where both factors of a complementarity product vanish. The derivatives at a point nearby are those of
 * one piece (Burke, Lewis and Overton, 2005), and give its steepest descent. Only a lower feasible point counts.
 */
final class BranchProbe {
    /** The relative length of a move that crosses a kink at which a solve has converged. */
    private static final double ACROSS = 1e-6;

    private static final double TREAD_GROWTH = 4;
    /** Each kink shows either piece to about half of the samples, so this many miss one with a chance of 1 in 4000. */
    private static final int MOST_SAMPLES = 12;

    private final Evaluator evaluator;
    private final Iterate iterate;
    private final Subproblems subproblems;
    private final Bounds bounds;
    private final boolean hasKinks;
    private final ProbeMoves moves;
    private final @Nullable ApexProbe apexes;
    private double leastGain;

    BranchProbe(
            Evaluator evaluator,
            Iterate iterate,
            Subproblems subproblems,
            ProbeMoves moves,
            @Nullable Lifting lifting) {
        this.moves = moves;
        apexes = lifting == null ? null : new ApexProbe(evaluator, iterate, subproblems, moves, lifting);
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
     * @param neededCurvature whether the gap took Newton's step at all. At an apex that hides any slope in the hidden rows' multipliers
     */
    boolean findsLowerPoint(Residuals residuals, double gain, boolean restsOnCurvature, boolean neededCurvature) {
        leastGain = gain;
        if (restsOnCurvature && descendsWith(iterate.current())) {
            return true;
        }
        for (int side = 1; side >= -1; side -= 2) {
            if (samplesBranch(residuals, side) && evaluator.everything(iterate.trial())) {
                // The sample is far enough off to change the objective's slope, and only its rows are wanted.
                Vectors.copy(iterate.current().gradient, iterate.trial().gradient);
                evaluator.forgetConstants();
                if (descendsWith(iterate.trial())) {
                    return true;
                }
            }
        }
        boolean isAtApex = apexes != null && apexes.isAtApex();
        for (int number = 0; hasKinks && number < MOST_SAMPLES; number++) {
            if (samplesAcross(number, isAtApex) && descendsWith(iterate.trial())) {
                return true;
            }
        }
        return (apexes != null && apexes.findsLowerPoint(gain, restsOnCurvature || (isAtApex && neededCurvature)))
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
            double[] sizes = moves.sizes();
            if (!moves.returnsToRows(sizes) || trial.objective > point.objective + evaluator.objectiveNoise()) {
                return false;
            }
            if (point.objective - trial.objective > gain / FRACTION + moves.worthOfViolation(sizes)) {
                return true;
            }
        }
        return false;
    }

    /** Does the same along negative curvature. */
    boolean leavesSaddle(double gain) {
        Step found = moves.solve(subproblems.model.ofObjective(LENGTH, true, Goal.NEGATIVE_CURVATURE));
        return found != null
                && found.curvature < 0
                && moves.isLowerAlong(found.direction().clone(), 0, found.curvature, moves.sizes(), gain);
    }

    /** Differences that are longer than the way to a bound are blind to a pole on it. */
    private boolean fallsTowardsBounds() {
        double[] x = iterate.current().x;
        Point trial = iterate.trial();
        Arrays.setAll(
                trial.x, j -> isVanishing(j) ? moves.nearestBound(j) + ACROSS * (x[j] - moves.nearestBound(j)) : x[j]);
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
        if (isAtApex) {
            // At s = 0 the hidden rows would let no entry of the norm move.
            moves.moveOntoKinks(sample.x);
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
                    sample[other] = moves.nearestBound(other);
                    sample[freed] = held.get(freed) ? sample[freed] : offBound(freed);
                }
            }
        }
        return held != null;
    }

    private boolean isVanishing(int j) {
        return Math.abs(iterate.current().x[j] - moves.nearestBound(j)) < VANISHING * size(j);
    }

    private double offBound(int j) {
        double bound = moves.nearestBound(j);
        return bound + (bound == bounds.variableLower[j] ? LENGTH : -LENGTH) * size(j);
    }

    private double size(int j) {
        return moves.size(j);
    }

    private boolean descendsWith(Point sample) {
        double[] rowValues = iterate.current().constraints;
        double[] sizes = moves.sizesAt(sample, rowValues);
        double stiffness = moves.stiffness(sample, sizes);
        Step found = stiffness > 0 ? moves.descent(sample, sample.gradient, rowValues, sizes, stiffness) : null;
        return found != null
                && moves.isLowerAlong(
                        found.direction().clone(),
                        Vectors.dot(sample.gradient, found.direction()),
                        0,
                        sizes,
                        leastGain);
    }
}
