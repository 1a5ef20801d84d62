package io.sqp4j.discrete.service;

import io.sqp4j.Decision;
import io.sqp4j.InvalidProblemException;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Sensitivity;
import io.sqp4j.SolveRequest;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.WarmStart;
import io.sqp4j.discrete.lift.Box;
import io.sqp4j.discrete.lift.Statement;
import io.sqp4j.discrete.nlp.Answer;
import io.sqp4j.discrete.nlp.Limits;
import io.sqp4j.discrete.nlp.Subproblems;
import io.sqp4j.discrete.nlp.Tally;
import io.sqp4j.spi.support.Checkpoint;
import io.sqp4j.spi.support.ChosenStart;
import io.sqp4j.spi.support.ModelAlgebra;
import io.sqp4j.spi.support.ShortForms;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** A problem with decisions. Each solve analyses it anew, since bounds and parameters decide what is convex. */
final class PreparedSearch implements ShortForms {
    /** After a limit, the best point still gets this long for its certificate. */
    private static final double GRACE_SECONDS = 0.01;

    private final Problem problem;
    private final List<Decision> decisions;
    private final Options options;
    private final AtomicBoolean cancelled;
    private final long mostBytes;

    /** Threads go to the tree, and a subproblem's own would only compete with them. */
    private final Solver solver;

    /** Inside a tree nothing may throw, since a node would be lost from the bound. So this only counts calls. */
    private final Checkpoint checkpoint = new Checkpoint() {
        @Override
        public void check() {}

        @Override
        public void countUserCall() {
            userCalls++;
        }
    };

    /** Those that no subproblem's result has counted. A model with a user's function is searched on one thread. */
    private long userCalls;

    private final AtomicBoolean inUse = new AtomicBoolean();
    private double @Nullable [] lastPoint;

    /** The problem with the last solution's decisions fixed, for sensitivity. */
    private @Nullable PreparedProblem fixed;

    private boolean closed;

    PreparedSearch(
            Problem problem, List<Decision> decisions, Options options, AtomicBoolean cancelled, long mostBytes) {
        this.problem = problem;
        this.decisions = decisions;
        this.options = options;
        this.cancelled = cancelled;
        this.mostBytes = mostBytes;
        solver = Solver.create(options.with(Option.THREADS, 1));
        new Statement(problem, decisions);
    }

    @Override
    public Result run(SolveRequest request) {
        enter();
        Checkpoint outer = checkpoint.enter();
        userCalls = 0;
        try {
            return search(request);
        } finally {
            Checkpoint.leave(outer);
            inUse.set(false);
        }
    }

    private Result search(SolveRequest request) {
        Options given = options.with(request.limits());
        Limits limits = new Limits(given.get(Option.TIME_LIMIT), cancelled);
        Statement statement = new Statement(problem, decisions);
        double[] chosen = chosenStart(statement, request);
        double[] start = statement.inside(chosen == null ? new double[statement.variables] : chosen);
        Solver limited = given.equals(options) ? solver : Solver.create(given.with(Option.THREADS, 1));
        discardFixed();
        lastPoint = null;
        try (Search search = new Search(statement, given, limited, request, start, limits, mostBytes)) {
            search.run(chosen != null);
            Tally tally = new Tally();
            search.addTo(tally);
            Answer best = search.incumbent.answer();
            SolveRequest last = best == null ? SolveRequest.cold(start) : SolveRequest.warm(best.start());
            // A point that ran away must stay where it is, and a search that found none needs only values to report.
            boolean isEvaluation =
                    best == null ? search.limit != null || search.nodes() > 1 : best.status == Status.UNBOUNDED;
            Result values = solveLast(
                    statement,
                    best == null ? new Box(statement) : best.box,
                    last.withLabel(request.label())
                            .withLimit(Option.MAX_ITERATIONS, isEvaluation ? 0 : given.get(Option.MAX_ITERATIONS)),
                    best,
                    limits,
                    tally);
            Verdict verdict = new Verdict(search, best == null ? null : values, given);
            lastPoint = best == null ? null : values.point();
            if (!verdict.status.isSolved()) {
                discardFixed();
            }
            return new SearchResult(values, best != null, verdict, tally, limits.nanosSpent(), given);
        } catch (Limits.Reached whileAnalysing) {
            Tally tally = new Tally();
            SolveRequest evaluation =
                    SolveRequest.cold(start).withLabel(request.label()).withLimit(Option.MAX_ITERATIONS, 0);
            Result values = solveLast(statement, new Box(statement), evaluation, null, limits, tally);
            discardFixed();
            return new SearchResult(
                    values, false, new Verdict(limits.status(), statement.sign), tally, limits.nanosSpent(), given);
        }
    }

    /** Solves the user's whole problem within a box, so that the certificate and the multipliers are its own. */
    private Result solveLast(
            Statement statement, Box box, SolveRequest request, @Nullable Answer best, Limits limits, Tally tally) {
        double seconds = Math.max(
                limits.isCancelled() ? 0 : limits.secondsLeft(), best == null ? Double.MIN_NORMAL : GRACE_SECONDS);
        boolean wasInterrupted = Thread.interrupted();
        try {
            ModelAlgebra.Relaxed relaxed = Subproblems.relax(statement);
            relaxed.setBounds(box.lower, box.upper);
            PreparedProblem prepared = Subproblems.within(solver, seconds).prepare(relaxed.problem());
            fixed = prepared;
            Result result = prepared.run(request.withLimit(Option.TIME_LIMIT, seconds));
            tally.add(result);
            tally.counts.merge(Result.Count.USER_FUNCTION_CALLS, userCalls, Long::sum);
            if (best == null
                    || result.status().isSolved()
                    || (result.violations().isEmpty() && Double.isFinite(result.objective()))) {
                return result;
            }
            // Whatever else it could not do, it must not lose the feasible point.
            if (result.status() == Status.TIME_LIMIT || result.status() == Status.CANCELLED) {
                return new IncumbentResult(result, best, statement);
            }
            result = prepared.run(request.withLimit(Option.MAX_ITERATIONS, 0));
            tally.add(result);
            return result;
        } finally {
            if (wasInterrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    /** Returns the start that the user gave, or null for a model's default of zeros. */
    private double @Nullable [] chosenStart(Statement statement, SolveRequest request) {
        WarmStart warm = request.warmStart().orElse(null);
        if (warm != null && warm.constraintCount() != statement.constraints) {
            throw new InvalidProblemException("the warm start has " + warm.constraintCount()
                    + " constraints, but the problem has " + statement.constraints);
        }
        double[] x = warm != null
                ? warm.point()
                : request.isWarm() ? lastPoint : request.point().orElse(null);
        boolean isChosen = x != null
                || statement.algebra == null
                || problem.capability(ChosenStart.class).isPresent();
        if (x == null) {
            x = new double[statement.variables];
            problem.start(x);
        }
        statement.requirePoint("start", x);
        return isChosen || Arrays.stream(x).anyMatch(value -> value != 0) ? x : null;
    }

    /** Returns the derivatives with the decisions held as they are. */
    @Override
    public Sensitivity sensitivity(int parameter) {
        enter();
        try {
            if (fixed == null) {
                throw new IllegalStateException("sensitivity needs a solution, but the last solve found none");
            }
            return fixed.sensitivity(parameter);
        } finally {
            inUse.set(false);
        }
    }

    @Override
    public void close() {
        if (!closed) {
            enter();
            closed = true;
            discardFixed();
        }
    }

    private void discardFixed() {
        PreparedProblem used = fixed;
        fixed = null;
        if (used != null) {
            used.close();
        }
    }

    private void enter() {
        if (closed || !inUse.compareAndSet(false, true)) {
            throw new IllegalStateException("the prepared problem is "
                    + (closed ? "closed" : "in use by another call; prepare the problem once for each thread"));
        }
    }
}
