package io.sqp4j.core.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sqp4j.MultiStart;
import io.sqp4j.Problem;
import io.sqp4j.Result.Count;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Phaser;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The threads, the limits and the report of a multi-start. */
class MultiStartLimitsTest {
    private final Solver solver = Solver.create();
    private final ExecutorService pool = Executors.newCachedThreadPool();

    @AfterEach
    void shutDown() {
        pool.shutdownNow();
    }

    @Test
    void everyStartIsAHitOrAFailure() {
        MultiStart.Report report = solver.multiStartReport(
                MultiStartLimitsTest::wells, MultiStart.of(60, 1).keeping(5), pool);
        assertThat(report.best()).hasSize(2);
        assertThat(report.hits()).allMatch(hits -> hits > 5);
        assertThat(report.failures()).isPositive();
        assertThat(report.hits().get(0) + report.hits().get(1) + report.failures())
                .isEqualTo(report.starts())
                .isEqualTo(60);
    }

    @Test
    void anEarlyStopIsTheSameOnAnyThreads() {
        MultiStart settings = MultiStart.of(1_000_000, 1).keeping(2).withHitLimit(7);
        MultiStart.Report alone = solver.multiStartReport(MultiStartLimitsTest::wells, settings.withThreads(1), pool);
        MultiStart.Report together =
                solver.multiStartReport(MultiStartLimitsTest::wells, settings.withThreads(6), pool);
        assertThat(alone.hits().get(0)).isEqualTo(7);
        assertThat(together.hits()).isEqualTo(alone.hits());
        assertThat(together.starts()).isEqualTo(alone.starts());
        assertThat(together.best().get(0).point()).isEqualTo(alone.best().get(0).point());
    }

    @Test
    void theStartThatSpendsTheEvaluationsIsTheLast() {
        long first = solver.solve(wells()).count(Count.OBJECTIVE_EVALUATIONS);
        MultiStart many = MultiStart.of(1_000_000, 1);
        assertThat(solver.multiStartReport(MultiStartLimitsTest::wells, many.withEvaluationLimit(first), pool)
                        .starts())
                .isEqualTo(1);
        MultiStart.Report longer =
                solver.multiStartReport(MultiStartLimitsTest::wells, many.withEvaluationLimit(first + 1), pool);
        assertThat(longer.starts()).isEqualTo(2);
    }

    @Test
    void startsThatThrowSpendTheirEvaluationsToo() {
        AtomicInteger calls = new AtomicInteger();
        MultiStart.Report report = solver.multiStartReport(
                () -> Problem.builder(1)
                        .minimize(x -> {
                            if (calls.incrementAndGet() % 5 == 0) {
                                throw new IllegalStateException("the simulator has failed");
                            }
                            return Math.cosh(x[0] - 1);
                        })
                        .build(),
                MultiStart.of(60, 1).withEvaluationLimit(10).withThreads(1),
                pool);
        assertThat(report.starts()).isEqualTo(2);
        assertThat(calls).hasValue(10);
    }

    @Test
    void aSpentTimeLimitEndsTheFirstStartAndBeginsNoOther() {
        MultiStart.Report report = solver.multiStartReport(
                MultiStartLimitsTest::wells,
                MultiStart.of(1000, 1).withThreads(1).withTimeLimit(1e-9),
                pool);
        assertThat(report.starts()).isEqualTo(1);
        assertThat(report.hits()).containsExactly(0);
        assertThat(report.best().get(0).status()).isEqualTo(Status.TIME_LIMIT);
    }

    @Test
    @Timeout(60)
    void moreThreadsThanProcessorsRunAtOnce() throws Exception {
        int threads = Runtime.getRuntime().availableProcessors() + 3;
        Phaser all = new Phaser(threads);
        AtomicInteger met = new AtomicInteger();
        Supplier<Problem> meeting = () -> {
            try {
                all.awaitAdvanceInterruptibly(all.arrive());
                met.incrementAndGet();
            } catch (InterruptedException interrupted) {
                throw new IllegalStateException(interrupted);
            }
            return wells();
        };
        pool.submit(() -> solver.multiStart(meeting, MultiStart.of(threads, 1).withThreads(threads), pool))
                .get();
        assertThat(met).hasValue(threads);
    }

    @Test
    void limitsMustBePositive() {
        MultiStart settings = MultiStart.of(1, 1);
        assertThatThrownBy(() -> settings.withThreads(0)).hasMessageContaining("threads is 0");
        assertThatThrownBy(() -> settings.withTimeLimit(Double.NaN)).hasMessageContaining("time limit is NaN");
        assertThatThrownBy(() -> settings.withEvaluationLimit(-1)).hasMessageContaining("evaluations is -1");
        assertThatThrownBy(() -> settings.withHitLimit(0)).hasMessageContaining("hits is 0");
    }

    /** Two wells, of which the left is lower. It throws on a sixth of the box. */
    private static Problem wells() {
        return Problem.builder(1)
                .bounds(new double[] {-3}, new double[] {3})
                .start(0.9)
                .minimize(x -> {
                    if (x[0] > 2) {
                        throw new IllegalStateException("the simulator has failed");
                    }
                    return Math.pow(x[0] * x[0] - 1, 2) + 0.3 * x[0];
                })
                .build();
    }
}
