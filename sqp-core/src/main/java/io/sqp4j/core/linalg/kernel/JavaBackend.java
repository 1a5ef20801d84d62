package io.sqp4j.core.linalg.kernel;

import io.sqp4j.Options;
import io.sqp4j.core.linalg.WorkerPool;
import io.sqp4j.core.linalg.dense.Ldl;
import io.sqp4j.spi.Backend;
import io.sqp4j.spi.DenseFactorization;
import io.sqp4j.spi.FrontUpdater;

/** The back end that needs nothing but the JVM. */
public final class JavaBackend implements Backend {
    /** The value of the option {@code backend} that selects it. */
    public static final String NAME = "java";

    /** Up to this order, packing and panels cost more than they save. */
    private static final int LARGEST_SMALL = 64;

    /** Operations a second on one core. Only the ratios to the other back ends' figures matter. */
    private static final double VECTOR_RATE = 40e9;

    /** The rate of plain loops that the JIT compiler vectorises. */
    static final double LOOP_RATE = 22e9;

    /** The rate on products too short for that. */
    static final double SCALAR_RATE = 8e9;

    /** Creates the back end, which has no state. */
    public JavaBackend() {}

    /** Tells whether this JVM has the Vector API, and a processor that its kernels suit. */
    public static boolean hasVectorKernels() {
        return VectorSupport.isOffered();
    }

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public String probe(Options options) {
        if (VectorSupport.isOffered()) {
            return "pure Java, Vector API kernels of " + VectorSupport.lanes() * Double.SIZE + " bits";
        }
        return ScalarProduct.FUSED
                ? "pure Java, scalar kernels (faster with --add-modules jdk.incubator.vector)"
                : "pure Java, scalar kernels without fused multiply-add";
    }

    @Override
    public double estimatedSeconds(int order, Options options) {
        return Ldl.flops(order) / (WorkerPool.size(options) * (VectorSupport.isOffered() ? VECTOR_RATE : LOOP_RATE));
    }

    @Override
    public DenseFactorization newFactorization(Options options) {
        int threads = WorkerPool.size(options);
        return new Ldl(LARGEST_SMALL, null, threads, () -> new PackedMatrix(threads));
    }

    @Override
    public FrontUpdater newFrontUpdater(Options options) {
        return new PackedMatrix(WorkerPool.size(options));
    }
}
