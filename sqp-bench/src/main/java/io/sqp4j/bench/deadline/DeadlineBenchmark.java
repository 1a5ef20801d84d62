package io.sqp4j.bench.deadline;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.model.ampl.NlFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;

/**
 * Stops fresh solves after several times, by the time limit and by an interrupt, and measures how much later the caller
 * has its result. The overrun includes preparing, callbacks and the making of the result.
 */
public final class DeadlineBenchmark {
    private static final double NANOS_PER_SECOND = 1e9;
    private static final double NANOS_PER_MILLI = 1e6;

    private final List<Double> limits;

    /** Takes the times at which to stop, in seconds. */
    public DeadlineBenchmark(List<Double> limits) {
        this.limits = List.copyOf(limits);
    }

    /** Returns a line of figures for a problem with a full Hessian. */
    public String onDense(int order, String backend) {
        Options options = Options.defaults().with(Option.BACKEND, backend).with(Option.KKT, Option.Kkt.DENSE);
        return measure("dense order " + order + " on " + backend, options, () -> new DenseProgram(order));
    }

    /** Returns a line of figures for a model, which is compiled anew for each solve so that none finds its plans made. */
    public String onModel(Path file) throws IOException {
        NlFile model = NlFile.read(file);
        return measure(
                String.valueOf(file.getFileName()),
                Options.defaults(),
                () -> model.compile().newProblem());
    }

    private String measure(String name, Options options, Supplier<Problem> problems) {
        // Loading classes and native libraries is not the solver's to cut short.
        byLimit(options, problems.get(), limits.stream().max(Double::compare).orElseThrow());
        DoubleStream.Builder overruns = DoubleStream.builder();
        for (double seconds : limits) {
            overruns.add(byLimit(options, afterCollecting(problems), seconds));
            overruns.add(byInterrupt(options, afterCollecting(problems), seconds));
        }
        double[] millis = overruns.build().filter(Double::isFinite).sorted().toArray();
        if (millis.length == 0) {
            return name + ": every solve ended before its deadline";
        }
        return String.format(
                Locale.ROOT,
                "%s: %d solves stopped, median overrun %.1f ms, largest %.1f ms",
                name,
                millis.length,
                millis[millis.length / 2],
                millis[millis.length - 1]);
    }

    /** The garbage of the last solve is not this one's fault. */
    private static Problem afterCollecting(Supplier<Problem> problems) {
        Problem problem = problems.get();
        System.gc();
        return problem;
    }

    /** Returns the overrun in milliseconds, or NaN if the solve was not stopped. */
    private static double byLimit(Options options, Problem problem, double seconds) {
        Solver solver = Solver.create(options.with(Option.TIME_LIMIT, seconds));
        long deadline = System.nanoTime() + (long) (seconds * NANOS_PER_SECOND);
        Status status = solver.solve(problem).status();
        return status == Status.TIME_LIMIT ? (System.nanoTime() - deadline) / NANOS_PER_MILLI : Double.NaN;
    }

    private static double byInterrupt(Options options, Problem problem, double seconds) {
        Solver solver = Solver.create(options);
        Thread solving = Thread.currentThread();
        CompletableFuture<Long> interrupted = CompletableFuture.supplyAsync(
                () -> {
                    long now = System.nanoTime();
                    solving.interrupt();
                    return now;
                },
                CompletableFuture.delayedExecutor(
                        (long) (seconds * NANOS_PER_SECOND), TimeUnit.NANOSECONDS, Runnable::run));
        Status status = solver.solve(problem).status();
        long ended = System.nanoTime();
        long deadline = interrupted.join();
        return Thread.interrupted() && status == Status.CANCELLED ? (ended - deadline) / NANOS_PER_MILLI : Double.NaN;
    }
}
