package io.sqp4j.bench.control;

import io.sqp4j.bench.control.Simulation.Run;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.BiFunction;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Runs a plant's closed loop under the real-time iteration, under the baseline, and under the real-time iteration with
 * ten times the horizon. The three take turns, seed by seed, so that a change in the machine's speed reaches all.
 */
public final class ControlBenchmark {
    private static final int LONGER = 10;

    /** The ticks after which the JIT has compiled the real-time iteration, and the baseline's longer ticks. */
    private static final int WARM_UP_TICKS = 20_000;

    private static final int BASELINE_WARM_UP_TICKS = 750;

    /** The runs of one controller. */
    record Runs(List<Run> each) {
        double micros(double quantile) {
            return quantileOf(each.stream().flatMapToDouble(run -> Arrays.stream(run.micros)), quantile);
        }

        double cost() {
            return each.stream().mapToDouble(run -> run.cost).sum();
        }

        double clearance() {
            return each.stream().mapToDouble(run -> run.clearance).min().orElseThrow();
        }

        long hits() {
            return each.stream().filter(run -> !(run.clearance > 0)).count();
        }
    }

    final Runs realTime = new Runs(new ArrayList<>());
    final Runs baseline = new Runs(new ArrayList<>());
    final Runs longer = new Runs(new ArrayList<>());

    private final String name;
    private final Plant plant;
    private final int horizon;
    private final Simulation simulation;
    private final RealTimeLoop realTimeLoop;
    private final RealTimeLoop longerLoop;
    private final BiFunction<Double, double[], double[]> baselineLoop;
    private DoubleStream.Builder feedbackNanos = DoubleStream.builder();

    /** Makes the controllers. The baseline runs on the build in a folder, or with none, on this one. */
    public ControlBenchmark(String name, int horizon, @Nullable Path baselineBuild, boolean usesCpuTime)
            throws IOException {
        this.name = name;
        this.horizon = horizon;
        plant = Plant.named(name);
        baselineLoop =
                baselineBuild == null ? new ShiftedSolves(name, horizon) : Baseline.on(baselineBuild, name, horizon);
        simulation = usesCpuTime
                ? new Simulation(plant, ManagementFactory.getThreadMXBean()::getCurrentThreadCpuTime)
                : new Simulation(plant);
        realTimeLoop = new RealTimeLoop(plant, horizon);
        // Over more than a lap, a first plan that starts by standing still ends at a poor local solution.
        double[][] guess = simulation.run(realTimeLoop, LONGER * horizon, 0).path;
        longerLoop = new RealTimeLoop(plant, LONGER * horizon, guess);
    }

    /** Runs each controller without measuring, with seeds that no measured run has. */
    public void warmUp() {
        simulation.run(baselineLoop, BASELINE_WARM_UP_TICKS, 0);
        // Many short runs, so that the JIT has also seen what only the first ticks of a run do.
        for (int run = 0; run < WARM_UP_TICKS / BASELINE_WARM_UP_TICKS; run++) {
            simulation.run(longerLoop, BASELINE_WARM_UP_TICKS / LONGER, -run);
            simulation.run(this::tickAndNoteFeedback, BASELINE_WARM_UP_TICKS, -run);
        }
        feedbackNanos = DoubleStream.builder();
    }

    /** Measures runs with the seeds 1, 2 and so on. */
    public void measure(int runs, int ticks) {
        for (int seed = 1; seed <= runs; seed++) {
            baseline.each().add(simulation.run(baselineLoop, ticks, seed));
            realTime.each().add(simulation.run(this::tickAndNoteFeedback, ticks, seed));
            longer.each().add(simulation.run(longerLoop, ticks, seed));
        }
    }

    /** Returns the figures as text. Call it once. */
    public String report() {
        double median = realTime.micros(0.5);
        double worstCost = 0;
        for (int run = 0; run < realTime.each().size(); run++) {
            worstCost = Math.max(
                    worstCost, realTime.each().get(run).cost / baseline.each().get(run).cost);
        }
        List<String> lines = new ArrayList<>();
        lines.add(format(
                "%s, %d runs of %d ticks",
                name, realTime.each().size(), realTime.each().get(0).micros.length));
        lines.add(row("baseline, horizon " + horizon, baseline));
        lines.add(row("real time, horizon " + horizon, realTime));
        lines.add(row("real time, horizon " + LONGER * horizon, longer));
        lines.add(format("  median feedback phase: %.0f us", quantileOf(feedbackNanos.build(), 0.5) / 1e3));
        lines.add(format("  median tick over the baseline's: %.3f", median / baseline.micros(0.5)));
        lines.add(format("  99th percentile over the median: %.2f", realTime.micros(0.99) / median));
        lines.add(format(
                "  closed-loop cost over the baseline's: %.4f, and %.4f in the worst run",
                realTime.cost() / baseline.cost(), worstCost));
        lines.add(format(
                "  tick at horizon %d over horizon %d: %.1f", LONGER * horizon, horizon, longer.micros(0.5) / median));
        return String.join(System.lineSeparator(), lines);
    }

    /** Draws the first run of the real-time iteration. */
    public void plot(Path file) throws IOException {
        Files.writeString(file, PathPlot.svg(plant, realTime.each().get(0).path));
    }

    private double[] tickAndNoteFeedback(Double seconds, double[] state) {
        double[] controls = realTimeLoop.apply(seconds, state);
        feedbackNanos.add((double) realTimeLoop.feedbackNanos);
        return controls;
    }

    private String row(String controller, Runs runs) {
        String figures = format(
                "  %-24s median %7.0f us, 99th percentile %7.0f us, mean cost %.2f",
                controller,
                runs.micros(0.5),
                runs.micros(0.99),
                runs.cost() / runs.each().size());
        return plant.pillars().isEmpty()
                ? figures
                : figures + format(", %d runs hit a pillar, least clearance %.3f m", runs.hits(), runs.clearance());
    }

    private static double quantileOf(DoubleStream samples, double quantile) {
        double[] sorted = samples.sorted().toArray();
        return sorted[(int) (quantile * sorted.length)];
    }

    @SuppressWarnings("AnnotateFormatMethod") // Error Prone's annotations are not a dependency.
    private static String format(String pattern, Object... values) {
        return String.format(Locale.ROOT, pattern, values);
    }
}
