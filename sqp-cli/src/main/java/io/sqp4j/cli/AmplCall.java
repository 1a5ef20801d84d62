package io.sqp4j.cli;

import io.sqp4j.Solver;
import io.sqp4j.model.ampl.SolClient;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;

/**
 * The command line of the AMPL Solver Library, by which modelling tools call a solver. AMPL, Pyomo and JuMP say {@code
 * STUB -AMPL key=value...} and find STUB.sol beside STUB.nl. CasADi says {@code -oFILE STUB.nl}.
 */
final class AmplCall {
    /** AMPL may add letters, which are about the echo of a solver's name and options. */
    private static final String FLAG = "-AMPL";

    private static final String SOL_FILE_FLAG = "-o";
    private static final String LIST_FLAG = "-=";

    /** These ask for a .sol and for no echo of the options, which is what happens anyway. */
    private static final List<String> IDLE_FLAGS = List.of("-s", "-e");

    private AmplCall() {}

    static boolean matches(List<String> arguments) {
        for (String argument : arguments) {
            if (argument.startsWith(FLAG)) {
                return true;
            }
        }
        if (arguments.isEmpty()) {
            return false;
        }
        // An -o before a command is that command's flag, misplaced.
        String first = arguments.get(0);
        return first.equals(LIST_FLAG)
                || (isLeadingFlag(first) && arguments.stream().noneMatch(SqpCommand.COMMANDS::contains));
    }

    /** The tools take any exit code but 0 for a crash, and read how the solve ended from the .sol. */
    static int run(
            List<String> arguments, Map<String, String> environment, Terminal terminal, Cancellation cancellation) {
        if (arguments.get(0).equals(LIST_FLAG)) {
            AmplOptions.list(terminal.out());
            return terminal.checkedExit(Exit.SUCCESS);
        }
        Deque<String> words = new ArrayDeque<>(arguments);
        words.removeIf(word -> word.startsWith(FLAG));
        String solFile = null;
        while (!words.isEmpty() && isLeadingFlag(words.peek())) {
            String flag = words.remove();
            if (flag.startsWith(SOL_FILE_FLAG)) {
                solFile = flag.equals(SOL_FILE_FLAG) ? words.poll() : flag.substring(SOL_FILE_FLAG.length());
            }
        }
        if (words.isEmpty()) {
            throw new UsageException("no model was named: sqp [-oFILE.sol] STUB [-AMPL] [key=value]...");
        }
        String stub = words.remove();
        ModelFile model = locate(stub);
        AmplOptions options = new AmplOptions(AmplPhrases.gather(environment, List.copyOf(words)));
        Solver solver = Solver.create(options.solverOptions());
        if (!options.ignored().isEmpty()) {
            terminal.complain("these options of Ipopt are ignored: " + String.join(", ", options.ignored()));
        }
        if (options.absentFile() != null) {
            terminal.complain(AmplPhrases.FILE_KEY + " is ignored: there is no file " + options.absentFile());
        }
        SolutionFile destination = solFile == null
                ? besideModel(model, stub)
                : new SolutionFile(new ModelFile(solFile).path(), SolClient.AS_HEADER_ASKS);
        Report report = options.report(terminal.out());
        Outcome outcome = new ModelRunner(
                        solver,
                        options.solverOptions(),
                        options.explainer(),
                        destination,
                        report,
                        terminal,
                        cancellation)
                .run(model);
        return outcome.solFile() != null ? Exit.SUCCESS : outcome.exitCode();
    }

    private static boolean isLeadingFlag(String word) {
        return word.startsWith(SOL_FILE_FLAG) || IDLE_FLAGS.contains(word);
    }

    /** AMPL leaves off the extension and the others keep it. STUB.nl comes first, as in the AMPL Solver Library. */
    private static ModelFile locate(String stub) {
        ModelFile extended = new ModelFile(stub + ".nl");
        ModelFile asGiven = new ModelFile(stub);
        if (Files.exists(extended.path())) {
            return extended;
        }
        Path path = asGiven.path();
        return Files.isRegularFile(path) || stub.endsWith(".nl") || stub.endsWith(".gz") ? asGiven : extended;
    }

    private static SolutionFile besideModel(ModelFile model, String stub) {
        SolClient client = model.spelled().equals(stub) ? SolClient.GENERAL : SolClient.AMPL;
        return new SolutionFile(model.path().resolveSibling(model.name() + ".sol"), client);
    }
}
