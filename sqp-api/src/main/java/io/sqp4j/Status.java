package io.sqp4j;

/** How a solve ended. Later releases may add constants, so give a switch over these a default. */
public enum Status {
    /** The point has passed the {@link Certificate}: it meets {@link Option#FEASIBILITY_TOLERANCE} and {@link Option#TOLERANCE}. */
    OPTIMAL,
    /** No further progress was possible, at a point that is at least {@link Certificate.Verdict#REDUCED_ACCURACY}. Check the residuals. */
    REDUCED_ACCURACY,
    /** The violation is at a local minimum above zero. {@link Result#violations()} names the constraints at fault. */
    INFEASIBLE,
    /** The objective improves without limit over feasible points. */
    UNBOUNDED,
    /** {@link Option#MAX_ITERATIONS} was reached. */
    ITERATION_LIMIT,
    /** {@link Option#MAX_EVALUATIONS} was reached. */
    EVALUATION_LIMIT,
    /** {@link Option#TIME_LIMIT} was reached. */
    TIME_LIMIT,
    /** A listener asked to stop, or the thread was interrupted; it stays interrupted. */
    CANCELLED,
    /** A function or derivative is undefined at the start, or everywhere that the solver tried next. */
    EVALUATION_ERROR,
    /** No further progress was possible, at a point that is not known to be a solution. */
    STALLED,
    /** The factors would not fit in the heap. The message gives the size they need. */
    TOO_LARGE,
    /** One solve of a batch or multi-start threw the exception in {@link Result#failure()}. */
    ERROR,
    /** The objective does not beat the request's {@link SolveRequest#withCutoff cutoff}. */
    CUT_OFF,
    /** The point meets the {@link Decision}s, and has passed the {@link Certificate} with them fixed, but is not proved the best. */
    FEASIBLE,
    /** {@link Option#NODE_LIMIT} was reached. */
    NODE_LIMIT;

    /** Returns whether the point is a solution, to full or reduced accuracy, and under its own decisions if there are any. */
    public boolean isSolved() {
        return this == OPTIMAL || this == REDUCED_ACCURACY || this == FEASIBLE;
    }
}
