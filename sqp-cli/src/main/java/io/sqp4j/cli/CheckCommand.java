package io.sqp4j.cli;

import static io.sqp4j.Option.OBJECTIVE_NUMBER;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.model.ampl.NlFile;
import io.sqp4j.model.ampl.NlFormatException;
import io.sqp4j.model.ampl.SolFile;
import java.io.IOException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "check",
        description = "Judge any solver's answer by the model's own functions.",
        footer = {
            "%nThe options that judge are tolerance and feasibility-tolerance.",
            "Exit codes: 0 passed, 1 refused, 2 bad usage or input."
        },
        sortOptions = false)
final class CheckCommand implements Subcommand {
    @Option(names = "--json", description = "Print one line of JSON, and nothing else.")
    boolean json;

    @Mixin
    OptionArguments optionArguments = new OptionArguments();

    @Parameters(index = "0", paramLabel = "MODEL", description = "A .nl file, text or binary, or a .nl.gz.")
    String model = "";

    @Parameters(index = "1", paramLabel = "ANSWER", description = "A .sol file, text or binary, or a .sol.gz.")
    String answer = "";

    @Override
    public int run(Terminal terminal, Cancellation cancellation) {
        Judgement judgement;
        try {
            judgement = judge(optionArguments.inForce());
        } catch (InvalidProblemException malformed) {
            throw new UsageException(model + ": " + malformed.getMessage(), malformed);
        } catch (OutOfMemoryError exhausted) {
            // Left to the JVM, it would exit with 1, which says that the answer is wrong.
            throw new UsageException(model + ": " + Text.outOfMemory(exhausted), exhausted);
        }
        CheckReport report = new CheckReport(new ModelFile(model), answer, judgement);
        if (json) {
            report.printJson(terminal.out());
        } else {
            report.printText(terminal.out());
        }
        return judgement.passed() ? Exit.SUCCESS : Exit.NOT_SOLVED;
    }

    private Judgement judge(Options given) {
        Problem problem = readModel(given);
        SolFile sol = readAnswer(problem);
        // Unless the user picks an objective, the answer does. It cannot excuse itself from having one.
        Options options = Options.defaults()
                .with(OBJECTIVE_NUMBER, Math.max(1, sol.objectiveNumber()))
                .with(given);
        if (!options.get(OBJECTIVE_NUMBER).equals(given.get(OBJECTIVE_NUMBER))) {
            problem = readModel(options);
        }
        return Judgement.of(problem, sol, options);
    }

    private Problem readModel(Options options) {
        try {
            return NlFile.read(new ModelFile(model).path(), options).compile().newProblem();
        } catch (IOException unreadable) {
            throw refusal(model, unreadable);
        }
    }

    private SolFile readAnswer(Problem problem) {
        try {
            return SolFile.read(new ModelFile(answer).path(), problem);
        } catch (IOException unreadable) {
            throw refusal(answer, unreadable);
        }
    }

    private static UsageException refusal(String file, IOException failure) {
        String place = failure instanceof NlFormatException ? "" : file + ": ";
        return new UsageException(place + Text.reason(failure), failure);
    }
}
