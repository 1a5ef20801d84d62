package io.sqp4j.core.linalg.sparse;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sqp4j.Status;
import io.sqp4j.core.linalg.MemoryBudget;
import io.sqp4j.core.run.Budget;
import io.sqp4j.core.run.SolveAborted;
import io.sqp4j.spi.FrontUpdater;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SparseLdlContractTest {
    @Test
    void emptyMatrixHasNoEigenvalues() {
        var matrix = new TestMatrix(0, 0).pack();
        try (SparseLdl solver = matrix.solver(2)) {
            assertThat(matrix.solution(solver)).isEmpty();
            assertThat(solver.negativeEigenvalues()).isZero();
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {Double.NaN, Double.POSITIVE_INFINITY})
    void valueThatIsNotFiniteIsSingularAndLeavesNoTrace(double bad) {
        var matrix = TestMatrix.mesh(6, 6, 1, 3);
        try (SparseLdl solver = matrix.solver(1)) {
            double[] first = matrix.solution(solver);
            matrix.values[1] = bad;
            assertThat(matrix.solution(solver)[7]).isNaN();
            assertThat(solver.zeroEigenvalues()).isEqualTo(matrix.order);
            assertThat(matrix.pack().solution(solver)).isEqualTo(first);
        }
    }

    @Test
    void smallFrontsTakeNoUpdaterAndRepeatWithoutAllocation() throws Throwable {
        var matrix = TestMatrix.mesh(300, 2, 1, 3).asEquations();
        MethodHandle allocatedBytes = allocationCounter();
        Supplier<FrontUpdater> none = () -> {
            throw new AssertionError("asked for an updater");
        };
        try (var solver = new SparseLdl(matrix.analyse(), none, 2, new Budget())) {
            double[] x = matrix.solution(solver);
            long least = Long.MAX_VALUE;
            // The compiler may allocate on this thread now and then, but not every time.
            for (int repeat = 0; repeat < 5; repeat++) {
                long before = (long) allocatedBytes.invokeExact();
                solver.factor(matrix.values, Integer.MAX_VALUE);
                solver.solve(x);
                least = Math.min(least, (long) allocatedBytes.invokeExact() - before);
            }
            assertThat(least).isZero();
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void budgetEndsAFactorisationPartWayAndTheNextIsUnharmed(int threads) {
        var matrix = TestMatrix.mesh(20, 20, 20, 1);
        var budget = new Budget();
        var taken = new AtomicInteger();
        Thread solving = Thread.currentThread();
        Supplier<FrontUpdater> interrupting = () -> {
            if (taken.getAndIncrement() == 0) {
                solving.interrupt();
            }
            return TestMatrix.newUpdater();
        };
        try (var solver = new SparseLdl(matrix.analyse(), interrupting, threads, budget);
                SparseLdl undisturbed = matrix.solver(threads)) {
            try {
                assertAborts(() -> solver.factor(matrix.values, Integer.MAX_VALUE), Status.CANCELLED);
            } finally {
                assertThat(Thread.interrupted()).isTrue();
            }
            assertThatIllegalStateException().isThrownBy(() -> solver.solve(matrix.randomVector()));
            assertThat(matrix.solution(solver)).isEqualTo(matrix.solution(undisturbed));
        }
    }

    @Test
    void factorsBeyondAnyArrayAreRefused() {
        assertAborts(() -> MemoryBudget.atLeast(new double[0], 1L << 31), Status.TOO_LARGE);
    }

    @Test
    void smallHeapRefusesLargeFactorsAndSurvivesTheirGrowth() throws Exception {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        String classPath = System.getProperty("java.class.path");
        Process child = new ProcessBuilder(
                        java, "-Xmx64m", "-XX:+UseSerialGC", "-cp", classPath, SmallHeap.class.getName())
                .redirectErrorStream(true)
                .start();
        String output = new String(child.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(child.waitFor()).as(output).isZero();
        assertThat(output)
                .containsPattern("foreseen TOO_LARGE .* needs about \\d+ MB")
                .containsPattern("grown TOO_LARGE .* needs about \\d+ MB")
                .contains("negative eigenvalues 2744");
    }

    /** Runs out of memory in a JVM of its own. */
    static final class SmallHeap {
        private SmallHeap() {}

        public static void main(String[] arguments) {
            try {
                TestMatrix.mesh(36, 36, 36, 0).solver(1).close();
            } catch (SolveAborted e) {
                System.out.println("foreseen " + e.status() + " " + e.getMessage());
            }
            var matrix = TestMatrix.mesh(14, 14, 14, 0).asEquations();
            try (SparseLdl solver = matrix.solver(1)) {
                List<byte[]> ballast = fillHeap();
                try {
                    solver.factor(matrix.values, Integer.MAX_VALUE);
                } catch (SolveAborted e) {
                    ballast.clear();
                    System.out.println("grown " + e.status() + " " + e.getMessage());
                }
                solver.factor(matrix.values, Integer.MAX_VALUE);
                System.out.println("negative eigenvalues " + solver.negativeEigenvalues());
            }
        }

        /** Leaves about 2 MB free. */
        private static List<byte[]> fillHeap() {
            List<byte[]> ballast = new ArrayList<>(1000);
            try {
                while (true) {
                    ballast.add(new byte[1 << 18]);
                }
            } catch (OutOfMemoryError full) {
                for (int block = 0; block < 8; block++) {
                    ballast.set(block, null);
                }
                return ballast;
            }
        }
    }

    /** Found by name, because the module does not read the management modules. */
    private static MethodHandle allocationCounter() throws ReflectiveOperationException {
        Object threads = Class.forName("java.lang.management.ManagementFactory")
                .getMethod("getThreadMXBean")
                .invoke(null);
        var counter = Class.forName("com.sun.management.ThreadMXBean").getMethod("getCurrentThreadAllocatedBytes");
        return MethodHandles.publicLookup().unreflect(counter).bindTo(threads);
    }

    private static void assertAborts(Runnable action, Status status) {
        assertThatThrownBy(action::run)
                .isInstanceOfSatisfying(
                        SolveAborted.class, e -> assertThat(e.status()).isEqualTo(status));
    }
}
