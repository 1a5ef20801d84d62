package io.sqp4j.cli;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

@Command(
        name = "sqp",
        description = "Finds local solutions of smooth, constrained nonlinear programs.",
        customSynopsis = {
            "sqp solve [--json] [--time-limit SECONDS] [--sol-dir DIR]",
            "                 [-o KEY=VALUE]... MODEL.nl[.gz]...",
            "       sqp check [--json] [-o KEY=VALUE]... MODEL.nl ANSWER.sol",
            "       sqp STUB[.nl] -AMPL [key=value]...    as AMPL, Pyomo and JuMP call it",
            "       sqp -oFILE.sol MODEL.nl               as CasADi calls it",
            "       sqp backends | options | -= | -v | --help"
        },
        footer = {
            "%n'sqp COMMAND --help' lists a command's flags.",
            "Exit codes: 0 all solved or passed, 1 some not, 2 bad usage or input."
        },
        subcommands = {SolveCommand.class, CheckCommand.class, BackendsCommand.class, OptionsCommand.class},
        versionProvider = SqpCommand.Version.class)
final class SqpCommand {
    static final List<String> COMMANDS = List.of("solve", "check", "backends", "options");

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Print this help.")
    boolean help;

    @Option(
            names = {"-v", "--version"},
            versionHelp = true,
            description = "Print the version.")
    boolean version;

    static int run(List<String> arguments, Terminal terminal, Cancellation cancellation) {
        CommandLine command = new CommandLine(new SqpCommand())
                .setOut(terminal.out())
                .setExpandAtFiles(false)
                .setOverwrittenOptionsAllowed(true);
        ParseResult parsed = parse(command, arguments);
        int exitCode = Exit.SUCCESS;
        if (!CommandLine.printHelpIfRequested(parsed)) {
            if (!parsed.hasSubcommand()) {
                command.usage(terminal.err());
                return Exit.BAD_INPUT;
            }
            Subcommand verb = (Subcommand) parsed.subcommand().commandSpec().userObject();
            exitCode = verb.run(terminal, cancellation);
        }
        return terminal.checkedExit(exitCode);
    }

    private static ParseResult parse(CommandLine command, List<String> arguments) {
        try {
            return command.parseArgs(arguments.toArray(new String[0]));
        } catch (ParameterException refused) {
            throw new UsageException(refused.getMessage() + "; " + advice(refused), refused);
        }
    }

    private static String advice(ParameterException refused) {
        if (refused instanceof UnmatchedArgumentException unmatched) {
            String first = unmatched.getUnmatched().isEmpty()
                    ? ""
                    : unmatched.getUnmatched().get(0);
            if (first.contains(".nl")) {
                return "to solve it, run 'sqp solve " + first + "'";
            }
            if (!unmatched.getSuggestions().isEmpty()) {
                return "did you mean " + unmatched.getSuggestions().get(0) + "?";
            }
        }
        return "see '" + refused.getCommandLine().getCommandSpec().qualifiedName() + " --help'";
    }

    /** Reads the line that the build wrote the version into. */
    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() throws IOException {
            try (InputStream line = Version.class.getResourceAsStream("version.txt")) {
                return new String[] {new String(line.readAllBytes(), StandardCharsets.UTF_8).strip()};
            }
        }
    }
}
