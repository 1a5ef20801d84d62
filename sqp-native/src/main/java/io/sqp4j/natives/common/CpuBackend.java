package io.sqp4j.natives.common;

import io.sqp4j.Options;
import io.sqp4j.core.linalg.WorkerPool;
import io.sqp4j.core.linalg.dense.Kernel;
import io.sqp4j.core.linalg.dense.Lapack;
import io.sqp4j.core.linalg.dense.Ldl;
import io.sqp4j.core.linalg.dense.Tiles;
import io.sqp4j.core.linalg.dense.TrailingMatrix;
import io.sqp4j.spi.Backend;
import io.sqp4j.spi.DenseFactorization;
import io.sqp4j.spi.FrontUpdater;

/** A back end on a BLAS and LAPACK: a small matrix is one LAPACK call, and a large one is BLAS calls on tiles. */
public abstract class CpuBackend implements Backend {
    /** A solve that is large enough to want a library has about so many factorisations to repay its loading. */
    protected static final double FACTORIZATIONS_PER_SOLVE = 30;

    /** Above this order, tiles are faster than the library's own factorisation. */
    private static final int LARGEST_SMALL = 160;

    private final NativeLibrary library;

    protected CpuBackend(NativeLibrary library) {
        this.library = library;
    }

    protected abstract Kernel newKernel();

    protected abstract Lapack newLapack();

    protected abstract TrailingMatrix newTrailingMatrix(int threads);

    /** Returns how many threads can keep this library busy. */
    protected int threads(Options options) {
        return WorkerPool.size(options);
    }

    @Override
    public String probe(Options options) {
        return library.require();
    }

    @Override
    public DenseFactorization newFactorization(Options options) {
        library.require();
        int threads = threads(options);
        return new Ldl(LARGEST_SMALL, newLapack(), threads, () -> newTrailingMatrix(threads));
    }

    @Override
    public FrontUpdater newFrontUpdater(Options options) {
        library.require();
        return new Tiles(threads(options), this::newKernel);
    }
}
