package io.sqp4j.core.driver;

import io.sqp4j.Listener;
import io.sqp4j.Result.Count;
import io.sqp4j.Result.Phase;
import io.sqp4j.Status;
import io.sqp4j.WarmStart;
import io.sqp4j.core.recovery.Path;
import io.sqp4j.core.run.SolveAborted;
import io.sqp4j.core.termination.Ending;
import io.sqp4j.core.termination.Snapshot;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Follows the paths that the restart policy names. They share one budget, and the best of their ends is kept. */
public final class PathRunner {
    private static final Set<Status> LIMITS =
            Set.of(Status.ITERATION_LIMIT, Status.EVALUATION_LIMIT, Status.TIME_LIMIT, Status.CANCELLED);

    private final SolverContext context;
    private final StartPoint start;
    private final MainLoop loop;
    private final Snapshot best;
    private final @Nullable PlateauRetries plateaus;
    private boolean hasReadStart;
    private @Nullable WarmStart warmStart;

    /** The latest path, and if it is a retry, how and where the better of those before it ended. */
    private Path path = Path.COLD;

    private @Nullable Ending earlier;
    private @Nullable Snapshot earlierEnd;

    /** Made when a limit first stops a path. It holds only while that path is the latest. */
    private @Nullable Pause pause;

    private boolean isPaused;
    private boolean wasAborted;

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

    /** Solves from a warm start, and from the problem's own start if that leads to a dead end. */
    public Ending from(WarmStart given, @Nullable Listener listener) {
        warmStart = given;
        Ending ending = solve(Path.GIVEN, null, listener);
        if (plateaus != null) {
            plateaus.noteStart(start.userStart);
        }
        return reviewed(ending, listener);
    }

    /** Goes on with a path that a limit stopped, or else solves from where the last solve ended. */
    public Ending warm(@Nullable Listener listener) {
        try {
            if (pause == null || !isPaused || !pause.problemIsUnchanged()) {
                return reviewed(solve(Path.WARM, null, listener), listener);
            }
            context.statistics.switchTo(Phase.OTHER);
            context.resumePath(wasAborted);
            loop.resume();
        } catch (SolveAborted aborted) {
            return endingOf(aborted);
        }
        return reviewed(withRetries(iterate(listener), listener), listener);
    }

    /** Returns where the last solve stopped: its last iterate after a limit, and otherwise the point that it reports. */
    public Snapshot lastIterate() {
        return pause != null && isPaused ? pause.iterate : best;
    }

    /** Returns the working set of the last subproblem, for the variables and then the rows. It is not a copy. */
    public byte[] workingSet() {
        return context.step.solution.activity;
    }

    private Ending reviewed(Ending ending, @Nullable Listener listener) {
        return plateaus == null
                ? ending
                : plateaus.review(ending, other -> solve(context.restarts.first(), other, listener));
    }

    private Ending solve(Path first, double @Nullable [] given, @Nullable Listener listener) {
        hasReadStart = false;
        earlier = null;
        return withRetries(follow(first, given, listener), listener);
    }

    /** Follows further paths for as long as the latest ends in a dead end, and returns the ending that stands. */
    private Ending withRetries(Ending first, @Nullable Listener listener) {
        Ending latest = first;
        while (true) {
            Ending ending = earlier == null || earlierEnd == null ? latest : better(earlier, earlierEnd, latest);
            Path next = context.restarts.after(path, latest, context.statistics.get(Count.ITERATIONS));
            if (next == null) {
                return ending;
            }
            // A path that was left at its start has found nothing that the next will not.
            boolean isAtStart = ending.isTooDear() && context.statistics.get(Count.ITERATIONS) == 0;
            earlier = isAtStart ? null : ending;
            if (!isAtStart) {
                earlierEnd = earlierEnd == null ? new Snapshot(context.evaluator) : earlierEnd;
                earlierEnd.copyFrom(best);
            }
            // A feasible point is progress worth keeping. Any other may lie in the very trap that made the steps dear.
            boolean staysHere = isAtStart || (ending.isTooDear() && context.stoppingTest.isFeasible());
            latest = staysHere && !start.hasFlatViolatedRow()
                    ? changeOver(next, listener)
                    : follow(next, null, listener);
        }
    }

    /** Follows another path from the current point, which is evaluated and scaled already. */
    private Ending changeOver(Path next, @Nullable Listener listener) {
        path = next;

        try {
            context.changePath(path);
            loop.begin(path);
        } catch (SolveAborted aborted) {
            return endingOf(aborted);
        }
        return iterate(listener);
    }

    /** Keeps the better of a retry's end and the one before it. */
    private Ending better(Ending earlier, Snapshot end, Ending later) {
        if (later.status().isSolved() || later.status() == Status.UNBOUNDED) {
            return later;
        }
        boolean wasCutShort = !later.isDeadEnd();
        int lead = wasCutShort ? 0 : rank(earlier, end) - rank(later, best);
        boolean keepsEarlier = lead == 0 ? (path.isLongShot() && !wasCutShort) || end.isBetterThan(best) : lead > 0;
        if (keepsEarlier) {
            best.copyFrom(end);
        }
        if (earlier.isTooDear()) {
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

    private Ending follow(Path next, double @Nullable [] given, @Nullable Listener listener) {
        path = next;

        Snapshot last = lastIterate();
        double radius = pause != null && isPaused && next == Path.WARM ? pause.radius : Double.POSITIVE_INFINITY;
        isPaused = false;
        try {
            if (!begin(last, given)) {
                return Ending.undefined("at and around the start point", context.evaluator.callbacks.lastUndefined());
            }
            loop.begin(path);
            context.radius.inherit(radius);
        } catch (SolveAborted aborted) {
            return endingOf(aborted);
        }
        return iterate(listener);
    }

    private Ending iterate(@Nullable Listener listener) {
        isPaused = false;
        Ending ending;
        try {
            ending = loop.run(listener);
            wasAborted = false;
        } catch (SolveAborted aborted) {
            ending = endingOf(aborted);
            wasAborted = true;
        }
        Status status = ending.status();
        if (status == Status.INFEASIBLE && isFeasible(best)) {
            // A feasible point has been seen, so it is the method that failed, not the problem.
            return Ending.STALLED;
        }
        if (status.isSolved() || status == Status.INFEASIBLE || status == Status.UNBOUNDED) {
            context.keepCurrent();
        } else if (LIMITS.contains(status)) {
            pausePath();
        }
        return ending;
    }

    private void pausePath() {
        try {
            pause = pause == null ? new Pause(context) : pause;
        } catch (OutOfMemoryError full) {
            // The best point still serves the result, and the next solve.
            return;
        }
        loop.pause();
        pause.take();
        isPaused = true;
    }

    /** Puts the iterate at the path's first point, and returns whether the problem is defined there. */
    private boolean begin(Snapshot last, double @Nullable [] given) {
        context.beginPath(path);
        if (path == Path.WARM) {
            start.resume(last);
        } else if (path == Path.GIVEN) {
            start.take(Objects.requireNonNull(warmStart));
        } else if (!hasReadStart) {
            start.read(given);
            hasReadStart = true;
        }
        return start.begin(path);
    }

    private static Ending endingOf(SolveAborted aborted) {
        return new Ending(aborted.status(), String.valueOf(aborted.getMessage()));
    }
}
