package io.sqp4j.discrete.service;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.SolveRequest;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.discrete.lift.Analysis;
import io.sqp4j.discrete.lift.Statement;
import io.sqp4j.discrete.nlp.Answer;
import io.sqp4j.discrete.nlp.BranchDescent;
import io.sqp4j.discrete.nlp.Limits;
import io.sqp4j.discrete.nlp.Tally;
import io.sqp4j.discrete.relaxation.ContinuousRelaxation;
import io.sqp4j.discrete.relaxation.OuterApproximation;
import io.sqp4j.discrete.relaxation.Relaxation;
import io.sqp4j.discrete.tree.Completions;
import io.sqp4j.discrete.tree.Crew;
import io.sqp4j.discrete.tree.Incumbent;
import io.sqp4j.discrete.tree.Tree;
import org.jspecify.annotations.Nullable;

/**
 * One search. A model that is shown convex has one tree, over linear outer approximations, unless those fail it. Callbacks have one
 * over warm SQP solves.
 * Any other model has both in turn, with one incumbent: the first bounds globally but may never close, and the second ends but sees
 * only local solutions.
 */
final class Search implements AutoCloseable {
    /** Once the SQP tree has ended, the linear one gets at least this much work, about a quarter of a second, to do better. */
    private static final long PATIENCE = 250_000_000;

    /** The linear tree begins alone with this much work, which settles many small models. */
    private static final long HEAD_START = 150_000_000;

    final Analysis analysis;
    final boolean isConvex;

    /** Whether this seeks a local solution of complementarity constraints. */
    final boolean isLocal;

    Incumbent incumbent;

    /** The limit that ended the search, or null if it ran to its end. */
    @Nullable
    Status limit;

    /** Whether some node or branch that could hold a better point was neither solved nor ruled out. */
    boolean isInDoubt;

    private final Statement statement;
    private final Options options;
    private final SolveRequest request;
    private final Limits limits;
    private final Crew crew;
    private final double[] start;
    private final long mostBytes;
    private @Nullable Tree linear;
    private @Nullable Tree continuous;
    /** Whether the SQP tree's local solutions are global ones. */
    private boolean isContinuousExact;

    private long otherNodes;
    private int reports;
    private double reported = Double.POSITIVE_INFINITY;

    Search(
            Statement statement,
            Options options,
            Solver solver,
            SolveRequest request,
            double[] start,
            Limits limits,
            long mostBytes) {
        this.statement = statement;
        this.options = options;
        this.request = request;
        this.start = start;
        this.limits = limits;
        this.mostBytes = mostBytes;
        isLocal = statement.hasOnlyComplementarity() && !options.get(Option.BEST_BRANCH);
        analysis = limits.prepare(
                () -> new Analysis(statement, !isLocal, options.get(Option.FEASIBILITY_TOLERANCE), limits::mustStop));
        isConvex = analysis.isShownConvex || options.get(Option.ASSUME_CONVEX);
        int threads = options.get(Option.THREADS) == 0
                ? Runtime.getRuntime().availableProcessors()
                : options.get(Option.THREADS);
        crew = new Crew(
                analysis, solver, limits, statement.algebra == null || statement.algebra.callsUserCode() ? 1 : threads);
        incumbent = Incumbent.none(statement.sign * request.cutoff().orElse(statement.sign * Double.POSITIVE_INFINITY));
    }

    /** Searches until the trees end or a limit does. The start is tried as a first solution if the user has chosen it. */
    void run(boolean isStartChosen) {
        try {
            explore(isStartChosen);
        } catch (Limits.Reached whilePreparing) {
            limit = limits.status();
        }
    }

    private void explore(boolean isStartChosen) {
        if (analysis.isInfeasible) {
            return;
        }
        limits.prepare(() -> crew.subproblemsOf(0));
        if (isLocal) {
            descend(isStartChosen);
            return;
        }
        if (isStartChosen) {
            Completions completions = newCompletions(isConvex);
            completions.tryStart(start);
            incumbent = completions.incumbent;
        }
        if (analysis.hasLinearRelaxation) {
            linear = limits.prepare(
                    () -> newTree(new OuterApproximation(analysis, limits::mustStop), analysis.isShownConvex));
        }
        long workAtLastFind = 0;
        for (Tree next = nextTree(0, isStartChosen);
                next != null && goesOn();
                next = nextTree(workAtLastFind, isStartChosen)) {
            double before = incumbent.cutoff();
            incumbent = next.advance(incumbent, options.get(Option.NODE_LIMIT) - nodes());
            workAtLastFind = incumbent.objective() < before && linear != null ? linear.work() : workAtLastFind;
        }
        isInDoubt = !isClosed(linear) && !(isClosed(continuous) && (isContinuousExact || !isConvex));
    }

    /** Returns the tree whose turn it is, or null if the search is over. */
    private @Nullable Tree nextTree(long workAtLastFind, boolean isStartChosen) {
        if (isClosed(linear) || (isContinuousExact && isClosed(continuous))) {
            return null;
        }
        Tree first = linear;
        boolean isFirstOfUse = first != null && !first.isExhausted(incumbent.cutoff()) && !first.isRootUnbounded();
        if (first != null
                && isFirstOfUse
                && (analysis.isShownConvex ? !first.isEnumerating() : first.work() < HEAD_START)) {
            return first;
        }
        Tree second = continuousTree(isStartChosen);
        if (first == null || !isFirstOfUse) {
            return second.isExhausted(incumbent.cutoff()) ? null : second;
        }
        if (!second.isExhausted(incumbent.cutoff())) {
            // Its nodes cost far less, and it finds solutions too, so the linear tree gets twice the work.
            long lead = analysis.isShownConvex ? 0 : HEAD_START;
            return first.work() <= lead + 2 * second.work() ? first : second;
        }
        if (analysis.isShownConvex) {
            return first;
        }
        // A search that has found nothing is given longer before it says so.
        long patience = Math.max(PATIENCE, workAtLastFind) * (incumbent.answer() == null ? 20 : 1);
        return first.work() - workAtLastFind < patience ? first : null;
    }

    private Tree continuousTree(boolean isStartChosen) {
        if (continuous == null) {
            SolveRequest root = isStartChosen ? SolveRequest.cold(start) : SolveRequest.cold();
            isContinuousExact = options.get(Option.ASSUME_CONVEX)
                    || limits.prepare(() -> analysis.isConvexAsWritten(limits::mustStop));
            continuous = newTree(
                    new ContinuousRelaxation(analysis, crew.subproblemsOf(0), root, isContinuousExact), isConvex);
        }
        return continuous;
    }

    private boolean isClosed(@Nullable Tree tree) {
        return tree != null && tree.isExhausted(incumbent.cutoff()) && tree.isSound(incumbent.cutoff());
    }

    /** Finds a branch, by the penalty or else by the tree, and goes down from it. */
    private void descend(boolean isStartChosen) {
        BranchDescent descent = new BranchDescent(analysis, crew.subproblemsOf(0), options, best -> {
            offer(best);
            boolean goesOn = goesOn();
            otherNodes += goesOn ? 1 : 0;
            return goesOn;
        });
        Answer first = goesOn() ? descent.findBranch(start) : null;
        if (first == null) {
            Incumbent found = Incumbent.none(Double.POSITIVE_INFINITY);
            Tree tree = continuousTree(isStartChosen);
            while (found.answer() == null && !tree.isExhausted(Double.POSITIVE_INFINITY) && goesOn()) {
                found = tree.advance(found, options.get(Option.NODE_LIMIT) - nodes());
            }
            isInDoubt = !tree.isSound(Double.POSITIVE_INFINITY);
            first = found.answer();
        }
        if (first != null) {
            offer(descent.descend(first));
            isInDoubt = descent.isInDoubt();
        }
    }

    private void offer(Answer answer) {
        incumbent = incumbent.orBetter(Incumbent.of(answer, new double[0], options, analysis));
    }

    /** Tells the listener how things stand, and returns false if it or a limit ends the search. */
    private boolean goesOn() {
        if (limit == null) {
            boolean isWanted = request.listener()
                    .map(listener -> listener.onIteration(progress()))
                    .orElse(true);
            limit = !isWanted || limits.isCancelled()
                    ? Status.CANCELLED
                    : limits.secondsLeft() <= 0
                            ? Status.TIME_LIMIT
                            : nodes() >= options.get(Option.NODE_LIMIT) ? Status.NODE_LIMIT : null;
        }
        return limit == null;
    }

    private Progress progress() {
        Answer best = incumbent.answer();
        double objective = best == null ? Double.POSITIVE_INFINITY : best.objective;
        boolean isNew = objective < reported;
        reported = objective;
        return new Progress(
                reports++,
                best == null ? Double.NaN : statement.sign * objective,
                best == null ? start : best.start().point(),
                isNew,
                Standing.of(statement.sign, objective, bound(), nodes(), isConvex, false));
    }

    /** Returns the best bound. A tree of local solutions gives one only for lack of any other. */
    double bound() {
        if (analysis.isInfeasible) {
            return Double.POSITIVE_INFINITY;
        }
        double bound = linear == null ? Double.NEGATIVE_INFINITY : linear.bound();
        if (continuous != null && !isLocal && (isContinuousExact || (linear == null && !isConvex))) {
            bound = Math.max(bound, continuous.bound());
        }
        bound = bound > incumbent.ceiling() ? Math.max(bound, incumbent.objective()) : bound;
        return Math.min(bound, incumbent.objective());
    }

    long nodes() {
        return otherNodes + (linear == null ? 0 : linear.nodes()) + (continuous == null ? 0 : continuous.nodes());
    }

    void addTo(Tally tally) {
        crew.addTo(tally);
    }

    private Tree newTree(Relaxation relaxation, boolean isExact) {
        return new Tree(
                analysis.form,
                relaxation,
                newCompletions(isExact),
                crew,
                analysis.isShownConvex ? mostBytes : mostBytes / 2);
    }

    private Completions newCompletions(boolean isExact) {
        return new Completions(analysis, crew.subproblemsOf(0), options, isExact, incumbent);
    }

    @Override
    public void close() {
        crew.close();
    }
}
