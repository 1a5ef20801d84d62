package io.sqp4j.core.service;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.LeastSquaresProblem;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Result.Count;
import io.sqp4j.Sensitivity;
import io.sqp4j.SolveRequest;
import io.sqp4j.SolveRequest.Effort;
import io.sqp4j.Status;
import io.sqp4j.WarmStart;
import io.sqp4j.core.assembly.Assembly;
import io.sqp4j.core.certificate.Ending;
import io.sqp4j.core.form.Form;
import io.sqp4j.core.form.Forms;
import io.sqp4j.core.linalg.MemoryBudget;
import io.sqp4j.core.linalg.WorkerPool;
import io.sqp4j.core.linalg.backend.Backends;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.Rule;
import io.sqp4j.core.run.SolveAborted;
import io.sqp4j.core.run.Statistics;
import io.sqp4j.core.run.events.Log;
import io.sqp4j.core.search.Search;
import io.sqp4j.core.service.Watchdog.Stage;
import io.sqp4j.core.service.batch.Batch;
import io.sqp4j.core.service.result.Answer;
import io.sqp4j.core.service.result.InfeasibleResult;
import io.sqp4j.core.service.result.SqpResult;
import io.sqp4j.spi.support.Checkpoint;
import io.sqp4j.spi.support.ModelAccess;
import io.sqp4j.spi.support.ShortForms;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** One problem's workspace, and the frame around each of its solves: form, budget, result and records. */
final class PreparedSqp implements ShortForms, Batch.Metered {
    /** With fewer variables, constraints and residuals, preparing takes milliseconds, and a result with values is worth those. */
    private static final int SMALLEST_TO_STOP = 2000;

    private final Problem problem;
    private final Options options;
    private final Backends backends;
    private final Forms forms;
    private final Statistics statistics = new Statistics();
    private final Budget budget = new Budget();
    private final Watchdog watchdog;

    /** The time limit of the first preparing. A solve with another has its time to itself. */
    private final double secondsToPrepare;

    /** Two uses at once would give wrong answers, or free native memory under a factorisation. */
    private final AtomicBoolean inUse = new AtomicBoolean();

    private Form form;

    /** What a stopped preparing has finished of the form's parts. */
    private Assembly.Stages stages = new Assembly.Stages();

    /** Null until the form has been prepared to the end. */
    private @Nullable Assembly parts;

    private @Nullable Sensitivities sensitivities;
    /** Where the last solve stalled on kinks, if it went on in a form that lifts them. */
    private double @Nullable [] stalledAt;

    /** What stopped the preparing, and the time that it took. The next solve reports them as its own. */
    private @Nullable SolveAborted unreportedStop;

    private long unreportedNanos;

    /** The last solve's result, unless it threw, and whether the parts still stand where it ended. A new form's do not. */
    private @Nullable Result last;

    private boolean isAtLast;

    private boolean closed;

    /** Prepares a problem within so many seconds, if it is large enough to need a limit. The flag cancels that, and its solves. */
    PreparedSqp(
            Problem problem, Options options, Backends backends, double seconds, @Nullable AtomicBoolean cancelled) {
        long began = System.nanoTime();
        this.problem = problem;
        this.options = options;
        this.backends = backends;
        forms = new Forms(problem, WorkerPool.size(options), statistics.trace.isOn(Rule.SUBSTITUTION));
        form = forms.unformed();
        secondsToPrepare = seconds;
        budget.watch(cancelled);
        long residuals = problem instanceof LeastSquaresProblem fit ? fit.residualCount() : 0;
        budget.isLarge = residuals + form.variables + form.constraints >= SMALLEST_TO_STOP || forms.isLarge();
        watchdog = new Watchdog(budget, statistics, problem.differenceExecutor() != null);
        Checkpoint outer = enter();
        try {
            prepare(null, began, seconds);
        } finally {
            leave(outer);
        }
        if (parts != null) {
            Priming.before(parts.evaluator.structure, seconds);
        }
        unreportedNanos = System.nanoTime() - began;
    }

    @Override
    public Result run(SolveRequest request) {
        WarmStart start = request.warmStart().orElse(null);
        if (start != null && (start.variableCount() != form.variables || start.constraintCount() != form.constraints)) {
            throw new InvalidProblemException(
                    "the warm start has " + start.variableCount() + " variables and " + start.constraintCount()
                            + " constraints, but the problem has " + form.variables + " and " + form.constraints);
        }
        Checkpoint outer = enter();
        boolean isWarm = start != null || (request.isWarm() && canResume());
        Result result = null;
        try {
            statistics.events.solveBegins();
            long now = System.nanoTime();
            statistics.start(now - unreportedNanos);
            boolean paysForPreparing =
                    unreportedNanos > 0 && options.with(request.limits()).get(Option.TIME_LIMIT) == secondsToPrepare;
            long began = paysForPreparing ? now - unreportedNanos : now;
            unreportedNanos = 0;
            unreportedStop = paysForPreparing ? unreportedStop : null;
            stalledAt = null;
            if (!isWarm) {
                forms.begin();
            }
            result = watched(request, began);
        } finally {
            last = result;
            statistics.events.solveEnds(form.variables, form.constraints, isWarm, request.label(), result);
            leave(outer);
        }
        Log.solveEnded(form.variables, form.constraints, request.label(), result);
        return result;
    }

    @Override
    public Sensitivity sensitivity(int parameter) {
        Checkpoint outer = enter();
        try {
            updateForm(null);
            if (parts == null || last == null || !isAtLast || !last.status().isSolved()) {
                String found = last != null && !last.status().isSolved()
                        ? "the last solve ended " + last.status()
                        : "no solve has ended, or the problem's kinks are no longer those of the last one";
                throw new IllegalStateException("sensitivity needs a solution, but " + found);
            }
            sensitivities = sensitivities == null ? new Sensitivities(parts, form, backends) : sensitivities;
            return sensitivities.by(parameter);
        } finally {
            watchdog.takeUserCalls();
            leave(outer);
        }
    }

    @Override
    public @Nullable Statistics statisticsOfFailure() {
        return last == null ? statistics : null;
    }

    @Override
    public void close() {
        if (!closed) {
            reserve();
            closed = true;
            discardParts();
        }
    }

    /** Solves, and lets a model say why it is infeasible. */
    private Result watched(SolveRequest request, long began) {
        ModelAccess model = forms.ownModel();
        InfeasibilityWatch watch =
                model == null ? null : new InfeasibilityWatch(model, options, request, budget, began);
        SolveRequest actual = watch == null ? request : watch.watched();
        Result found = beyondKinks(solve(actual, actual, began), actual, began);
        Result result = watch == null ? found : watch.reviewed(found);
        isAtLast &= !(result instanceof InfeasibleResult);
        return result;
    }

    /** Goes on from a kink that the form has kept. The first result stands unless that finds a solution. */
    private Result beyondKinks(Result first, SolveRequest request, long began) {
        boolean isStuck = first.status() == Status.STALLED || first.status() == Status.REDUCED_ACCURACY;
        if (!isStuck || request.effort() == Effort.NONE || !form.hasKinks()) {
            return first;
        }
        double[] x = first.point();
        if (forms.around(x).isSameAs(form) || !statistics.trace.uses(Rule.LOCAL_LIFTING)) {
            return first;
        }
        stalledAt = x;
        Result second = solve(request.withEffort(Effort.LITTLE), SolveRequest.cold(x), began);
        boolean isBetter = second.status().isSolved();
        isAtLast &= isBetter;
        return isBetter || second.status() == Status.CANCELLED ? second : first;
    }

    /** Solves as a request asks, but from the start of another. */
    private Result solve(SolveRequest request, SolveRequest start, long began) {
        Options limits = options.with(request.limits());
        while (true) {
            if (unreportedStop == null || unreportedStop.status() != Status.TIME_LIMIT) {
                prepare(start.point().orElse(null), began, limits.get(Option.TIME_LIMIT));
            }
            Assembly assembly = parts;
            if (assembly == null || unreportedStop != null) {
                SolveAborted stop = Objects.requireNonNull(unreportedStop);
                unreportedStop = null;
                countUserCalls();
                return SqpResult.unprepared(stop, startOf(request), limits, statistics);
            }
            SolveRequest actual = start;
            if (start.isWarm() && start.warmStart().isEmpty() && !(isAtLast && canResume())) {
                actual = canResume()
                        ? SolveRequest.warm(Objects.requireNonNull(last).warmStart())
                        : SolveRequest.cold();
            }
            isAtLast = false;

            if (sensitivities != null) {
                sensitivities.forgetSolution();
            }
            budget.start(began, limits);
            budget.reserveEvaluations(form.ownEvaluations());
            if (form.hasSubstituted()) {
                statistics.trace.note(Rule.SUBSTITUTION);
            }

            boolean isDefault = !actual.isWarm() && actual.point().isEmpty() && form.hasDefaultStart();
            Ending ending = search(assembly.search, request, form.lift(actual), isDefault);
            if (forms.vouchesFor(form, assembly.search.end(), ending.status())) {
                Result result = resultOf(ending, assembly, request);
                isAtLast = true;
                return result;
            }
        }
    }

    private Ending search(Search search, SolveRequest request, SolveRequest start, boolean isDefault) {
        watchdog.begin(Stage.SEARCHING);
        try {
            return search.solve(request, start, isDefault);
        } catch (SolveAborted whileConcluding) {
            return Ending.of(whileConcluding);
        } finally {
            watchdog.begin(Stage.REPORTING);
        }
    }

    private void countUserCalls() {
        statistics.add(Count.USER_FUNCTION_CALLS, watchdog.takeUserCalls());
    }

    private boolean canResume() {
        return last != null && last.status() != Status.UNBOUNDED && !Double.isNaN(last.objective());
    }

    private Result resultOf(Ending ending, Assembly assembly, SolveRequest request) {
        try {
            Search search = assembly.search;
            byte[] workingSet = assembly.subproblems.step.solution.activity;
            Answer answer = new Answer(
                    form, search.end(), search.lastIterate(), workingSet, assembly.evaluator, forms.lastingNames());
            countUserCalls();
            String reason = ending.reason().concat(assembly.storage.remarks());
            return new SqpResult(
                    ending.status(), reason, answer, assembly.chosenOptions().with(request.limits()), statistics);
        } catch (OutOfMemoryError full) {
            String reason = String.valueOf(MemoryBudget.tooLarge("The result").getMessage());
            return SqpResult.unsolved(
                    Status.TOO_LARGE, reason, form.variables, form.constraints, assembly.options, null);
        }
    }

    private void updateForm(double @Nullable [] start) {
        Form latest = stalledAt == null ? forms.current(start) : forms.around(stalledAt);
        if (!latest.isSameAs(form)) {
            discardParts();
            form = latest;
        }
    }

    /** Finds the form for a start, and makes its parts unless they are there. */
    private void prepare(double @Nullable [] start, long began, double seconds) {
        try {
            budget.start(began, seconds);
            watchdog.begin(Stage.PREPARING);
            updateForm(start);
            if (parts == null) {
                parts = new Assembly(form, options, backends, statistics, budget, stages);
            }
            unreportedStop = null;
        } catch (SolveAborted aborted) {
            unreportedStop = aborted;
        } catch (OutOfMemoryError full) {
            throw MemoryBudget.noRoomToPrepare(full);
        } finally {
            watchdog.begin(Stage.REPORTING);
        }
    }

    private void discardParts() {
        Assembly used = parts;
        try (Sensitivities alsoUsed = sensitivities) {
            parts = null;
            stages = new Assembly.Stages();
            sensitivities = null;
            isAtLast = false;
            if (used != null) {
                used.storage.close();
            }
        }
    }

    private WarmStart startOf(SolveRequest request) {
        double[] x = new double[form.variables];
        WarmStart start = WarmStart.of(x, new double[form.constraints], x);
        double[] lower = new double[x.length];
        double[] upper = new double[x.length];
        Bounds.open(lower, upper);
        problem.variableBounds(lower, upper);
        problem.start(x);
        Arrays.setAll(x, j -> Vectors.clamp(x[j], lower[j], upper[j]));
        return request.warmStart().orElse(start.withPoint(request.point().orElse(x)));
    }

    private @Nullable Checkpoint enter() {
        reserve();
        try {
            forms.claim();
        } catch (IllegalStateException refusal) {
            inUse.set(false);
            throw refusal;
        }
        return watchdog.enter();
    }

    private void reserve() {
        if (closed) {
            throw new IllegalStateException("the prepared problem is closed");
        }
        if (!inUse.compareAndSet(false, true)) {
            throw new IllegalStateException(
                    "the prepared problem is in use by another call; prepare the problem once for each thread");
        }
    }

    private void leave(@Nullable Checkpoint outer) {
        Checkpoint.leave(outer);
        forms.release();
        inUse.set(false);
    }
}
