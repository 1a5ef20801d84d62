package io.sqp4j.core.method.barrier;

import io.sqp4j.core.kkt.KktSystem;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.method.Filter;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.run.Rule;

/** The filter line search of Wächter and Biegler (2006), on the barrier function and the norm of c(x) - s. */
final class BarrierLineSearch {
    /** The violation may grow to this multiple of its first value; below the small multiple, a step may be of f-type. */
    private static final double CEILING = 1e4;

    private static final double SMALL_VIOLATION = 1e-4;

    /** A filter lets f rise without limit for a little feasibility. Newton's method comes down an exponential by only e a step. */
    private static final double MOST_RISE = 1e5;

    /** The exponents of the switching condition, and Armijo's fraction. */
    private static final double SLOPE_EXPONENT = 2.3;

    private static final double VIOLATION_EXPONENT = 1.1;
    private static final double ARMIJO = 1e-8;

    private static final double ROUND_OFF = 10 * Math.ulp(1.0);
    private static final int MOST_HALVINGS = 14;
    private static final int MOST_CORRECTIONS = 3;

    /** A correction must cut the violation to this fraction to earn another. */
    private static final double CORRECTION_CONTRACTION = 0.99;

    /**
     * Early steps mainly centre the point, which raises the violation and the barrier function alike. So this many are taken whole
     * against the filter, if they are Newton's own and the violation grows by at most the factor. A finite number cannot harm convergence.
     */
    private static final int MOST_RELAXED_STEPS = 8;

    private static final double RELAXED_GROWTH = 10;

    /** The values of the last trial, until the next direction is computed. */
    final double[] trialValues;

    private final Evaluator evaluator;
    private final Iterate iterate;
    private final BarrierPoint point;
    private final BarrierNewton newton;
    private final Filter filter = new Filter();
    private double firstViolation;
    private double objectiveUnit;
    private double mu;
    private double violation;
    private double merit;
    private double slope;
    private double trialViolation;
    private int relaxedSteps;
    private boolean isOnTrust;
    private boolean isFinishing;

    BarrierLineSearch(
            Evaluator evaluator, Iterate iterate, BarrierPoint point, BarrierNewton newton, KktSystem system) {
        this.evaluator = evaluator;
        this.iterate = iterate;
        this.point = point;
        this.newton = newton;
        trialValues = system.scratch();
    }

    void begin(double unit, double firstMu) {
        objectiveUnit = unit;
        isOnTrust = false;
        isFinishing = false;
        relaxedSteps = 0;
        firstViolation = Math.max(1, point.violation(iterate.current(), point.values));

        setBarrierParameter(firstMu);
    }

    /**
     * Has later filters keep the violation to about a unit. At a negligible μ nothing holds a step back along a flat direction, and it
     * would give up the rows for the last digits of f.
     */
    void finish() {
        isFinishing = true;
    }

    /** Starts on the barrier problem of another μ, which the filter's entries say nothing about. */
    private void setBarrierParameter(double value) {
        mu = value;
        filter.clear(
                isFinishing
                        ? Math.max(1, 2 * point.violation(iterate.current(), point.values))
                        : CEILING * firstViolation);
    }

    /**
     * Searches along Newton's direction, or its correction, and returns the accepted length, or zero. The trial point then has
     * its derivatives.
     *
     * @param isCorrected whether the direction has been corrected for centrality. It then gets one trial, and Newton's the rest
     */
    double search(double barrierParameter, double toBoundary, boolean isCorrected) {
        if (barrierParameter != mu) {
            setBarrierParameter(barrierParameter);
        }
        measureCurrent();
        measureSlope();
        double longest = point.sides.primalLength(toBoundary);
        if (isAcceptable(longest, longest, true)) {
            return longest;
        }
        if (isCorrected) {
            // A corrected direction need not descend.

            newton.solve(mu);
            return search(mu, toBoundary, false);
        }
        if (trialViolation >= violation
                && Double.isFinite(trialViolation)
                && !evaluator.structure.hasLinearConstraintsOnly
                && evaluator.trace.uses(Rule.SECOND_ORDER_CORRECTION)) {
            double corrected = correct(longest, toBoundary);
            if (corrected > 0) {
                return corrected;
            }
            newton.resetResiduals();
            newton.solve(mu);
        }
        double length = longest / 2;
        for (int halvings = 0; halvings < MOST_HALVINGS; halvings++, length /= 2) {
            if (isAcceptable(length, length, false)) {
                return length;
            }
        }
        return 0;
    }

    /** Puts the current point into the filter, as restoration must not come back to it. */
    void leaveForRestoration() {
        measureCurrent();
        filter.add(violation, merit);
    }

    void trustNextStep() {
        setBarrierParameter(mu);
        isOnTrust = true;
    }

    boolean acceptsRestoredPoint() {
        measureCurrent();
        return filter.accepts(violation, merit);
    }

    /** Evaluates the rows at a multiple of the direction, and returns whether they are defined. */
    boolean moveTrial(double length) {
        for (int i = 0; i < trialValues.length; i++) {
            trialValues[i] = point.values[i] + length * newton.direction[i];
        }
        point.sides.keepInside(trialValues, point.values);
        Point trial = iterate.trial();
        System.arraycopy(trialValues, 0, trial.x, 0, point.variables);
        // Its violation is measured if it becomes the current point.
        if (!evaluator.callbacks.constraints(trial.x, trial.constraints)) {
            return false;
        }
        if (evaluator.trace.isOn(Rule.SLACK_RESET) && point.sides.resetSlacks(trial.constraints, trialValues)) {
            evaluator.trace.note(Rule.SLACK_RESET);
        }
        return true;
    }

    private void measureSlope() {
        slope = (Vectors.dot(iterate.current().gradient, newton.direction)
                        + mu * point.sides.barrierSlope(newton.direction))
                / objectiveUnit;
    }

    /** Returns the violation at the point that the last search began from. */
    double violation() {
        return violation;
    }

    private void measureCurrent() {
        violation = point.violation(iterate.current(), point.values);
        merit = (iterate.current().objective + mu * point.sides.barrier(point.values)) / objectiveUnit;
    }

    private double correct(double firstLength, double toBoundary) {
        double length = firstLength;
        double before = Double.POSITIVE_INFINITY;
        for (int k = 0; k < MOST_CORRECTIONS && trialViolation < CORRECTION_CONTRACTION * before; k++) {
            before = trialViolation;
            for (int row = 0; row < newton.residuals.length; row++) {
                newton.residuals[row] = length * newton.residuals[row]
                        + iterate.trial().constraints[row]
                        - trialValues[point.variables + row];
            }
            newton.solveRoughly(mu);
            length = point.sides.primalLength(toBoundary);
            if (isAcceptable(length, firstLength, false)) {
                return length;
            }
        }
        return 0;
    }

    /** Judges a multiple of the direction by what the uncorrected direction predicts for another length. */
    private boolean isAcceptable(double length, double predictedLength, boolean isWhole) {
        trialViolation = Double.POSITIVE_INFINITY;
        if (!moveTrial(length)) {
            return false;
        }
        Point trial = iterate.trial();
        trialViolation = point.violation(trial, trialValues);
        if (!filter.isBelowCeiling(trialViolation) || !evaluator.objective(trial)) {
            return false;
        }
        double trialMerit =
                (trial.objective + mu * point.sides.barrier(trialValues)) / objectiveUnit - ROUND_OFF * Math.abs(merit);
        if (trialMerit - merit > MOST_RISE * Math.max(1, Math.abs(merit))) {
            return false;
        }
        double counted = Math.max(0, trialViolation - iterate.violationNoise());
        boolean isFType = slope < 0
                && predictedLength * Math.pow(-slope, SLOPE_EXPONENT) > Math.pow(violation, VIOLATION_EXPONENT);
        boolean meetsArmijo = trialMerit <= merit + ARMIJO * predictedLength * slope;
        boolean mustDescend = isFType && violation <= SMALL_VIOLATION * firstViolation;
        boolean improves = mustDescend ? meetsArmijo : Filter.improves(counted, trialMerit, violation, merit);

        boolean passes = (improves || isOnTrust) && filter.accepts(counted, trialMerit);
        isOnTrust = false;
        if (!(passes || (isWhole && relaxes())) || !evaluator.derivatives(trial)) {
            return false;
        }
        if (!(isFType && meetsArmijo) && violation > iterate.violationNoise()) {
            filter.add(violation, merit);
        }
        return true;
    }

    private boolean relaxes() {
        boolean isGranted = relaxedSteps < MOST_RELAXED_STEPS
                && newton.shift() == 0
                && violation > SMALL_VIOLATION * firstViolation
                && trialViolation <= RELAXED_GROWTH * violation
                && evaluator.trace.uses(Rule.RELAXED_STEP);
        relaxedSteps += isGranted ? 1 : 0;
        return isGranted;
    }
}
