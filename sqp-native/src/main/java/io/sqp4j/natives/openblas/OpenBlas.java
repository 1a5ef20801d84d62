package io.sqp4j.natives.openblas;

import static org.bytedeco.openblas.global.openblas_nolapack.CblasColMajor;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasLower;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasNoTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasRight;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasTrans;
import static org.bytedeco.openblas.global.openblas_nolapack.CblasUnit;
import static org.bytedeco.openblas.global.openblas_nolapack.OPENBLAS_VERSION;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_dgemm;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_dswap;
import static org.bytedeco.openblas.global.openblas_nolapack.cblas_dtrsm;

import io.sqp4j.core.linalg.dense.Block;
import io.sqp4j.core.linalg.dense.Kernel;
import io.sqp4j.natives.common.SelfTest;
import io.sqp4j.natives.common.SoughtByNativeCode;
import io.sqp4j.natives.common.Tiles;
import io.sqp4j.natives.openblas.NativeMatrix.Cursor;
import java.io.IOException;
import java.util.concurrent.Semaphore;
import org.bytedeco.javacpp.BoolPointer;
import org.bytedeco.javacpp.BooleanPointer;
import org.bytedeco.javacpp.CLongPointer;
import org.bytedeco.javacpp.CharPointer;
import org.bytedeco.javacpp.IntPointer;
import org.bytedeco.javacpp.Loader;
import org.bytedeco.javacpp.LongPointer;
import org.bytedeco.javacpp.PointerPointer;
import org.bytedeco.javacpp.ShortPointer;
import org.bytedeco.javacpp.SizeTPointer;
import org.bytedeco.javacpp.chrono.HighResolutionDuration;
import org.bytedeco.javacpp.chrono.HighResolutionTime;
import org.bytedeco.javacpp.chrono.Hours;
import org.bytedeco.javacpp.chrono.Microseconds;
import org.bytedeco.javacpp.chrono.Milliseconds;
import org.bytedeco.javacpp.chrono.Minutes;
import org.bytedeco.javacpp.chrono.Nanoseconds;
import org.bytedeco.javacpp.chrono.Seconds;
import org.bytedeco.javacpp.chrono.SecondsDouble;
import org.bytedeco.javacpp.chrono.SecondsFloat;
import org.bytedeco.javacpp.chrono.SteadyDuration;
import org.bytedeco.javacpp.chrono.SteadyTime;
import org.bytedeco.javacpp.chrono.SystemDuration;
import org.bytedeco.javacpp.chrono.SystemTime;
import org.bytedeco.openblas.global.openblas_nolapack;

/**
 * Every call of OpenBLAS. Its thread count belongs to the whole process, so it could not follow each solve's option; its
 * threads stall on a busy machine, and its threaded drivers overflow Java's stacks. So it is set to one thread, once.
 *
 * <p>Only CBLAS is called. bytedeco's binding of LAPACK takes any libopenblas.so.0 that is loaded, and ends the process if that
 * has no LAPACKE, like Debian's.
 */
@SoughtByNativeCode({
    BooleanPointer.class,
    BoolPointer.class,
    IntPointer.class,
    CLongPointer.class,
    CharPointer.class,
    LongPointer.class,
    PointerPointer.class,
    ShortPointer.class,
    SizeTPointer.class,
    HighResolutionDuration.class,
    HighResolutionTime.class,
    Hours.class,
    Microseconds.class,
    Milliseconds.class,
    Minutes.class,
    Nanoseconds.class,
    Seconds.class,
    SecondsDouble.class,
    SecondsFloat.class,
    SteadyDuration.class,
    SteadyTime.class,
    SystemDuration.class,
    SystemTime.class
})
final class OpenBlas extends Kernel {
    /** A tile on the diagonal is multiplied in strips of this width, to skip most of its upper triangle. */
    private static final int DIAGONAL_STRIP = 96;

    /** OpenBLAS has a fixed table of buffers, sized for its 64 threads, and prints a warning when it runs over. */
    private static final Semaphore CALLS = new Semaphore(64);

    private OpenBlas() {}

    static Kernel newKernel() {
        return new OpenBlas();
    }

    static String load() throws IOException {
        if (!PrivateOpenBlas.load()) {
            Loader.load(openblas_nolapack.class);
            // The program may have told JavaCPP to load MKL instead.
            ThreadSetting.setToOne("MKL_Set_Num_Threads");
            ThreadSetting.setToOne(PrivateOpenBlas.SET_THREADS);
        }
        return OPENBLAS_VERSION.strip() + " through JavaCPP";
    }

    static void selfTest() {
        SelfTest.multiply(new Tiles(1, OpenBlas::new));
    }

    @Override
    public void subtractProduct(Block c, Block a, Block b, boolean lower) {
        try (Staging staging = Staging.borrow()) {
            staging.a.put(a);
            staging.b.put(b);
            staging.c.put(c);
            int strip = lower ? DIAGONAL_STRIP : c.columns;
            for (int j = 0; j < c.columns; j += strip) {
                subtractProduct(
                        c.rows - j,
                        Math.min(strip, c.columns - j),
                        a.columns,
                        staging.c.at(j, j),
                        staging.a.at(j, 0),
                        staging.b.at(j, 0));
            }
            staging.c.get(c);
        }
    }

    /** Computes C -= A Bᵀ in native memory. */
    static void subtractProduct(int rows, int columns, int depth, Cursor c, Cursor a, Cursor b) {
        CALLS.acquireUninterruptibly();
        try {
            cblas_dgemm(
                    CblasColMajor,
                    CblasNoTrans,
                    CblasTrans,
                    rows,
                    columns,
                    depth,
                    -1,
                    a.pointer,
                    a.stride(),
                    b.pointer,
                    b.stride(),
                    1,
                    c.pointer,
                    c.stride());
        } finally {
            CALLS.release();
        }
    }

    /** Exchanges two runs of native memory, for which OpenBLAS takes no buffer. */
    static void swap(int count, Cursor x, Cursor y) {
        cblas_dswap(count, x.pointer, 1, y.pointer, 1);
    }

    @Override
    public void solveTransposed(Block x, Block l) {
        try (Staging staging = Staging.borrow()) {
            staging.a.put(l);
            staging.c.put(x);
            solveTransposed(x.rows, x.columns, staging.c.at(0, 0), staging.a.at(0, 0));
            staging.c.get(x);
        }
    }

    /** Overwrites X with X L⁻ᵀ in native memory, for a unit lower triangle L. */
    static void solveTransposed(int rows, int columns, Cursor x, Cursor l) {
        CALLS.acquireUninterruptibly();
        try {
            cblas_dtrsm(
                    CblasColMajor,
                    CblasRight,
                    CblasLower,
                    CblasTrans,
                    CblasUnit,
                    rows,
                    columns,
                    1,
                    l.pointer,
                    l.stride(),
                    x.pointer,
                    x.stride());
        } finally {
            CALLS.release();
        }
    }
}
