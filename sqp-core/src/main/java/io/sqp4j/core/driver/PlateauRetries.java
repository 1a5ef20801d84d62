package io.sqp4j.core.driver;

import io.sqp4j.Status;
import io.sqp4j.core.fit.Fit;
import io.sqp4j.core.fit.PlateauProbe;
import io.sqp4j.core.fit.PlateauProbe.Terrain;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.run.SolveAborted;
import io.sqp4j.core.termination.Ending;
import io.sqp4j.core.termination.Snapshot;
import java.util.Locale;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Solves a fit again from other starts when it has ended on a plateau, and never lets a plateau pass for a solution. */
final class PlateauRetries {
    /** Enough for each kind of start twice. A fit that still fails needs a better start from its user. */
    private static final int MOST_RETRIES = 6;

    /** A degenerate minimum is a solution, so it is worth less time. */
    private static final int MOST_RETRIES_OF_MINIMUM = 1;

    /** The first scattered start lies within this factor of the user's in each variable. Later ones reach further. */
    private static final double SCATTER = 4;

    /** A minimum replaces a plateau unless it is higher by more than this fraction. */
    private static final double TIE = 1e-9;

    /** Paths down an endless valley stop at points that differ by far more than this fraction. */
    private static final double SAME_POINT = 1e-3;

    private final SolverContext context;
    private final PlateauProbe probe;
    private final Snapshot kept;
    private final double[] start;
    private final double[] next;

    /** How the path to the kept point ended, and what is around it. */
    private Ending ending = Ending.STALLED;

    private Terrain terrain = Terrain.MINIMUM;

    private PlateauRetries(SolverContext context, Fit fit) {
        this.context = context;
        probe = new PlateauProbe(context.evaluator, fit);
        kept = new Snapshot(context.evaluator);
        start = new double[kept.x.length];
        next = new double[start.length];
    }

    /** Returns null unless the problem is a fit. A quasi-Newton solve of a large one never forms the matrix for the test. */
    static @Nullable PlateauRetries of(SolverContext context) {
        Fit fit = context.fit;
        boolean applies = fit != null
                && fit.isNonlinearFit()
                && (!MethodChoice.isQuasiNewton(context.hessian.kind()) || fit.isDense(context.evaluator));
        return fit != null && applies ? new PlateauRetries(context, fit) : null;
    }

    /** Notes the start of a cold solve. The warm ones after it are judged by it too, as they may begin on its plateau. */
    void noteStart(double[] userStart) {
        Vectors.copy(userStart, start);
    }

    /** Returns the ending that stands, and leaves its point as the one to report. */
    Ending review(Ending first, Function<double[], Ending> solveFrom) {
        if (!isAtRest(first)) {
            return first;
        }
        try {
            keep(first);
            return retry(solveFrom);
        } catch (SolveAborted aborted) {
            context.best.copyFrom(kept);
            return new Ending(aborted.status(), String.valueOf(aborted.getMessage()));
        }
    }

    private Ending retry(Function<double[], Ending> solveFrom) {
        boolean isLatest = true;
        for (int retry = 0; retry < retriesOf(terrain) || isUnfinished(); retry++) {
            boolean goesOn = isUnfinished();
            if (goesOn) {
                Vectors.copy(kept.x, next);
            } else if (!(isLatest && retry % 2 == 0 && terrain != Terrain.VALLEY && probe.suggestStart(next))) {
                scatter(retry);
            }
            Ending later = solveFrom.apply(next);
            boolean isLower = context.best.isBetterThan(kept);
            if (!isAtRest(later) && (goesOn || (isLower && !later.isDeadEnd()))) {
                return later;
            }
            if (!later.isDeadEnd() && !later.status().isSolved()) {
                return afterLimit(later, solveFrom);
            }
            boolean confirms = terrain == Terrain.VALLEY && later.status().isSolved() && isAtKeptPoint();
            isLatest = goesOn
                    || confirms
                    || (isAtRest(later) && context.best.objective <= kept.objective + TIE * Math.abs(kept.objective));
            if (confirms) {
                return later;
            } else if (isLatest) {
                keep(later);
            }
        }
        if (!isLatest && !isOnPlateau()) {
            // Sensitivities and warm solves need the workspace at the point that is reported.
            return solveFrom.apply(kept.x);
        }
        context.best.copyFrom(kept);
        return isOnPlateau() ? onPlateau() : ending;
    }

    private void keep(Ending latest) {
        ending = latest;
        kept.copyFrom(context.best);
        terrain = probe.examine(kept, start);
    }

    /** A solution needs no iteration to be found again, so it outlasts that limit. */
    private Ending afterLimit(Ending limit, Function<double[], Ending> solveFrom) {
        if (!isOnPlateau() && limit.status() == Status.ITERATION_LIMIT) {
            return solveFrom.apply(kept.x);
        }
        context.best.copyFrom(kept);
        return isOnPlateau()
                ? new Ending(limit.status(), limit.reason() + " " + onPlateau().reason())
                : limit;
    }

    private boolean isOnPlateau() {
        return terrain == Terrain.PLATEAU || terrain == Terrain.VALLEY;
    }

    /** Returns whether a path was stopped on a suspicion that the probes have not borne out. */
    private boolean isUnfinished() {
        return ending.equals(FitPhase.RUNNING_AWAY) && !isOnPlateau();
    }

    private boolean isAtKeptPoint() {
        for (int j = 0; j < next.length; j++) {
            if (Math.abs(context.best.x[j] - kept.x[j]) > SAME_POINT * Math.abs(kept.x[j])) {
                return false;
            }
        }
        return true;
    }

    private static int retriesOf(Terrain terrain) {
        return switch (terrain) {
            case MINIMUM -> 0;
            case DEGENERATE -> MOST_RETRIES_OF_MINIMUM;
            case VALLEY, PLATEAU -> MOST_RETRIES;
        };
    }

    private boolean isAtRest(Ending end) {
        boolean isStuck = end.status() == Status.STALLED && !end.blamesProblem();
        return (end.status().isSolved() || isStuck || end.equals(FitPhase.RUNNING_AWAY))
                && context.best.infeasibility() <= context.evaluator.tolerances.reducedFeasibility();
    }

    /** Keeps each sign, which a user is likelier to know than a magnitude. */
    private void scatter(int retry) {
        for (int j = 0; j < next.length; j++) {
            double offset = 2 * Vectors.scattered(1 + j + retry * (next.length + 1)) - 1;
            next[j] = start[j] == 0 ? offset : start[j] * Math.pow(SCATTER, offset * (1 + retry / 2.0));
        }
    }

    private Ending onPlateau() {
        int variable = probe.culprit();
        return new Ending(
                Status.STALLED,
                String.format(
                        Locale.ROOT,
                        "The fit has run onto a plateau: with %s at %.4g, the model has gone flat. Other starts led to"
                                + " no better minimum. Start nearer to the data, or bound the variables.",
                        context.evaluator.structure.problem.variableName(variable),
                        kept.x[variable]),
                true);
    }
}
