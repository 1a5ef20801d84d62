package io.sqp4j.discrete.tree;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Status;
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
    public static Incumbent none(double cutoff) {
        return new Incumbent(null, new double[0], cutoff, cutoff, cutoff);
    }

    /** The step is that of an objective which takes only multiples of it, or 0. */
    public static Incumbent of(Answer answer, double[] columns, Options options, double step) {
        double objective = answer.status == Status.UNBOUNDED ? Double.NEGATIVE_INFINITY : answer.objective;
        double gap = Math.max(
                options.get(Option.ABSOLUTE_GAP), options.get(Option.RELATIVE_GAP) * Math.abs(answer.objective));
        double ceiling = objective - Math.max(0, 0.99 * step - 1e-6 * Math.abs(answer.objective));
        return new Incumbent(answer, columns, objective, Math.min(objective - gap, ceiling), ceiling);
    }

    public Incumbent orBetter(Incumbent other) {
        return other.objective < objective ? other : this;
    }
}
