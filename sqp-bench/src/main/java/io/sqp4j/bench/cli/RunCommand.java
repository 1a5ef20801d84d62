package io.sqp4j.bench.cli;

import io.sqp4j.Options;
import io.sqp4j.Solver;
import io.sqp4j.bench.results.Results;
import io.sqp4j.bench.results.Suite;
import io.sqp4j.bench.run.Effort;
import io.sqp4j.bench.run.Plan;
import io.sqp4j.bench.run.Runner;
import io.sqp4j.bench.run.ThisMachine;
import io.sqp4j.bench.trial.Contender;
import io.sqp4j.bench.trial.Task;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.Spec;

@Command(
        name = "sqp-bench",
        sortOptions = false,
        description =
                "Compare the back ends, and SQP4J with Hipparchus. Writes results.json, report.html and time-against-size.svg.",
        subcommands = {CompareCommand.class, ScalingCommand.class, TuneCommand.class})
final class RunCommand implements Callable<Integer> {
    private static final String AUTO = "auto";

    @Option(names = "--out", paramLabel = "DIR", description = "Where to write. Required.")
    @Nullable
    Path out;

    @Option(names = "--quick", description = "Smaller sizes and fewer samples: under three minutes.")
    boolean quick;

    @Option(
            names = "--suite",
            split = ",",
            paramLabel = "NAME",
            description = "Only these: kkt, dense, sparse, small, methods, first.")
    List<Suite> suites = new ArrayList<>();

    @Option(
            names = "--models",
            paramLabel = "DIR",
            description = "Solve the .nl files in a folder, and no suite that is not named.")
    @Nullable
    Path models;

    @Option(
            names = "--backend",
            split = ",",
            paramLabel = "NAME",
            description = "Only these back ends. Default: auto and all that load.")
    List<String> backends = new ArrayList<>();

    @Option(
            names = "--peer",
            paramLabel = "NAME=EXECUTABLE",
            description = "Also solve --models with a program that speaks the AMPL protocol. May be repeated.")
    List<String> peerArguments = new ArrayList<>();

    @Option(names = "--name", paramLabel = "TEXT", description = "What reports call this run. Default: the processor.")
    @Nullable
    String name;

    @Option(names = "--max-size", paramLabel = "N", description = "Leave out larger sizes of kkt, dense and sparse.")
    int largestSize = Integer.MAX_VALUE;

    @Option(
            names = "--time-limit",
            paramLabel = "SECONDS",
            description = "For one solve. Default: 60, or 5 with --quick.")
    @Nullable
    Double timeLimit;

    @Option(
            names = "--budget",
            paramLabel = "SECONDS",
            description = "Then record the rest as skipped. Default: none, or 145 with --quick.")
    @Nullable
    Double budget;

    @Option(
            names = {"-o", "--option"},
            paramLabel = "KEY=VALUE",
            description = "A solver option, such as threads=1.")
    Map<String, String> options = new TreeMap<>();

    @Option(names = "--help", usageHelp = true, scope = ScopeType.INHERIT, description = "Show this help.")
    boolean help;

    @Spec
    CommandSpec spec = CommandSpec.create();

    @Override
    public Integer call() throws IOException, InterruptedException {
        Path folder = out;
        if (folder == null) {
            throw new IllegalArgumentException("--out DIR is required; see --help");
        }
        Effort effort = effort();
        Options inForce = new Contender("", options).solverOptions();
        List<Results.BackendStatus> installed = ThisMachine.backends(inForce);
        // Refuses a damaged hardware profile now, and not in every measurement.
        Solver.create(inForce.with("backend", AUTO));
        Plan plan = plan(installed);
        List<Contender> peers = peers(installed);
        plan.addPeers(peers);
        Results.Machine machine = ThisMachine.describe(installed);
        var empty = new Results(
                name == null ? machine.cpu() : name,
                Instant.now().truncatedTo(ChronoUnit.SECONDS).toString(),
                0,
                false,
                machine,
                new Results.Settings(quick, effort.timeLimit(), recorded(inForce)),
                ThisMachine.libraries(),
                installed,
                List.of());
        try (var runner = new Runner(plan, effort);
                var recording = new Recording(folder, empty, plan.tasks().size(), spec.commandLine())) {
            for (Task task : plan.tasks()) {
                recording.add(runner.measure(task), runner.elapsedSeconds());
            }
            return recording.hasFault(peers) ? Main.SOME_FAILED : Main.SUCCESS;
        }
    }

    /** A path can hold a user's name, and results are passed around. */
    static Map<String, String> recorded(Options inForce) {
        Map<String, String> values = new LinkedHashMap<>(inForce.asMap());
        values.computeIfPresent("hardware-profile", (key, path) -> path.replaceFirst(".*[/\\\\]", ""));
        return values;
    }

    private List<Contender> peers(List<Results.BackendStatus> installed) {
        if (!peerArguments.isEmpty() && models == null) {
            throw new IllegalArgumentException("--peer needs --models DIR");
        }
        Stream<String> ours = installed.stream().map(Results.BackendStatus::name);
        return PeerArguments.parse(
                peerArguments,
                Stream.concat(ours, Stream.of(AUTO, Contender.HIPPARCHUS)).toList());
    }

    private Effort effort() {
        Effort usual = quick ? Effort.QUICK : Effort.FULL;
        if (budget != null) {
            Main.requirePositive("--budget", budget);
        }
        double limit = timeLimit == null ? usual.timeLimit() : timeLimit;
        Main.requirePositive("--time-limit", limit);
        return usual.limitedTo(budget == null ? usual.total() : budget, limit);
    }

    private Plan plan(List<Results.BackendStatus> installed) throws IOException {
        if (suites.contains(Suite.MODELS) && models == null) {
            throw new IllegalArgumentException("the suite models needs --models DIR");
        }
        var plan = new Plan(options, chosenBackends(installed));
        plan.addSuites(
                suites.isEmpty() && models == null ? EnumSet.allOf(Suite.class) : Set.copyOf(suites),
                quick,
                largestSize);
        if (models != null) {
            plan.addModels(models);
        }
        if (plan.tasks().isEmpty()) {
            throw new IllegalArgumentException("--max-size " + largestSize + " leaves nothing to measure");
        }
        return plan;
    }

    private List<String> chosenBackends(List<Results.BackendStatus> installed) {
        if (backends.isEmpty()) {
            Stream<String> available =
                    installed.stream().filter(Results.BackendStatus::available).map(Results.BackendStatus::name);
            return Stream.concat(Stream.of(AUTO), available).toList();
        }
        for (String backend : backends) {
            // Refuses an unknown name, or one that does not load, in the solver's own words.
            Solver.create(
                    new Contender("", options).with("", "backend", backend).solverOptions());
        }
        return backends.stream()
                .map(backend -> backend.strip().toLowerCase(Locale.ROOT))
                .distinct()
                .toList();
    }
}
