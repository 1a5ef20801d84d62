package io.sqp4j.core.service.batch;

import io.sqp4j.Option;
import io.sqp4j.Problem.Sense;
import io.sqp4j.Result;
import java.io.Serializable;

/**
 * Where one start of a multi-start ended. Solutions rank first and other feasible points next, both by objective; the
 * rest rank by infeasibility. The start's number breaks ties, so the order is total.
 *
 * @param score less is better within a tier, and NaN is worst
 */
@SuppressWarnings("ArrayRecordComponent") // The point is a private copy, and candidates are never tested for equality.
public record Candidate(int start, Tier tier, double score, double[] point)
        implements Comparable<Candidate>, Serializable {

    /** How a start ended, best first. */
    public enum Tier {
        SOLVED,
        FEASIBLE,
        OTHER
    }

    public static Candidate of(int start, Result result, Sense sense) {
        double objective = sense == Sense.MAXIMIZE ? -result.objective() : result.objective();
        if (result.status().isSolved()) {
            return new Candidate(start, Tier.SOLVED, objective, result.point());
        }
        return result.infeasibility() <= result.options().get(Option.FEASIBILITY_TOLERANCE)
                ? new Candidate(start, Tier.FEASIBLE, objective, result.point())
                : new Candidate(start, Tier.OTHER, result.infeasibility(), result.point());
    }

    @Override
    public int compareTo(Candidate other) {
        if (tier != other.tier) {
            return tier.compareTo(other.tier);
        }
        int byScore = Double.compare(score, other.score);
        return byScore != 0 ? byScore : Integer.compare(start, other.start);
    }
}
