package io.sqp4j.spi.support;

import io.sqp4j.Decision;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;

/**
 * The decisions in force. As a {@link Problem#capability} it reaches through a wrapper that does not know of decisions.
 *
 * @param isRelaxed whether others were dropped by {@link Option#RELAX_INTEGERS}
 */
public record StatedDecisions(List<Decision> decisions, boolean isRelaxed) implements Serializable {
    public StatedDecisions {
        decisions = List.copyOf(decisions);
    }

    /** Returns those of a problem that some options leave in force. */
    public static StatedDecisions of(Problem problem, Options options) {
        StatedDecisions offered = problem.capability(StatedDecisions.class).orElse(null);
        StatedDecisions stated = new StatedDecisions(problem.decisions(), offered != null && offered.isRelaxed);
        return options.get(Option.RELAX_INTEGERS) ? stated.relaxed() : stated;
    }

    /** Returns these with only complementarity, which is no matter of integers. */
    public StatedDecisions relaxed() {
        List<Decision> kept = new ArrayList<>();
        for (Decision decision : decisions) {
            if (decision.kind() == Decision.Kind.COMPLEMENTARITY) {
                kept.add(decision);
            }
        }
        return new StatedDecisions(kept, isRelaxed || kept.size() < decisions.size());
    }
}
