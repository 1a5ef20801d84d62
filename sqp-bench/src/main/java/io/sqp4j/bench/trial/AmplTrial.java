package io.sqp4j.bench.trial;

import io.sqp4j.Problem;
import io.sqp4j.bench.results.Measurement;
import io.sqp4j.bench.results.Outcome;
import io.sqp4j.bench.results.Units;
import io.sqp4j.model.ampl.SolFile;
import java.io.IOException;
import java.nio.file.Files;
import java.util.OptionalInt;

/** A solve by another program, through the AMPL protocol. The time is that of its whole process. */
final class AmplTrial implements Trial {
    /** AMPL's result codes below this claim a solution. */
    private static final int FIRST_DOUBTFUL_CODE = 100;

    /** From here on they say that there is none. */
    private static final int FIRST_UNSOLVED_CODE = 200;

    private final AmplProcess process;
    private final Problem problem;
    private final double timeLimit;
    private final AnswerCheck check;

    AmplTrial(AmplProcess process, Problem problem, double timeLimit, AnswerCheck check) {
        this.process = process;
        this.problem = problem;
        this.timeLimit = timeLimit;
        this.check = check;
    }

    @Override
    public Sample once() {
        try {
            long start = System.nanoTime();
            OptionalInt exitCode = process.run(timeLimit);
            double seconds = Trial.secondsSince(start);
            if (exitCode.isEmpty()) {
                return unsolved(Outcome.TIMEOUT, "stopped after " + Units.time(timeLimit));
            }
            if (!Files.exists(process.solution())) {
                return unsolved(
                        Outcome.CRASHED,
                        "it exited with " + exitCode.getAsInt() + " and wrote no .sol file. " + process.lastWords());
            }
            return judgeSolution().taking(seconds);
        } catch (IOException failure) {
            return unsolved(Outcome.CRASHED, String.valueOf(failure.getMessage()));
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            return unsolved(Outcome.SKIPPED, "the run was interrupted");
        }
    }

    private Sample judgeSolution() {
        int rows = problem.constraintCount();
        SolFile sol;
        try {
            sol = SolFile.read(process.solution(), problem);
        } catch (IOException damage) {
            return unsolved(Outcome.FAILED, "its .sol file cannot be read: " + damage.getMessage());
        }
        int code = sol.resultCode().orElse(FIRST_DOUBTFUL_CODE);
        String said = (sol.resultCode().isPresent() ? "code " + code + ": " : "") + sol.message();
        if (sol.point().length != problem.variableCount()) {
            return unsolved(Outcome.FAILED, "it gave no point; " + said);
        }
        boolean hasMultipliers = sol.multipliers().length == rows;
        AnswerCheck.Verdict verdict = check.of(sol.point(), hasMultipliers ? sol.multipliers() : new double[rows]);
        Measurement.Answer answer = verdict.answer(null, null, null);
        int size = problem.variableCount();
        if (code < 0 || code >= FIRST_UNSOLVED_CODE) {
            return new Sample(Outcome.FAILED, said, size, 0, answer, null);
        }
        if (verdict.passed()) {
            return new Sample(Outcome.SOLVED, "", size, 0, answer, null);
        }
        // Without multipliers, a feasible point may be a minimum that the check cannot prove.
        boolean disproved = code < FIRST_DOUBTFUL_CODE && (hasMultipliers || !verdict.feasible());
        String fault = verdict.fault() + (hasMultipliers ? "; " : ", with no multipliers; ") + said;
        return new Sample(disproved ? Outcome.WRONG : Outcome.FAILED, fault, size, 0, answer, null);
    }

    private Sample unsolved(Outcome outcome, String detail) {
        return Sample.of(outcome, detail.strip(), problem.variableCount());
    }

    @Override
    public void close() {
        process.close();
    }
}
