package io.sqp4j.core.linalg.backend;

import io.sqp4j.BackendException;
import io.sqp4j.InvalidOptionException;
import io.sqp4j.spi.Backend;
import io.sqp4j.spi.support.Spelling;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The back ends that {@link ServiceLoader} finds. The scan happens once, when this class is first used. */
final class InstalledBackends {
    private static final List<String> IN_NATIVE_MODULE = List.of("jblas", "openblas", "cuda");

    /** A fat jar keeps one of the service files of one name unless told to merge them, so ours are also sought by name. */
    private static final List<String> NATIVE_CLASSES = List.of(
            "io.sqp4j.natives.jblas.JblasBackend",
            "io.sqp4j.natives.openblas.OpenBlasBackend",
            "io.sqp4j.natives.cuda.CudaBackend");

    /** A scan that fails this often is stuck on an unreadable entry, and not passing over broken providers. */
    private static final int MOST_BROKEN_PROVIDERS = 16;

    static final List<Backend> ALL = scan(InstalledBackends.class.getClassLoader());

    private InstalledBackends() {}

    /** Returns the back end of this name, looking also where an application server keeps its user's classes. */
    static Backend named(String name) {
        Backend found = find(ALL, name);
        if (found == null) {
            found = find(scan(Thread.currentThread().getContextClassLoader()), name);
        }
        if (found != null) {
            return found;
        }
        if (IN_NATIVE_MODULE.contains(name)) {
            throw new BackendException(
                    "back end " + name + " is not installed: add io.sqp4j:sqp-native to the dependencies");
        }
        throw unknown(name);
    }

    static @Nullable Backend find(List<Backend> backends, String name) {
        for (Backend backend : backends) {
            if (backend.name().equals(name)) {
                return backend;
            }
        }
        return null;
    }

    private static List<Backend> scan(@Nullable ClassLoader loader) {
        List<Backend> found = new ArrayList<>();
        Iterator<Backend> providers = ServiceLoader.load(Backend.class, loader).iterator();
        int broken = 0;
        while (broken < MOST_BROKEN_PROVIDERS) {
            try {
                if (!providers.hasNext()) {
                    break;
                }
                found.add(providers.next());
            } catch (ServiceConfigurationError | LinkageError error) {
                broken++;
                System.getLogger(Backends.class.getName()).log(Level.DEBUG, "Passing over a broken back end", error);
            }
        }
        for (String className : NATIVE_CLASSES) {
            addIfUnlisted(found, className, loader);
        }
        return List.copyOf(found);
    }

    private static void addIfUnlisted(List<Backend> found, String className, @Nullable ClassLoader loader) {
        for (Backend backend : found) {
            if (backend.getClass().getName().equals(className)) {
                return;
            }
        }
        try {
            found.add(Class.forName(className, true, loader)
                    .asSubclass(Backend.class)
                    .getConstructor()
                    .newInstance());
        } catch (ClassNotFoundException notInstalled) {
            // sqp-native is optional.
        } catch (ReflectiveOperationException | ClassCastException | LinkageError error) {
            System.getLogger(Backends.class.getName()).log(Level.DEBUG, "Passing over a broken back end", error);
        }
    }

    private static InvalidOptionException unknown(String name) {
        TreeSet<String> names = new TreeSet<>(IN_NATIVE_MODULE);
        names.add(Backends.AUTO);
        for (Backend backend : ALL) {
            names.add(backend.name());
        }
        String nearest = name.equals("gpu") ? "cuda" : Spelling.nearest(name, List.copyOf(names));
        return new InvalidOptionException("option backend cannot be '" + name + "'; it takes "
                + String.join(", ", names) + (nearest.isEmpty() ? "" : ". Did you mean '" + nearest + "'?"));
    }
}
