package io.sqp4j.bench.report;

import static io.sqp4j.bench.report.Markup.text;
import static io.sqp4j.bench.report.Markup.wrap;

import io.sqp4j.bench.results.Measurement;
import io.sqp4j.bench.results.Results;
import io.sqp4j.bench.results.Timing;
import io.sqp4j.bench.results.Units;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;

/** Says what one run suggests to configure, and what that gained in it. */
final class Advice {
    /** A smaller gain is within what two runs differ by. */
    private static final double LEAST_GAIN = 1.1;

    /** With this many samples each, equal solvers fall wholly apart, in a given order, in one comparison of 20. */
    private static final int FEWEST_SAMPLES = 3;

    private static final Grid.Entrant AUTO = new Grid.Entrant(0, "auto");

    private final Results run;
    private final List<String> rows = new ArrayList<>();
    private final List<Lead> leads = new ArrayList<>();
    private int compared;

    /** A problem on which a back end is ahead of auto in every sample. */
    private record Lead(Grid.Case where, String backend, double gain) {}

    private Advice(Results run) {
        this.run = run;
    }

    static String of(Results run, String prefix) {
        var advice = new Advice(run);
        Grid.of(List.of(run)).forEach(advice::compareBackends);
        advice.suggestTuning();
        String body = advice.rows.isEmpty()
                ? text("p", advice.nothing())
                : Markup.table("words", List.of("set", "for", "what it gains over auto"), advice.rows);
        return wrap("div class=\"card advice\"", text("h3", prefix + "What to configure") + body);
    }

    private void compareBackends(Grid grid) {
        Set<String> names =
                run.backends().stream().map(Results.BackendStatus::name).collect(Collectors.toSet());
        List<Grid.Entrant> backends = grid.entrants.stream()
                .filter(each -> names.contains(each.solver()))
                .toList();
        List<Grid.Case> solved = grid.cases.stream()
                .filter(row -> Double.isFinite(grid.cost(AUTO, row)))
                .toList();
        if (backends.isEmpty() || solved.isEmpty()) {
            return;
        }
        compared += solved.size();
        solved.forEach(row -> backends.forEach(backend -> noteLead(grid, row, backend)));
        Grid.Entrant best = backends.stream()
                .max(Comparator.comparingDouble(backend -> meanGain(grid, solved, backend)))
                .orElseThrow();
        double gain = meanGain(grid, solved, best);
        if (gain >= LEAST_GAIN) {
            add(
                    "backend=" + best.solver(),
                    grid.title(),
                    times(gain) + " as fast, as the geometric mean of " + problems(solved.size()));
        }
    }

    /** Counts every loss, but only the gains that are leads. It is 0 for a back end that fails where auto does not. */
    private static double meanGain(Grid grid, List<Grid.Case> solved, Grid.Entrant backend) {
        return Math.exp(solved.stream()
                .mapToDouble(row -> {
                    double gain = grid.cost(AUTO, row) / grid.cost(backend, row);
                    return Math.log(isAhead(grid, row, backend) ? gain : Math.min(1, gain));
                })
                .average()
                .orElseThrow());
    }

    private void noteLead(Grid grid, Grid.Case row, Grid.Entrant backend) {
        if (isAhead(grid, row, backend)) {
            leads.add(new Lead(row, backend.solver(), grid.cost(AUTO, row) / grid.cost(backend, row)));
        }
    }

    /** Quartiles of a few samples say too little: its slowest sample must beat the fastest of auto. */
    private static boolean isAhead(Grid grid, Grid.Case row, Grid.Entrant backend) {
        Measurement auto = grid.get(AUTO, row);
        Measurement named = grid.get(backend, row);
        Timing slow = auto == null ? null : auto.seconds();
        Timing fast = named == null ? null : named.seconds();
        return slow != null
                && fast != null
                && Math.min(slow.samples().size(), fast.samples().size()) >= FEWEST_SAMPLES
                && Collections.min(slow.samples()) >= LEAST_GAIN * Collections.max(fast.samples());
    }

    private void suggestTuning() {
        boolean tuned = !run.settings()
                .options()
                .getOrDefault("hardware-profile", "none")
                .equalsIgnoreCase("none");
        leads.stream()
                .max(Comparator.comparingDouble(Lead::gain))
                .ifPresent(most -> add(
                        tuned
                                ? "hardware-profile, measured anew by sqp-bench tune"
                                : "hardware-profile, from sqp-bench tune",
                        "A back end for each size",
                        "up to " + times(most.gain) + " as fast (" + most.backend + " on " + most.where.problem() + " "
                                + Units.count(most.where.size()) + "); a back end is ahead on "
                                + leads.stream().map(Lead::where).distinct().count() + " of " + problems(compared)));
    }

    private String nothing() {
        return compared == 0
                ? "This run cannot say: it does not time auto beside a named back end."
                : "Nothing. On " + problems(compared)
                        + ", no back end is ahead of auto by 10% in each of three or more samples.";
    }

    private void add(String setting, String scope, String gain) {
        rows.add(text("th scope=row", setting) + text("td", scope) + text("td class=reason", gain));
    }

    private static String problems(int count) {
        return Units.count(count) + (count == 1 ? " problem" : " problems");
    }

    private static String times(double gain) {
        return String.format(Locale.ROOT, "%.2f×", gain);
    }
}
