package io.sqp4j.core.linalg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sqp4j.Option;
import io.sqp4j.Options;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Phaser;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class WorkerPoolTest {
    @Test
    void zeroThreadsMeansOneForEachProcessor() {
        assertThat(WorkerPool.size(Options.defaults()))
                .isEqualTo(Runtime.getRuntime().availableProcessors());
        assertThat(WorkerPool.size(Options.defaults().with(Option.THREADS, 5))).isEqualTo(5);
    }

    @Test
    void theCallerTakesOnePieceAndDaemonsTheRest() {
        Thread[] threads = new Thread[4];
        Phaser everyone = new Phaser(4);
        WorkerPool.forEachPiece(4, 4, (worker, piece) -> {
            threads[worker] = Thread.currentThread();
            everyone.arriveAndAwaitAdvance();
        });
        assertThat(threads[0]).isSameAs(Thread.currentThread());
        assertThat(threads)
                .filteredOn(thread -> !thread.equals(threads[0]))
                .hasSize(3)
                .allMatch(Thread::isDaemon);
    }

    @Test
    void nestedTasksAllRunAtOnce() {
        Phaser everyone = new Phaser(48);
        WorkerPool.forEachPiece(
                16,
                16,
                (worker, outer) -> WorkerPool.forEachPiece(3, 3, (helper, inner) -> everyone.arriveAndAwaitAdvance()));
        assertThat(everyone.getPhase()).isOne();
    }

    @Test
    void aFailureIsThrownAfterAllTasksEndAndTheInterruptIsKept() {
        AtomicInteger ended = new AtomicInteger();
        RuntimeException failure = new IllegalStateException();
        Thread.currentThread().interrupt();
        assertThatThrownBy(() -> WorkerPool.forEachPiece(4, 4, (worker, task) -> {
                    if (task == 1) {
                        throw failure;
                    }
                    LockSupport.parkNanos(20_000_000);
                    ended.incrementAndGet();
                }))
                .isSameAs(failure);
        assertThat(Thread.interrupted()).isTrue();
        assertThat(ended).hasValue(3);
    }

    @Test
    void piecesRunOnceEach() {
        AtomicIntegerArray runs = new AtomicIntegerArray(7);
        for (int round = 1; round <= 500; round++) {
            WorkerPool.forEachPiece(3, runs.length(), (worker, piece) -> runs.incrementAndGet(piece));
            for (int piece = 0; piece < runs.length(); piece++) {
                assertThat(runs.get(piece)).isEqualTo(round);
            }
        }
    }

    @Test
    void aBudgetCheckNeedNotWaitForAnAllocation() {
        CompletableFuture<String> slow = new CompletableFuture<>();
        Runnable timeIsUp = () -> {
            throw new CancellationException();
        };
        assertThatThrownBy(() -> WorkerPool.allocate(2, slow::join, timeIsUp))
                .isInstanceOf(CancellationException.class);
        assertThat(WorkerPool.allocate(2, slow::join, () -> slow.complete("matrix")))
                .isEqualTo("matrix");
    }
}
