package io.sqp4j.discrete.service;

import io.sqp4j.Certificate;
import io.sqp4j.Decision;
import io.sqp4j.Options;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Problem;
import io.sqp4j.discrete.lift.Statement;
import io.sqp4j.spi.support.DiscreteEngine;
import io.sqp4j.spi.support.Release;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;

/** The service through which sqp-core finds this module. */
public final class BranchAndBound implements DiscreteEngine {
    /** The open nodes may take this much, or an eighth of the heap if that is less. */
    private static final long MOST_TREE_BYTES = 1L << 30;

    @Override
    public PreparedProblem prepare(
            Problem problem, List<Decision> decisions, Options options, AtomicBoolean cancelled) {
        Release.require("sqp-discrete", Release.VERSION, BranchAndBound.class);
        return new PreparedSearch(
                problem,
                decisions,
                options,
                cancelled,
                Math.min(MOST_TREE_BYTES, Runtime.getRuntime().maxMemory() / 8));
    }

    @Override
    public Certificate certify(
            Problem problem, List<Decision> decisions, double[] x, double[] multipliers, Options options) {
        Release.require("sqp-discrete", Release.VERSION, BranchAndBound.class);
        return DecisionCheck.of(new Statement(problem, decisions), x, multipliers, options);
    }
}
