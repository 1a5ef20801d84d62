package io.sqp4j.cli;

import io.sqp4j.BackendException;
import io.sqp4j.InvalidOptionException;
import io.sqp4j.InvalidProblemException;
import io.sqp4j.Listener;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.SolveRequest;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.model.Capture;
import io.sqp4j.model.ampl.NlFile;
import io.sqp4j.model.ampl.NlFormatException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Takes one model from its file to its report. Whatever goes wrong becomes that model's outcome, so a batch goes on.
 *
 * @param given the options that the command line sets, which win over those of a captured request
 */
record ModelRunner(
        Solver solver,
        Options given,
        @Nullable Explainer explainer,
        @Nullable Destination destination,
        Report report,
        Terminal terminal,
        Cancellation cancellation) {
    private static final double NANOSECONDS_PER_SECOND = 1e9;

    /** A shorter time is not taken off the limit, so that the result shows the limit that was given. */
    private static final double NEGLIGIBLE_SECONDS = 0.01;

    /** A part of the work on one model. */
    private interface Stage {
        Outcome run() throws IOException;
    }

    Outcome run(ModelFile model) {
        Outcome outcome = cancellation.isRequested() ? Outcome.skipped(model) : attempt(model, () -> answer(model));
        report.end(outcome);
        terminal.out().flush();
        if (outcome.error() != null) {
            terminal.complain(outcome.error());
        }
        return outcome;
    }

    private static Outcome attempt(ModelFile model, Stage stage) {
        String place = model.spelled() + ": ";
        try {
            return stage.run();
        } catch (NlFormatException | UsageException refused) {
            return Outcome.refused(model, String.valueOf(refused.getMessage()));
        } catch (IOException unreadable) {
            return Outcome.refused(model, place + Text.reason(unreadable));
        } catch (InvalidProblemException | InvalidOptionException refused) {
            return Outcome.refused(model, place + refused.getMessage());
        } catch (BackendException failure) {
            return Outcome.failed(model, Status.ERROR, place + failure.getMessage());
        } catch (OutOfMemoryError exhausted) {
            return Outcome.failed(model, Status.TOO_LARGE, place + Text.outOfMemory(exhausted));
        } catch (RuntimeException | StackOverflowError | LinkageError | AssertionError bug) {
            StackTraceElement[] frames = bug.getStackTrace();
            String origin = frames.length == 0 ? "" : " at " + frames[0];
            return Outcome.failed(model, Status.ERROR, place + "internal error: " + bug + origin);
        }
    }

    /** A modelling tool shows its user only what the .sol says, so that gives the reason for a refusal too. */
    private Outcome answer(ModelFile model) throws IOException {
        Path solFile = destination == null ? null : destination.placeFor(model);
        Outcome outcome = attempt(model, () -> readAndSolve(model, solFile));
        if (solFile == null || !takesFailures() || outcome.solve() != null || outcome.solFile() != null) {
            return outcome;
        }
        try {
            NlFile.writeRefusal(model.path(), solFile, outcome.message());
        } catch (IOException noAnswerPossible) {
            return outcome;
        }
        return outcome.savedIn(solFile);
    }

    private Outcome readAndSolve(ModelFile model, @Nullable Path solFile) throws IOException {
        if (model.isCapture()) {
            return replay(model);
        }
        long started = System.nanoTime();
        NlFile file = NlFile.read(model.path(), solver.options());
        double readSeconds = seconds(System.nanoTime() - started);
        Outcome outcome = attempt(model, () -> solve(model, file, readSeconds, solFile));
        Status failure = outcome.failure();
        if (failure == null || solFile == null || !takesFailures()) {
            return outcome;
        }
        try {
            file.writeFailure(solFile, failure, outcome.message());
        } catch (IOException unwritable) {
            return Outcome.refused(model, outcome.message() + " (" + cannotWrite(solFile, unwritable) + ")");
        }
        return outcome.savedIn(solFile);
    }

    private Outcome solve(ModelFile model, NlFile file, double readSeconds, @Nullable Path solFile) {
        long parsed = System.nanoTime();
        Problem problem = file.compile().newProblem();
        String crossing = takesFailures() ? CrossedBounds.describe(problem) : null;
        if (crossing != null) {
            return Outcome.failed(model, Status.INFEASIBLE, crossing);
        }
        Outcome.Solve solve = solve(model, solver, problem, SolveRequest.cold(), readSeconds, parsed);
        if (destination != null && solFile != null) {
            try {
                destination.write(model, file, solve, solFile);
            } catch (IOException failure) {
                return Outcome.unsaved(model, solve, cannotWrite(solFile, failure));
            }
        }
        return Outcome.of(model, solve, solFile);
    }

    private Outcome replay(ModelFile model) throws IOException {
        if (destination != null) {
            throw new UsageException(model.spelled()
                    + ": a captured request has no .nl file for a .sol to answer; use --json --solution");
        }
        long started = System.nanoTime();
        Capture capture = Capture.read(model.path());
        long parsed = System.nanoTime();
        // Every option is set, so that the configuration here has no part.
        Options all = given;
        for (Map.Entry<String, String> option :
                capture.options().with(given).asMap().entrySet()) {
            all = all.with(option.getKey(), option.getValue());
        }
        SolveRequest request = capture.request();
        for (Option<?> limit : List.of(Option.TIME_LIMIT, Option.MAX_ITERATIONS, Option.MAX_EVALUATIONS)) {
            request = overruled(request, limit, all);
        }
        return Outcome.of(
                model,
                solve(model, Solver.create(all), capture.newProblem(), request, seconds(parsed - started), parsed),
                null);
    }

    /** A limit on the command line wins over the request's own too. */
    private <T> SolveRequest overruled(SolveRequest request, Option<T> limit, Options options) {
        Options own = options.with(request.limits());
        T wanted = own.with(given).get(limit);
        return wanted.equals(own.get(limit)) ? request : request.withLimit(limit, wanted);
    }

    private Outcome.Solve solve(
            ModelFile model, Solver chosen, Problem problem, SolveRequest start, double readSeconds, long parsed) {
        if (explainer != null) {
            explainer.check(problem);
        }
        double compileSeconds = seconds(System.nanoTime() - parsed);
        SolveRequest request =
                after(compileSeconds, chosen, start).withListener(whileOfUse(report.start(model, problem)));
        Result result = cancellation.solve(() -> chosen.run(problem, request));
        double solveSeconds = seconds(System.nanoTime() - parsed);
        return new Outcome.Solve(
                problem,
                result,
                readSeconds,
                compileSeconds,
                solveSeconds,
                explanationOf(model, result, chosen, problem));
    }

    /** A model that cannot be explained still has its result. */
    private Explainer.@Nullable Explanation explanationOf(
            ModelFile model, Result result, Solver chosen, Problem problem) {
        if (explainer == null || result.status() != Status.INFEASIBLE) {
            return null;
        }
        try {
            return cancellation.solve(() -> explainer.explain(chosen, problem));
        } catch (InvalidProblemException refused) {
            terminal.complain(model.spelled() + ": " + refused.getMessage());
            return null;
        }
    }

    /** The time limit is for a model, so compiling it counts. */
    private static SolveRequest after(double spentSeconds, Solver chosen, SolveRequest request) {
        double limit = chosen.options().with(request.limits()).get(Option.TIME_LIMIT);
        return spentSeconds < NEGLIGIBLE_SECONDS || limit == Double.POSITIVE_INFINITY
                ? request
                : request.withLimit(Option.TIME_LIMIT, Math.max(limit - spentSeconds, Double.MIN_NORMAL));
    }

    /** Returns whether further answers would reach nobody: output is lost, and there are no .sol files either. */
    boolean isUnheard() {
        return destination == null && terminal.out().checkError();
    }

    private @Nullable Listener whileOfUse(@Nullable Listener listener) {
        return listener == null ? null : iteration -> listener.onIteration(iteration) && !isUnheard();
    }

    private boolean takesFailures() {
        return destination != null && destination.takesFailures();
    }

    private static String cannotWrite(Path solFile, IOException failure) {
        return "cannot write " + solFile + ": " + Text.reason(failure);
    }

    static double seconds(long nanoseconds) {
        return nanoseconds / NANOSECONDS_PER_SECOND;
    }
}
