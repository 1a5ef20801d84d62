package io.sqp4j.core.search;

import io.sqp4j.Listener;
import io.sqp4j.Result.Count;
import io.sqp4j.Result.Phase;
import io.sqp4j.SolveRequest;
import io.sqp4j.SolveRequest.Effort;
import io.sqp4j.Status;
import io.sqp4j.core.certificate.Ending;
import io.sqp4j.core.certificate.Judge;
import io.sqp4j.core.certificate.Snapshot;
import io.sqp4j.core.certificate.StoppingTest;
import io.sqp4j.core.fit.Fit;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.loop.Bookmark;
import io.sqp4j.core.loop.Loop;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Iterate;
import io.sqp4j.core.run.SolveAborted;
import io.sqp4j.core.step.Subproblems;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Makes attempts until an ending stands. They share one budget, and the best of their ends is kept. */
@SuppressWarnings("ReferenceEquality") // A snapshot is storage, and is known by its identity.
public final class Search {
    /** A long shot that crawls must not use up the budget, or a limit would take the place of an earlier verdict. */
    private static final int LONG_SHOT_ITERATIONS = 500;

    /** A value of this many of the user's units may be a coordinate or a time. */
    private static final double FAR = 1e3;

    /** One near the centre, and two that lie opposite each other. More find little; that is what a multi-start is for. */
    private static final int MOST_INTERIOR_STARTS = 3;

    /** Objectives that differ by less than this fraction are those of one minimum, at reduced accuracy. */
    private static final double TIE = 1e-5;

    private final Evaluator evaluator;
    private final Subproblems subproblems;
    private final Judge judge;
    private final StoppingTest firstOrder;
    private final Loop loop;
    private final Starts starts;
    private final Schedule schedule;
    private final @Nullable PlateauRetries plateaus;

    private @Nullable Listener listener;
    private double cutoff;
    private Attempt attempt = Attempt.ACTIVE_SET;

    /** How often that has come before, from other starts. */
    private int repeats;

    /** The point of the ending that stands. */
    private Snapshot end;

    /** If the latest attempt is a retry, how and where the better of those before it ended. */
    private @Nullable Ending earlier;

    private @Nullable Snapshot earlierEnd;

    public Search(
            Evaluator evaluator,
            Iterate iterate,
            Subproblems subproblems,
            Judge judge,
            Loop loop,
            BarrierUse barrier,
            @Nullable Fit probedFit) {
        this.evaluator = evaluator;
        this.subproblems = subproblems;

        this.loop = loop;
        this.judge = judge;
        firstOrder = judge.firstOrder;
        starts = new Starts(evaluator, iterate, subproblems, loop.position);
        schedule = new Schedule(evaluator, barrier);
        plateaus = probedFit == null ? null : new PlateauRetries(evaluator, loop, probedFit);
        end = loop.position.best;
    }

    /**
     * Solves as a request asks, but from the start that is given beside it, which is in the terms of the loop's problem.
     *
     * @param start a request of which only the start is read
     * @param isDefault whether nobody chose that start. Only then is a lower minimum sought than the one that it leads to
     */
    public Ending solve(SolveRequest request, SolveRequest start, boolean isDefault) {
        double sign = evaluator.structure.sign;
        cutoff = sign * request.cutoff().orElse(sign * Double.POSITIVE_INFINITY);
        listener = request.listener().orElse(null);
        try {
            Ending ending = search(request.effort(), start, isDefault);
            return ending.status().isSolved() && end.objective >= cutoff ? Ending.CUT_OFF_AT_SOLUTION : ending;
        } finally {
            listener = null;
        }
    }

    /** Returns the point that the last solve reports. */
    public Snapshot end() {
        return end;
    }

    /** Returns where the last solve stopped: its last iterate after a limit, and otherwise the point that it reports. */
    public Snapshot lastIterate() {
        return Objects.requireNonNullElse(loop.pausedAt(), end);
    }

    public boolean endedOnBarrier() {
        return attempt.usesBarrier() || loop.hasChangedOver();
    }

    private Ending search(Effort effort, SolveRequest start, boolean isDefault) {
        if (plateaus != null) {
            plateaus.begin(effort);
        }
        Ending ending = retried(start.isWarm() && start.warmStart().isEmpty() ? goOn() : startOver(start), effort);
        if (isDefault && effort == Effort.FULL && ending.status().isSolved() && mayDoBetterInside()) {
            ending = compareInterior(ending);
        }
        while (plateaus != null) {
            Ending verdict = plateaus.review(ending, end);
            if (verdict != null) {
                end = plateaus.end();
                return verdict;
            }
            ending = retried(startOver(SolveRequest.cold(plateaus.nextStart)), effort);
        }
        return ending;
    }

    /** Goes down the table from an attempt that has ended, and returns the ending that stands. */
    private Ending retried(Ending first, Effort effort) {
        Ending latest = first;
        while (true) {
            Ending ending = earlier == null || earlierEnd == null ? latest : better(earlier, earlierEnd, latest);
            boolean isFar = Vectors.maxAbs(starts.userStart) > FAR
                    || Vectors.maxAbs(end.x) > FAR
                    || Vectors.maxAbs(evaluator.scaling.variables) > FAR;
            Attempt next = schedule.after(attempt, repeats, latest, iterations(), effort, isFar);
            if (next == null) {
                return ending;
            }
            latest = retry(next, ending);
        }
    }

    private boolean mayDoBetterInside() {
        try {
            return attempt == Attempt.ACTIVE_SET && schedule.allows(Attempt.CENTRAL_BARRIER) && judge.isVertexOfMany();
        } catch (SolveAborted aborted) {
            return false;
        }
    }

    /**
     * Follows a solution by a start inside the bounds, and by more if that leads to another minimum. It returns to the lowest, so
     * no limit or failure on the way can cost the solution.
     */
    private Ending compareInterior(Ending first) {
        Ending best = first;
        Attempt winner = attempt;
        Bookmark mark = loop.mark();
        double least = end.objective;
        boolean goesOn = true;
        for (int number = 1; goesOn && number <= MOST_INTERIOR_STARTS; number++) {
            Ending later = make(Attempt.CENTRAL_BARRIER, number, false);
            double tie = TIE * Math.abs(least) + evaluator.tolerances.optimality;
            goesOn = later.status().isSolved() && (number > 1 || Math.abs(end.objective - least) > tie);
            if (goesOn && end.objective < least - tie) {
                best = later;
                winner = attempt;
                mark = loop.mark();
                least = end.objective;
            }
        }
        attempt = winner;
        loop.returnTo(mark);
        return best;
    }

    /** Goes on with an attempt that a limit has paused, or else begins one where the last solve ended. */
    private Ending goOn() {
        try {
            if (loop.resume()) {
                end = loop.position.best;
                return run();
            }
        } catch (SolveAborted aborted) {
            earlier = null;
            return Ending.of(aborted);
        }
        earlier = null;
        loop.forgetStarts();
        starts.resume(lastIterate());
        return make(Attempt.WARM_START, 0, false);
    }

    private Ending startOver(SolveRequest start) {
        earlier = null;
        loop.forgetStarts();
        starts.expect(start);
        return make(start.isWarm() ? Attempt.WARM_START : schedule.first(), 0, false);
    }

    private Ending retry(Attempt next, Ending ending) {
        // An attempt that was left at its start has found nothing that the next will not.
        boolean isAtStart = ending.isTooCostly() && iterations() == 0;
        earlier = isAtStart ? null : ending;
        if (!isAtStart && end != earlierEnd) {
            earlierEnd = earlierEnd == null ? new Snapshot(evaluator) : earlierEnd;
            earlierEnd.copyFrom(end);
        }
        // A feasible point is progress worth keeping. Any other may lie in the very trap that made the steps costly.
        boolean staysHere = isAtStart || (ending.isTooCostly() && firstOrder.isFeasible());
        return make(next, next == attempt ? repeats + 1 : 0, staysHere && !starts.hasFlatViolatedRow());
    }

    /** Makes an attempt from its own start, or from the current point, which is evaluated and scaled already. */
    private Ending make(Attempt next, int number, boolean staysHere) {
        attempt = next;
        repeats = number;
        end = loop.position.best;
        evaluator.trace.note(next.rule);
        double radius = loop.abandon();
        try {
            if (staysHere) {
                subproblems.step.solution.clear();
                subproblems.forgetFactors();
            } else if (!place(next)) {
                return Ending.undefined("at and around the start point", evaluator.callbacks.lastUndefined());
            }
            loop.begin(schedule.openingOf(next), starts.keepsUnits ? radius : Double.POSITIVE_INFINITY);
            if (isLongShot()) {
                loop.limitTo(LONG_SHOT_ITERATIONS);
            }
        } catch (SolveAborted aborted) {
            return Ending.of(aborted);
        }
        return run();
    }

    private boolean place(Attempt next) {
        starts.read(next);
        if (plateaus != null && !starts.keepsUnits) {
            plateaus.noteStart(starts.userStart);
        }
        return starts.place(next, repeats);
    }

    private Ending run() {
        evaluator.callbacks.statistics.switchTo(Phase.OTHER);
        return loop.run(listener, cutoff);
    }

    /** Keeps the better of a retry's end and the one before it. */
    private Ending better(Ending before, Snapshot endBefore, Ending later) {
        if (later.status().isSolved() || later.status() == Status.UNBOUNDED) {
            return later;
        }
        boolean wasCutShort = !later.isDeadEnd();
        int lead = wasCutShort ? 0 : rank(before, endBefore) - rank(later, end);
        boolean keepsEarlier = (isLongShot() && !wasCutShort && !(lead < 0 && later.status() == Status.INFEASIBLE))
                || (lead == 0 ? endBefore.isBetterThan(end) : lead > 0);
        end = keepsEarlier ? endBefore : end;
        if (before.isTooCostly()) {
            return later;
        }
        if (wasCutShort) {
            return new Ending(
                    later.status(), later.reason() + " An earlier attempt had ended thus: " + before.reason());
        }
        return keepsEarlier ? before : later;
    }

    /** Ranks dead ends: a feasible point, then a least violation, which names what is at fault, then any other. */
    private int rank(Ending ending, Snapshot point) {
        boolean isNearlyFeasible = point.infeasibility() <= evaluator.tolerances.reducedFeasibility();
        return isNearlyFeasible ? 2 : ending.status() == Status.INFEASIBLE ? 1 : 0;
    }

    private boolean isLongShot() {
        return attempt == Attempt.START_AS_ORIGIN || repeats > 0;
    }

    private long iterations() {
        return evaluator.callbacks.statistics.get(Count.ITERATIONS);
    }
}
