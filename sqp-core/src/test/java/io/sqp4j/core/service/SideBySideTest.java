package io.sqp4j.core.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sqp4j.BatchFunction;
import io.sqp4j.EvaluationException;
import io.sqp4j.InvalidProblemException;
import io.sqp4j.Option;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Problem;
import io.sqp4j.ProblemBuilder;
import io.sqp4j.ProblemBuilder.VectorFunction;
import io.sqp4j.Result;
import io.sqp4j.SolveRequest;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.BrokenBarrierException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Differences on an executor or in batches, against the same in turn. */
@Timeout(120)
class SideBySideTest {
    private static final int N = 8;

    enum Kind {
        OBJECTIVE,
        CONSTRAINED,
        FIT,
        NOISY,
        /** Forward differences meet the edge of the domain. */
        PARTLY_UNDEFINED
    }

    private final ExecutorService pool = Executors.newFixedThreadPool(N);
    private final AtomicInteger calls = new AtomicInteger();
    private final AtomicInteger met = new AtomicInteger();
    private final Solver solver = Solver.create();

    /** Runs in each call of a function. */
    private volatile Consumer<double[]> tap = x -> {};

    @AfterEach
    void shutDown() {
        pool.shutdownNow();
    }

    @ParameterizedTest
    @EnumSource
    void anExecutorOrABatchChangesNoBitAndNoCount(Kind kind) {
        String inTurn = Results.bits(Results.solved(solver.solve(builder(kind).build())));
        int callsInTurn = calls.getAndSet(0);
        Set<Thread> threads = ConcurrentHashMap.newKeySet();
        tap = x -> threads.add(Thread.currentThread());

        assertThat(Results.bits(
                        solver.solve(builder(kind).differenceExecutor(pool).build())))
                .isEqualTo(inTurn);
        assertThat(threads).hasSizeGreaterThan(1);
        if (kind != Kind.PARTLY_UNDEFINED) {
            assertThat(calls).hasValue(callsInTurn);
        }

        List<Integer> sizes = new ArrayList<>();
        ProblemBuilder batched = builder(kind);
        if (kind == Kind.FIT) {
            batched.residualBatch(batchOf(this::residuals, sizes));
        } else {
            batched.objectiveBatch(batchOf((x, value) -> value[0] = objective(kind, x), sizes));
        }
        if (kind == Kind.CONSTRAINED) {
            batched.constraintBatch(batchOf(this::constraints, sizes));
        }
        assertThat(Results.bits(solver.solve(batched.build()))).isEqualTo(inTurn);
        assertThat(sizes.get(0)).isGreaterThanOrEqualTo(N);
    }

    @Test
    void allSamplesOfAGradientRunAtOnce() {
        CyclicBarrier together = new CyclicBarrier(N);
        tap = x -> {
            try {
                if (calls.get() > 1 && met.incrementAndGet() <= N) {
                    together.await();
                }
            } catch (InterruptedException | BrokenBarrierException broken) {
                throw new AssertionError(broken);
            }
        };
        assertThat(solver.solve(builder(Kind.OBJECTIVE).differenceExecutor(pool).build())
                        .status())
                .isEqualTo(Status.OPTIMAL);
    }

    @Test
    void anExecutorThatRefusesDropsOrRunsInPlaceCostsNoResult() {
        String inTurn = Results.bits(solver.solve(builder(Kind.FIT).build()));
        Executor refusing = task -> {
            throw new RejectedExecutionException();
        };
        for (Executor executor : List.<Executor>of(refusing, task -> {}, Runnable::run)) {
            assertThat(Results.bits(solver.solve(
                            builder(Kind.FIT).differenceExecutor(executor).build())))
                    .isEqualTo(inTurn);
        }
    }

    @Test
    void theExceptionIsTheOneThatWouldComeFirstInTurn() {
        tap = x -> {
            for (int j = 3; j < N; j++) {
                if (x[j] != 0) {
                    LockSupport.parkNanos(j == 3 ? 20_000_000 : 0);
                    throw new IllegalStateException("variable " + j);
                }
            }
        };
        try (PreparedProblem prepared =
                solver.prepare(builder(Kind.OBJECTIVE).differenceExecutor(pool).build())) {
            assertThatThrownBy(prepared::solve)
                    .isInstanceOf(IllegalStateException.class)
                    .hasMessage("variable 3");
            tap = x -> {};
            assertThat(Results.bits(prepared.solve()))
                    .isEqualTo(Results.bits(solver.solve(builder(Kind.OBJECTIVE).build())));
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"OBJECTIVE", "FIT"})
    void theLimitOnEvaluationsBoundsTheCalls(Kind kind) {
        SolveRequest limited = SolveRequest.cold().withLimit(Option.MAX_EVALUATIONS, 13);
        String inTurn = Results.bits(solver.run(builder(kind).build(), limited));
        calls.set(0);
        assertThat(Results.bits(
                        solver.run(builder(kind).differenceExecutor(pool).build(), limited)))
                .isEqualTo(inTurn)
                .startsWith("EVALUATION_LIMIT");
        assertThat(calls).hasValue(13);
    }

    @Test
    void afterAnInterruptNoSampleBeginsAndNoneIsLeftRunning() {
        Thread caller = Thread.currentThread();
        ExecutorService single = Executors.newSingleThreadExecutor();
        AtomicInteger running = new AtomicInteger();
        tap = x -> {
            if (calls.get() > 2 * N && !caller.equals(Thread.currentThread()) && met.incrementAndGet() == 1) {
                running.incrementAndGet();
                caller.interrupt();
                LockSupport.parkNanos(200_000_000);
                running.decrementAndGet();
            }
        };
        try {
            Result result = solver.solve(
                    builder(Kind.OBJECTIVE).differenceExecutor(single).build());
            assertThat(Thread.interrupted()).isTrue();
            assertThat(result.status()).isEqualTo(Status.CANCELLED);
            assertThat(running).hasValue(0);
            assertThat(met).hasValue(1);
        } finally {
            single.shutdownNow();
        }
    }

    @Test
    void aFaultyBatchIsRefusedWithTheCause() {
        assertThatThrownBy(() ->
                        builder(Kind.FIT).objectiveBatch((points, values) -> {}).build())
                .isInstanceOf(InvalidProblemException.class)
                .hasMessageContaining("objectiveBatch() was given");
        assertThatThrownBy(() -> solver.solve(builder(Kind.FIT)
                        .residualBatch((points, values) -> values[1] = new double[2])
                        .build()))
                .isInstanceOf(InvalidProblemException.class)
                .hasMessageContaining("2 values for point 1, but the function has 12");
    }

    private ProblemBuilder builder(Kind kind) {
        ProblemBuilder builder = kind == Kind.FIT
                ? Problem.builder(N).residuals(12, this::residuals)
                : Problem.builder(N).minimize(x -> objective(kind, x));
        return kind == Kind.CONSTRAINED
                ? builder.constraints(new double[] {3, -1}, new double[] {3, 9}, this::constraints)
                : builder;
    }

    private double objective(Kind kind, double[] x) {
        called(x);
        if (kind == Kind.PARTLY_UNDEFINED && x[2] > 0) {
            throw new EvaluationException("x[2] is positive");
        }
        double sum = kind == Kind.NOISY ? 1e-9 * new SplittableRandom(Arrays.hashCode(x)).nextDouble() : 0;
        for (int j = 0; j < N; j++) {
            sum += Math.cosh((x[j] + 0.2 * x[(j + 1) % N] + 1) * (1 + j / 4.0));
        }
        return sum;
    }

    private void constraints(double[] x, double[] values) {
        called(x);
        values[0] = Arrays.stream(x).map(Math::exp).sum();
        values[1] = x[0] * x[1];
    }

    private void residuals(double[] x, double[] values) {
        called(x);
        Arrays.setAll(values, i -> Math.exp(x[i % N]) + x[(i + 3) % N] / 3 - 2 - i / 10.0);
    }

    private void called(double[] x) {
        calls.incrementAndGet();
        tap.accept(x);
    }

    private static BatchFunction batchOf(VectorFunction function, List<Integer> sizes) {
        return (points, values) -> {
            sizes.add(points.length);
            for (int k = 0; k < points.length; k++) {
                function.evaluate(points[k], values[k]);
            }
        };
    }
}
