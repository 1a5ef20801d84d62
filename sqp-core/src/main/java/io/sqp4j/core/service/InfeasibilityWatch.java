package io.sqp4j.core.service;

import io.sqp4j.InvalidOptionException;
import io.sqp4j.InvalidProblemException;
import io.sqp4j.Iteration;
import io.sqp4j.Listener;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.SolveRequest;
import io.sqp4j.Status;
import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.SolveAborted;
import io.sqp4j.core.service.result.InfeasibleResult;
import io.sqp4j.spi.support.Checkpoint;
import io.sqp4j.spi.support.LeastViolation;
import io.sqp4j.spi.support.ModelAccess;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Asks a model why one solve finds no feasible point. Left alone, the search tries every attempt before it believes that. But if the
 * rows are convex, one elastic solve settles it, so that is made as soon as restoration slows down. Unless it gives a proof, the
 * search goes on as if nothing had happened.
 */
final class InfeasibilityWatch implements Listener {
    /** With fewer variables and constraints, all the attempts together take about as long as compiling the elastic problem. */
    private static final int SMALLEST_TO_WATCH = 200;

    /** Restoration has slowed down when so many of its iterations fail to halve the violation. */
    private static final int PATIENCE = 4;

    private final ModelAccess model;
    private final Options options;
    private final SolveRequest request;
    private final Budget budget;
    private final long began;

    private int restorations;
    private double violationAtMark;
    private long iterations;
    private boolean hasAsked;
    private @Nullable LeastViolation proof;
    private @Nullable Result evidence;

    /** The model is the user's problem itself, and the budget is that of the solve. */
    InfeasibilityWatch(ModelAccess model, Options options, SolveRequest request, Budget budget, long began) {
        this.model = model;
        this.options = options;
        this.request = request;
        this.budget = budget;
        this.began = began;
    }

    /** Returns the request to solve with. */
    SolveRequest watched() {
        Problem problem = model.owner();
        boolean pays = problem.constraintCount() > 0
                && problem.variableCount() + problem.constraintCount() >= SMALLEST_TO_WATCH;
        return pays ? request.withListener(this) : request;
    }

    @Override
    public boolean onIteration(Iteration iteration) {
        Listener users = request.listener().orElse(null);
        if (users != null && !users.onIteration(iteration)) {
            return false;
        }
        if (!hasAsked && iteration.restoring() && hasSlowedDown(iteration.infeasibility())) {
            hasAsked = true;
            iterations = iteration.number();
            proof = ask(() -> model.proveInfeasible(options, this::solve));
        }
        return proof == null;
    }

    /** Returns the solve's result, or one that says better why it is infeasible. */
    Result reviewed(Result result) {
        long ended = System.nanoTime();
        LeastViolation least = result.status().isSolved() ? null : proof;
        if (least == null && result.status() == Status.INFEASIBLE) {
            iterations = result.iterations();
            least = ask(() -> model.spareDefinitions(result, this::solve));
        }
        return least == null || evidence == null
                ? result
                : new InfeasibleResult(
                        result, model.owner(), least, evidence, Duration.ofNanos(System.nanoTime() - ended));
    }

    /** An elastic problem that the heap, the options or the budget do not allow must not cost the solve its own result. */
    private @Nullable LeastViolation ask(Supplier<@Nullable LeastViolation> question) {
        try {
            return Checkpoint.during(budget::check, () -> Optional.ofNullable(question.get()))
                    .orElse(null);
        } catch (SolveAborted | InvalidProblemException | InvalidOptionException unanswered) {
            return null;
        }
    }

    private boolean hasSlowedDown(double violation) {
        if (restorations++ % PATIENCE != 0) {
            return false;
        }
        boolean isSlow = restorations > 1 && violation > violationAtMark / 2;
        violationAtMark = violation;
        return isSlow;
    }

    /** Solves within what is left of the request's limits. */
    private Result solve(Problem elastic, Listener listener) {
        Options limits = options.with(request.limits());
        double seconds = limits.get(Option.TIME_LIMIT) - (System.nanoTime() - began) / 1e9;
        SolveRequest rest = SolveRequest.cold()
                .withEffort(SolveRequest.Effort.LITTLE)
                .withLabel(request.label())
                .withLimit(Option.TIME_LIMIT, Math.max(seconds, Double.MIN_NORMAL))
                .withLimit(Option.MAX_ITERATIONS, (int) Math.max(0, limits.get(Option.MAX_ITERATIONS) - iterations))
                .withListener(iteration -> {
                    budget.check();
                    return listener.onIteration(iteration);
                });
        Result result = new SqpSolver(options).run(elastic, rest);
        evidence = result;
        return result;
    }
}
