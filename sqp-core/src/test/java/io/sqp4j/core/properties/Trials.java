package io.sqp4j.core.properties;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.fail;

import io.sqp4j.Result;
import io.sqp4j.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Runs a property on consecutive seeds, and judges results by the planted problem's own arithmetic. To hunt, set the system properties
 * {@code properties.count} and {@code properties.seed}, the first seed. With a count of 1 they repeat one failure.
 */
final class Trials {
    private static final long FIRST_SEED = Long.getLong("properties.seed", 1);
    private static final int COUNT = Integer.getInteger("properties.count", 75);

    /** One solve in this many, or in a shorter run just one, may end with no verdict. */
    private static final int SOLVES_FOR_ONE_UNSOLVED = 100;

    /** The violation and the loss of an optimal point, in units near 1. The default tolerances are 10 to 100 times smaller. */
    private static final double ACCURACY = 1e-5;

    private static final double REDUCED_VIOLATION = 1e-4;
    private static final double REDUCED_LOSS = 1e-3;

    /** The failures that are told in full. The shortest are the easiest to follow. */
    private static final int MOST_TOLD = 3;

    interface Property {
        /** Checks one seed. The stream is that seed's too, and is independent of the generator's. */
        void check(Trials trials, long seed, SplittableRandom random);
    }

    private record Failure(long seed, String words) {}

    private final List<Failure> wrong = new ArrayList<>();
    private final List<Failure> unsolved = new ArrayList<>();
    private long seed;
    private Supplier<String> subject = () -> "";
    private int solves;

    private Trials() {}

    static void run(Property property) {
        Trials trials = new Trials();
        for (trials.seed = FIRST_SEED; trials.seed < FIRST_SEED + COUNT; trials.seed++) {
            try {
                property.check(trials, trials.seed, new SplittableRandom(~trials.seed));
            } catch (RuntimeException thrown) {
                trials.require(
                        false,
                        () -> thrown + " at "
                                + Arrays.stream(thrown.getStackTrace()).limit(3).toList());
            }
        }
        if (!trials.wrong.isEmpty() || trials.unsolved.size() > Math.max(1, trials.solves / SOLVES_FOR_ONE_UNSOLVED)) {
            fail(report("wrong", trials.wrong) + report("unsolved of " + trials.solves, trials.unsolved));
        }
    }

    /** Says which problem the next checks are about. */
    void about(Planted problem, Frame frame) {
        subject = () -> problem + "\n" + frame;
    }

    void require(boolean holds, Supplier<String> otherwise) {
        if (!holds) {
            wrong.add(failure(otherwise));
        }
    }

    /** Judges a result of the problem, whose own variables come first. */
    void judge(Planted problem, Frame frame, Result result) {
        solves++;
        double[] x = Arrays.copyOf(result.point(), problem.size());
        double[] u = frame.inward(x);
        double violation = problem.violation(u);
        double loss = problem.loss(u);
        Supplier<String> words = () -> String.format(
                Locale.ROOT,
                "%s with violation %.2g and loss %.2g at u = %s%n  %s %s",
                result.status(),
                violation,
                loss,
                Planted.inWords(u),
                result.message(),
                result.trace());
        Status status = result.status();
        if (status.isSolved()) {
            boolean isOptimal = status == Status.OPTIMAL;
            require(
                    problem.isFeasible()
                            && IntStream.range(0, x.length)
                                    .allMatch(j ->
                                            frame.variableBounds(problem, j).excess(x[j]) <= 0)
                            && violation <= (isOptimal ? ACCURACY : REDUCED_VIOLATION)
                            && Math.abs(loss) <= (isOptimal ? ACCURACY : REDUCED_LOSS),
                    words);
        } else if (status == Status.UNBOUNDED || (status == Status.INFEASIBLE && problem.hasConvexViolation())) {
            require(status == Status.INFEASIBLE && !problem.isFeasible(), words);
        } else if (problem.isFeasible() || status != Status.INFEASIBLE) {
            unsolved.add(failure(words));
        }
    }

    private Failure failure(Supplier<String> words) {
        return new Failure(seed, "seed " + seed + ": " + words.get() + "\n" + subject.get() + "\n");
    }

    private static String report(String kind, List<Failure> failures) {
        return failures.size() + " " + kind + ", on seeds "
                + failures.stream().map(Failure::seed).distinct().toList() + "\n"
                + failures.stream()
                        .map(Failure::words)
                        .sorted(Comparator.comparingInt(String::length))
                        .limit(MOST_TOLD)
                        .collect(joining());
    }
}
