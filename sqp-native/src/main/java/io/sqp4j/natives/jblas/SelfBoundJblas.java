package io.sqp4j.natives.jblas;

import io.sqp4j.natives.common.ElfLibrary;
import io.sqp4j.natives.common.Platform;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Field;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jblas.util.LibraryLoader;
import org.jspecify.annotations.Nullable;

/**
 * Makes jblas's library call the OpenBLAS that is linked into it, and not one that another library has loaded globally.
 * jblas takes no library from its caller. But a JVM loads each path once, so we load an edited copy from the path to which
 * jblas is about to unpack.
 */
final class SelfBoundJblas {
    private static final String RESOURCE = "/lib/static/Linux/amd64/sse3/libjblas.so";

    private SelfBoundJblas() {}

    /** Does nothing on another platform, or where jblas has been loaded already, is another version or has another loader. */
    static void preload() throws IOException {
        if (!Platform.host().isLinuxOnX86()
                || LibraryLoader.class.getClassLoader() != SelfBoundJblas.class.getClassLoader()) {
            return;
        }
        File folder = unpackingFolder();
        if (folder == null) {
            return;
        }
        Path file = folder.toPath().resolve("libjblas.so");
        try (InputStream library = LibraryLoader.class.getResourceAsStream(RESOURCE)) {
            if (library != null && !Files.exists(file)) {
                loadEdited(library, file);
            }
        }
    }

    private static void loadEdited(InputStream library, Path file) throws IOException {
        try {
            Files.copy(library, file);
            ElfLibrary.edit(file).bindToItself();
            System.load(file.toAbsolutePath().toString());
        } catch (UnsatisfiedLinkError failure) {
            // jblas will fail in the same way, and the self-test reports that.
        } finally {
            // Otherwise jblas would write into the file that is mapped.
            Files.deleteIfExists(file);
        }
    }

    private static @Nullable File unpackingFolder() {
        try {
            Field field = LibraryLoader.class.getDeclaredField("tempDir");
            field.setAccessible(true);
            return (File) field.get(null);
        } catch (ReflectiveOperationException anotherVersion) {
            return null;
        }
    }
}
