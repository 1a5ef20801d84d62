package io.sqp4j.bench.trial;

import static java.util.Objects.requireNonNull;

import io.sqp4j.InvalidOptionException;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.bench.kkt.KktSystem;
import io.sqp4j.bench.problems.Family;
import io.sqp4j.bench.results.Outcome;
import io.sqp4j.bench.results.Suite;
import io.sqp4j.model.ampl.NlFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Answers a worker's requests. It keeps one problem, and each contender's workspace for it, until the next comes. */
final class Workbench {
    private final Map<String, Trial> trials = new HashMap<>();
    private @Nullable Task task;
    private @Nullable KktSystem system;
    private @Nullable Problem problem;
    private double knownObjective;
    private int size;

    Sample answer(Request request) {
        try {
            load(request.task());
            Trial trial = trials.get(request.contender().name());
            if (trial == null) {
                trial = newTrial(request);
                trials.put(request.contender().name(), trial);
            }
            return switch (request.action()) {
                case LOAD -> Sample.of(Outcome.SOLVED, "", size);
                case SAMPLE -> repeat(trial, request.seconds());
                case PROFILE -> ((SolveTrial) trial).profile();
            };
        } catch (IOException | InvalidOptionException refusal) {
            return Sample.of(Outcome.REFUSED, String.valueOf(refusal.getMessage()), size);
        } catch (RuntimeException | LinkageError | VirtualMachineError failure) {
            return Sample.of(Outcome.FAILED, failure.toString(), size);
        }
    }

    /** Returns the mean time of as many solves as fit, or the first that did not pass. */
    static Sample repeat(Trial trial, double seconds) {
        long start = System.nanoTime();
        double total = 0;
        for (int count = 1; ; count++) {
            Sample sample = trial.once();
            total += sample.seconds();
            if (!sample.passed() || Trial.secondsSince(start) >= seconds) {
                return sample.taking(total / count);
            }
        }
    }

    private void load(Task next) throws IOException {
        if (next.equals(task)) {
            return;
        }
        trials.values().forEach(Trial::close);
        trials.clear();
        task = null;
        system = null;
        problem = null;
        knownObjective = Double.NaN;
        size = next.size();
        if (next.suite() != Suite.KKT) {
            problem = build(next);
            size = problem.variableCount();
        } else if (!next.problem().equals(Task.FRONT)) {
            system =
                    new KktSystem(size, KktSystem.Hessian.valueOf(next.problem().toUpperCase(Locale.ROOT)));
        }
        task = next;
    }

    private Problem build(Task next) throws IOException {
        if (next.suite() == Suite.MODELS) {
            return NlFile.read(Path.of(next.file())).compile().newProblem();
        }
        if (next.suite().scales() || next.suite() == Suite.FIRST) {
            return Family.named(next.problem()).model(next.size()).compile().newProblem();
        }
        SmallProblem small = SmallProblem.valueOf(next.problem().toUpperCase(Locale.ROOT));
        knownObjective = small.optimum;
        return small.problem();
    }

    private Trial newTrial(Request request) throws IOException {
        Options options = request.contender().solverOptions().with(Option.TIME_LIMIT, request.timeLimit());
        if (request.task().suite() == Suite.KKT) {
            return system != null ? new KktTrial(system, size, options) : new FrontTrial(size, options);
        }
        Problem loaded = requireNonNull(problem);
        var check =
                new AnswerCheck(loaded, Double.isNaN(knownObjective) ? request.verifiedObjective() : knownObjective);
        if (request.contender().external()) {
            var process = new AmplProcess(
                    request.contender().executable(), Path.of(request.task().file()));
            return new AmplTrial(process, loaded, request.timeLimit(), check);
        }
        return request.contender().hipparchus()
                ? new HipparchusTrial(loaded, options, check)
                : new SolveTrial(loaded, options, check);
    }
}
