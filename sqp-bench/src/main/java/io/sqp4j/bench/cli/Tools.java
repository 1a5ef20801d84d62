package io.sqp4j.bench.cli;

import io.sqp4j.Options;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.TreeSearch;
import io.sqp4j.bench.control.ControlBenchmark;
import io.sqp4j.bench.deadline.DeadlineBenchmark;
import io.sqp4j.bench.fit.EvaluationBenchmark;
import io.sqp4j.bench.fit.FitFootprint;
import io.sqp4j.bench.geometry.GeometryBenchmark;
import io.sqp4j.bench.kit.GpuKit;
import io.sqp4j.bench.kkt.RateBenchmark;
import io.sqp4j.bench.problems.Cardinality;
import io.sqp4j.bench.problems.Export;
import io.sqp4j.bench.service.BatchBenchmark;
import io.sqp4j.bench.service.Soak;
import io.sqp4j.bench.service.WarmStepBenchmark;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The subcommands that pass their arguments on to a benchmark with its own output. */
@Command
final class Tools {
    @Command(
            name = "jmh",
            description =
                    "Run the JMH benchmarks of the back ends, fits and turnover. The arguments are JMH's own; -h lists them.")
    static void jmh(@Parameters(paramLabel = "ARGUMENT") String @Nullable [] arguments) throws IOException {
        org.openjdk.jmh.Main.main(arguments == null ? new String[0] : arguments);
    }

    @Command(
            name = "rate",
            showDefaultValues = true,
            description = "Time a dense factorisation on each back end, beside OpenBLAS's dgemm and dsytrf.")
    static void rate(
            @Option(names = "--order", paramLabel = "N", defaultValue = "4000") int order,
            @Option(names = "--threads", paramLabel = "N", defaultValue = "0", description = "0 is all.") int threads,
            @Option(names = "--rounds", paramLabel = "N", defaultValue = "7") int rounds,
            @Option(names = "--backend", split = ",", paramLabel = "NAME", defaultValue = "java,openblas")
                    List<String> backends)
            throws InterruptedException {
        Main.requirePositive("--order", order);
        Main.requirePositive("--rounds", rounds);
        System.out.println(new RateBenchmark(order, threads, backends).measure(rounds));
    }

    @Command(name = "export", description = "Write one model of a family as a .nl file.")
    static void export(
            @Parameters(paramLabel = "FAMILY") String family,
            @Parameters(paramLabel = "SIZE") String size,
            @Parameters(paramLabel = "FILE.nl") String file) {
        Export.main(new String[] {family, size, file});
    }

    @Command(
            name = "cardinality",
            showDefaultValues = true,
            description =
                    "Choose portfolios of few names by branch and bound, and print the gap and the nodes a second.")
    static void cardinality(
            @Option(names = "--assets", paramLabel = "N", defaultValue = "1000") int assets,
            @Option(names = "--held", paramLabel = "N", defaultValue = "100") int held,
            @Option(names = "--seeds", paramLabel = "N", defaultValue = "3") int seeds,
            @Option(names = "--threads", split = ",", paramLabel = "N", defaultValue = "0", description = "0 is all.")
                    List<Integer> threads,
            @Option(names = "--time-limit", paramLabel = "SECONDS", defaultValue = "10") double seconds) {
        Main.requirePositive("--assets", assets);
        Main.requirePositive("--held", held);
        Main.requirePositive("--seeds", seeds);
        Main.requirePositive("--time-limit", seconds);
        Options options = Options.defaults().with(io.sqp4j.Option.TIME_LIMIT, seconds);
        System.out.println("seed  threads  status        objective  held       gap    nodes  seconds  nodes/s");
        for (int seed = 1; seed <= seeds; seed++) {
            for (int count : threads) {
                Result result = Cardinality.model(assets, held, seed)
                        .solve(Solver.create(options.with(io.sqp4j.Option.THREADS, count)))
                        .result();
                TreeSearch search = result.treeSearch().orElseThrow();
                double spent = result.time().toNanos() / 1e9;
                System.out.printf(
                        Locale.ROOT,
                        "%4d  %7d  %-10s  %11.8f  %4d  %8.1e  %7d  %7.2f  %7.0f%n",
                        seed,
                        count,
                        result.status(),
                        result.objective(),
                        Arrays.stream(result.point())
                                .filter(weight -> weight != 0)
                                .count(),
                        search.gap(),
                        search.nodes(),
                        spent,
                        search.nodes() / spent);
            }
        }
    }

    @Command(
            name = "warm-step",
            showDefaultValues = true,
            description = "Time warm and cold steps of model-predictive control.")
    static void warmStep(
            @Option(names = "--horizon", paramLabel = "N", defaultValue = "50") int horizon,
            @Option(names = "--steps", paramLabel = "N", defaultValue = "1000") int steps) {
        WarmStepBenchmark.main(new String[] {positive("--horizon", horizon), positive("--steps", steps)});
    }

    @Command(
            name = "control",
            showDefaultValues = true,
            description = "Run a closed control loop by real-time iteration, and by solving every tick to convergence.")
    static void control(
            @Parameters(paramLabel = "PLANT", description = "quadrotor or car") String plant,
            @Option(names = "--horizon", paramLabel = "N", defaultValue = "50") int horizon,
            @Option(names = "--runs", paramLabel = "N", defaultValue = "20") int runs,
            @Option(names = "--ticks", paramLabel = "N", defaultValue = "250") int ticks,
            @Option(
                            names = "--baseline",
                            paramLabel = "DIR",
                            description = "Another build, for the baseline to run on.")
                    @Nullable
                    Path baseline,
            @Option(names = "--cpu-time", description = "Time ticks by the thread's CPU time, for a busy machine.")
                    boolean cpuTime,
            @Option(names = "--plot", paramLabel = "FILE.svg", description = "Draw the first run's path.") @Nullable
                    Path plot)
            throws IOException {
        Main.requirePositive("--horizon", horizon);
        Main.requirePositive("--runs", runs);
        Main.requirePositive("--ticks", ticks);
        ControlBenchmark benchmark = new ControlBenchmark(plant, horizon, baseline, cpuTime);
        benchmark.warmUp();
        benchmark.measure(runs, ticks);
        System.out.println(benchmark.report());
        if (plot != null) {
            benchmark.plot(plot);
        }
    }

    @Command(
            name = "deadline",
            showDefaultValues = true,
            description = "Measure how far solves overrun a time limit or an interrupt.")
    static void deadline(
            @Parameters(paramLabel = "FILE.nl", description = "Models, in place of the dense problem.") @Nullable
                    List<Path> models,
            @Option(names = "--order", paramLabel = "N", defaultValue = "5000") int order,
            @Option(names = "--backend", split = ",", paramLabel = "NAME", defaultValue = "java,jblas,openblas")
                    List<String> backends,
            @Option(names = "--limits", split = ",", paramLabel = "SECONDS", defaultValue = "0.02,0.05,0.1,0.2,0.5,1")
                    List<Double> limits)
            throws IOException {
        Main.requirePositive("--order", order);
        limits.forEach(limit -> Main.requirePositive("--limits", limit));
        DeadlineBenchmark benchmark = new DeadlineBenchmark(limits);
        if (models == null) {
            backends.forEach(backend -> System.out.println(benchmark.onDense(order, backend)));
            return;
        }
        for (Path model : models) {
            System.out.println(benchmark.onModel(model));
        }
    }

    @Command(
            name = "batch",
            showDefaultValues = true,
            description = "Time a batch of small solves on one thread and on all.")
    static void batch(
            @Option(names = "--solves", paramLabel = "N", defaultValue = "20000") int solves,
            @Option(names = "--rounds", paramLabel = "N", defaultValue = "7") int rounds) {
        BatchBenchmark.main(new String[] {positive("--solves", solves), positive("--rounds", rounds)});
    }

    @Command(name = "fit-size", description = "Measure the time and live memory of a fit at each number of points.")
    static void fitSize(@Parameters(paramLabel = "POINTS", arity = "1..*") List<Integer> sizes) {
        FitFootprint.main(sizes.stream().map(size -> positive("POINTS", size)).toArray(String[]::new));
    }

    @Command(
            name = "geometry",
            description = "Time the solve of a pose graph or a bundle adjustment, and print one line of JSON.")
    static int geometry(
            @Parameters(paramLabel = "FILE", description = "A .g2o or .bundle file, perhaps gzipped.") Path file,
            @Parameters(paramLabel = "LOSS", description = "squared, huber or cauchy") String loss,
            @Option(names = "--covariance", description = "Add the standard errors of three poses of a graph.")
                    boolean covariance)
            throws IOException {
        GeometryBenchmark.Report report = new GeometryBenchmark(file, loss).measure(covariance);
        System.out.println(report.json());
        if (!report.result().status().isSolved()) {
            System.err.println("sqp-bench: " + report.result().message());
            return Main.SOME_FAILED;
        }
        return Main.SUCCESS;
    }

    @Command(name = "evaluation", description = "Time the evaluation of models beside another build's jars.")
    static void evaluation(
            @Parameters(index = "0", paramLabel = "JAR-FOLDER") Path otherJars,
            @Parameters(index = "1..*", paramLabel = "FILE.nl", arity = "1..*") List<Path> models)
            throws IOException {
        EvaluationBenchmark.compare(otherJars, models);
    }

    @Command(name = "soak", showDefaultValues = true, description = "Watch heap and resident memory over many solves.")
    static void soak(
            @Option(names = "--solves", paramLabel = "N", defaultValue = "100000") int solves,
            @Option(names = "--backend", split = ",", paramLabel = "NAME", defaultValue = "java,jblas,openblas")
                    List<String> backends) {
        Soak.main(Stream.concat(Stream.of(positive("--solves", solves)), backends.stream())
                .toArray(String[]::new));
    }

    @Command(
            name = "gpu-kit",
            description = "Make a folder that tests and times the cuda back end on a machine with a GPU and no Java.")
    static void gpuKit(@Parameters(paramLabel = "DIR", description = "A new or empty folder.") Path folder)
            throws IOException {
        System.out.println(GpuKit.make(folder));
    }

    private static String positive(String flag, int value) {
        Main.requirePositive(flag, value);
        return Integer.toString(value);
    }
}
