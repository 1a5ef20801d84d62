package io.sqp4j.natives.jblas;

import io.sqp4j.core.linalg.dense.Block;
import io.sqp4j.core.linalg.dense.Kernel;
import io.sqp4j.core.linalg.dense.TrailingMatrix;
import io.sqp4j.core.linalg.dense.WholeLdl;
import io.sqp4j.natives.common.FortranRuntime;
import io.sqp4j.natives.common.SelfTest;
import io.sqp4j.natives.common.Tiles;
import java.io.IOException;
import java.lang.invoke.MethodHandles;
import org.jblas.NativeBlas;
import org.jblas.util.Logger;

/**
 * Every call of jblas. Concurrent calls give wrong numbers, so each holds the monitor of {@code NativeBlas.class}, which
 * other users of jblas in the process can take too. jblas copies the whole of each array that it is given, so operands
 * first move to arrays of about their own size.
 */
@SuppressWarnings("LockOnNonEnclosingClassLiteral") // The lock guards that library, and not this class.
final class Jblas extends Kernel {
    /** A tile on the diagonal is multiplied in strips of this width, to skip most of its upper triangle. */
    private static final int DIAGONAL_STRIP = 128;

    /** What dsytrf wants for its blocked code, in columns. */
    private static final int WORK_COLUMNS = 32;

    private final SizedArrays forA = new SizedArrays();
    private final SizedArrays forB = new SizedArrays();
    private final SizedArrays forC = new SizedArrays();
    private final Block staged = new Block();
    private final Block stripOfA = new Block();
    private final Block stripOfB = new Block();
    private final Block stripOfC = new Block();

    private Jblas() {}

    static Kernel newKernel() {
        return new Jblas();
    }

    static TrailingMatrix newTrailingMatrix(int threads) {
        return new Tiles(threads, Jblas::newKernel);
    }

    static WholeLdl newLibraryLdl() {
        return new LapackLdl(new Jblas());
    }

    static String load() throws IOException {
        // It would report to stderr when it fails to load, and for each temporary file at exit.
        Logger.getLogger().setLevel(Logger.ERROR + 1);
        FortranRuntime.load();
        SelfBoundJblas.preload();
        try {
            MethodHandles.lookup().ensureInitialized(NativeBlas.class);
        } catch (IllegalAccessException impossible) {
            throw new LinkageError("NativeBlas is public", impossible);
        }
        return "jblas 1.2.5, one call at a time";
    }

    static void selfTest() {
        try {
            SelfTest.multiply(new Tiles(1, Jblas::new));
        } catch (UnsatisfiedLinkError unbound) {
            // jblas swallows the loader's error, and this one only spells the signature of dgemm.
            throw new IllegalStateException("its native library could not be linked", unbound);
        }
    }

    @Override
    public void subtractProduct(Block c, Block a, Block b, boolean lower) {
        int strip = lower ? DIAGONAL_STRIP : c.columns;
        for (int j = 0; j < c.columns; j += strip) {
            int columns = Math.min(strip, c.columns - j);
            subtractWhole(
                    stripOfC.on(c, j, j, c.rows - j, columns),
                    stripOfA.on(a, j, 0, c.rows - j, a.columns),
                    stripOfB.on(b, j, 0, columns, b.columns));
        }
    }

    private void subtractWhole(Block c, Block a, Block b) {
        double[] left = stage(a, forA);
        double[] right = stage(b, forB);
        double[] result = stage(c, forC);
        synchronized (NativeBlas.class) {
            NativeBlas.dgemm(
                    'N', 'T', c.rows, c.columns, a.columns, -1, left, 0, c.rows, right, 0, c.columns, 1, result, 0,
                    c.rows);
        }
        c.copyFrom(staged);
    }

    private double[] stage(Block block, SizedArrays arrays) {
        staged.on(arrays.holding(block.rows * block.columns), 0, block.rows, block.rows, block.columns)
                .copyFrom(block);
        return staged.values;
    }

    /** jblas has no dsytrf, but dsysv without right-hand sides is the same. */
    /** Does what {@code dsytrf} does to a lower triangle. All of its entries are finite. */
    void dsytrf(double[] matrix, int order, int[] interchanges) {
        double[] factor = forC.holding(order * order);
        double[] work = forA.holding(order * Math.min(order, WORK_COLUMNS));
        System.arraycopy(matrix, 0, factor, 0, order * order);
        synchronized (NativeBlas.class) {
            NativeBlas.dsysv(
                    'L',
                    order,
                    0,
                    factor,
                    0,
                    order,
                    interchanges,
                    0,
                    forB.holding(order),
                    0,
                    order,
                    work,
                    0,
                    work.length);
        }
        System.arraycopy(factor, 0, matrix, 0, order * order);
    }

    /** One array for each power of two. */
    private static final class SizedArrays {
        private final double[][] arrays = new double[Integer.SIZE][];

        double[] holding(int length) {
            int power = Integer.SIZE - Integer.numberOfLeadingZeros(length - 1);
            if (arrays[power] == null) {
                arrays[power] = new double[1 << power];
            }
            return arrays[power];
        }
    }
}
