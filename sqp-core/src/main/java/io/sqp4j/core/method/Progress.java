package io.sqp4j.core.method;

import io.sqp4j.core.qp.QpSolution;
import io.sqp4j.core.run.Rule;
import io.sqp4j.core.step.TrustRadius;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What a method has come to, for the loop to act on. */
public final class Progress {
    /** What the loop is to do, after it has taken any multipliers. */
    public enum Kind {
        /** Go on. */
        READY,
        /** Move to the trial point. */
        ACCEPTED,
        /** Stay; a shorter step may do. */
        REJECTED,
        /** Measure the point, which may be a solution. */
        CANDIDATE,
        /** Judge the point, which is a first-order one with no step worth trying. */
        STATIONARY,
        /** Ask again with verified differences, since a verdict cannot rest on this subproblem. */
        UNVERIFIED,
        /** Let another method go on. */
        HAND_OVER,
        /** Clear the filter, if the policy allows. */
        RESTART,
        /** Give up the attempt, since its subproblems are too costly. */
        TOO_COSTLY,
        /** A dead end: the point is a minimum as far as noisy differences can tell. */
        LOST_IN_NOISE,
        /** A dead end: the problem is undefined at the end of every step. */
        UNDEFINED,
        /** A dead end: no step makes progress. */
        STUCK,
        /** A dead end: the violation is at a local minimum. */
        LEAST_VIOLATION
    }

    public static final Progress READY = of(Kind.READY);
    public static final Progress ACCEPTED = of(Kind.ACCEPTED);
    public static final Progress REJECTED = of(Kind.REJECTED);
    public static final Progress CANDIDATE = of(Kind.CANDIDATE);
    public static final Progress UNDEFINED = of(Kind.UNDEFINED);
    public static final Progress STUCK = of(Kind.STUCK);
    public static final Progress LEAST_VIOLATION = of(Kind.LEAST_VIOLATION);

    public final Kind kind;

    /** New multipliers, if any. With a move they are taken by the solution's fraction, and otherwise whole. */
    public final @Nullable QpSolution duals;

    private final @Nullable Rule cause;

    private Progress(Kind kind, @Nullable QpSolution duals, @Nullable Rule cause) {
        this.kind = kind;
        this.duals = duals;
        this.cause = cause;
    }

    public static Progress of(Kind kind) {
        return new Progress(kind, null, null);
    }

    public static Progress handOver(Rule cause) {
        return new Progress(Kind.HAND_OVER, null, cause);
    }

    public static Progress restart(Rule cause) {
        return new Progress(Kind.RESTART, null, cause);
    }

    /** Returns what an iteration amounts to that has only shrunk the radius. */
    public static Progress after(TrustRadius radius) {
        return radius.hasRoom() ? REJECTED : STUCK;
    }

    public Progress with(QpSolution newDuals) {
        return new Progress(kind, newDuals, cause);
    }

    /** Returns the cause of a hand-over or a restart. */
    public Rule cause() {
        return Objects.requireNonNull(cause);
    }

    public boolean isAccepted() {
        return kind == Kind.ACCEPTED;
    }

    public boolean isDeadEnd() {
        return kind.compareTo(Kind.LOST_IN_NOISE) >= 0;
    }

    @Override
    public String toString() {
        return cause == null ? kind.name() : kind + " for " + cause;
    }
}
