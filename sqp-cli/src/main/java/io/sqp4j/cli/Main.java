package io.sqp4j.cli;

import io.sqp4j.BackendException;
import io.sqp4j.InvalidOptionException;
import java.util.List;
import java.util.Map;

/** The entry point of the {@code sqp} command. */
public final class Main {
    private Main() {}

    /** Runs the command, and exits with its code. */
    public static void main(String[] arguments) {
        // The library's warnings then look like our own.
        System.getProperties().putIfAbsent("java.util.logging.SimpleFormatter.format", "sqp: %5$s%6$s%n");
        Cancellation cancellation = Cancellation.onShutdown();
        int code = Exit.NOT_SOLVED;
        try {
            code = run(List.of(arguments), System.getenv(), Terminal.standard(), cancellation);
        } finally {
            cancellation.finish(code);
        }
        System.exit(code);
    }

    static int run(
            List<String> arguments, Map<String, String> environment, Terminal terminal, Cancellation cancellation) {
        try {
            return AmplCall.matches(arguments)
                    ? AmplCall.run(arguments, environment, terminal, cancellation)
                    : SqpCommand.run(arguments, terminal, cancellation);
        } catch (UsageException | InvalidOptionException | BackendException refused) {
            terminal.complain(String.valueOf(refused.getMessage()));
            return Exit.BAD_INPUT;
        } finally {
            terminal.out().flush();
        }
    }
}
