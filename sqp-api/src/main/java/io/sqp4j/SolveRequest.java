package io.sqp4j;

import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * All that one call of {@link PreparedProblem#run} may ask for: where to start, how long to go on, and who watches.
 * Immutable: each {@code with} returns a new one.
 *
 * <pre>{@code
 * Result node = prepared.run(SolveRequest.warm(parent.warmStart()).withCutoff(best).withLabel("node 17"));
 * }</pre>
 */
public final class SolveRequest {
    /** How much to spend on further attempts, once the first has stalled or found the problem locally infeasible. */
    public enum Effort {
        /** No further attempt. */
        NONE,
        /** The start that a cold solve takes, by the methods that it tries first. */
        LITTLE,
        /** Also other starts and other units. */
        FULL
    }

    private static final SolveRequest COLD = new SolveRequest(false, null, null);
    private static final SolveRequest WARM = new SolveRequest(true, null, null);

    private final boolean isWarm;
    private final double @Nullable [] point;
    private final @Nullable WarmStart warmStart;
    private final Effort effort;
    private final Options limits;
    private final @Nullable Listener listener;
    private final double cutoff;
    private final String label;

    private SolveRequest(boolean isWarm, double @Nullable [] point, @Nullable WarmStart warmStart) {
        this.isWarm = isWarm;
        this.point = point;
        this.warmStart = warmStart;
        effort = isWarm ? Effort.LITTLE : Effort.FULL;
        limits = Options.defaults();
        listener = null;
        cutoff = Double.NaN;
        label = "";
    }

    private SolveRequest(
            SolveRequest start,
            Effort effort,
            Options limits,
            @Nullable Listener listener,
            double cutoff,
            String label) {
        isWarm = start.isWarm;
        point = start.point;
        warmStart = start.warmStart;
        this.effort = effort;
        this.limits = limits;
        this.listener = listener;
        this.cutoff = cutoff;
        this.label = label;
    }

    /** Returns a request to solve from the problem's start, with full effort. Earlier solves have no part in the result. */
    public static SolveRequest cold() {
        return COLD;
    }

    /** Returns a request to solve as {@link #cold()} would if the problem had this start, which is copied. */
    public static SolveRequest cold(double[] start) {
        return new SolveRequest(false, Objects.requireNonNull(start, "start").clone(), null);
    }

    /**
     * Returns a request to go on from the last solve, as {@link PreparedProblem#resolve()} describes, but with little effort.
     */
    public static SolveRequest warm() {
        return WARM;
    }

    /** Returns a request to solve from a warm start, with little effort. Earlier solves have no part in the result. */
    public static SolveRequest warm(WarmStart start) {
        return new SolveRequest(true, null, Objects.requireNonNull(start, "start"));
    }

    /** Returns this with another effort. */
    public SolveRequest withEffort(Effort newEffort) {
        return new SolveRequest(this, Objects.requireNonNull(newEffort, "effort"), limits, listener, cutoff, label);
    }

    /** Returns this with a listener, or given null, with none. */
    public SolveRequest withListener(@Nullable Listener newListener) {
        return new SolveRequest(this, effort, limits, newListener, cutoff, label);
    }

    /**
     * Returns this with a limit in place of the solver's, which may be lower or higher.
     *
     * @param limit {@link Option#TIME_LIMIT}, {@link Option#MAX_ITERATIONS} or {@link Option#MAX_EVALUATIONS}
     * @throws InvalidOptionException if the option is another, or the value is not one that it takes
     */
    public <T> SolveRequest withLimit(Option<T> limit, T value) {
        if (!Objects.requireNonNull(limit, "limit").equals(Option.TIME_LIMIT)
                && !limit.equals(Option.MAX_ITERATIONS)
                && !limit.equals(Option.MAX_EVALUATIONS)) {
            throw new InvalidOptionException(limit.key()
                    + " is set on the solver; a request takes only time-limit, max-iterations and max-evaluations");
        }
        return new SolveRequest(this, effort, limits.with(limit, value), listener, cutoff, label);
    }

    /**
     * Returns this with an objective value to beat. The solve ends with {@link Status#CUT_OFF} at a solution that is no
     * better, or sooner if the Lagrangian's dual bound at an iterate is no better. That bound is a proof for a convex
     * problem; for any other it is an estimate, and can rule out a local solution that would have been better.
     *
     * @param objective in the problem's own sense. The infinity that every point beats rules nothing out
     * @throws InvalidOptionException if it is NaN
     */
    public SolveRequest withCutoff(double objective) {
        if (Double.isNaN(objective)) {
            throw new InvalidOptionException("the cutoff is NaN; it must be an objective value or an infinity");
        }
        return new SolveRequest(this, effort, limits, listener, objective, label);
    }

    /** Returns this with a label, by which the solve can be found in the log and in Flight Recorder. */
    public SolveRequest withLabel(String newLabel) {
        return new SolveRequest(this, effort, limits, listener, cutoff, Objects.requireNonNull(newLabel, "label"));
    }

    /** Returns whether this is one of the warm requests. */
    public boolean isWarm() {
        return isWarm;
    }

    /** Returns a copy of the point that {@link #cold(double[])} was given. */
    public Optional<double[]> point() {
        return point == null ? Optional.empty() : Optional.of(point.clone());
    }

    /** Returns what {@link #warm(WarmStart)} was given. */
    public Optional<WarmStart> warmStart() {
        return Optional.ofNullable(warmStart);
    }

    /** Returns the effort. */
    public Effort effort() {
        return effort;
    }

    /** Returns the listener. */
    public Optional<Listener> listener() {
        return Optional.ofNullable(listener);
    }

    /** Returns options in which just this request's limits are set, for {@link Options#with(Options)}. */
    public Options limits() {
        return limits;
    }

    /** Returns the cutoff. */
    public OptionalDouble cutoff() {
        return Double.isNaN(cutoff) ? OptionalDouble.empty() : OptionalDouble.of(cutoff);
    }

    /** Returns the label, which is empty unless one was given. */
    public String label() {
        return label;
    }
}
