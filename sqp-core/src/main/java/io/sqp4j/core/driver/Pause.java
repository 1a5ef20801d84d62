package io.sqp4j.core.driver;

import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.termination.Snapshot;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Where a limit stopped a path, and whether the problem is still the one that the path was on. */
final class Pause {
    /** A radius that one problem's kink or noise has shrunk further says nothing about the next problem. */
    private static final double LEAST_INHERITED_RADIUS = 1e-4;

    /** The last iterate, which need not be the best: a filter lets steps give up feasibility on the way. */
    final Snapshot iterate;

    /** The radius for a changed problem to go on with. */
    double radius;

    private final SolverContext context;
    private final Evaluator evaluator;
    private @Nullable Bounds bounds;

    Pause(SolverContext context) {
        this.context = context;
        evaluator = context.evaluator;
        iterate = new Snapshot(evaluator);
    }

    void take() {
        iterate.take(
                context.iterate.current(), context.iterate.multipliers(), context.stoppingTest.residuals().reported);
        radius = Math.max(context.radius.value(), LEAST_INHERITED_RADIUS);
    }

    /**
     * Returns whether the bounds, and the values and supplied first derivatives at the last iterate, have the bits that
     * they had. Nothing else tells a solver that a parameter has been set, and the filter's entries hold only if none has.
     */
    boolean problemIsUnchanged() {
        if (context.fit != null) {
            context.fit.readData();
        }
        bounds = bounds == null ? new Bounds(evaluator.structure) : bounds;
        Point current = context.iterate.current();
        Point again = context.iterate.trial();
        return bounds.readsSameAs(evaluator.bounds, evaluator.scaling)
                && evaluator.callbacks.constraints(current.x, again.constraints)
                && Arrays.equals(again.constraints, current.constraints)
                && evaluator.callbacks.objective(current.x) == current.objective
                && derivativesAreUnchanged(current, again);
    }

    /** Differences would cost as much as the iteration that they are to save. */
    private boolean derivativesAreUnchanged(Point current, Point again) {
        if (evaluator.missing != null || (context.fit != null && context.fit.hasDearHessian())) {
            return true;
        }
        again.copyValuesFrom(current);
        evaluator.forgetConstants();
        return evaluator.derivatives(again)
                && Arrays.equals(again.gradient, current.gradient)
                && Arrays.equals(again.jacobian.values, current.jacobian.values);
    }
}
