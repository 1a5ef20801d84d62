package io.sqp4j.bench.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.sqp4j.Options;
import io.sqp4j.Solver;
import io.sqp4j.bench.kit.Contract;
import io.sqp4j.bench.results.Measurement;
import io.sqp4j.bench.results.Results;
import io.sqp4j.bench.results.Suite;
import io.sqp4j.bench.run.Effort;
import io.sqp4j.bench.run.Plan;
import io.sqp4j.bench.run.Runner;
import io.sqp4j.bench.run.ThisMachine;
import io.sqp4j.bench.trial.Contender;
import io.sqp4j.bench.trial.Task;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The entry point of the script {@code run} in a GPU kit. */
@Command(
        name = "run",
        sortOptions = false,
        showDefaultValues = true,
        description = "Run the back-end contract on the GPU, and time cuda beside java. Writes results.json.")
public final class KitCommand implements Callable<Integer> {
    private static final List<String> BACKENDS = List.of("cuda", "java");

    /** For one solve. With the default budget, one that hangs at the very end is still stopped within five minutes. */
    private static final double TIME_LIMIT = 40;

    private static final double CONTRACT_LIMIT = 120;

    /** The costliest come last, so that the budget cuts those first. */
    private static final List<Task> TASKS = List.of(
            kkt("definite", 500),
            kkt("indefinite", 500),
            dense("charges", 300),
            kkt("definite", 1000),
            kkt("indefinite", 1000),
            dense("maximum-entropy", 1000),
            dense("portfolio", 1000),
            kkt("definite", 2000),
            kkt("indefinite", 2000),
            dense("maximum-entropy", 2000),
            dense("portfolio", 2000),
            kkt("definite", 4000),
            kkt("indefinite", 4000),
            dense("charges", 1000),
            dense("maximum-entropy", 4000),
            dense("portfolio", 4000),
            kkt("definite", 8000),
            kkt("indefinite", 8000));

    @Option(names = "--out", paramLabel = "DIR", description = "Where to write.")
    Path out = Path.of("results");

    @Option(names = "--budget", paramLabel = "SECONDS", description = "Then record the rest as skipped.")
    double budget = 220;

    @Option(names = "--max-size", paramLabel = "N", description = "Leave out larger sizes.")
    int largestSize = 8000;

    @Option(names = "--tests", paramLabel = "REGEX", description = "Only the contract's tests of these names.")
    Pattern tests = Pattern.compile(".*");

    @Option(
            names = {"-o", "--option"},
            paramLabel = "KEY=VALUE",
            showDefaultValue = CommandLine.Help.Visibility.NEVER,
            description = "A solver option for the timings, such as threads=1.")
    Map<String, String> options = new TreeMap<>();

    @Option(names = "--help", usageHelp = true, description = "Show this help.")
    boolean help;

    @Spec
    CommandSpec spec = CommandSpec.create();

    private KitCommand() {}

    public static void main(String[] arguments) {
        System.exit(Main.execute(
                new CommandLine(new KitCommand()),
                new PrintWriter(System.out, true, UTF_8),
                new PrintWriter(System.err, true, UTF_8),
                arguments));
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
        Main.requirePositive("--budget", budget);
        Options inForce = new Contender("", options).solverOptions();
        // Says what is missing, in the solver's own words.
        Solver.create(inForce.with("backend", "cuda"));
        var plan = new Plan(options, BACKENDS);
        TASKS.stream().filter(task -> task.size() <= largestSize).forEach(plan::add);
        try (var runner = new Runner(plan, effort());
                var recording =
                        new Recording(out, emptyResults(inForce), plan.tasks().size() + 1, spec.commandLine())) {
            Measurement contract = Contract.run(tests.pattern(), out.resolve("contract.txt"), CONTRACT_LIMIT);
            recording.add(List.of(contract), runner.elapsedSeconds());
            for (Task task : plan.tasks()) {
                recording.add(runner.measure(task), runner.elapsedSeconds());
            }
            return contract.seconds() == null || recording.hasFault(List.of()) ? Main.SOME_FAILED : Main.SUCCESS;
        }
    }

    private Effort effort() {
        Effort samples = new Effort(budget, TIME_LIMIT, 3, 0.05, 5, 4);
        return samples.limitedTo(budget, TIME_LIMIT);
    }

    private static Results emptyResults(Options inForce) throws IOException {
        List<Results.BackendStatus> backends = ThisMachine.backends(inForce).stream()
                .filter(backend -> BACKENDS.contains(backend.name()))
                .toList();
        Results.Machine machine = ThisMachine.describe(backends);
        return new Results(
                machine.cpu(),
                Instant.now().truncatedTo(ChronoUnit.SECONDS).toString(),
                0,
                false,
                machine,
                new Results.Settings(false, TIME_LIMIT, RunCommand.recorded(inForce)),
                ThisMachine.libraries(),
                backends,
                List.of());
    }

    private static Task kkt(String hessian, int order) {
        return Task.of(Suite.KKT, hessian, order);
    }

    private static Task dense(String family, int size) {
        return Task.of(Suite.DENSE, family, size);
    }
}
