package io.sqp4j.natives;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import io.sqp4j.BackendException;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.Result;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.natives.cuda.CudaStandIn;
import io.sqp4j.natives.cuda.CudaStandIn.Counter;
import io.sqp4j.spi.DenseFactorization;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import jcuda.driver.CUresult;
import jcuda.driver.JCudaDriver;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Errors 700 and 719 end a context for the life of the process, so they are met in a JVM of their own. */
class StickyErrorTest {
    @Test
    void aLostDeviceIsNamedAndLeftAlone(@TempDir Path folder) throws Exception {
        CudaStandIn.install();
        String output = ChildJvm.run(
                Child.class, ChildJvm.onClassPath("jcuda|jcublas|assertj|opentest4j"), Map.of(), folder.toString());
        assertThat(output.lines()).containsExactly("700 in a wait", "719 in a launch");
    }

    /** Loses one device after the other. */
    public static final class Child {
        private static final Problem PROBLEM = Entropy.problem(300, 90);

        private Child() {}

        public static void main(String[] arguments) throws IOException {
            CudaStandIn.load();
            Options options = FallbackTest.preferring(Path.of(arguments[0]), "cuda", "java");
            // A solve on a pooled stream begins with a wait, an allocation, a copy and a launch.
            lose(options, CUresult.CUDA_ERROR_ILLEGAL_ADDRESS, 1);
            System.out.println("700 in a wait");
            JCudaDriver.setExceptionsEnabled(true);
            lose(options.with(Option.CUDA_DEVICE, 1), CUresult.CUDA_ERROR_LAUNCH_FAILED, 4);
            System.out.println("719 in a launch");
        }

        private static void lose(Options options, int error, int call) {
            Options named = options.with(Option.BACKEND, "cuda");
            String[] cause = {CUresult.stringFor(error), "lasts until this process ends"};
            Solver automatic = Solver.create(options);
            DenseFactorization bystander = BackendContract.installed("cuda").newFactorization(named);
            Kkt.definite(40, 1).check(bystander);
            assertThat(automatic.solve(PROBLEM).options().get(Option.BACKEND)).isEqualTo("cuda");

            CudaStandIn.makeFailuresSticky(error);
            CudaStandIn.failCall(call);
            Result first = automatic.solve(PROBLEM);
            long calls = Counter.CALLS.value();
            for (Result result : new Result[] {first, automatic.solve(PROBLEM)}) {
                assertThat(result.status()).isEqualTo(Status.OPTIMAL);
                assertThat(result.message())
                        .contains("fell back from cuda to java")
                        .contains(cause);
            }
            assertThat(Solver.create(options).solve(PROBLEM).options().get(Option.BACKEND))
                    .isEqualTo("java");
            assertThatExceptionOfType(BackendException.class)
                    .isThrownBy(() -> Solver.create(named))
                    .withMessageContainingAll(cause);
            assertThatExceptionOfType(BackendException.class)
                    .isThrownBy(() -> bystander.solve(new double[40]))
                    .withMessageContainingAll(cause);
            bystander.close();
            assertThat(Counter.CALLS.value()).as("calls to a lost device").isEqualTo(calls);
            assertThat(Counter.BOUND_CONTEXTS.value()).isZero();
            assertThat(Counter.VIOLATIONS.value()).isZero();
        }
    }
}
