package io.sqp4j.bench.cli;

import io.sqp4j.bench.report.Report;
import io.sqp4j.bench.results.Measurement;
import io.sqp4j.bench.results.Outcome;
import io.sqp4j.bench.results.Results;
import io.sqp4j.bench.results.ResultsFile;
import io.sqp4j.bench.results.Units;
import io.sqp4j.bench.trial.Contender;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import picocli.CommandLine;

/** Shows a run's progress and saves it after every problem. It draws the report at the end, or on Ctrl-C. */
final class Recording implements AutoCloseable {
    private final Path folder;
    private final Path file;
    private final int taskCount;
    private final PrintWriter out;
    private final PrintWriter progress;
    private final Thread onShutdown = new Thread(this::closeAtShutdown);
    private final List<Measurement> measured = new ArrayList<>();
    private Results results;
    private int done;
    private int skipped;
    private boolean closed;

    Recording(Path folder, Results empty, int taskCount, CommandLine terminal) throws IOException {
        this.folder = folder;
        this.taskCount = taskCount;
        file = folder.resolve("results.json");
        results = empty;
        out = terminal.getOut();
        progress = terminal.getErr();
        Files.createDirectories(folder);
        keepEarlierRun();
        ResultsFile.write(results, file);
        for (Results.BackendStatus backend : empty.backends()) {
            progress.println(Units.printable(
                    backend.name() + (backend.available() ? ": " : " is unavailable: ") + backend.description()));
        }
        Runtime.getRuntime().addShutdownHook(onShutdown);
    }

    synchronized void add(List<Measurement> row, double elapsedSeconds) throws IOException {
        if (closed) {
            return;
        }
        done++;
        if (row.stream().allMatch(each -> each.outcome().equals(Outcome.SKIPPED.label()))) {
            skipped++;
        }
        measured.addAll(row);
        results = results.after(elapsedSeconds, measured, done == taskCount);
        ResultsFile.write(results, file);
        Measurement first = row.get(0);
        String cells = row.stream()
                .map(each -> Units.printable(each.solver()) + " "
                        + (each.seconds() == null ? each.outcome().toUpperCase(Locale.ROOT) : Units.time(each.cost())))
                .collect(Collectors.joining(", "));
        progress.printf(
                Locale.ROOT,
                "[%3d/%d %4.0f s] %-7s %-16s %7d  %s%n",
                done,
                taskCount,
                elapsedSeconds,
                first.suite(),
                Units.printable(first.problem()),
                first.size(),
                cells);
    }

    /** A wrong answer or a crash of SQP4J is a fault. Not converging, or anything another solver does, is only a result. */
    synchronized boolean hasFault(List<Contender> peers) {
        Set<String> faults = Set.of(Outcome.WRONG.label(), Outcome.CRASHED.label());
        return measured.stream()
                .filter(each -> peers.stream().noneMatch(peer -> peer.name().equals(each.solver())))
                .anyMatch(each ->
                        faults.contains(each.outcome()) && !each.solver().equals(Contender.HIPPARCHUS));
    }

    @Override
    public synchronized void close() throws IOException {
        if (closed) {
            return;
        }
        closed = true;
        Path page = Report.write(List.of(results), folder);
        Map<String, Long> counts = measured.stream()
                .collect(Collectors.groupingBy(Measurement::outcome, LinkedHashMap::new, Collectors.counting()));
        String tally = counts.entrySet().stream()
                .map(count -> ", " + count.getValue() + " " + count.getKey())
                .collect(Collectors.joining());
        out.println((results.complete() ? "Measured " + (done - skipped) : "Interrupted after " + done) + " of "
                + taskCount + " problems in " + Units.time(results.elapsedSeconds()) + tally + ".");
        out.println(file);
        out.println(page);
    }

    private void closeAtShutdown() {
        try {
            close();
        } catch (IOException failure) {
            progress.println("sqp-bench: cannot write the report: " + failure);
        }
    }

    private void keepEarlierRun() throws IOException {
        for (int number = 1; Files.exists(file); number++) {
            Path kept = folder.resolve("results-" + number + ".json");
            if (!Files.exists(kept)) {
                Files.move(file, kept);
                progress.println("The earlier results are now in " + kept);
            }
        }
    }
}
