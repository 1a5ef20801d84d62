package io.sqp4j.natives.cuda;

import io.sqp4j.natives.common.NativeLibrary.Loader;
import io.sqp4j.natives.common.SoughtByNativeCode;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import jcuda.JCudaVersion;
import jcuda.LibUtils;
import jcuda.cuComplex;
import jcuda.cuDoubleComplex;
import jcuda.driver.CUresult;
import jcuda.driver.JCudaDriver;
import jcuda.jcublas.JCublas2;

/** Loads JCuda and starts the driver. */
@SoughtByNativeCode({cuComplex.class, cuDoubleComplex.class})
final class CudaLibraries {
    private static final String DRIVER = "JCudaDriver";
    private static final String BLAS = "JCublas2";
    private static final String TEMPORARY_FOLDER = "java.io.tmpdir";

    /** A system property, because nothing else is shared by the copies of this class in different class loaders. */
    private static final String LOADED_BEFORE = "sqp4j.jcuda.loaded";

    /** JCuda is linked with the first. The calls that we make are the same in the second. */
    private static final String CUBLAS_12 = "libcublas.so.12";

    private static final String CUBLAS_13 = "libcublas.so.13";

    private CudaLibraries() {}

    /**
     * A JVM gives a library's file to one class loader, and JCuda never lets go of that loader. So a redeployed application
     * needs copies of its own.
     */
    @SuppressWarnings("LockOnNonEnclosingClassLiteral") // The lock must be the same in every class loader.
    static String load() throws IOException {
        synchronized (System.class) {
            return System.setProperty(LOADED_BEFORE, "true") == null ? start() : inOwnFolder(CudaLibraries::start);
        }
    }

    /**
     * JCuda can be sent to other copies of its libraries only by the property that names the temporary folder. Another
     * thread that reads it meanwhile gets a folder that serves as well.
     */
    private static String inOwnFolder(Loader loader) throws IOException {
        String usual = System.getProperty(TEMPORARY_FOLDER);
        Path own = Files.createTempDirectory(Path.of(usual), "sqp4j-jcuda-");
        own.toFile().deleteOnExit();
        List.of(DRIVER, BLAS)
                .forEach(library -> own.resolve(fileName(library)).toFile().deleteOnExit());
        System.setProperty(TEMPORARY_FOLDER, own.toString());
        try {
            return loader.load();
        } finally {
            System.setProperty(TEMPORARY_FOLDER, usual);
        }
    }

    private static String start() throws IOException {
        unpack(DRIVER, UnaryOperator.identity());
        int status = JCudaDriver.cuInit(0);
        if (status != CUresult.CUDA_SUCCESS) {
            throw new IllegalStateException("the driver finds no usable device (" + CUresult.stringFor(status) + ")");
        }
        int[] version = new int[1];
        CudaDevice.check(JCudaDriver.cuDriverGetVersion(version), "cuDriverGetVersion");
        int major = version[0] / 1000;
        String driver = "driver for CUDA " + major + "." + version[0] % 1000 / 10;
        unpack(BLAS, UnaryOperator.identity());
        // Other processes share the usual folder, and may need the library as it is.
        String blas = linkBlas(CUBLAS_12) ? "cuBLAS 12" : inOwnFolder(() -> linkBlas13(major, driver));
        return driver + ", " + blas + ", JCuda " + JCudaVersion.get();
    }

    private static String linkBlas13(int driverMajor, String driver) throws IOException {
        unpack(BLAS, library -> ElfDependency.replace(library, CUBLAS_12, CUBLAS_13));
        if (!linkBlas(CUBLAS_13)) {
            throw new IllegalStateException(
                    "neither " + CUBLAS_12 + " nor " + CUBLAS_13 + " is found; add its folder to LD_LIBRARY_PATH");
        }
        if (driverMajor < 13) {
            throw new IllegalStateException("only cuBLAS 13 is found, which is too new for the " + driver);
        }
        return "cuBLAS 13";
    }

    /** Returns false if that cuBLAS is missing. JCublas2 is left alone till then, as a class that fails to start is lost. */
    private static boolean linkBlas(String soname) {
        try {
            LibUtils.loadLibrary(platformName(BLAS));
        } catch (UnsatisfiedLinkError failure) {
            if (String.valueOf(failure.getMessage()).contains(": " + soname + ": ")) {
                return false;
            }
            throw failure;
        }
        JCublas2.initialize();
        return true;
    }

    /**
     * JCuda loads whatever file has its library's name in the temporary folder, even a stale or half-written one, and on
     * the module path it cannot see its own native jar. So we put the right file there first, in one step.
     */
    private static void unpack(String library, UnaryOperator<byte[]> edit) throws IOException {
        String name = fileName(library);
        byte[] content;
        try (InputStream resource = LibUtils.class.getClassLoader().getResourceAsStream("lib/" + name)) {
            if (resource == null) {
                // It may still be on java.library.path, where JCuda looks first.
                return;
            }
            content = edit.apply(resource.readAllBytes());
        }
        Path folder = Path.of(System.getProperty(TEMPORARY_FOLDER));
        Path target = folder.resolve(name);
        if (Files.isReadable(target) && Arrays.equals(Files.readAllBytes(target), content)) {
            return;
        }
        Path partial = Files.createTempFile(folder, "sqp4j-", ".part");
        try {
            Files.write(partial, content);
            // Other users of this machine must load the same file.
            partial.toFile().setReadable(true, false);
            Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(partial);
        }
    }

    private static String fileName(String library) {
        return System.mapLibraryName(platformName(library));
    }

    private static String platformName(String library) {
        return LibUtils.createPlatformLibraryName(library + "-" + JCudaVersion.get());
    }
}
