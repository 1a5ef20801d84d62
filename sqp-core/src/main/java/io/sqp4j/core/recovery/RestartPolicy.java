package io.sqp4j.core.recovery;

import io.sqp4j.Status;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Scaling;
import io.sqp4j.core.problem.Structure;
import io.sqp4j.core.problem.Tolerances;
import io.sqp4j.core.termination.Ending;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether the iteration may clear its filter, and which path follows one that has failed.
 *
 * <p>The filter is what rules out cycles, so every reset comes here. A reset is free if it comes at a clearly better
 * point than all earlier ones on its path, which no cycle can keep up. The others count against one cap.
 */
public final class RestartPolicy {
    /** Why the iteration wants to clear its filter. */
    public enum Cause {
        /** Finite differences have become more accurate, so earlier steps failed for the faults of the old ones. */
        SHARPER_DIFFERENCES,
        /** A nearly feasible point now counts as feasible. */
        RELAXED_FEASIBILITY,
        /** The working scale has changed. */
        NEW_SCALE,
        /** A probe has found a way down from a flat first-order point. */
        LOWER_POINT_NEARBY,

        /** Restoration has reached a feasible point that the filter refuses. */
        BLOCKED_BY_FILTER,
        /** The barrier method's line search keeps cutting its steps short. */
        BLOCKED_LINE_SEARCH,
        /** No step makes progress. */
        STALL;

        /** Returns whether it follows a change that cannot be undone, and so cannot recur without end. */
        private boolean isOneWay() {
            return this == SHARPER_DIFFERENCES || this == RELAXED_FEASIBILITY;
        }
    }

    /** The cap on a path's restarts that are not free. */
    static final int MOST_RESTARTS = 3;

    /** A point is clearly better if it halves the infeasibility, or lowers the objective by this fraction. */
    private static final double CLEAR_DECREASE = 1e-3;

    /** A new scale is free once the count of iterations has grown by this factor since the last, so they grow ever rarer. */
    private static final double RESCALING_INTERVAL = 1.2;

    /** The later paths are long shots, and worth it only if the solve has taken no more iterations than this. */
    private static final int MOST_ITERATIONS_TO_GO_ON = 2000;

    /** Bilinear rows have many local minima of their violation, and a point elsewhere in the box often misses them. */
    private static final int MOST_SCATTERED_PATHS = 3;

    private final Structure structure;
    private final Bounds bounds;
    private final Tolerances tolerances;
    private final ChangeOver.Mode barrierMode;
    private boolean leftActiveSetEarly;
    private int scatteredPaths;
    private int restarts;
    private double nextFreeRescaling;
    private double leastObjective;
    private double leastInfeasibility;

    public RestartPolicy(Evaluator evaluator, ChangeOver.Mode barrierMode) {
        structure = evaluator.structure;
        bounds = evaluator.bounds;
        tolerances = evaluator.tolerances;
        this.barrierMode = barrierMode;
    }

    /** Returns the path that a cold solve begins with. */
    public Path first() {
        leftActiveSetEarly = true;
        return switch (barrierMode) {
            case NEVER -> Path.COLD;
            case BY_WORK -> Path.FRUGAL;
            case FIRST -> Path.BARRIER;
        };
    }

    /** Returns how many scattered paths this solve has finished. */
    public int scatteredPaths() {
        return scatteredPaths;
    }

    public void beginPath() {
        restarts = 0;
        nextFreeRescaling = 0;
        leastObjective = Double.NaN;
        leastInfeasibility = Double.NaN;
    }

    public boolean allows(Cause cause, Point point, int iteration) {
        return restarts < MOST_RESTARTS || isFree(cause, point, iteration);
    }

    /** Notes a restart that was allowed. */
    public void record(Cause cause, Point point, int iteration) {
        restarts += isFree(cause, point, iteration) ? 0 : 1;
        if (cause == Cause.NEW_SCALE) {
            nextFreeRescaling = RESCALING_INTERVAL * iteration + 1;
        }
        leastObjective = Vectors.smaller(point.objective, leastObjective);
        leastInfeasibility = Vectors.smaller(point.infeasibility, leastInfeasibility);
    }

    public void rescale(Scaling change) {
        leastObjective /= change.objective();
    }

    private boolean isFree(Cause cause, Point point, int iteration) {
        return cause.isOneWay()
                || (cause == Cause.NEW_SCALE && iteration >= nextFreeRescaling)
                || point.objective < leastObjective - CLEAR_DECREASE * Math.abs(leastObjective)
                || Math.max(point.infeasibility, tolerances.feasibility()) < leastInfeasibility / 2;
    }

    /**
     * Returns the path to follow after one has ended, or null if its ending stands. Long early steps or a stale warm
     * start often lead into a dead end, so another path is worth the time before giving up.
     */
    public @Nullable Path after(Path path, Ending ending, long iterations) {
        Status status = ending.status();
        // A linear constraint's violation is convex, so its local minimum is the global one.
        boolean isLocalTrap = (status == Status.STALLED && !ending.blamesProblem())
                || (status == Status.INFEASIBLE && !structure.hasLinearConstraintsOnly);
        if (path == Path.FRUGAL) {
            leftActiveSetEarly = ending.isTooDear();
        }
        scatteredPaths = path == Path.SCATTERED ? scatteredPaths + 1 : 0;
        boolean isCheap = iterations <= MOST_ITERATIONS_TO_GO_ON;
        return switch (path) {
            case WARM, GIVEN -> isLocalTrap || status == Status.EVALUATION_ERROR ? first() : null;
            case FRUGAL -> isLocalTrap ? Path.BARRIER : null;
            case BARRIER -> isLocalTrap ? Path.CENTRAL : null;
            case CENTRAL -> !isLocalTrap ? null : leftActiveSetEarly ? Path.COLD : Path.CAUTIOUS;
            case COLD -> isLocalTrap ? Path.CAUTIOUS : null;
            case CAUTIOUS -> isLocalTrap && isCheap ? Path.DISTANT : null;
            case DISTANT -> isLocalTrap && isCheap ? Path.OTHER_UNITS : null;
            case OTHER_UNITS, SCATTERED -> isLocalTrap && isCheap && mayScatter() ? Path.SCATTERED : null;
        };
    }

    private boolean mayScatter() {
        return barrierMode != ChangeOver.Mode.NEVER
                && !structure.hasLinearConstraintsOnly
                && bounds.hasBoxedVariable()
                && scatteredPaths < MOST_SCATTERED_PATHS;
    }
}
