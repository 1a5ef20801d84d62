package io.sqp4j.core.certificate;

import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Scaling;

/** Follows iterates that grow while the objective falls, until they show that the problem is unbounded. */
public final class Divergence {
    /** A problem is unbounded if its objective falls while a variable passes this on a side with no bound. */
    private static final double HUGE = 1e20;

    /** An objective like -exp x overflows long before that, so a fall by this factor will do as well. */
    private static final double HUGE_FALL = 1e100;

    /** It must still be falling out there. Even -log x has only half of its fall behind it at the root of that size. */
    private static final double MOST_NEAR_FALL = 0.9;

    /** Far out, a violation within this fraction of its own row's terms is as feasible as a point can be. */
    private static final double NOISE_MARGIN = 4e3 * Math.ulp(1.0);

    /** A point has drifted if its rows' round-off is this many times the tolerance, and that of the start. */
    private static final double DRIFT = 1e3;

    private final Evaluator evaluator;
    private final Iterate iterate;
    private final double[] start;

    /** The binary exponent of the unit in which each variable's move is judged, relative to the user's unit. */
    private final short[] startExponent;

    /** The round-off that each row may have, in the user's units. */
    private final double[] trustedErrors;

    /** The violation that it may really have. Its natural size, which a far start inflates, does not count for that. */
    private final double[] trustedViolations;

    private boolean knowsStart;
    private boolean hasBeenFeasible;
    private double startObjective;
    private double startObjectiveUnit;

    /** How far the objective had fallen when the variables were last of ordinary size. */
    private double nearFall;

    public Divergence(Evaluator evaluator, Iterate iterate) {
        this.evaluator = evaluator;
        this.iterate = iterate;
        start = new double[evaluator.structure.variableCount];
        startExponent = new short[start.length];
        trustedErrors = new double[evaluator.structure.constraintCount];
        trustedViolations = new double[trustedErrors.length];
    }

    /** Notes that the next attempt has a start of its own. One that goes on from the last one's end must not trust its drift. */
    public void forgetStart() {
        knowsStart = false;
    }

    public void begin() {
        Vectors.copy(iterate.current().x, start);
        for (int j = 0; j < start.length; j++) {
            // A start that is all round-off has tiny units, in which an ordinary move looks like a flight.
            startExponent[j] = (short) Math.max(0, Math.getExponent(evaluator.scaling.variables[j]));
        }
        for (int i = 0; !knowsStart && i < trustedErrors.length; i++) {
            // The tolerance is taken in the row's natural size. Its terms at the start may come of a far origin, so
            // that is its violation there, or if it has no terms yet, its unit.
            double unit = evaluator.scaling.rows[i];
            double error = evaluator.violation.error(i);
            double terms = iterate.current().jacobian.rowMagnitude(i, start);
            double size = terms < 1 ? 1 : evaluator.bounds.rowExcess(i, iterate.current().constraints[i]);
            trustedErrors[i] = DRIFT
                    * Math.max(evaluator.tolerances.requestedFeasibility * Math.max(1, size * unit), error * unit);
            trustedViolations[i] = DRIFT * Math.max(evaluator.tolerances.requestedFeasibility, error * unit);
        }
        hasBeenFeasible &= knowsStart;
        knowsStart = true;
        startObjectiveUnit = 1;
        nearFall = 0;
        startObjective = iterate.current().objective;
    }

    /** Notes that the rows can be met: a point has met them without drifting, or the shortest steps have. */
    public void noteFeasible() {
        hasBeenFeasible = true;
    }

    /** Returns whether the point has gone so far that round-off could hide a violation, before any has been feasible. */
    public boolean hasDrifted() {
        return !hasBeenFeasible && hidesViolations();
    }

    /** Returns whether the rows' round-off has grown far beyond the tolerance, and beyond what it was at the start. */
    public boolean hidesViolations() {
        for (int i = 0; i < trustedErrors.length; i++) {
            if (evaluator.violation.error(i) * evaluator.scaling.rows[i] > trustedErrors[i]) {
                return true;
            }
        }
        return false;
    }

    /** Returns whether a row is violated by far more than the tolerance, or the round-off of its start or its bound. */
    public boolean showsViolations() {
        for (int i = 0; i < trustedViolations.length; i++) {
            double value = iterate.current().constraints[i];
            double excess = evaluator.bounds.rowExcess(i, value) - NOISE_MARGIN * Math.abs(value);
            if (excess * evaluator.scaling.rows[i] > trustedViolations[i]) {
                return true;
            }
        }
        return false;
    }

    /** Returns whether the objective differs from that at the start by more than some amount. */
    boolean hasMoved(double least) {
        return Math.abs(iterate.current().objective - startObjective) > least;
    }

    /** Returns the point that the attempt began at. */
    public double[] start() {
        return start;
    }

    /** Converts to a new working scale. What counts as far keeps the units of the start. */
    public void rescale(Scaling change) {
        change.scalePoint(start);
        startObjective /= change.objective();
        startObjectiveUnit /= change.objective();
        nearFall /= change.objective();
    }

    /** Returns whether the objective has fallen so far that only feasibility remains to be shown. */
    public boolean hasRunAway() {
        double fall = startObjective - iterate.current().objective;
        double furthest = fall > startObjectiveUnit + Math.abs(startObjective) ? furthestOnOpenSide() : 0;
        nearFall = furthest > Math.sqrt(HUGE) ? nearFall : fall;
        return fall > HUGE_FALL * Math.max(startObjectiveUnit, Math.abs(startObjective))
                ? furthest > 1
                : furthest > HUGE && nearFall < MOST_NEAR_FALL * fall;
    }

    public boolean isUnbounded() {
        return hasRunAway() && holdsUpToRoundOff(iterate.current());
    }

    /** Returns the furthest that a variable has moved from its start in a direction with no bound. */
    private double furthestOnOpenSide() {
        double furthest = 0;
        for (int j = 0; j < start.length; j++) {
            double move = iterate.current().x[j] - start[j];
            if (Double.isInfinite(move > 0 ? evaluator.bounds.variableUpper[j] : evaluator.bounds.variableLower[j])) {
                double inUsersUnits = Math.abs(move) * evaluator.scaling.variables[j];
                furthest = Vectors.larger(
                        furthest, startExponent[j] == 0 ? inUsersUnits : Math.scalb(inUsersUnits, -startExponent[j]));
            }
        }
        return furthest;
    }

    /** Each row answers for itself, so that the round-off of a huge one cannot excuse another. */
    private boolean holdsUpToRoundOff(Point point) {
        for (int i = 0; i < point.constraints.length; i++) {
            double value = point.constraints[i];
            double allowed =
                    evaluator.violation.allowedExcess(i) + NOISE_MARGIN * point.jacobian.rowMagnitude(i, point.x);
            if (evaluator.bounds.rowExcess(i, value) > allowed) {
                return false;
            }
        }
        return true;
    }
}
