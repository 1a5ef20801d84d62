package io.sqp4j.natives.common;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * On Linux for x86-64, jblas needs libgfortran.so.5 but brings version 4. The build puts version 5 into our jar. Once that is
 * loaded, the dynamic linker finds it by name, also for OpenBLAS, and the machine need not have one.
 */
public final class FortranRuntime {
    private static final List<String> IN_LOADING_ORDER = List.of("libquadmath.so.0", "libgfortran.so.5");

    /** The one platform that we carry a runtime for. On the others, jblas brings or links its own. */
    private static final String PLATFORM = "linux-x86_64";

    private static volatile String trouble = "";
    private static boolean tried;

    private FortranRuntime() {}

    /** A failure is only noted, since a library may still find the system's runtime. */
    public static synchronized void load() {
        if (tried || !Platform.host().isLinuxOnX86()) {
            return;
        }
        tried = true;
        for (String name : IN_LOADING_ORDER) {
            try (InputStream library =
                    FortranRuntime.class.getResourceAsStream("/fortran-runtime/" + PLATFORM + "/" + name)) {
                if (library == null) {
                    throw new IOException("it is not in the jar");
                }
                load(library, name);
            } catch (IOException | UnsatisfiedLinkError failure) {
                trouble = " The " + name + " of sqp-native, which needs glibc 2.34, did not load either ("
                        + failure.getMessage() + "); install the system's libgfortran 5.";
                return;
            }
        }
    }

    /** Returns a sentence to add to an error if our runtime did not load, and otherwise nothing. */
    public static String trouble() {
        return trouble;
    }

    private static void load(InputStream library, String name) throws IOException {
        Path file = Files.createTempFile("sqp4j-", "-" + name);
        try {
            Files.write(file, library.readAllBytes());
            System.load(file.toAbsolutePath().toString());
        } finally {
            Files.delete(file);
        }
    }
}
