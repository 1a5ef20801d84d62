package io.sqp4j.cli;

import io.sqp4j.Options;
import io.sqp4j.Solver;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "solve",
        description = "Solve models from AMPL .nl files or captured requests, one after another.",
        sortOptions = false)
final class SolveCommand implements Subcommand {
    @Option(names = "--json", description = "Print one line of JSON for each model, and nothing else.")
    boolean json;

    @Option(names = "--time-limit", paramLabel = "SECONDS", description = "Most seconds for each model.")
    @Nullable
    String timeLimit;

    @Option(names = "--sol-dir", paramLabel = "DIR", description = "Write each answer to DIR/NAME.sol.")
    @Nullable
    Path solDir;

    @Option(names = "--solution", description = "List every variable and constraint, in the text or the JSON.")
    boolean solution;

    @Option(
            names = {"-q", "--quiet"},
            description = "Leave out the iteration table.")
    boolean quiet;

    @Option(names = "--explain", description = "For an infeasible model, give a conflict and the least relaxation.")
    boolean explain;

    @Option(
            names = "--relax",
            paramLabel = "NAME[=WEIGHT]",
            description = "Explain, and relax only the constraints and variables so named.")
    List<String> negotiable = new ArrayList<>();

    @Mixin
    OptionArguments optionArguments = new OptionArguments();

    @Parameters(
            arity = "1..*",
            paramLabel = "MODEL",
            description = "A .nl file, text or binary, a .nl.gz, or a captured request.")
    List<String> models = new ArrayList<>();

    @Override
    public int run(Terminal terminal, Cancellation cancellation) {
        Options options = optionArguments.options();
        if (timeLimit != null) {
            options = OptionArguments.set(options, "--time-limit", io.sqp4j.Option.TIME_LIMIT.key(), timeLimit);
        }
        Solver solver = Solver.create(options);
        SolutionFolder folder = solDir == null ? null : SolutionFolder.create(solDir);
        Report report =
                json ? new JsonReport(terminal.out(), solution) : new TextReport(terminal.out(), !quiet, solution);
        Explainer explainer = explain || !negotiable.isEmpty() ? new Explainer(negotiable, true) : null;
        ModelRunner runner = new ModelRunner(solver, options, explainer, folder, report, terminal, cancellation);
        int exitCode = Exit.SUCCESS;
        for (String model : models) {
            exitCode = Math.max(exitCode, runner.run(new ModelFile(model)).exitCode());
            if (runner.isUnheard()) {
                break;
            }
        }
        return exitCode;
    }
}
