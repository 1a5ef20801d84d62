package io.sqp4j.natives;

import static io.sqp4j.natives.SolvesTest.assertSolved;
import static io.sqp4j.natives.SolvesTest.smallestEigenvalue;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.BackendException;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.PreparedProblem;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.core.linalg.backend.Backends;
import io.sqp4j.natives.cuda.CudaStandIn;
import io.sqp4j.natives.cuda.CudaStandIn.Counter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A back end that {@code auto} chose gives way when it fails, and one that was named does not. */
class FallbackTest {
    @TempDir
    Path folder;

    @BeforeAll
    static void installStandIns() throws Exception {
        CudaStandIn.install();
    }

    @AfterEach
    void leavesNothing() {
        CudaStandIn.failCall(0);
        CudaStandIn.limitMemory(Long.MAX_VALUE);
        CudaStandIn.assertNothingIsHeld();
    }

    /** Returns options whose hardware profile ranks these back ends in this order, at every size. */
    private Options preferring(String... backends) throws IOException {
        return preferring(folder, backends);
    }

    static Options preferring(Path folder, String... backends) throws IOException {
        List<String> lines = new ArrayList<>(List.of("sqp4j-hardware-profile 1", "hardware " + Backends.hardware()));
        for (int rank = 0; rank < backends.length; rank++) {
            for (String series : List.of("vector dense", "scalar dense", "vector front", "scalar front")) {
                lines.add("time " + series + " 1 " + backends[rank] + " 1 " + (rank + 1));
                lines.add("time " + series + " 9000 " + backends[rank] + " 1 " + (rank + 1));
            }
        }
        lines.add("end");
        Path file = Files.write(folder.resolve("profile.txt"), lines);
        return Options.defaults().with(Option.HARDWARE_PROFILE, file.toString());
    }

    /** With no memory at all, even the probe fails. */
    @ParameterizedTest
    @ValueSource(longs = {100_000, 0})
    void aDeviceShortOfMemoryGivesWayToTheNextBest(long bytes) throws IOException {
        CudaStandIn.limitMemory(bytes);
        Options options = preferring("cuda", "openblas", "java");
        Solver solver = Solver.create(options);
        try (PreparedProblem prepared = solver.prepare(smallestEigenvalue(200))) {
            for (Result result : List.of(prepared.solve(), prepared.solve())) {
                assertSolved(result, "openblas");
                assertThat(result.message())
                        .containsOnlyOnce("fell back from cuda to openblas")
                        .contains("out of memory");
            }
        }
        assertThatExceptionOfType(BackendException.class)
                .isThrownBy(() ->
                        Solver.create(options.with(Option.BACKEND, "cuda")).solve(smallestEigenvalue(200)))
                .withMessageContaining("out of memory");
        CudaStandIn.limitMemory(Long.MAX_VALUE);
        assertSolved(solver.solve(smallestEigenvalue(200)), "cuda");
    }

    @Test
    void aBackEndThatFailsInASolveWithItsFactorsGivesWayToo() throws IOException {
        Options options = preferring(CannotSolve.NAME, "java");
        Result result = Solver.create(options).solve(Child.quadratic(200));
        assertThat(result.message()).contains("fell back from cannot-solve to java (the factors are lost)");
        assertThat(result.point())
                .isEqualTo(Solver.create(options.with(Option.BACKEND, "java"))
                        .solve(Child.quadratic(200))
                        .point());
    }

    @Test
    void noFailingCallSpoilsASolve() throws IOException {
        Solver solver = Solver.create(preferring("cuda", "java"));
        Result sound = solver.solve(smallestEigenvalue(4));
        assertSolved(sound, "cuda");
        assertThat(sound.message()).doesNotContain("fell back");
        CudaStandIn.assertNothingIsHeld();
        long before = Counter.CALLS.value();
        solver.solve(smallestEigenvalue(4));
        long calls = Counter.CALLS.value() - before;
        assertThat(calls).isGreaterThan(10);
        for (long call = 1; call <= calls; call++) {
            CudaStandIn.assertNothingIsHeld();
            CudaStandIn.failCall(call);
            Result result = solver.solve(smallestEigenvalue(4));
            // The last call closes the workspace, when the work is done.
            assertSolved(result, call < calls ? "java" : "cuda");
            assertThat(result.message().contains("failed with CU")).isEqualTo(call < calls);
        }
    }

    /** The host has then never formed A, and the failure may fall between the two halves of a solve. */
    @Test
    void norOneByTheRangeSpaceMethod() throws IOException {
        Solver solver = Solver.create(preferring("cuda", "java"));
        Problem problem = Entropy.problem(250, 80);
        Result sound = solver.solve(problem);
        long before = Counter.CALLS.value();
        solver.solve(problem);
        long callsPerFactorization = (Counter.CALLS.value() - before) / sound.count(Result.Count.FACTORIZATIONS);
        assertThat(callsPerFactorization).isGreaterThan(30);
        for (long call = 1; call <= callsPerFactorization + 10; call++) {
            CudaStandIn.failCall(call);
            Result result = solver.solve(problem);
            assertThat(result.message()).contains("fell back from cuda to java");
            assertThat(result.iterations()).isEqualTo(sound.iterations());
            assertThat(result.point()).containsExactly(sound.point(), within(1e-9));
            CudaStandIn.assertNothingIsHeld();
        }
    }

    /** With 10 MB the resident matrix does not fit, and with 1 MB not even a staging buffer does. */
    @ParameterizedTest
    @ValueSource(strings = {"10M", "1M"})
    void tooLittleDirectMemoryStopsOnlyANamedBackEnd(String limit) throws Exception {
        List<String> flags = new ArrayList<>(ChildJvm.onClassPath("javacpp|openblas"));
        flags.add("-XX:MaxDirectMemorySize=" + limit);
        assertThat(ChildJvm.run(Child.class, flags, Map.of(), "dense", "1500", "auto", "openblas")
                        .lines())
                .satisfiesExactly(
                        line -> assertThat(line)
                                .startsWith("OPTIMAL on java")
                                .contains("fell back from openblas to java", "MaxDirectMemorySize"),
                        line -> assertThat(line).startsWith("BackendException").contains("MaxDirectMemorySize"));
    }

    @Test
    void sparseFactorsFallBackToo() throws IOException {

        Solver solver = Solver.create(preferring("cuda", "openblas").with("kkt", "sparse"));
        assertSolved(solver.solve(smallestEigenvalue(200)), "cuda");
        CudaStandIn.limitMemory(100_000);
        Result result = solver.solve(Child.quadratic(2200));
        assertThat(result.status().isSolved()).isTrue();
        assertThat(result.objective()).isCloseTo(0.5 + 0.5 / 2200, within(1e-9));
        assertThat(result.message()).contains("fell back from cuda to openblas", "out of memory");
    }

    /** Takes the option {@code kkt}, a size and back ends, and prints how a solve ends on each. */
    public static final class Child {
        private Child() {}

        public static void main(String[] arguments) {
            Options options = Options.defaults().with("kkt", arguments[0]).with(Option.THREADS, 1);
            for (String backend : List.of(arguments).subList(2, arguments.length)) {
                try {
                    Result result = Solver.create(options.with(Option.BACKEND, backend))
                            .solve(quadratic(Integer.parseInt(arguments[1])));
                    System.out.println(
                            result.status() + " on " + result.options().get(Option.BACKEND) + ": " + result.message());
                } catch (BackendException failure) {
                    System.out.println("BackendException: " + failure.getMessage());
                }
            }
        }

        /** Minimises ½(Σx)² + ½Σx² with Σx = 1, which has a dense Hessian and takes one step. */
        static Problem quadratic(int n) {
            return Problem.builder(n)
                    .minimize(x -> (Math.pow(Arrays.stream(x).sum(), 2)
                                    + Arrays.stream(x).map(v -> v * v).sum())
                            / 2)
                    .gradient((x, gradient) -> {
                        double sum = Arrays.stream(x).sum();
                        Arrays.setAll(gradient, i -> sum + x[i]);
                    })
                    .constraints(
                            new double[] {1},
                            new double[] {1},
                            (x, values) -> values[0] = Arrays.stream(x).sum())
                    .jacobian((x, values) -> Arrays.fill(values, 1))
                    .hessian((x, objectiveWeight, weights, values) -> {
                        Arrays.fill(values, objectiveWeight);
                        for (int i = 0; i < n; i++) {
                            values[i * (i + 1) / 2 + i] += objectiveWeight;
                        }
                    })
                    .build();
        }
    }
}
