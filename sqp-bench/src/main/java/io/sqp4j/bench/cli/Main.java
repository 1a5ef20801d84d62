package io.sqp4j.bench.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sqp4j.BackendException;
import io.sqp4j.InvalidOptionException;
import io.sqp4j.bench.results.Units;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.NoSuchFileException;
import java.util.Objects;
import picocli.CommandLine;

/** The entry point of bin/sqp-bench. */
public final class Main {
    static final int SUCCESS = 0;
    static final int SOME_FAILED = 1;
    static final int BAD_INPUT = 2;
    static final int INTERRUPTED = 130;

    private Main() {}

    public static void main(String[] arguments) {
        System.exit(run(new PrintWriter(System.out, true, UTF_8), new PrintWriter(System.err, true, UTF_8), arguments));
    }

    static int run(PrintWriter out, PrintWriter errors, String... arguments) {
        return execute(commandLine(), out, errors, arguments);
    }

    static int execute(CommandLine line, PrintWriter out, PrintWriter errors, String... arguments) {
        return line.setOut(out)
                .setErr(errors)
                .setParameterExceptionHandler((fault, given) -> refuse(errors, fault.getMessage() + "; see --help"))
                .setExecutionExceptionHandler((fault, command, parsed) -> report(errors, fault))
                .execute(arguments);
    }

    static CommandLine commandLine() {
        var line = new CommandLine(new RunCommand());
        var tools = new CommandLine(new Tools());
        tools.getSubcommands().forEach(line::addSubcommand);
        Objects.requireNonNull(line.getSubcommands().get("jmh"))
                .setUnmatchedOptionsArePositionalParams(true)
                .setStopAtPositional(true);
        return line.setExpandAtFiles(false).setCaseInsensitiveEnumValuesAllowed(true);
    }

    static void requirePositive(String flag, double value) {
        if (!(value > 0 && Double.isFinite(value))) {
            throw new IllegalArgumentException(flag + " must be a finite number above 0, not " + Units.rounded(value));
        }
    }

    private static int report(PrintWriter errors, Exception fault) throws Exception {
        if (fault instanceof InterruptedException) {
            return INTERRUPTED;
        }
        if (fault instanceof UncheckedIOException wrapper && wrapper.getCause() != null) {
            return report(errors, wrapper.getCause());
        }
        if (fault instanceof AccessDeniedException) {
            return refuse(errors, fault.getMessage() + ": permission denied");
        }
        if (fault instanceof FileAlreadyExistsException) {
            return refuse(errors, fault.getMessage() + " is a file, where a folder is needed");
        }
        if (fault instanceof NoSuchFileException) {
            return refuse(errors, fault.getMessage() + ": no such file or folder");
        }
        if (fault instanceof IOException
                || fault instanceof IllegalArgumentException
                || fault instanceof InvalidOptionException
                || fault instanceof BackendException) {
            return refuse(errors, String.valueOf(fault.getMessage()));
        }
        throw fault;
    }

    private static int refuse(PrintWriter errors, String reason) {
        errors.println("sqp-bench: " + Units.printable(reason));
        return BAD_INPUT;
    }
}
