package io.sqp4j.natives;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.natives.cuda.CudaStandIn;
import io.sqp4j.natives.cuda.CudaStandIn.Counter;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.jblas.NativeBlas;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Whole solves, through the public API, on each back end. */
class SolvesTest {
    private static Solver solver(String backend, String kkt) throws Exception {
        if (backend.equals("cuda")) {
            CudaStandIn.install();
        }
        return Solver.create(Options.defaults().with("backend", backend).with("kkt", kkt));
    }

    /** Minimises ½xᵀAx on the unit sphere. A = I - 11ᵀ/n + D/10 is dense, and H is indefinite on the way. */
    static Problem smallestEigenvalue(int n) {
        double[] start = new double[n];
        Arrays.setAll(start, i -> (1 + 0.5 * Math.sin(i)) / Math.sqrt(n));
        return Problem.builder(n)
                .start(start)
                .minimize(x -> {
                    double sum = Arrays.stream(x).sum();
                    double value = -sum * sum / n;
                    for (int i = 0; i < n; i++) {
                        value += diagonal(i) * x[i] * x[i];
                    }
                    return value / 2;
                })
                .gradient((x, gradient) -> {
                    double mean = Arrays.stream(x).sum() / n;
                    Arrays.setAll(gradient, i -> diagonal(i) * x[i] - mean);
                })
                .constraints(
                        new double[] {1},
                        new double[] {1},
                        (x, values) ->
                                values[0] = Arrays.stream(x).map(v -> v * v).sum())
                .jacobian((x, values) -> Arrays.setAll(values, i -> 2 * x[i]))
                .hessian((x, objectiveWeight, weights, values) -> {
                    Arrays.fill(values, -objectiveWeight / n);
                    for (int i = 0; i < n; i++) {
                        values[i * (i + 1) / 2 + i] += objectiveWeight * diagonal(i) + 2 * weights[0];
                    }
                })
                .build();
    }

    private static double diagonal(int i) {
        return i % 2 == 0 ? 1 : 1.1;
    }

    /** For an even n, the eigenvalue is the smaller root of ½ / (1 - λ) + ½ / (1.1 - λ) = 1. */
    static void assertSolved(Result result, String backend) {
        assertThat(result.status()).as(result.message()).isEqualTo(Status.OPTIMAL);
        assertThat(result.objective()).isCloseTo((1.1 - Math.sqrt(1.01)) / 4, within(1e-7));
        assertThat(result.options().get(Option.BACKEND)).isEqualTo(backend);
    }

    @ParameterizedTest
    @CsvSource({"java,dense", "jblas,dense", "openblas,dense", "cuda,dense", "jblas,sparse", "openblas,sparse"})
    void sixteenThreadsGetTheAnswersOfOne(String backend, String kkt) throws Exception {
        Solver solver = solver(backend, kkt);
        List<Problem> problems = List.of(smallestEigenvalue(4), smallestEigenvalue(30), smallestEigenvalue(180));
        BackendContract.assertSixteenThreadsAgree(() -> problems.stream()
                .map(solver::solve)
                .peek(result -> assertSolved(result, backend))
                .map(Result::point)
                .toArray(double[][]::new));
    }

    @ParameterizedTest
    @CsvSource({"dense,4", "dense,300"})
    void cudaDoesTheFactorisationsAndFreesTheDevice(String kkt, int n) throws Exception {
        Solver solver = solver("cuda", kkt);
        long flops = Counter.FLOPS.value();
        long violations = Counter.VIOLATIONS.value();
        assertSolved(solver.solve(smallestEigenvalue(n)), "cuda");
        assertThat(Counter.FLOPS.value() - flops).isGreaterThan((long) n * n * n / 4);
        assertThat(Counter.VIOLATIONS.value()).isEqualTo(violations);
        CudaStandIn.assertNothingIsHeld();
    }

    @ParameterizedTest
    @CsvSource({"dense,300", "sparse,500"})
    void jblasAndOpenBlasDoTheProducts(String kkt, int n) throws Exception {
        assertThat(callThatWaitsFor(NativeBlas.class, "jblas", kkt, n)).contains("jblas.Jblas.subtractProduct");
        assertThat(callThatWaitsFor(stagingLock(), "openblas", kkt, n)).contains("openblas.OpenBlas.subtractProduct");
    }

    /** OpenBLAS's binding to LAPACK would take a system's copy of the library, so it is not used. */
    @Test
    void aSmallMatrixGoesToLapackOnlyOnJblas() throws Exception {
        assertThat(callThatWaitsFor(NativeBlas.class, "jblas", "dense", 4)).contains("jblas.Jblas.dsytrf");
        assertThat(callThatWaitsFor(stagingLock(), "openblas", "dense", 4)).isEmpty();
    }

    @Test
    void javaCallsNeitherLibrary() throws Exception {
        assertThat(callThatWaitsFor(NativeBlas.class, "java", "dense", 300)).isEmpty();
        assertThat(callThatWaitsFor(stagingLock(), "java", "dense", 300)).isEmpty();
    }

    private static Object stagingLock() throws ClassNotFoundException {
        return Class.forName("io.sqp4j.natives.openblas.Staging");
    }

    /** Holds the lock that every call of a library takes, and returns the stack of a solve that stops at it. */
    private static String callThatWaitsFor(Object lock, String backend, String kkt, int n) throws Exception {
        Solver solver = Solver.create(solver(backend, kkt).options().with(Option.THREADS, 1));
        FutureTask<Result> solve = new FutureTask<>(() -> solver.solve(smallestEigenvalue(n)));
        Thread thread = new Thread(solve);
        String stack = "";
        synchronized (lock) {
            thread.start();
            while (stack.isEmpty() && !solve.isDone()) {
                thread.join(1);
                StackTraceElement[] frames =
                        thread.getState() == Thread.State.BLOCKED ? thread.getStackTrace() : new StackTraceElement[0];
                if (frames.length > 0 && frames[0].getClassName().matches(".*\\.(Jblas|Staging)")) {
                    stack = Arrays.toString(frames);
                }
            }
        }
        assertSolved(solve.get(), backend);
        return stack;
    }
}
