package io.sqp4j.discrete.nlp;

import io.sqp4j.Status;
import io.sqp4j.WarmStart;
import io.sqp4j.discrete.lift.Box;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** How a continuous subproblem ended. */
public final class Answer {
    public final Status status;

    /** The objective as the search minimises it, if the point is feasible; otherwise +∞. */
    public final double objective;

    /** The point with its multipliers, or null if there is none. */
    public final @Nullable WarmStart end;

    public final double[] constraintValues;
    public final Box box;

    Answer(Status status, double objective, @Nullable WarmStart end, double[] constraintValues, Box box) {
        this.status = status;
        this.objective = objective;
        this.end = end;
        this.constraintValues = constraintValues;
        this.box = box;
    }

    static Answer without(Status status, Box box) {
        return new Answer(status, Double.POSITIVE_INFINITY, null, new double[0], box);
    }

    public WarmStart start() {
        return Objects.requireNonNull(end);
    }

    /** Returns whether the subproblem is settled, one way or another. */
    public boolean isConclusive() {
        return isConclusive(status);
    }

    public Answer asUnbounded() {
        return new Answer(Status.UNBOUNDED, objective, end, constraintValues, box);
    }

    public static boolean isConclusive(Status status) {
        return status.isSolved() || status == Status.INFEASIBLE || status == Status.CUT_OFF;
    }
}
