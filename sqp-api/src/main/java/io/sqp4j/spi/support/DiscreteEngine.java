package io.sqp4j.spi.support;

import io.sqp4j.Certificate;
import io.sqp4j.Decision;
import io.sqp4j.Options;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Problem;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;

/** How sqp-core reaches sqp-discrete. */
public interface DiscreteEngine {
    /** Prepares a problem under some decisions, for solves that end once the flag is set. */
    PreparedProblem prepare(Problem problem, List<Decision> decisions, Options options, AtomicBoolean cancelled);

    /** Judges whether an answer meets some decisions, and is a solution with them fixed. */
    Certificate certify(Problem problem, List<Decision> decisions, double[] x, double[] multipliers, Options options);
}
