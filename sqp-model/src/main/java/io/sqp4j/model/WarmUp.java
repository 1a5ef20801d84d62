package io.sqp4j.model;

import io.sqp4j.InvalidOptionException;
import io.sqp4j.PreparedProblem;
import io.sqp4j.SolveRequest;
import io.sqp4j.Solver;
import java.time.Duration;
import java.util.Objects;
import java.util.Random;

/** Has the JIT compile the solver before a service's first request, by solving generated models of the common kinds. */
public final class WarmUp {
    private WarmUp() {}

    /**
     * Solves models on the calling thread until the time is up or the thread is interrupted, and returns within an iteration of
     * either. An interrupt stays set. Other threads may use the solver meanwhile, and no later result depends on the call.
     *
     * @param solver the service's own, so that its back end and options are the ones that get warm. Models that they do not
     *     suit are skipped
     * @return how many solves ended at a solution
     * @throws IllegalArgumentException if the time is negative
     */
    public static int run(Solver solver, Duration time) {
        Objects.requireNonNull(solver, "solver");
        if (Objects.requireNonNull(time, "time").isNegative()) {
            throw new IllegalArgumentException("the time for a warm-up must not be negative, but is " + time);
        }
        long start = System.nanoTime();
        SolveRequest cold = SolveRequest.cold().withLabel("warm-up").withListener(iteration -> goesOn(start, time));
        SolveRequest warm = SolveRequest.warm().withLabel("warm-up").withListener(iteration -> goesOn(start, time));
        Random random = new Random(1);
        int solved = 0;
        for (int turn = 0; goesOn(start, time); turn++) {
            Model model =
                    PracticeModels.KINDS.get(turn % PracticeModels.KINDS.size()).apply(random);
            try (PreparedProblem prepared = solver.prepare(model.compile().newProblem())) {
                solved += prepared.run(cold).status().isSolved() ? 1 : 0;
                solved += prepared.run(warm).status().isSolved() ? 1 : 0;
            } catch (InvalidOptionException unsuited) {
                // Some options suit only one kind of model, as Gauss-Newton suits a fit. The others need no warming.
            }
        }
        return solved;
    }

    private static boolean goesOn(long start, Duration time) {
        return !Thread.currentThread().isInterrupted()
                && Duration.ofNanos(System.nanoTime() - start).compareTo(time) < 0;
    }
}
