package io.sqp4j.core.driver;

import io.sqp4j.Listener;
import io.sqp4j.Result.Count;
import io.sqp4j.Status;
import io.sqp4j.core.recovery.Path;
import io.sqp4j.core.run.SolveAborted;
import io.sqp4j.core.termination.Ending;
import io.sqp4j.core.termination.Snapshot;
import org.jspecify.annotations.Nullable;

/** Follows the paths that the restart policy names. They share one budget, and the best of their ends is kept. */
public final class PathRunner {
    private final SolverContext context;
    private final StartPoint start;
    private final MainLoop loop;
    private final Snapshot best;
    private final @Nullable PlateauRetries plateaus;
    private @Nullable Snapshot earlierEnd;
    private boolean hasReadStart;
    private Ending lastEnding = Ending.STALLED;

    public PathRunner(SolverContext context) {
        this.context = context;
        start = new StartPoint(context);
        loop = new MainLoop(context);
        best = context.best;
        plateaus = PlateauRetries.of(context);
    }

    /** Solves from the given point, or with none, from the problem's start. */
    public Ending cold(double @Nullable [] given, @Nullable Listener listener) {
        Ending ending = solve(context.restarts.first(), given, listener);
        if (plateaus != null) {
            plateaus.noteStart(start.userStart);
        }
        return reviewed(ending, listener);
    }

    /** Solves from the best point of the last solve. */
    public Ending warm(@Nullable Listener listener) {
        return reviewed(solve(Path.WARM, null, listener), listener);
    }

    private Ending reviewed(Ending ending, @Nullable Listener listener) {
        return plateaus == null
                ? ending
                : plateaus.review(ending, other -> solve(context.restarts.first(), other, listener));
    }

    private Ending solve(Path first, double @Nullable [] given, @Nullable Listener listener) {
        hasReadStart = false;
        Ending ending = follow(first, given, listener);
        Path path = context.restarts.after(first, ending, context.statistics.get(Count.ITERATIONS));
        while (path != null) {
            ending = retry(path, ending, listener);
            path = context.restarts.after(path, lastEnding, context.statistics.get(Count.ITERATIONS));
        }
        return ending;
    }

    /** Follows another path after a dead end, and keeps the better of the two ends. */
    private Ending retry(Path path, Ending earlier, @Nullable Listener listener) {
        Snapshot end = earlierEnd == null ? new Snapshot(context.evaluator) : earlierEnd;
        earlierEnd = end;
        end.copyFrom(best);
        Ending later = follow(path, null, listener);
        lastEnding = later;
        if (later.status().isSolved() || later.status() == Status.UNBOUNDED) {
            return later;
        }
        boolean wasCutShort = !later.isDeadEnd();
        int lead = wasCutShort ? 0 : rank(earlier, end) - rank(later, best);
        boolean keepsEarlier = lead == 0 ? (path.isLongShot() && !wasCutShort) || end.isBetterThan(best) : lead > 0;
        if (keepsEarlier) {
            best.copyFrom(end);
        }
        if (earlier.equals(Ending.TOO_DEAR)) {
            return later;
        }
        if (wasCutShort) {
            return new Ending(later.status(), later.reason() + " A first path had ended thus: " + earlier.reason());
        }
        return keepsEarlier ? earlier : later;
    }

    /** Ranks dead ends: a feasible point, then a least violation, which names what is at fault, then any other. */
    private int rank(Ending ending, Snapshot end) {
        boolean isNearlyFeasible = end.infeasibility() <= context.evaluator.tolerances.reducedFeasibility();
        return isNearlyFeasible ? 2 : ending.status() == Status.INFEASIBLE ? 1 : 0;
    }

    private boolean isFeasible(Snapshot snapshot) {
        return snapshot.infeasibility() <= context.evaluator.tolerances.feasibility();
    }

    private Ending follow(Path path, double @Nullable [] given, @Nullable Listener listener) {
        try {
            if (!begin(path, given)) {
                return Ending.undefined("at and around the start point", context.evaluator.callbacks.lastUndefined());
            }
            Ending ending = FitPhase.allowingForNoise(loop.run(path, listener), context.fit);
            Status status = ending.status();
            if (status == Status.INFEASIBLE && isFeasible(best)) {
                // A feasible point has been seen, so it is the method that failed, not the problem.
                return Ending.STALLED;
            }
            if (status.isSolved() || status == Status.INFEASIBLE || status == Status.UNBOUNDED) {
                context.keepCurrent();
            }
            return ending;
        } catch (SolveAborted aborted) {
            return new Ending(aborted.status(), String.valueOf(aborted.getMessage()));
        }
    }

    /** Puts the iterate at a path's first point, and returns whether the problem is defined there. */
    private boolean begin(Path path, double @Nullable [] given) {
        context.beginPath(path);
        if (path == Path.WARM) {
            start.resume(best);
        } else if (!hasReadStart) {
            start.read(given);
            hasReadStart = true;
        }
        return start.begin(path);
    }
}
