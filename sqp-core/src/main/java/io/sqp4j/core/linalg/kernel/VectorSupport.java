package io.sqp4j.core.linalg.kernel;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.module.ModuleFinder;
import java.util.Arrays;
import java.util.Optional;

/**
 * The way to the vector code. Our module does not name the incubator module, because javac would then warn everyone who
 * compiles against us; it starts to read it here, if the JVM was started with it or lets us load it.
 */
final class VectorSupport {
    /** Vectors of this length mean AVX-512, and so 32 registers. */
    private static final int WIDE_LANES = 8;

    private static final String INCUBATOR = "jdk.incubator.vector";

    /** The JDK's own way to load a module late. It is closed unless the application exports it, as our launcher does. */
    private static final String LOADER_PACKAGE = "jdk.internal.module";

    private static final boolean IS_REACHABLE =
            ModuleLayer.boot().findModule(INCUBATOR).isPresent()
                    || (Object.class.getModule().isExported(LOADER_PACKAGE, VectorSupport.class.getModule())
                            && ModuleFinder.ofSystem().find(INCUBATOR).isPresent());

    /** The doubles in a cache line. */
    static final int LINE = 8;

    /** Together they take far longer than reading the clock. */
    private static final int CALLS = 16;

    /** The least of so many timings is seldom disturbed. */
    private static final int ROUNDS = 3;

    private VectorSupport() {}

    /** Tells whether the vector code can be used, without loading it. */
    static boolean isOffered() {
        return IS_REACHABLE && ScalarProduct.FUSED;
    }

    /** Returns how many doubles a vector holds. This loads the Vector API, which takes tens of milliseconds. */
    static int lanes() {
        return Linked.LANES;
    }

    /** Tells whether the processor has AVX-512. This too loads the Vector API. */
    static boolean isWide() {
        return Linked.LANES >= WIDE_LANES;
    }

    /** Returns the height of the slivers of A. This too loads the Vector API. */
    static int rows() {
        return (isWide() ? 4 : 2) * Linked.LANES;
    }

    /** As {@link ScalarProduct#subtract}, for slivers of {@link #rows}. */
    static void subtract(int depth, double[] a, int aAt, double[] b, int bAt, double[] c, int cAt, int stride) {
        try {
            Linked.SUBTRACT.invokeExact(depth, a, aAt, b, bAt, c, cAt, stride);
        } catch (RuntimeException | Error unchecked) {
            throw unchecked;
        } catch (Throwable impossible) {
            throw new AssertionError(impossible);
        }
    }

    private static final class Linked {
        static final MethodHandle SUBTRACT;
        static final int LANES;

        static {
            try {
                VectorSupport.class.getModule().addReads(incubator());
                // Class literals, because tools that shrink a jar drop a class that only a string names.
                LANES = (int) VectorProduct.class.getDeclaredMethod("lanes").invoke(null);
                Class<?> product = LANES >= WIDE_LANES ? WideVectorProduct.class : VectorProduct.class;
                MethodType type = MethodType.methodType(
                        void.class,
                        int.class,
                        double[].class,
                        int.class,
                        double[].class,
                        int.class,
                        double[].class,
                        int.class,
                        int.class);
                SUBTRACT = MethodHandles.lookup().findStatic(product, "subtract", type);
            } catch (ReflectiveOperationException missing) {
                throw new LinkageError("the vector kernel does not load", missing);
            }
        }

        private Linked() {}

        private static Module incubator() throws ReflectiveOperationException {
            Optional<Module> atStart = ModuleLayer.boot().findModule(INCUBATOR);
            return atStart.isPresent()
                    ? atStart.get()
                    : (Module) Class.forName(LOADER_PACKAGE + ".Modules")
                            .getMethod("loadModule", String.class)
                            .invoke(null, INCUBATOR);
        }
    }

    /**
     * Returns the offset below {@link #LINE} at which a cache line begins, and overwrites the start of the array. A vector that
     * straddles two lines costs the innermost product a tenth of its speed, and Java neither aligns an array nor tells its address. So
     * each offset is timed. A wrong answer, or a collection that moves the array, costs that tenth and changes no result.
     */
    static int alignedOffsetIn(double[] array) {
        int rows = rows();
        Arrays.fill(array, 0, rows * Slivers.HEIGHT + LINE, 0);
        int best = 0;
        long least = Long.MAX_VALUE;
        for (int trial = 0; trial < ROUNDS * LINE; trial++) {
            int offset = trial % LINE;
            long start = System.nanoTime();
            for (int call = 0; call < CALLS; call++) {
                // At depth 1 nearly all the work is loads and stores.
                subtract(1, array, offset, array, offset, array, offset, rows);
            }
            long taken = System.nanoTime() - start;
            if (taken < least) {
                least = taken;
                best = offset;
            }
        }
        return best;
    }
}
