package io.sqp4j.natives.openblas;

import io.sqp4j.natives.common.ElfLibrary;
import io.sqp4j.natives.common.FortranRuntime;
import io.sqp4j.natives.common.Platform;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.bytedeco.javacpp.Loader;
import org.bytedeco.openblas.global.openblas_nolapack;

/**
 * Binds bytedeco's Java class to a copy of its OpenBLAS that no other library can meet. As published, it shares its
 * soname and symbols with the system's. If that is loaded first, our calls go there; if it is loaded later, its
 * libblas.so.3 takes ours for its own and crashes the process.
 */
final class PrivateOpenBlas {
    /** Every function that {@link OpenBlas} calls. */
    private static final List<String> FUNCTIONS = List.of("cblas_dgemm", "cblas_dtrsm", "cblas_dswap");

    static final String SET_THREADS = "openblas_set_num_threads";
    private static final String BINDING = "jniopenblas_nolapack";

    /** Names what JavaCPP loads for the class. It may also be set for all of bytedeco's OpenBLAS. */
    private static final String CHOICE = "org.bytedeco.openblas_nolapack.load";

    private static final String WIDER_CHOICE = "org.bytedeco.openblas.load";

    /** A load that failed later on is tried again, and must not bind the class to a second copy. */
    private static boolean hasCopies;

    private PrivateOpenBlas() {}

    /**
     * Loads the copy and sets it to one thread. Returns false, with nothing loaded, on another platform, without the native
     * jar, or if the program has itself loaded or chosen the library behind the class.
     */
    static synchronized boolean load() throws IOException {
        if (!Platform.host().isLinuxOnX86()
                || System.getProperty(CHOICE, System.getProperty(WIDER_CHOICE)) != null
                || Loader.getLoadedLibraries().containsKey(BINDING)) {
            return false;
        }
        File library =
                Loader.cacheResource(openblas_nolapack.class, "/org/bytedeco/openblas/linux-x86_64/libopenblas.so.0");
        File binding = Loader.cacheResource(
                openblas_nolapack.class, "/org/bytedeco/openblas/linux-x86_64/lib" + BINDING + ".so");
        if (library == null || binding == null) {
            return false;
        }
        FortranRuntime.load();
        System.setProperty(CHOICE, "none");
        try {
            if (!hasCopies) {
                loadCopies(library.toPath(), binding.toPath());
                hasCopies = true;
            }
            Loader.load(openblas_nolapack.class);
            if (!ThreadSetting.setToOne(ElfLibrary.disguised(SET_THREADS))) {
                throw new IOException(SET_THREADS + " was not found in the loaded library");
            }
        } finally {
            System.clearProperty(CHOICE);
        }
        return true;
    }

    private static void loadCopies(Path library, Path binding) throws IOException {
        // Libraries can be run from JavaCPP's cache, which need not hold for the temporary folder.
        Path cache = Loader.getCacheDir().toPath();
        Path folder = Files.isWritable(cache)
                ? Files.createTempDirectory(cache, "sqp4j-")
                : Files.createTempDirectory("sqp4j-");
        // A later deployment finds the loaded copy by this name, unless it brings another version.
        String name = "libsqp4j-blas-" + Long.toHexString(Files.size(library)) + ".so";
        Path libraryCopy = folder.resolve(name);
        Path bindingCopy = folder.resolve("libsqp4j-jni.so");
        try {
            ElfLibrary blas = ElfLibrary.edit(Files.copy(library, libraryCopy));
            blas.bindToItself();
            blas.disguise(FUNCTIONS);
            blas.disguise(List.of(SET_THREADS));
            ElfLibrary jni = ElfLibrary.edit(Files.copy(binding, bindingCopy));
            jni.replaceDependency("libopenblas_nolapack.so.0", name);
            jni.disguise(FUNCTIONS);
            // Native methods bind only to libraries of their own class loader, which may be above ours.
            Loader.loadLibrary(
                    openblas_nolapack.class,
                    new URL[] {bindingCopy.toUri().toURL()},
                    folder.getFileName().toString());
        } catch (UnsatisfiedLinkError lastResort) {
            // JavaCPP's own message is of its search in java.library.path, as if there were no jar.
            throw lastResort.getCause() instanceof UnsatisfiedLinkError linker ? linker : lastResort;
        } finally {
            Files.deleteIfExists(libraryCopy);
            Files.deleteIfExists(bindingCopy);
            Files.delete(folder);
        }
    }
}
