package io.sqp4j.spi.support;

import io.sqp4j.Listener;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Result;
import io.sqp4j.SolveRequest;
import io.sqp4j.SolveRequest.Effort;
import io.sqp4j.WarmStart;

/** The other ways to solve a prepared problem, in terms of {@link #run}. */
public interface ShortForms extends PreparedProblem {
    @Override
    default Result solve() {
        return run(SolveRequest.cold());
    }

    @Override
    default Result solve(Listener listener) {
        return run(SolveRequest.cold().withListener(listener));
    }

    @Override
    default Result solveFrom(double[] start) {
        return run(SolveRequest.cold(start));
    }

    @Override
    default Result resolve() {
        return run(SolveRequest.warm().withEffort(Effort.FULL));
    }

    @Override
    default Result resolve(Listener listener) {
        return run(SolveRequest.warm().withEffort(Effort.FULL).withListener(listener));
    }

    @Override
    default Result resolveFrom(WarmStart start) {
        return run(SolveRequest.warm(start).withEffort(Effort.FULL));
    }

    @Override
    default Result resolveFrom(WarmStart start, Listener listener) {
        return run(SolveRequest.warm(start).withEffort(Effort.FULL).withListener(listener));
    }
}
