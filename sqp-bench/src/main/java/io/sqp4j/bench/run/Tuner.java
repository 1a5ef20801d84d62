package io.sqp4j.bench.run;

import io.sqp4j.bench.results.Suite;
import io.sqp4j.bench.results.Units;
import io.sqp4j.bench.trial.Contender;
import io.sqp4j.bench.trial.Request;
import io.sqp4j.bench.trial.Sample;
import io.sqp4j.bench.trial.Task;
import io.sqp4j.bench.trial.Worker;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Times every back end, on several numbers of threads, at growing sizes in one worker JVM. */
public final class Tuner {
    /** Closer together where the back ends change from one piece to panels, since their times jump there. */
    private static final List<Integer> ORDERS = List.of(16, 32, 64, 96, 128, 192, 256, 512, 1024, 2048, 4096, 8192);

    private static final List<Integer> FRONTS = List.of(400, 800, 1600, 3200);

    /** Large enough for panels, threads, the vector kernel and native matrices, so that all the code gets compiled. */
    private static final int WARM_UP_ORDER = 768;

    /** The part of the budget for warming up on each kind of problem. */
    private static final double WARM_UP_SHARE = 0.06;

    /** Dense sizes end after this part of the budget. Fronts follow, when the kernels are surely compiled. */
    private static final double DENSE_SHARE = 0.75;

    /** Samples are repeated for this part of the budget on each problem. */
    private static final double PROBLEM_SHARE = 0.02;

    /** One round may allocate, or meet a collection or the compiler. */
    private static final int FEWEST_ROUNDS = 2;

    private static final int MOST_ROUNDS = 10;

    /** Those within this factor of the best go on for some more rounds, however long these take. */
    private static final double CLOSE = 1.4;

    private static final int FEWEST_CLOSE_ROUNDS = 4;

    private static final double SECONDS_PER_SAMPLE = 0.004;

    /** Twice the size is eight times the work, at a better rate. */
    private static final double GROWTH = 6;

    /** Only a hang takes this long. */
    private static final double PATIENCE_SECONDS = 300;

    private final Worker worker;
    private final List<Contender> entered;
    private final Consumer<String> warnings;

    /** Those that have not failed in the present series. */
    private List<Contender> contenders = List.of();

    /** Of the last size, the time that its fewest rounds took. */
    private double leastCost;

    /**
     * The times of one size.
     *
     * @param work {@code dense} or {@code front}
     * @param seconds the best of each contender that gave right answers
     */
    public record Row(String work, int size, Map<Contender, Double> seconds) {}

    /** A contender that fails is reported, and left out from that size on. */
    public Tuner(Worker worker, List<Contender> contenders, Consumer<String> warnings) {
        this.worker = worker;
        entered = List.copyOf(contenders);
        this.warnings = warnings;
    }

    /** Measures the smallest sizes, and then those that fit in about so many seconds. */
    public void run(double budget, int largestSize, Consumer<Row> rows) throws IOException, InterruptedException {
        double start = now();
        series("dense", ORDERS, largestSize, start + DENSE_SHARE * budget, budget, rows);
        series("front", FRONTS, largestSize, start + budget, budget, rows);
    }

    private void series(
            String work, List<Integer> sizes, int largestSize, double end, double budget, Consumer<Row> rows)
            throws IOException, InterruptedException {
        if (sizes.get(0) > largestSize) {
            return;
        }
        List<String> problems = work.equals("front") ? List.of(Task.FRONT) : List.of("definite", "indefinite");
        contenders = new ArrayList<>(entered);
        for (String problem : problems) {
            measure(Task.of(Suite.KKT, problem, Math.min(WARM_UP_ORDER, largestSize)), WARM_UP_SHARE * budget, true);
        }
        for (int size : sizes) {
            if (size > largestSize || (size > sizes.get(0) && now() + GROWTH * leastCost > end)) {
                return;
            }
            leastCost = 0;
            Map<Contender, Double> means = new LinkedHashMap<>();
            for (String problem : problems) {
                // The geometric mean, so that the dearer indefinite matrix does not decide alone.
                measure(Task.of(Suite.KKT, problem, size), PROBLEM_SHARE * budget, false)
                        .forEach((contender, seconds) ->
                                means.merge(contender, Math.pow(seconds, 1.0 / problems.size()), (a, b) -> a * b));
            }
            means.keySet().retainAll(contenders);
            rows.accept(new Row(work, size, means));
        }
    }

    /** Contenders take turns. Noise only ever adds time, so each one's least is kept. */
    private Map<Contender, Double> measure(Task task, double seconds, boolean warmUp)
            throws IOException, InterruptedException {
        Map<Contender, Double> best = new LinkedHashMap<>();
        // A slow contender must not take the warm-up of the others.
        double sampleSeconds = warmUp ? seconds / (FEWEST_CLOSE_ROUNDS * entered.size()) : SECONDS_PER_SAMPLE;
        double start = now();
        for (int round = 0;
                !contenders.isEmpty()
                        && (round < (warmUp ? FEWEST_ROUNDS : FEWEST_CLOSE_ROUNDS)
                                || ((warmUp || round < MOST_ROUNDS) && now() < start + seconds));
                round++) {
            double roundStart = now();
            List<Contender> turns = new ArrayList<>(contenders);
            if (!warmUp && round >= FEWEST_ROUNDS) {
                double least = best.values().stream().min(Double::compare).orElse(0.0);
                turns.removeIf(contender -> best.getOrDefault(contender, 0.0) > CLOSE * least);
            }
            if (round % 2 == 1) {
                // Otherwise the same one would always find the caches warm, and the same one the compiler behind.
                Collections.reverse(turns);
            }
            for (Contender contender : turns) {
                var request = new Request(
                        Request.Action.SAMPLE, task, contender, sampleSeconds, PATIENCE_SECONDS, Double.NaN);
                Sample sample = worker.ask(request, PATIENCE_SECONDS);
                if (sample.passed()) {
                    best.merge(contender, sample.seconds(), Math::min);
                } else {
                    contenders.remove(contender);
                    warnings.accept(contender.name() + " is left out from " + task.problem() + " "
                            + Units.count(task.size()) + " on: " + sample.detail());
                }
            }
            // The first round may allocate, so the second stands for it.
            leastCost += round == 0 || round >= FEWEST_CLOSE_ROUNDS ? 0 : (round == 1 ? 2 : 1) * (now() - roundStart);
        }
        return best;
    }

    private static double now() {
        return System.nanoTime() / 1e9;
    }
}
