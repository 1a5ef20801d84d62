package io.sqp4j.natives.common;

import io.sqp4j.BackendException;
import io.sqp4j.Options;
import io.sqp4j.core.linalg.WorkerPool;
import io.sqp4j.core.linalg.dense.Kernel;
import io.sqp4j.core.linalg.dense.Ldl;
import io.sqp4j.core.linalg.dense.TrailingMatrix;
import io.sqp4j.core.linalg.dense.WholeLdl;
import io.sqp4j.spi.Backend;
import io.sqp4j.spi.DenseFactorization;
import io.sqp4j.spi.FrontUpdater;
import org.jspecify.annotations.Nullable;

/** A back end on a BLAS: a small matrix is factored in one piece, and a large one is BLAS calls on tiles. */
public abstract class CpuBackend implements Backend {
    /** A solve that is large enough to want a library has about so many factorisations to repay its loading. */
    protected static final double FACTORIZATIONS_PER_SOLVE = 30;

    /** Above this order, tiles are faster than the library's own factorisation. */
    private static final int LARGEST_SMALL = 160;

    /** The same for our own factorisation in one piece. */
    private static final int LARGEST_SMALL_IN_JAVA = 64;

    private static final @Nullable String KERNEL_OBJECTION = CoreType.objection();

    private final NativeLibrary library;

    protected CpuBackend(NativeLibrary library) {
        this.library = library;
    }

    protected abstract Kernel newKernel();

    /** Returns what factors a small matrix, or null to leave that to Java. */
    protected @Nullable WholeLdl newLibraryLdl() {
        return null;
    }

    protected abstract TrailingMatrix newTrailingMatrix(int threads);

    /** Returns how many threads can keep this library busy. */
    protected int threads(Options options) {
        return WorkerPool.size(options);
    }

    @Override
    public String probe(Options options) {
        return require();
    }

    private String require() {
        if (KERNEL_OBJECTION != null) {
            throw new BackendException("back end " + name() + " does not load: " + KERNEL_OBJECTION);
        }
        return library.require();
    }

    @Override
    public DenseFactorization newFactorization(Options options) {
        require();
        int threads = threads(options);
        WholeLdl libraryLdl = newLibraryLdl();
        int largestSmall = libraryLdl == null ? LARGEST_SMALL_IN_JAVA : LARGEST_SMALL;
        return new Ldl(largestSmall, libraryLdl, threads, () -> newTrailingMatrix(threads));
    }

    @Override
    public FrontUpdater newFrontUpdater(Options options) {
        require();
        return new Tiles(threads(options), this::newKernel);
    }
}
