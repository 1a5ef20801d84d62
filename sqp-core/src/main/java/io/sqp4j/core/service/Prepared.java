package io.sqp4j.core.service;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.Listener;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Result;
import io.sqp4j.WarmStart;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Brings every way to solve a prepared problem down to one. */
abstract class Prepared implements PreparedProblem {
    abstract Result run(Origin origin, @Nullable Listener listener);

    @Override
    public final Result solve() {
        return run(Origin.OWN_START, null);
    }

    @Override
    public final Result solve(Listener listener) {
        return run(Origin.OWN_START, listener);
    }

    @Override
    public final Result solveFrom(double[] start) {
        return run(new Origin.Point(Objects.requireNonNull(start, "start")), null);
    }

    @Override
    public final Result resolve() {
        return run(Origin.LAST_SOLVE, null);
    }

    @Override
    public final Result resolve(Listener listener) {
        return run(Origin.LAST_SOLVE, listener);
    }

    @Override
    public final Result resolveFrom(WarmStart start) {
        return run(new Origin.Given(Objects.requireNonNull(start, "start")), null);
    }

    @Override
    public final Result resolveFrom(WarmStart start, Listener listener) {
        return run(new Origin.Given(Objects.requireNonNull(start, "start")), listener);
    }

    static void requireShape(WarmStart start, int variables, int constraints) {
        if (start.variableCount() != variables || start.constraintCount() != constraints) {
            throw new InvalidProblemException(
                    "the warm start has " + start.variableCount() + " variables and " + start.constraintCount()
                            + " constraints, but the problem has " + variables + " and " + constraints);
        }
    }
}
