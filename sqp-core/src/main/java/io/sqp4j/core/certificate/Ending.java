package io.sqp4j.core.certificate;

import io.sqp4j.Status;
import io.sqp4j.core.run.SolveAborted;
import java.util.Locale;

/**
 * Why a solve stopped.
 *
 * @param blamesProblem whether a fault has been found in the functions, which another attempt would only meet again
 */
public record Ending(Status status, String reason, boolean blamesProblem) {
    static final Ending OPTIMAL = new Ending(Status.OPTIMAL, "Found a locally optimal point.");
    public static final Ending REDUCED_ACCURACY = new Ending(
            Status.REDUCED_ACCURACY, "No further progress is possible, at a point that nearly meets the tolerances.");
    static final Ending LIMITED_BY_NOISE = new Ending(
            Status.REDUCED_ACCURACY,
            "The point is optimal as far as one can tell, but noise or the error of finite differences exceeds the tolerance.");
    static final Ending LOST_IN_NOISE = new Ending(
            Status.STALLED,
            "Finite differences are too inaccurate here to tell whether the point is a solution. Supply derivatives, or"
                    + " check that the functions are smooth and computed to full precision.");
    public static final Ending INFEASIBLE =
            new Ending(Status.INFEASIBLE, "The problem is locally infeasible: no nearby point violates it less.");
    public static final Ending LINEARLY_INFEASIBLE = new Ending(
            Status.INFEASIBLE, "The problem is infeasible: its constraints are linear, and no point meets them.");
    public static final Ending UNBOUNDED =
            new Ending(Status.UNBOUNDED, "The problem is unbounded: the objective improves without limit.");
    public static final Ending ITERATION_LIMIT =
            new Ending(Status.ITERATION_LIMIT, "The limit on iterations was reached.");
    public static final Ending STOPPED_BY_LISTENER = new Ending(Status.CANCELLED, "The listener stopped the solve.");
    public static final Ending STALLED = new Ending(
            Status.STALLED,
            "No step makes progress, and the point is not a solution. Check that the functions are smooth and their"
                    + " derivatives right.");

    /** An attempt that is left for a cheaper one. Users see it only if that is cut short before it has found a better point. */
    public static final Ending TOO_COSTLY = new Ending(Status.STALLED, "The active-set step had become too costly.");

    /** An attempt that has to come back, and look for a feasible point near its start. */
    public static final Ending DRIFTED =
            new Ending(Status.STALLED, "The variables have grown until round-off hides whether the constraints hold.");

    public static final Ending WORSE_THAN_START =
            new Ending(Status.STALLED, "The only solution that was found is worse than the feasible start.");

    /** An attempt that the test for a plateau is to look at. That either goes on with it or explains it. */
    public static final Ending RUNNING_AWAY =
            new Ending(Status.STALLED, "The variables of the fit grow without gain.", true);

    public static final Ending CUT_OFF_BY_BOUND = new Ending(
            Status.CUT_OFF,
            "The dual bound does not beat the cutoff. If the problem is convex, no feasible point does.");
    public static final Ending CUT_OFF_AT_SOLUTION =
            new Ending(Status.CUT_OFF, "Found a local solution, which does not beat the cutoff.");

    public Ending(Status status, String reason) {
        this(status, reason, false);
    }

    static Ending wrongDerivative(String function, String variable, double supplied, double measured) {
        return stalledBy(String.format(
                Locale.ROOT,
                "a wrong derivative: that of %s by %s is given as %.4g, but differences give %.4g. DerivativeCheck tests them all.",
                function,
                variable,
                supplied + 0.0,
                measured + 0.0));
    }

    static Ending kink(String function, String variable, double value) {
        return stalledBy(String.format(
                Locale.ROOT,
                "a kink: the slope of %s jumps where %s is %.6g. The point may be a minimum, but that cannot be verified. Write abs, min and max with extra variables and rows.",
                function,
                variable,
                value));
    }

    static Ending noise(String function, double deviation, String variable) {
        return stalledBy(String.format(
                Locale.ROOT,
                "noise: %s is uncertain by about %.1g, which hides the effect of %s. Compute it to full precision.",
                function,
                deviation,
                variable));
    }

    private static Ending stalledBy(String cause) {
        return new Ending(Status.STALLED, "No step makes progress. The likely cause is " + cause, true);
    }

    public static Ending refused(Ruling ruling) {
        String cause =
                ruling.objections().isEmpty() ? "" : ": " + ruling.objections().get(0);
        return new Ending(Status.STALLED, "No step makes progress, and the point is not a solution" + cause + ".");
    }

    public static Ending undefined(String where, String what) {
        return new Ending(Status.EVALUATION_ERROR, "The problem is undefined " + where + ": " + what + ".");
    }

    public static Ending of(SolveAborted aborted) {
        return new Ending(aborted.status(), String.valueOf(aborted.getMessage()));
    }

    /** Returns whether this is {@link #TOO_COSTLY}. A record's own equals is slow to start. */
    public boolean isTooCostly() {
        return reason.equals(TOO_COSTLY.reason);
    }

    public boolean hasDrifted() {
        return reason.equals(DRIFTED.reason);
    }

    public boolean isRunningAway() {
        return reason.equals(RUNNING_AWAY.reason);
    }

    /** Returns whether an attempt has come to an end of its own without a solution, and not to a limit. */
    public boolean isDeadEnd() {
        return status == Status.INFEASIBLE || status == Status.STALLED || status == Status.EVALUATION_ERROR;
    }
}
