package io.sqp4j.cli;

import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Status;
import io.sqp4j.cli.Explainer.Explanation;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * What became of one model.
 *
 * @param solve the solve, unless the model never got that far
 * @param failure the status of a sound model that was read but gave no result
 * @param solFile the .sol, if one was written
 * @param error the line for standard error, if anything but the mathematics went wrong
 */
record Outcome(
        ModelFile model,
        String status,
        String message,
        int exitCode,
        @Nullable Solve solve,
        @Nullable Status failure,
        @Nullable Path solFile,
        @Nullable String error) {

    /** A finished solve. {@code solveSeconds} is all that follows parsing, so it includes {@code compileSeconds}. */
    record Solve(
            Problem problem,
            Result result,
            double readSeconds,
            double compileSeconds,
            double solveSeconds,
            @Nullable Explanation explanation) {}

    static Outcome of(ModelFile model, Solve solve, @Nullable Path solFile) {
        Status status = solve.result().status();
        int exitCode = status.isSolved() ? Exit.SUCCESS : Exit.NOT_SOLVED;
        return new Outcome(model, Text.word(status), solve.result().message(), exitCode, solve, null, solFile, null);
    }

    /** The model was solved, but its .sol could not be written. The answer is still reported. */
    static Outcome unsaved(ModelFile model, Solve solve, String error) {
        Result result = solve.result();
        return new Outcome(
                model, Text.word(result.status()), result.message(), Exit.BAD_INPUT, solve, null, null, error);
    }

    static Outcome refused(ModelFile model, String error) {
        return new Outcome(model, "input-error", error, Exit.BAD_INPUT, null, null, null, error);
    }

    static Outcome failed(ModelFile model, Status status, String error) {
        return new Outcome(model, Text.word(status), error, Exit.NOT_SOLVED, null, status, null, error);
    }

    static Outcome skipped(ModelFile model) {
        String message = "The batch was cancelled before this model.";
        return new Outcome(model, Text.word(Status.CANCELLED), message, Exit.NOT_SOLVED, null, null, null, null);
    }

    Outcome savedIn(Path file) {
        return new Outcome(model, status, message, exitCode, solve, failure, file, error);
    }
}
