package io.sqp4j.discrete.tree;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Status;
import io.sqp4j.discrete.lift.Analysis;
import io.sqp4j.discrete.nlp.Answer;
import org.jspecify.annotations.Nullable;

/**
 * The value to beat, and the point that has it unless that value is a request's cutoff. Immutable.
 *
 * @param columns the point's integer columns
 * @param cutoff the bound from which a node is pruned
 * @param ceiling the highest objective that is still of interest
 */
@SuppressWarnings("ArrayRecordComponent") // Nothing changes the array, and incumbents are never tested for equality.
public record Incumbent(@Nullable Answer answer, double[] columns, double objective, double cutoff, double ceiling) {
    /** That height counts for at least this share of the objective, whose last digits no linear program resolves. */
    private static final double LEAST_SIZE = 1e-3;

    public static Incumbent none(double cutoff) {
        return new Incumbent(null, new double[0], cutoff, cutoff, cutoff);
    }

    /** A constant in the objective must not widen the gap, so that is relative to the height above the floor where this is less. */
    public static Incumbent of(Answer answer, double[] columns, Options options, Analysis analysis) {
        double objective = answer.status == Status.UNBOUNDED ? Double.NEGATIVE_INFINITY : answer.objective;
        double magnitude = Math.abs(answer.objective);
        double size = Math.max(LEAST_SIZE * magnitude, Math.min(magnitude, answer.objective - analysis.objectiveFloor));
        double gap = Math.max(options.get(Option.ABSOLUTE_GAP), options.get(Option.RELATIVE_GAP) * size);
        double ceiling = objective - Math.max(0, 0.99 * analysis.objectiveStep - 1e-6 * magnitude);
        return new Incumbent(answer, columns, objective, Math.min(objective - gap, ceiling), ceiling);
    }

    public Incumbent orBetter(Incumbent other) {
        return other.objective < objective ? other : this;
    }
}
