package io.sqp4j.core.linalg.kernel;

import io.sqp4j.Options;
import io.sqp4j.core.linalg.WorkerPool;
import io.sqp4j.core.linalg.dense.Ldl;
import io.sqp4j.core.linalg.dense.TrailingMatrix;
import io.sqp4j.spi.Backend;
import io.sqp4j.spi.DenseFactorization;
import io.sqp4j.spi.FrontUpdater;
import java.util.function.Supplier;

/** The back end that needs nothing but the JVM. */
public final class JavaBackend implements Backend {
    /** The value of the option {@code backend} that selects it. */
    public static final String NAME = "java";

    /** Up to this order, packing and panels cost more than they save. */
    private static final int LARGEST_SMALL = 64;

    /** Operations a second on one core. Only the ratios to the other back ends' figures matter. */
    private static final double VECTOR_RATE = 40e9;

    /** With AVX-512 the kernels lead OpenBLAS by 14% at order 4000, and trail it by 38% at 8000. */
    private static final int LARGEST_AT_VECTOR_RATE = 5000;

    /** The width of vectors is known only once their API is loaded, which a smaller solve would feel. */
    private static final int SMALLEST_TO_ASK_WIDTH = 1000;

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
        boolean fast = VectorSupport.isOffered() && (order < SMALLEST_TO_ASK_WIDTH || keepsVectorRate(order));
        return Ldl.flops(order) / (WorkerPool.size(options) * (fast ? VECTOR_RATE : LOOP_RATE));
    }

    /** On vectors of 256 bits the kernels at best equal OpenBLAS, so they get the lower rate. */
    private static boolean keepsVectorRate(int order) {
        return order <= LARGEST_AT_VECTOR_RATE && VectorSupport.isWide();
    }

    @Override
    public DenseFactorization newFactorization(Options options) {
        int threads = WorkerPool.size(options);
        return new Ldl(LARGEST_SMALL, null, threads, new Supplier<>() {
            @Override
            public TrailingMatrix get() {
                return new PackedMatrix(threads);
            }
        });
    }

    @Override
    public FrontUpdater newFrontUpdater(Options options) {
        return new PackedMatrix(WorkerPool.size(options));
    }
}
