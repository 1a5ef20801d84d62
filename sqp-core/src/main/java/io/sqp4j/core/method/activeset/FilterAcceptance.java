package io.sqp4j.core.method.activeset;

import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.method.Filter;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Tolerances;
import io.sqp4j.core.run.Rule;
import io.sqp4j.core.step.Step;

/** Judges the trial point against the current one and the filter, allowing for round-off in both measures. */
final class FilterAcceptance {
    /** The violation may grow to the larger of this and a multiple of its first value, as in filterSQP. */
    private static final double LEAST_CEILING = 100;

    private static final double CEILING_FACTOR = 1.25;

    /** An f-type step must deliver this fraction of its predicted reduction. */
    private static final double SUFFICIENT_RATIO = 0.01;

    /** Restoration must cut the violation to this fraction, or it would hand back the very point that failed. */
    static final double RESTORED_FRACTION = 0.9;

    /** A step that cuts the violation to this fraction is a good one, whatever it does to the objective. */
    private static final double GOOD_CONTRACTION = 0.5;

    private static final double ROUND_OFF = 10 * Math.ulp(1.0);

    /** Cancellation can make f this noisy, so a predicted change this small is believed rather than measured. */
    private static final double CANCELLATION = 1e-11;

    private final Evaluator evaluator;
    private final Iterate iterate;
    private final Filter filter = new Filter();
    private final double negligibleInfeasibility;

    private double abandonedViolation;

    FilterAcceptance(Evaluator evaluator, Iterate iterate) {
        this.evaluator = evaluator;
        this.iterate = iterate;
        negligibleInfeasibility = Tolerances.NEGLIGIBLE_FRACTION * evaluator.tolerances.requestedFeasibility;
    }

    /** Returns how far the violation may grow from a first point. */
    static double ceilingAbove(Point first) {
        return Math.max(LEAST_CEILING, CEILING_FACTOR * first.violation);
    }

    /** Returns the rise that means nothing in a function of some size, for which a step predicts a change. */
    static double noise(double predicted, double size) {
        return (Math.abs(predicted) <= CANCELLATION * size ? CANCELLATION : ROUND_OFF) * size;
    }

    void begin() {
        filter.clear(ceilingAbove(iterate.current()));
        abandonedViolation = Double.POSITIVE_INFINITY;
    }

    /** Returns a point's violation, or zero if it is too small to tell points apart by. */
    double violation(Point point) {
        return point.infeasibility <= negligibleInfeasibility
                ? 0
                : Math.max(0, point.violation - iterate.violationNoise());
    }

    /** Returns whether the trial point's constraints leave it any chance, so that its objective is worth computing. */
    boolean isBelowCeiling() {
        return filter.isBelowCeiling(violation(iterate.trial()));
    }

    /** Returns whether a step is of f-type: its predicted reduction is so large beside the violation that f must fall. */
    boolean meetsSwitchingCondition(Step step) {
        double violation = violation(iterate.current());
        return step.predictedDecrease() > violation * violation;
    }

    boolean accepts(Step step) {
        double objective = trialObjective(step);
        double violation = violation(iterate.trial());
        return !wanders(step)
                && objectiveRatio(step) >= SUFFICIENT_RATIO
                && Filter.improves(violation, objective, violation(iterate.current()), iterate.current().objective)
                && filter.accepts(violation, objective);
    }

    /** On a face of solutions a step can be long and gain nothing. It must not give up feasibility for that. */
    private boolean wanders(Step step) {
        double tolerance = evaluator.tolerances.feasibility();
        return Math.abs(step.predictedDecrease()) <= CANCELLATION * Math.abs(iterate.current().objective)
                && iterate.current().infeasibility <= tolerance
                && iterate.trial().infeasibility > tolerance;
    }

    /** Returns the actual reduction over the predicted one for an f-type step, and 1 for an h-type step. */
    private double objectiveRatio(Step step) {
        return meetsSwitchingCondition(step)
                ? (iterate.current().objective - trialObjective(step)) / step.predictedDecrease()
                : 1;
    }

    /** Returns the trial point's objective, with the benefit of the doubt where round-off could have raised it. */
    private double trialObjective(Step step) {
        Point current = iterate.current();
        Point trial = iterate.trial();
        double predicted = step.predictedDecrease();
        double objective = trial.objective - noise(predicted, Math.abs(current.objective)) - evaluator.objectiveNoise();
        if (predicted < 0 && violation(current) == 0 && trial.violation < current.violation) {
            // Removing the last trace of violation costs some objective, which the model has foreseen.
            objective += 2 * predicted;
        }
        return objective;
    }

    /** Records that a step is about to be taken. An h-type step puts the point that it leaves into the filter. */
    void commit(Step step) {
        if (!meetsSwitchingCondition(step)) {
            rememberCurrent();
        }
    }

    /**
     * Returns the actual reduction over the predicted one, in the l1 merit function whose penalties are the step's
     * multipliers. A filter alone lets large steps trade objective and violation back and forth for a long time; this ratio
     * is what shrinks them.
     */
    double meritRatio(Step step) {
        double before = 0;
        double after = 0;
        for (int i = 0; i < iterate.multipliers().length; i++) {
            double penalty = Math.abs(step.solution.multipliers[i]);
            before += penalty * evaluator.bounds.rowExcess(i, iterate.current().constraints[i]);
            after += penalty * evaluator.bounds.rowExcess(i, iterate.trial().constraints[i]);
        }
        double predicted = step.predictedDecrease() + step.solution.fraction * before;
        boolean measurable = predicted > CANCELLATION * Math.abs(iterate.current().objective);
        if (!measurable
                || violation(iterate.trial()) <= GOOD_CONTRACTION * violation(iterate.current())
                || !evaluator.trace.uses(Rule.MERIT_RATIO)) {
            return objectiveRatio(step)
                    + (meetsSwitchingCondition(step) ? lossToSlack(step) / step.predictedDecrease() : 0);
        }
        return (iterate.current().objective - iterate.trial().objective + before - after) / predicted;
    }

    /**
     * Returns what the objective loses because active inequalities have curved away from their bounds. That is the Maratos effect from
     * the inside: no violation shows it, and the next step regains it.
     */
    double lossToSlack(Step step) {
        double loss = 0;
        Bounds bounds = evaluator.bounds;
        for (int i = 0; step.solution.fraction == 1 && i < bounds.rowLower.length; i++) {
            double y = step.solution.multipliers[i];
            if (y != 0 && bounds.rowLower[i] < bounds.rowUpper[i] && !evaluator.structure.isLinearRow[i]) {
                double bound = y > 0 ? bounds.rowLower[i] : bounds.rowUpper[i];
                loss += Vectors.larger(0, y * (iterate.trial().constraints[i] - bound));
            }
        }
        return loss;
    }

    void leaveForRestoration() {

        abandonedViolation = violation(iterate.current());
        rememberCurrent();
    }

    boolean acceptsRestoredPoint() {
        double violation = violation(iterate.current());
        return violation <= RESTORED_FRACTION * abandonedViolation
                && filter.accepts(violation, iterate.current().objective);
    }

    private void rememberCurrent() {
        if (violation(iterate.current()) > 0) {
            filter.add(violation(iterate.current()), iterate.current().objective);
        }
    }
}
