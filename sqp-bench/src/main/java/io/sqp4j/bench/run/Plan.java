package io.sqp4j.bench.run;

import io.sqp4j.bench.kkt.KktSystem;
import io.sqp4j.bench.problems.Family;
import io.sqp4j.bench.results.Suite;
import io.sqp4j.bench.trial.Contender;
import io.sqp4j.bench.trial.SmallProblem;
import io.sqp4j.bench.trial.Task;
import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The problems of a run, and who solves them. */
public final class Plan {
    private static final List<String> METHODS = List.of(
            "hessian=bfgs",
            "hessian=bfgs-skip",
            "hessian=lbfgs",
            "step=inequality",
            "step=equality",
            "step=composite",
            "globalization=line-search",
            "globalization=none",
            "convexify=inertia",
            "convexify=gershgorin",
            "convexify=eigenvalue");

    /** A quick run takes the first sizes of each series, and a full run all. */
    private static final int QUICK_SIZES = 4;

    private static final List<Integer> KKT_ORDERS = List.of(30, 100, 300, 1000, 2000, 4000);
    private static final List<Integer> DENSE_SIZES = List.of(30, 100, 200, 400, 1000, 2000);
    private static final List<Integer> SPARSE_SIZES = List.of(300, 1000, 3000, 10_000, 30_000, 100_000);

    /** Each sample costs a JVM's start, so these are few. */
    private static final List<Task> FIRST_SOLVES = List.of(
            Task.of(Suite.FIRST, Family.PORTFOLIO.label(), 200),
            Task.of(Suite.FIRST, Family.POWER_FLOW.label(), 1000),
            Task.of(Suite.FIRST, Family.REBALANCING.label(), 1000),
            Task.of(Suite.FIRST, Family.OPTIMAL_CONTROL.label(), 3000));

    private static final int QUICK_FIRST_SOLVES = 2;

    private final List<Task> tasks = new ArrayList<>();
    private final List<Contender> peers = new ArrayList<>();
    private final Contender standard;
    private final List<String> backends;

    /** {@code options} are those of every solve by SQP4J. */
    public Plan(Map<String, String> options, List<String> backends) {
        this.standard = new Contender("sqp4j", options);
        this.backends = backends;
    }

    /** Adds the built-in problems of some suites. The largest come last, so that a budget cuts those first. */
    public void addSuites(Set<Suite> suites, boolean quick, int largestSize) {
        List<Task> all = new ArrayList<>();
        for (Suite suite : List.of(Suite.SMALL, Suite.METHODS)) {
            Arrays.stream(SmallProblem.values()).forEach(small -> all.add(Task.of(suite, small.label(), 0)));
        }
        for (int rank = 0; rank < KKT_ORDERS.size(); rank++) {
            // One factorisation is cheap beside a whole solve, so a quick run affords one more order.
            if (!quick || rank <= QUICK_SIZES) {
                for (KktSystem.Hessian hessian : KktSystem.Hessian.values()) {
                    all.add(Task.of(Suite.KKT, hessian.name().toLowerCase(Locale.ROOT), KKT_ORDERS.get(rank)));
                }
            }
            if (!quick || rank < QUICK_SIZES) {
                for (Family family : Family.values()) {
                    all.add(
                            family.isDense()
                                    ? Task.of(Suite.DENSE, family.label(), DENSE_SIZES.get(rank))
                                    : Task.of(Suite.SPARSE, family.label(), SPARSE_SIZES.get(rank)));
                }
            }
        }
        all.addAll(quick ? FIRST_SOLVES.subList(0, QUICK_FIRST_SOLVES) : FIRST_SOLVES);
        all.stream()
                .filter(task -> suites.contains(task.suite()) && task.size() <= largestSize)
                .forEach(tasks::add);
    }

    /** Adds one problem. */
    public void add(Task task) {
        tasks.add(task);
    }

    /** Adds every .nl and .nl.gz file in a folder and below it. */
    public void addModels(Path folder) throws IOException {
        if (!Files.isDirectory(folder)) {
            throw new IOException(folder + " is not a folder");
        }
        List<Path> files;
        try (Stream<Path> all = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
            files = all.filter(
                            file -> !Files.isDirectory(file) && file.toString().matches("(?is).*\\.nl(\\.gz)?"))
                    .sorted()
                    .toList();
        }
        if (files.isEmpty()) {
            throw new IOException(folder + " holds no .nl or .nl.gz file");
        }
        for (Path file : files) {
            tasks.add(new Task(Suite.MODELS, folder.relativize(file).toString(), 0, file.toString()));
        }
    }

    /** Adds other programs, which solve the .nl files after SQP4J has. */
    public void addPeers(List<Contender> programs) {
        peers.addAll(programs);
    }

    /** Returns the problems, in the order of the run. */
    public List<Task> tasks() {
        return List.copyOf(tasks);
    }

    List<Contender> contenders(Suite suite) {
        Stream<Contender> onBackends = backends.stream().map(backend -> standard.with(backend, "backend", backend));
        var peer = new Contender(Contender.HIPPARCHUS, standard.options());
        return switch (suite) {
            case KKT, DENSE, SPARSE, FIRST -> onBackends.toList();
            case SMALL -> List.of(standard, method("hessian=bfgs"), peer);
            case METHODS ->
                Stream.concat(Stream.of(standard), METHODS.stream().map(this::method))
                        .toList();
            case MODELS ->
                Stream.concat(onBackends, Stream.concat(Stream.of(peer), peers.stream()))
                        .toList();
        };
    }

    private Contender method(String setting) {
        int equals = setting.indexOf('=');
        return standard.with(setting, setting.substring(0, equals), setting.substring(equals + 1));
    }
}
