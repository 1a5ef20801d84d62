package io.sqp4j.bench.run;

import io.sqp4j.bench.results.Measurement;
import io.sqp4j.bench.results.Outcome;
import io.sqp4j.bench.results.Suite;
import io.sqp4j.bench.results.Units;
import io.sqp4j.bench.trial.Contender;
import io.sqp4j.bench.trial.PeerRuntime;
import io.sqp4j.bench.trial.Request;
import io.sqp4j.bench.trial.Sample;
import io.sqp4j.bench.trial.Task;
import io.sqp4j.bench.trial.Worker;
import java.io.IOException;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Measures the problems of a plan. Contenders take their samples in turns, so that a slow spell falls on all alike. */
public final class Runner implements AutoCloseable {
    /** The smallest size that every scalable suite has. */
    private static final int WARM_UP_SIZE = 300;

    /** Solves of microseconds feel the compiler most, and each new problem makes it throw some of its code away. */
    private static final int FIRST_WARM_UP_PASSES = 4;

    private final Plan plan;
    private final Effort effort;
    private final long startNanos = System.nanoTime();

    /** Hipparchus has its own JVM, so that ending it costs SQP4J no compiled code. */
    private final Worker ours = new Worker(List.of());

    private final Optional<Worker> peers = PeerRuntime.find().map(PeerRuntime::newWorker);
    private final Map<Worker, Set<Suite>> warm = new HashMap<>();
    private final Set<List<String>> tooSlow = new HashSet<>();
    private int size;

    /** Starts the clock of the total budget. */
    public Runner(Plan plan, Effort effort) {
        this.plan = plan;
        this.effort = effort;
    }

    /** Returns the time since the run began. */
    public double elapsedSeconds() {
        return (System.nanoTime() - startNanos) / 1e9;
    }

    /** Returns one measurement for each contender, whatever happened to it. */
    public List<Measurement> measure(Task task) throws IOException, InterruptedException {
        size = task.size();
        List<Tally> tallies =
                plan.contenders(task.suite()).stream().map(Tally::new).toList();
        while (tallies.stream().anyMatch(this::isDue)) {
            for (Tally tally : tallies) {
                if (isDue(tally)) {
                    takeTurn(task, tally, verifiedObjective(tallies));
                }
            }
        }
        tallies.stream().filter(Tally::timedOut).forEach(tally -> tooSlow.add(series(task, tally.contender)));
        return tallies.stream().map(tally -> tally.measurement(task, size)).toList();
    }

    private boolean isDue(Tally tally) {
        return tally.wantsMore(effort) && (tally.isEmpty() || hasTime());
    }

    private boolean hasTime() {
        return elapsedSeconds() < effort.total();
    }

    private void takeTurn(Task task, Tally tally, double verifiedObjective) throws IOException, InterruptedException {
        Contender contender = tally.contender;
        if (contender.hipparchus() && peers.isEmpty()) {
            tally.add(Sample.of(Outcome.SKIPPED, PeerRuntime.MISSING, 0), 0);
            return;
        }
        if (tooSlow.contains(series(task, contender))) {
            tally.add(Sample.of(Outcome.SKIPPED, "a smaller size reached the time limit", 0), 0);
            return;
        }
        if (!hasTime()) {
            tally.add(
                    Sample.of(Outcome.SKIPPED, "the run’s budget of " + Units.time(effort.total()) + " was spent", 0),
                    0);
            return;
        }
        Worker worker = workerOf(contender);
        boolean isFirst = task.suite() == Suite.FIRST;
        if (isFirst) {
            worker.close();
        }
        if (!worker.isRunning()) {
            warm.remove(worker);
        }
        if (!isFirst
                && warm.computeIfAbsent(worker, key -> EnumSet.noneOf(Suite.class))
                        .add(task.suite())) {
            warmUp(contender.hipparchus(), task.suite());
        }
        Sample loaded = load(task, contender, verifiedObjective);
        if (!loaded.passed()) {
            tally.add(loaded, 0);
            size = Math.max(size, loaded.size());
            return;
        }
        size = loaded.size();
        double before = elapsedSeconds();
        Sample sample = sample(task, contender, isFirst ? 0 : effort.perSample(), verifiedObjective);
        tally.add(sample, elapsedSeconds() - before);
    }

    /** Runs the suite's smallest problems unrecorded. What fails here fails again, on the record, in its own turn. */
    private void warmUp(boolean peer, Suite suite) throws IOException, InterruptedException {
        var examples = new Plan(Map.of(), List.of());
        examples.addSuites(Set.of(suite == Suite.MODELS ? Suite.SMALL : suite), true, WARM_UP_SIZE);
        List<Contender> contenders = plan.contenders(suite).stream()
                .filter(each -> each.hipparchus() == peer && !each.external())
                .toList();
        int passes = suite == Suite.SMALL || suite == Suite.MODELS ? FIRST_WARM_UP_PASSES : 1;
        double share = effort.warmUp() / (examples.tasks().size() * contenders.size());
        double end = elapsedSeconds() + 2 * passes * effort.warmUp();
        for (Task task : Collections.nCopies(passes, examples.tasks()).stream()
                .flatMap(List::stream)
                .toList()) {
            for (Contender contender : contenders) {
                if (elapsedSeconds() < end
                        && hasTime()
                        && load(task, contender, Double.NaN).passed()) {
                    sample(task, contender, share, Double.NaN);
                }
            }
        }
    }

    private Sample load(Task task, Contender contender, double verifiedObjective)
            throws IOException, InterruptedException {
        var request = new Request(Request.Action.LOAD, task, contender, 0, effort.timeLimit(), verifiedObjective);
        return workerOf(contender).ask(request, effort.patienceToLoad());
    }

    private Sample sample(Task task, Contender contender, double seconds, double verifiedObjective)
            throws IOException, InterruptedException {
        var request =
                new Request(Request.Action.SAMPLE, task, contender, seconds, effort.timeLimit(), verifiedObjective);
        Sample sample = workerOf(contender).ask(request, seconds + effort.patienceToSolve());
        boolean late = sample.passed() && sample.seconds() > effort.timeLimit();
        return late
                ? Sample.of(Outcome.TIMEOUT, "it took " + Units.time(sample.seconds()) + ", over the limit", 0)
                : sample;
    }

    private Worker workerOf(Contender contender) {
        return contender.hipparchus() ? peers.orElseThrow() : ours;
    }

    private static double verifiedObjective(List<Tally> tallies) {
        return tallies.stream()
                .mapToDouble(Tally::verifiedObjective)
                .filter(Double::isFinite)
                .findFirst()
                .orElse(Double.NaN);
    }

    private static List<String> series(Task task, Contender contender) {
        return List.of(task.suite().label(), task.problem(), contender.name());
    }

    @Override
    public void close() {
        ours.close();
        peers.ifPresent(Worker::close);
    }
}
