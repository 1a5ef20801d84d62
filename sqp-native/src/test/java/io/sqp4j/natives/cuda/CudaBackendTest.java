package io.sqp4j.natives.cuda;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.sqp4j.BackendException;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.core.linalg.backend.Backends;
import io.sqp4j.core.linalg.dense.Ldl;
import io.sqp4j.natives.Entropy;
import io.sqp4j.natives.Kkt;
import io.sqp4j.natives.cuda.CudaStandIn.Counter;
import io.sqp4j.natives.cuda.CudaStandIn.Traffic;
import io.sqp4j.spi.DenseFactorization;
import io.sqp4j.spi.FrontUpdater;
import java.lang.ref.WeakReference;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.FutureTask;
import jcuda.Pointer;
import jcuda.driver.CUdeviceptr;
import jcuda.driver.CUresult;
import jcuda.driver.CUstream;
import jcuda.driver.JCudaDriver;
import jcuda.jcublas.JCublas2;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the contract through the real JNI code of JCuda, against the stand-in libraries. */
class CudaBackendTest extends DeviceKktContract {
    private long expectedViolations = Counter.VIOLATIONS.value();

    @BeforeAll
    static void installStandIns() throws Exception {
        CudaStandIn.install();
    }

    @AfterEach
    @Override
    protected void close() {
        CudaStandIn.failCall(0);
        CudaStandIn.limitMemory(Long.MAX_VALUE);
        super.close();
        CudaStandIn.assertNothingIsHeld();
        assertThat(Counter.VIOLATIONS.value())
                .as("violations; STAND_IN_VERBOSE=1 prints them")
                .isEqualTo(expectedViolations);
    }

    @Test
    void theWorkIsOnTheDeviceAndTheMatrixStaysThere() {
        int order = 1200;
        for (Kkt kkt : List.of(Kkt.definite(order, 1), Kkt.square(order, 1, 1))) {
            long flops = Counter.FLOPS.value();
            long uploaded = Counter.BYTES_UP.value();
            kkt.check(factorization);
            assertThat(Counter.FLOPS.value() - flops).isGreaterThan((long) order * order * order / 3);
            // The triangle once, L and L D once each, and the pivot rows.
            assertThat(Counter.BYTES_UP.value() - uploaded).isLessThan(3L * order * order * Double.BYTES);
        }
    }

    @Test
    void definiteFactorsAndTheirSolvesStayOnTheDevice() {
        int order = 2000;
        Kkt kkt = Kkt.definite(order, 1);
        long downloaded = Counter.BYTES_DOWN.value();
        long overlapped = Counter.OVERLAPPED_WAITS.value();
        kkt.factor(factorization);
        // The diagonal blocks and the rows' sums.
        assertThat(Counter.BYTES_DOWN.value() - downloaded).isLessThan(300L * order * Double.BYTES);
        assertThat(Counter.OVERLAPPED_WAITS.value() - overlapped)
                .as("diagonal blocks that arrive while the device has work")
                .isGreaterThanOrEqualTo(order / 256);
        Traffic solve = Traffic.of(() -> factorization.solve(new double[order]));
        assertThat(solve.copies()).isEqualTo(4);
        assertThat((double) solve.flops()).isGreaterThan(1.9 * order * order);
    }

    @Test
    void theRangeSpaceProductIsFormedOnTheDeviceAndNeverComesDown() {
        int variables = 600;
        int rows = 150;
        long flops = Counter.FLOPS.value();
        long downloaded = Counter.BYTES_DOWN.value();
        Result result = Solver.create(options).solve(Entropy.problem(variables, rows));
        long factorizations = result.count(Result.Count.FACTORIZATIONS);
        assertThat(result.status().isSolved()).isTrue();
        assertThat(Counter.FLOPS.value() - flops).isGreaterThan(factorizations * rows * rows * variables);
        assertThat(Counter.BYTES_DOWN.value() - downloaded).isLessThan(factorizations * rows * rows * Double.BYTES);
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 0})
    void anIndefiniteMatrixTakesFewCopies(double hessianScale) {
        int order = 3000;
        Kkt kkt = Kkt.square(order, hessianScale, 1);
        Traffic traffic = Traffic.of(() -> kkt.check(factorization));
        assertThat(traffic.copies()).isBetween(1L, 299L);
        assertThat(traffic.flops()).isGreaterThan((long) order * order * order / 4);
        assertThat(Ldl.flops(order) / traffic.bytes()).isGreaterThan(25);
    }

    @Test
    void workspacesInTurnShareOneHandle() {
        long created = Counter.HANDLES_CREATED.value();
        for (int turn = 0; turn < 5; turn++) {
            backend.probe(options);
            try (DenseFactorization own = backend.newFactorization(options)) {
                Kkt.definite(40, turn).check(own);
            }
            assertThat(Counter.ALLOCATIONS.value()).isZero();
        }
        assertThat(Counter.HANDLES_CREATED.value() - created).isOne();
    }

    /** In a critical section a collection is skipped, or is put off until the stand-in has given up waiting. */
    @Test
    void garbageIsCollectedWhileAnyCallWaits() throws Exception {
        Runnable work = () -> Kkt.definite(24, 1).check(factorization);
        work.run();
        long before = Counter.CALLS.value();
        work.run();
        long calls = Counter.CALLS.value() - before;
        assertThat(calls).isGreaterThan(10);
        for (long call = 1; call <= calls; call++) {
            CudaStandIn.holdCall(call);
            FutureTask<Boolean> task = new FutureTask<>(work, true);
            Thread thread = new Thread(task);
            thread.start();
            while (Counter.WAITING.value() == 0 && !task.isDone()) {
                thread.join(1);
            }
            WeakReference<Object> garbage = new WeakReference<>(new Object());
            System.gc();
            boolean collectedMeanwhile = garbage.refersTo(null) && Counter.WAITING.value() == 1;
            CudaStandIn.holdCall(0);
            task.get();
            assertThat(collectedMeanwhile).as("collected during call %d", call).isTrue();
        }
    }

    /** By their own clocks, device 0 does 10¹³ operations a second and device 1 does 10¹¹. */
    @Test
    void autoGoesByTheMeasuredSpeedOfTheDevice() {
        Options manyThreads = Options.defaults().with(Option.THREADS, 16);
        assertThat(Backends.of(manyThreads).forOrder(30_000).name()).isEqualTo("cuda");
        assertThat(Backends.of(manyThreads.with(Option.CUDA_DEVICE, 1))
                        .forOrder(30_000)
                        .name())
                .isNotEqualTo("cuda");
        long calls = Counter.CALLS.value();
        assertThat(Backends.of(manyThreads).forOrder(3000).name()).isNotEqualTo("cuda");
        assertThat(Backends.of(manyThreads).chooseForFronts(600, 1e10).backend().name())
                .isNotEqualTo("cuda");
        assertThat(Counter.CALLS.value()).as("calls for small problems").isEqualTo(calls);
    }

    @Test
    void theDeviceIsAnOption() {
        Options second = options.with(Option.CUDA_DEVICE, 1);
        assertThat(backend.probe(second)).startsWith("Stand-in 1, driver for CUDA 12.6");
        try (DenseFactorization other = backend.newFactorization(second)) {
            Kkt.definite(40, 1).check(other);
        }
        assertThatExceptionOfType(BackendException.class)
                .isThrownBy(() -> backend.probe(options.with(Option.CUDA_DEVICE, 2)))
                .withMessageContainingAll("no device 2", "cuda-device", "finds 2");
    }

    @Test
    void runningOutOfMemoryFreesEverythingAndLeavesTheWorkspaceUsable() {
        CudaStandIn.limitMemory(100_000);
        Kkt.definite(20, 1).check(factorization);
        assertThatExceptionOfType(BackendException.class)
                .isThrownBy(() -> Kkt.definite(200, 1).factor(factorization))
                .withMessageContainingAll("out of memory", "2576000 bytes");
        CudaStandIn.assertNothingIsHeld();
        Kkt.definite(20, 1).check(factorization);
    }

    /** cuBLAS then says only that it is not initialised. */
    @Test
    void aFullCardIsAShortageThatMayPass() {
        CudaStandIn.limitMemory(0);
        assertThatExceptionOfType(BackendException.class)
                .isThrownBy(() -> backend.probe(options))
                .withMessageContainingAll("out of memory", "0 MiB are free")
                .withCauseInstanceOf(OutOfMemoryError.class)
                .withStackTraceContaining("cublasCreate failed with CUBLAS_STATUS_NOT_INITIALIZED");
        CudaStandIn.limitMemory(Long.MAX_VALUE);
        Kkt.definite(20, 1).check(factorization);
    }

    @Test
    void factorsThatAFailureHasFreedAreNotSolvedWith() {
        Kkt.definite(40, 1).check(factorization);
        CudaStandIn.failCall(1);
        for (String cause : List.of("failed with CU", "factor again")) {
            assertThatExceptionOfType(BackendException.class)
                    .isThrownBy(() -> factorization.solve(new double[40]))
                    .withMessageContaining(cause);
        }
    }

    @Test
    void aFailureOfAnyCallIsReportedAndFreesEverything() {
        failEachCall(() -> Kkt.definite(40, 1).check(factorization), factorization::close);
        failEachCall(() -> Kkt.square(20, 1, 1).check(factorization), factorization::close);
        try (FrontUpdater updater = backend.newFrontUpdater(options)) {
            failEachCall(
                    () -> updater.update(2, 2, 1, new double[2], 0, 2, new double[2], 0, 2, new double[4], 0, 2),
                    updater::close);
        }
    }

    private static void failEachCall(Runnable work, Runnable close) {
        CudaStandIn.assertNothingIsHeld();
        long before = Counter.CALLS.value();
        work.run();
        long calls = Counter.CALLS.value() - before;
        close.run();
        CudaStandIn.assertNothingIsHeld();
        assertThat(calls).isGreaterThan(5);
        for (long call = 1; call <= calls; call++) {
            CudaStandIn.failCall(call);
            assertThatExceptionOfType(BackendException.class)
                    .isThrownBy(work::run)
                    .withMessageContaining("failed with CU");
            CudaStandIn.assertNothingIsHeld();
        }
    }

    @Test
    void theStandInsRejectMisuse() {
        CUdeviceptr memory = new CUdeviceptr();
        Pointer host = Pointer.to(ByteBuffer.allocateDirect(32));
        assertThat(JCudaDriver.cuMemAlloc(memory, 32)).isEqualTo(CUresult.CUDA_ERROR_INVALID_CONTEXT);
        CudaDevice.numbered(0).run(() -> {
            assertThat(JCudaDriver.cuMemAlloc(memory, 32)).isZero();
            assertThat(Counter.ALLOCATIONS.value()).isOne();
            CudaStream queue = new CudaStream();
            Pointer pinned = queue.pointerTo(0);
            queue.staging.put(0, 7);
            assertThat(JCudaDriver.cuMemcpyHtoDAsync(memory, pinned, 32, queue.stream))
                    .isZero();
            assertThat(JCudaDriver.cuMemcpyDtoHAsync(queue.pointerTo(4), memory, 32, queue.stream))
                    .isZero();
            assertThat(queue.staging.get(4)).as("before the wait").isNaN();
            queue.await();
            assertThat(queue.staging.get(4)).isEqualTo(7);
            assertThat(JCudaDriver.cuMemcpyHtoDAsync(memory, pinned, 40, queue.stream))
                    .as("extent")
                    .isNotZero();
            assertThat(JCudaDriver.cuMemcpyHtoDAsync(memory, host, 32, queue.stream))
                    .as("pageable")
                    .isNotZero();
            assertThat(JCudaDriver.cuMemcpyHtoDAsync(memory, pinned, 32, new CUstream()))
                    .as("default stream")
                    .isNotZero();
            assertThat(copy(queue, queue.one, memory, 1))
                    .as("leading dimension")
                    .isNotZero();
            assertThat(copy(queue, queue.one, pinned, 2)).as("host pointer").isNotZero();
            assertThat(copy(queue, Pointer.to(new double[] {1}), memory, 2))
                    .as("scalar in the heap")
                    .isNotZero();
            queue.destroy();
            assertThat(JCudaDriver.cuMemFree(memory)).isZero();
            assertThat(JCudaDriver.cuMemFree(memory)).as("second free").isNotZero();
        });
        expectedViolations += 10;
    }

    private static int copy(CudaStream queue, Pointer alpha, Pointer matrix, int stride) {
        return JCublas2.cublasDgeam(
                queue.handle, 0, 0, 2, 2, alpha, matrix, stride, queue.zero, matrix, stride, matrix, stride);
    }
}
