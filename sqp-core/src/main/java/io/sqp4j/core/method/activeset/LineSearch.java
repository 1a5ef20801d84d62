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

/**
 * Backtracks on an exact penalty function, after trying a second-order correction of the full step.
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

    /** The violation may grow to this, or to this multiple of what it was: far out, φ may have no lower bound. */
    private static final double LEAST_CEILING = 100;

    private static final double CEILING_FACTOR = 1.25;

    /** Restoration must cut the violation to this fraction. */
    private static final double RESTORED_FRACTION = 0.9;

    /** A rise of φ by a few units in its last digit means nothing. */
    private static final double ROUND_OFF = 10 * Math.ulp(1.0);

    /** Cancellation can make φ this noisy, so a smaller predicted decrease is believed. */
    private static final double CANCELLATION = 1e-11;

    private final Evaluator evaluator;
    private final Iterate iterate;
    private final StepMethod method;
    private final TrustRadius limit;
    private final PenaltyMerit merit;
    private final Step corrected;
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
        merit = new PenaltyMerit(evaluator);
        corrected = new Step(evaluator.structure);
    }

    @Override
    public void begin() {
        forgetPoints();
        limit.reset(evaluator.structure.isQuadraticProgram());
    }

    @Override
    public void forgetPoints() {
        merit.reset();
        ceiling = Math.max(LEAST_CEILING, CEILING_FACTOR * iterate.current().violation);
    }

    @Override
    public double radius() {
        return Math.min(QuadraticProgram.WIDE_OPEN, BOX_WIDTH * limit.value());
    }

    @Override
    public Progress attempt(Step step) {
        double slope = step.slope - merit.updatePenalties(iterate.current(), step);
        double start = merit.at(iterate.current());
        double magnitude = merit.magnitude(iterate.current());
        double noise = (Math.abs(slope) <= CANCELLATION * magnitude ? CANCELLATION : ROUND_OFF) * magnitude;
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
        return iterate.current().violation <= RESTORED_FRACTION * violationAtExit;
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
        reached = merit.at(trial);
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
}
