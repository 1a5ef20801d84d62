package io.sqp4j.natives.openblas;

import io.sqp4j.Options;
import io.sqp4j.core.linalg.dense.Kernel;
import io.sqp4j.core.linalg.dense.Ldl;
import io.sqp4j.core.linalg.dense.TrailingMatrix;
import io.sqp4j.natives.common.CpuBackend;
import io.sqp4j.natives.common.FortranRuntime;
import io.sqp4j.natives.common.NativeLibrary;
import io.sqp4j.natives.common.Platform;

/** The back end on bytedeco's OpenBLAS, which our own threads call one tile or strip at a time. */
public final class OpenBlasBackend extends CpuBackend {
    private static final NativeLibrary LIBRARY =
            new NativeLibrary("openblas", OpenBlasBackend::explain, () -> OpenBlas.load(), () -> OpenBlas.selfTest());

    /** On one core, with the copying of tiles. */
    private static final double FLOPS_PER_SECOND = 35e9;

    private static final double SECONDS_TO_LOAD = 0.3;

    /** From this order on, a process has more to lose in its later solves than in loading the library once. */
    private static final int SMALLEST_WORTH_LOADING = 1000;

    /** Creates the back end without loading anything. */
    public OpenBlasBackend() {
        super(LIBRARY);
    }

    @Override
    public String name() {
        return "openblas";
    }

    @Override
    public double estimatedSeconds(int order, Options options) {
        double loading = order < SMALLEST_WORTH_LOADING ? SECONDS_TO_LOAD / FACTORIZATIONS_PER_SOLVE : 0;
        return loading + Ldl.flops(order) / (threads(options) * FLOPS_PER_SECOND);
    }

    @Override
    protected Kernel newKernel() {
        return OpenBlas.newKernel();
    }

    @Override
    protected TrailingMatrix newTrailingMatrix(int threads) {
        return new OpenBlasTrailingMatrix(threads);
    }

    /** When JavaCPP finds no library in its jars, it reports only its last resort, the JVM's own search. */
    private static String explain(Platform host, String reason) {
        boolean absent = reason.contains("in java.library.path");
        return (absent ? "no jar here has its native library for " + host : reason)
                + ". It needs org.bytedeco:openblas and org.bytedeco:javacpp, each also with the classifier "
                + host.classifier() + "; on the module path, also --add-modules ALL-MODULE-PATH."
                + FortranRuntime.trouble();
    }
}
