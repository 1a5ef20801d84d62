package io.sqp4j.core.search;

import io.sqp4j.SolveRequest.Effort;
import io.sqp4j.Status;
import io.sqp4j.core.certificate.Ending;
import io.sqp4j.core.certificate.Snapshot;
import io.sqp4j.core.fit.Fit;
import io.sqp4j.core.fit.PlateauProbe;
import io.sqp4j.core.fit.PlateauProbe.Terrain;
import io.sqp4j.core.fit.Refinement;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.loop.Bookmark;
import io.sqp4j.core.loop.Loop;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.run.Rule;
import io.sqp4j.core.run.SolveAborted;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Names other starts for a fit when it has ended on a plateau or short of its minimum, and lets neither pass for a solution. */
final class PlateauRetries {
    /** Enough for each kind of start twice. A fit that still fails needs a better start from its user. */
    private static final int MOST_RETRIES = 6;

    /** A degenerate minimum is a solution, so it is worth less time. */
    private static final int MOST_RETRIES_OF_MINIMUM = 1;

    /** A linear fit needs one or two, and a nonlinear one as many as Gauss-Newton's method takes steps. */
    private static final int MOST_REFINEMENTS = 10;

    private static final Ending UNREFINED = new Ending(
            Status.STALLED,
            "The fit still falls along nearly dependent columns of its Jacobian. Centre and scale the abscissa.",
            false);

    /** A minimum replaces a plateau unless it is higher by more than this fraction. */
    private static final double TIE = 1e-9;

    /** Attempts down an endless valley stop at points that differ by far more than this fraction. */
    private static final double SAME_POINT = 1e-3;

    /** Where to start again, once a review has returned null. */
    final double[] nextStart;

    private final Evaluator evaluator;
    private final Loop loop;
    private final PlateauProbe probe;
    private final Refinement refinement;
    private final boolean isLinear;
    private final Snapshot kept;
    private final double[] start;

    /** How the attempt that led to the kept point ended, and what is around it. */
    private Ending ending = Ending.STALLED;

    private Terrain terrain = Terrain.MINIMUM;
    private Snapshot end;
    private int mostRetries;
    private int retries;
    private int refinements;

    /** The objective of the last saturated end that was tried again. Only a lower one is worth the same. */
    private double lastSaturated;

    /** Whether the loop stands at the kept point, and the way back there if that is a solution. */
    private boolean isLatest;

    private @Nullable Bookmark solution;

    PlateauRetries(Evaluator evaluator, Loop loop, Fit fit) {
        this.loop = loop;
        this.evaluator = evaluator;
        probe = new PlateauProbe(evaluator, fit);
        refinement = new Refinement(evaluator, fit);
        isLinear = !fit.isNonlinearFit();
        kept = new Snapshot(evaluator);
        end = kept;
        start = new double[kept.x.length];
        nextStart = new double[start.length];
    }

    void begin(Effort effort) {
        mostRetries = switch (effort) {
            case NONE -> 0;
            case LITTLE -> 1;
            case FULL -> MOST_RETRIES;
        };
        retries = 0;
        refinements = 0;
        lastSaturated = Double.POSITIVE_INFINITY;
    }

    /** Notes the user's start. Solves that go on from the last are judged by it too, as they may begin on its plateau. */
    void noteStart(double[] userStart) {
        if (retries == 0 && refinements == 0) {
            Vectors.copy(userStart, start);
        }
    }

    /** Returns the point of the ending that a review has returned. */
    Snapshot end() {
        return end;
    }

    /** Returns the ending that stands after the latest, or null if the solve is to start again. */
    @Nullable
    Ending review(Ending latest, Snapshot point) {
        end = point;
        if (retries == 0 && !isAtRest(latest)) {
            return latest;
        }
        try {
            if (retries == 0) {
                kept.copyFrom(point);
            }
            // A linear fit runs away only from a point that can be refined. If its best point is another, it goes on
            // from that.
            boolean isCut = isLinear && latest.isRunningAway();
            Vectors.copy(point.x, nextStart);
            boolean mayRefine = isAtRest(latest) && (isCut || !latest.isRunningAway());
            boolean falls = (mayRefine && refinement.improves(point.x, point.multipliers, nextStart)) || isCut;
            if (falls && refinements++ < MOST_REFINEMENTS) {
                return null;
            }
            Ending judged = falls ? UNREFINED : latest;
            return isLinear ? judged : retries == 0 ? keep(judged) : compare(judged);
        } catch (SolveAborted aborted) {
            end = kept;
            return Ending.of(aborted);
        }
    }

    private @Nullable Ending compare(Ending later) {
        boolean wentOn = isUnfinished();
        if (!isAtRest(later) && (wentOn || (end.isBetterThan(kept) && !later.isDeadEnd()))) {
            return later;
        }
        if (!later.isDeadEnd() && !later.status().isSolved()) {
            return afterLimit(later);
        }
        if (terrain == Terrain.VALLEY && later.status().isSolved() && isAtKeptPoint()) {
            return later;
        }
        // A retry that runs away is not worth the budget that other starts could use.
        if (wentOn
                || (isAtRest(later)
                        && !later.isRunningAway()
                        && end.objective <= kept.objective + TIE * Math.abs(kept.objective))) {
            return keep(later);
        }
        isLatest = false;
        return chooseStart();
    }

    private @Nullable Ending keep(Ending latest) {
        boolean runsAwayAgain = retries > 0 && ending.isRunningAway() && latest.isRunningAway();
        ending = latest;
        isLatest = true;
        kept.copyFrom(end);
        terrain = probe.examine(kept, start, !latest.isRunningAway() && refinement.isDetermined());
        // The probes cannot follow every curved valley, but a fit that goes on and runs away again is in one.
        terrain = runsAwayAgain && !isOnPlateau() ? Terrain.VALLEY : terrain;
        return chooseStart();
    }

    private @Nullable Ending chooseStart() {
        if (isUnfinished()) {
            Vectors.copy(kept.x, nextStart);
        } else if (mayRetry() && evaluator.trace.uses(Rule.PLATEAU_RETRY)) {
            if (isLatest) {
                solution = ending.status().isSolved() ? loop.mark() : null;
            }
            boolean takesHint = terrain == Terrain.SATURATED || (retries % 2 == 0 && terrain != Terrain.VALLEY);
            lastSaturated = terrain == Terrain.SATURATED ? kept.objective : lastSaturated;
            if (!(isLatest && takesHint && probe.suggestStart(nextStart))) {
                StartMaker.scatterMagnitudes(start, evaluator.bounds, retries, nextStart);
            }
        } else {
            return returnToKept();
        }
        retries++;
        return null;
    }

    /** A solution outlasts any limit, and a worse retry's cutoff. */
    private Ending afterLimit(Ending limit) {
        isLatest = false;
        end = kept;
        return isOnPlateau()
                ? new Ending(limit.status(), limit.reason() + " " + onPlateau().reason())
                : ending.status().isSolved() ? returnToKept() : limit;
    }

    private Ending returnToKept() {
        end = kept;
        if (!isLatest && solution != null) {
            loop.returnTo(solution);
        }
        return isOnPlateau() ? onPlateau() : ending;
    }

    private boolean isOnPlateau() {
        return terrain == Terrain.PLATEAU || terrain == Terrain.VALLEY;
    }

    /** Returns whether an attempt was stopped on a suspicion that the probes have not borne out. */
    private boolean isUnfinished() {
        return ending.isRunningAway() && !isOnPlateau();
    }

    private boolean isAtKeptPoint() {
        for (int j = 0; j < nextStart.length; j++) {
            if (Math.abs(end.x[j] - kept.x[j]) > SAME_POINT * Math.abs(kept.x[j])) {
                return false;
            }
        }
        return true;
    }

    private boolean mayRetry() {
        return retries < mostRetries
                && switch (terrain) {
                    case MINIMUM -> false;
                    case DEGENERATE -> retries < MOST_RETRIES_OF_MINIMUM;
                    case SATURATED -> kept.objective + TIE * Math.abs(kept.objective) < lastSaturated;
                    case VALLEY, PLATEAU -> true;
                };
    }

    private boolean isAtRest(Ending latest) {
        boolean isStuck = latest.status() == Status.STALLED && !latest.blamesProblem();
        return (latest.status().isSolved() || isStuck || latest.isRunningAway())
                && end.infeasibility() <= evaluator.tolerances.reducedFeasibility();
    }

    private Ending onPlateau() {
        int variable = probe.culprit();
        return new Ending(
                Status.STALLED,
                String.format(
                        Locale.ROOT,
                        "The fit has run onto a plateau: with %s at %.4g, the model has gone flat. Other starts led to"
                                + " no better minimum. Start nearer to the data, or bound the variables.",
                        evaluator.structure.problem.variableName(variable),
                        kept.x[variable]),
                true);
    }
}
