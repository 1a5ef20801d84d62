package io.sqp4j.model.explain;

import io.sqp4j.Decision;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.spi.support.StatedDecisions;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/** Any problem as a subject, by way of its callbacks. Only rows that it declares linear are known to be convex. */
public final class CallbackSubject implements Subject {
    private final Problem problem;
    private final Limits limits;
    private final List<Decision> decisions;
    private final boolean isDeclaredConvex;

    public CallbackSubject(Problem problem, Options options) {
        this.problem = problem;
        limits = Limits.of(problem);
        decisions = StatedDecisions.of(problem, options).decisions();
        isDeclaredConvex = options.get(Option.ASSUME_CONVEX);
    }

    @Override
    public Problem problem() {
        return problem;
    }

    @Override
    public Limits limits() {
        return limits;
    }

    @Override
    public List<Decision> decisions() {
        return decisions;
    }

    @Override
    public boolean mayLeaveBounds() {
        return false;
    }

    @Override
    public IntToDoubleFunction coefficients(int row) {
        return variable -> 0;
    }

    @Override
    public boolean isConvex(Limits chosen) {
        return isDeclaredConvex || chosen.bindsOnlyLinearRowsOf(problem);
    }

    @Override
    public Problem elastic(Limits chosen, double[] start) {
        return new Restated(problem, decisions, chosen, start, false);
    }

    @Override
    public Problem within(Limits chosen) {
        return chosen.equals(limits)
                ? problem
                : new Restated(problem, decisions, chosen, chosen.startOf(problem), true);
    }
}
