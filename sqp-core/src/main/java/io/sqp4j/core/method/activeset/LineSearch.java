package io.sqp4j.core.method.activeset;

import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.method.Progress;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.qp.QuadraticProgram;
import io.sqp4j.core.run.Rule;
import io.sqp4j.core.step.Step;
import io.sqp4j.core.step.TrustRadius;
import java.util.Arrays;

/**
 * Backtracks on the exact penalty function φ = f + Σ μᵢ dist(cᵢ, [cLᵢ, cUᵢ]), with a penalty for each row (Powell, 1978), after
 * trying a second-order correction of the full step.
 *
 * <p>The subproblem keeps a wide box, because a model that is convex on one working set may be unbounded on another.
 * Only a search that fails narrows it, which turns the step towards steepest descent or sends it to restoration.
 */
public final class LineSearch implements Globalization {
    /** The longest step that is tried, relative to max(1, |xⱼ|). */
    private static final double LONGEST_STEP = 10;

    /** The box is this many times the longest step that is tried. */
    private static final double BOX_WIDTH = 100;

    /** Armijo's fraction of the predicted decrease. */
    private static final double SUFFICIENT_FRACTION = 1e-4;

    /** Each backtrack keeps between these fractions of the step. */
    private static final double LEAST_KEPT = 0.1;

    private static final double MOST_KEPT = 0.5;

    /** A direction that must be cut to less than this fraction is a poor one. */
    private static final double LEAST_LENGTH = 1e-3;

    /** Penalties stay this far above the multipliers, below which the penalty is not exact. */
    private static final double PENALTY_MARGIN = 1.5;

    /** At least this fraction of the predicted fall in the penalty must be left after the objective has had its part. */
    private static final double PENALTY_FRACTION = 0.1;

    /** Rows with no multiplier still cost this fraction of the largest, so that a step cannot violate them freely. */
    private static final double LEAST_PENALTY_FRACTION = 1e-3;

    /** A penalty that is higher than needed keeps this fraction of the surplus at each step. */
    private static final double PENALTY_DECAY = 0.5;

    private final Evaluator evaluator;
    private final Iterate iterate;
    private final StepMethod method;
    private final TrustRadius limit;
    private final Step corrected;
    private final double[] penalties;

    private double ceiling;
    private double violationAtExit;
    private boolean trialIsDefined;

    /** φ at the last trial point; infinite if it was not computed. */
    private double reached;

    public LineSearch(Evaluator evaluator, Iterate iterate, StepMethod method, TrustRadius limit) {
        this.evaluator = evaluator;
        this.iterate = iterate;
        this.method = method;
        this.limit = limit;
        penalties = new double[evaluator.structure.constraintCount];
        corrected = new Step(evaluator.structure);
    }

    @Override
    public void begin() {
        forgetPoints();
        limit.reset(evaluator.structure.isQuadraticProgram());
    }

    @Override
    public void forgetPoints() {
        Arrays.fill(penalties, 0);
        // Far out, φ may have no lower bound.
        ceiling = FilterAcceptance.ceilingAbove(iterate.current());
    }

    @Override
    public double radius() {
        return Math.min(QuadraticProgram.WIDE_OPEN, BOX_WIDTH * limit.value());
    }

    @Override
    public Progress attempt(Step step) {
        double slope = step.slope - updatePenalties(iterate.current(), step);
        double start = meritAt(iterate.current());
        double magnitude = meritMagnitude(iterate.current());
        double noise = FilterAcceptance.noise(slope, magnitude);
        double first = Math.min(1, LONGEST_STEP / step.size);
        double length = evaluator.structure.isQuadraticProgram() ? 1 : first;
        trialIsDefined = true;
        while (length >= LEAST_LENGTH * first) {
            // Negative curvature counts, so that a step can leave a saddle, where the slope is zero.
            double predicted = length * (slope + length * Math.min(0, step.curvature) / 2);
            if (!(predicted <= noise)) {
                break;
            }
            double required = start + SUFFICIENT_FRACTION * predicted + noise;
            if (reaches(step, length, required)) {
                step.shorten(length);
                return accept();
            }
            double excess = reached - start - length * slope;
            if (length == 1 && correctionReaches(step, required)) {
                step.solution.copyFrom(corrected.solution);
                return accept();
            }
            // The minimum of the parabola through what is known.
            length *= Vectors.clamp(excess > 0 ? -length * slope / (2 * excess) : 0, LEAST_KEPT, MOST_KEPT);
        }
        limit.shrink(length * step.size, MOST_KEPT / BOX_WIDTH);
        if (limit.hasRoom()) {
            return Progress.REJECTED;
        }
        return trialIsDefined ? Progress.STUCK : Progress.UNDEFINED;
    }

    @Override
    public void leaveForRestoration() {
        violationAtExit = iterate.current().violation;
    }

    @Override
    public boolean acceptsRestoredPoint() {
        return iterate.current().violation <= FilterAcceptance.RESTORED_FRACTION * violationAtExit;
    }

    private boolean reaches(Step step, double length, double required) {
        Point trial = iterate.trial();
        evaluator.bounds.move(iterate.current().x, length, step.direction(), trial.x);
        reached = Double.POSITIVE_INFINITY;
        trialIsDefined = evaluator.constraints(trial);
        if (!trialIsDefined || trial.violation > ceiling) {
            return false;
        }
        trialIsDefined = evaluator.objective(trial);
        if (!trialIsDefined) {
            return false;
        }
        reached = meritAt(trial);
        if (!(reached <= required)) {
            return false;
        }
        trialIsDefined = evaluator.derivatives(trial);
        return trialIsDefined;
    }

    /** Curved constraints can make φ rise along a step that all but reaches the solution (the Maratos effect). */
    private boolean correctionReaches(Step step, double required) {
        return trialIsDefined
                && iterate.trial().violation > MOST_KEPT * iterate.current().violation
                && !evaluator.structure.hasLinearConstraintsOnly
                && evaluator.trace.uses(Rule.SECOND_ORDER_CORRECTION)
                && method.correct(step, iterate.trial(), corrected)
                && corrected.size <= step.size / MOST_KEPT
                && reaches(corrected, 1, required);
    }

    private Progress accept() {
        limit.raiseTo(Math.min(LONGEST_STEP, limit.value() / LEAST_KEPT));
        return Progress.ACCEPTED;
    }

    /** Sets penalties for which a step from a point descends, and returns the fall in the penalty that it predicts. */
    private double updatePenalties(Point point, Step step) {
        double[] weights = evaluator.violation.weights;
        double largest = 0;
        for (int i = 0; i < penalties.length; i++) {
            double needed = PENALTY_MARGIN * Math.abs(step.solution.multipliers[i]);
            penalties[i] = Math.max(needed, needed + PENALTY_DECAY * (penalties[i] - needed));
            largest = Vectors.larger(largest, penalties[i] / weights[i]);
        }
        // With no multipliers at all, as when there is no objective, any penalty will do.
        double least = largest > 0 ? LEAST_PENALTY_FRACTION * largest : LEAST_PENALTY_FRACTION;
        double fall = 0;
        for (int i = 0; i < penalties.length; i++) {
            penalties[i] = Math.max(penalties[i], least * weights[i]);
            double value = point.constraints[i];
            double after = evaluator.bounds.rowExcess(i, value + point.jacobian.rowDot(i, step.direction()));
            fall += penalties[i] * (evaluator.bounds.rowExcess(i, value) - after);
        }
        double needed = (step.slope + Math.max(0, step.curvature) / 2) / (1 - PENALTY_FRACTION);
        if (needed > fall && fall > 0 && point.infeasibility > evaluator.tolerances.feasibility()) {
            Vectors.scale(needed / fall, penalties);
            return needed;
        }
        return fall;
    }

    private double meritAt(Point point) {
        double merit = point.objective;
        for (int i = 0; i < penalties.length; i++) {
            merit += penalties[i] * evaluator.bounds.rowExcess(i, point.constraints[i]);
        }
        return merit;
    }

    /** Returns the size of the terms whose round-off the merit carries near a point whose Jacobian is known. */
    private double meritMagnitude(Point point) {
        double sum = Math.abs(point.objective);
        for (int i = 0; i < penalties.length; i++) {
            sum += penalties[i] * point.jacobian.rowMagnitude(i, point.x);
        }
        return sum;
    }
}
