package io.sqp4j.core.service;

import io.sqp4j.MultiStart;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.SolveRequest;
import io.sqp4j.Solver;
import io.sqp4j.core.linalg.MemoryBudget;
import io.sqp4j.core.linalg.backend.Backends;
import io.sqp4j.core.realtime.RealTimeSqp;
import io.sqp4j.core.run.events.Log;
import io.sqp4j.core.service.batch.Batch;
import io.sqp4j.spi.support.RealTimeIteration;
import io.sqp4j.spi.support.StageLayout;
import io.sqp4j.spi.support.StatedDecisions;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Checked options and the back ends that they allow. All that changes in a solve lives in {@link PreparedSqp}. */
final class SqpSolver implements Solver, RealTimeIteration.Source {
    private final Options options;
    private final Backends backends;

    SqpSolver(Options options) {
        this.options = options;
        backends = Backends.of(options);
        if (options.get(Option.TIME_LIMIT) < Double.POSITIVE_INFINITY) {
            Log.load();
        }
    }

    @Override
    public Options options() {
        return options;
    }

    @Override
    public PreparedProblem prepare(Problem problem) {
        return prepare(problem, options, backends, options.get(Option.TIME_LIMIT), null);
    }

    @Override
    public Result run(Problem problem, SolveRequest request) {
        double seconds = options.with(request.limits()).get(Option.TIME_LIMIT);
        try (PreparedProblem prepared = prepare(problem, options, backends, seconds, null)) {
            return prepared.run(request);
        }
    }

    @Override
    public List<Result> solveAll(List<? extends Problem> problems, Executor executor) {
        return batchOn(executor).solveAll(problems);
    }

    @Override
    public <P extends Problem, T> List<Result> sweep(
            Supplier<? extends P> newProblem,
            List<T> cases,
            BiConsumer<? super P, ? super T> setCase,
            Executor executor) {
        return batchOn(executor).sweep(newProblem, cases, setCase);
    }

    @Override
    public List<Result> multiStart(Supplier<? extends Problem> newProblem, MultiStart settings, Executor executor) {
        return batchOn(executor).multiStart(newProblem, settings);
    }

    @Override
    public MultiStart.Report multiStartReport(
            Supplier<? extends Problem> newProblem, MultiStart settings, Executor executor) {
        return batchOn(executor).multiStartReport(newProblem, settings);
    }

    @Override
    public RealTimeIteration realTimeIteration(Problem functions, @Nullable Problem otherCost, StageLayout layout) {
        try {
            return new RealTimeSqp(functions, otherCost, layout);
        } catch (OutOfMemoryError full) {
            throw MemoryBudget.noRoomToPrepare(full);
        }
    }

    private static PreparedProblem prepare(
            Problem problem, Options options, Backends backends, double seconds, @Nullable AtomicBoolean cancelled) {
        StatedDecisions stated = StatedDecisions.of(problem, options);
        PreparedProblem prepared;
        if (stated.decisions().isEmpty()) {
            prepared = new PreparedSqp(problem, options, backends, seconds, cancelled);
        } else {
            prepared = InstalledDiscrete.get()
                    .prepare(problem, stated.decisions(), options, cancelled == null ? new AtomicBoolean() : cancelled);
        }
        return stated.isRelaxed() ? new PreparedRelaxation(prepared) : prepared;
    }

    private Batch batchOn(Executor executor) {
        // The solves themselves keep the processors busy.
        Options each = options.get(Option.THREADS) == 0 ? options.with(Option.THREADS, 1) : options;
        Backends choice = each.equals(options) ? backends : Backends.of(each);
        return new Batch(
                each, executor, (problem, seconds, cancelled) -> prepare(problem, each, choice, seconds, cancelled));
    }
}
