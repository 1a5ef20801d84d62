package io.sqp4j.natives.jblas;

import io.sqp4j.Options;
import io.sqp4j.core.linalg.dense.Kernel;
import io.sqp4j.core.linalg.dense.Ldl;
import io.sqp4j.core.linalg.dense.TrailingMatrix;
import io.sqp4j.core.linalg.dense.WholeLdl;
import io.sqp4j.natives.common.CpuBackend;
import io.sqp4j.natives.common.FortranRuntime;
import io.sqp4j.natives.common.NativeLibrary;
import io.sqp4j.natives.common.Platform;
import java.util.List;

/**
 * The back end on jblas, whose library runs one call at a time in a process.
 *
 * <p>It also makes this jar's {@link ReleaseCheck}. An older sqp-core silently drops a back end that fails to link or
 * start, so this class links against any core, and refuses it when asked for its name or estimate.
 */
public final class JblasBackend extends CpuBackend {
    private static final NativeLibrary LIBRARY =
            new NativeLibrary("jblas", JblasBackend::explain, () -> Jblas.load(), () -> Jblas.selfTest());

    private static final List<String> PLATFORMS = List.of(
            "linux-x86_64",
            "linux-x86",
            "linux-arm64",
            "linux-ppc64le",
            "macosx-x86_64",
            "windows-x86_64",
            "windows-x86");

    /** Between the 11e9 and 26e9 measured on two processors. That is no better than {@code java}, except by a profile. */
    private static final double FLOPS_PER_SECOND = 18e9;

    /** It unpacks its library anew in each process. */
    private static final double SECONDS_TO_LOAD = 0.3;

    /** While one thread is in the library, a second copies the next tile. A third would only wait. */
    private static final int USEFUL_THREADS = 2;

    /** Creates the back end without loading anything. */
    public JblasBackend() {
        super(LIBRARY);
    }

    @Override
    public String name() {
        ReleaseCheck.require();
        return "jblas";
    }

    @Override
    public double estimatedSeconds(int order, Options options) {
        ReleaseCheck.require();
        return SECONDS_TO_LOAD / FACTORIZATIONS_PER_SOLVE + Ldl.flops(order) / FLOPS_PER_SECOND;
    }

    @Override
    protected int threads(Options options) {
        return Math.min(USEFUL_THREADS, super.threads(options));
    }

    @Override
    protected Kernel newKernel() {
        return Jblas.newKernel();
    }

    @Override
    protected TrailingMatrix newTrailingMatrix(int threads) {
        return Jblas.newTrailingMatrix(threads);
    }

    @Override
    protected WholeLdl newLibraryLdl() {
        return Jblas.newLibraryLdl();
    }

    private static String explain(Platform host, String reason) {
        String needs = "It needs org.jblas:jblas, and a java.io.tmpdir that libraries can be loaded from.";
        return host.explain("jblas", PLATFORMS, reason + ". " + needs + FortranRuntime.trouble());
    }
}
