package io.sqp4j.natives.common;

import io.sqp4j.BackendException;
import java.io.File;
import java.io.IOException;
import java.util.concurrent.ExecutionException;
import org.jspecify.annotations.Nullable;

/** Loads a library at most once, and remembers how that went: a JVM does not retry a class that failed to start. */
public final class NativeLibrary {
    private static final String LINK_ERROR = "UnsatisfiedLinkError: ";

    private final String backend;
    private final Explanation explanation;
    private final Loader loader;
    private final Runnable selfTest;
    private volatile @Nullable String description;
    private @Nullable Throwable failure;

    /** What the loader returned. Only the self-test is repeated once there is this. */
    private @Nullable String untested;

    @FunctionalInterface
    public interface Loader {
        /** Loads the library and describes it. */
        String load() throws IOException;
    }

    @FunctionalInterface
    public interface Explanation {
        /** Tells the user why the library does not load and what to do, given the loader's reason in one line. */
        String explain(Platform host, String reason);
    }

    /** The loader runs on a thread of its own, and the self-test on the caller's, which may hold the library's lock. */
    public NativeLibrary(String backend, Explanation explanation, Loader loader, Runnable selfTest) {
        this.backend = backend;
        this.explanation = explanation;
        this.loader = loader;
        this.selfTest = selfTest;
    }

    /** Returns the library's description, or throws a {@link BackendException} that says what is missing. */
    public String require() {
        String known = description;
        return known != null ? known : load();
    }

    private synchronized String load() {
        if (description == null && failure == null) {
            attempt();
        }
        String loaded = description;
        if (loaded != null) {
            return loaded;
        }
        Throwable cause = failure == null ? new IllegalStateException() : failure;
        if (cause instanceof VirtualMachineError exhausted) {
            // This says nothing of the library, so the next caller tries again.
            failure = null;
            throw new BackendException("back end " + backend + " does not load: " + exhausted, exhausted);
        }
        if (cause instanceof BackendException shortage && shortage.getCause() instanceof OutOfMemoryError) {
            failure = null;
            throw shortage;
        }
        File folder = new File(System.getProperty("java.io.tmpdir", ""));
        // Every library unpacks something there, and none says so when that fails.
        boolean blamesFolder = !(folder.isDirectory() && folder.canWrite()) && !(cause instanceof NoClassDefFoundError);
        String advice = blamesFolder
                ? "it unpacks libraries into java.io.tmpdir, and cannot write to " + folder + " (" + reason(cause)
                        + ")."
                : explanation.explain(Platform.host(), reason(cause));
        throw new BackendException("back end " + backend + " does not load: " + advice, cause);
    }

    private void attempt() {
        try {
            if (untested == null) {
                untested = Detached.call(loader::load);
            }
            selfTest.run();
            description = untested;
        } catch (ExecutionException thrown) {
            failure = thrown.getCause();
        } catch (RuntimeException | LinkageError | OutOfMemoryError thrown) {
            failure = thrown;
        }
    }

    /** Picks one line, because JCuda puts whole stack traces into its messages. */
    private static String reason(Throwable thrown) {
        String message = thrown.getMessage();
        if (message == null) {
            return thrown.getCause() == null ? thrown.toString() : reason(thrown.getCause());
        }
        if (thrown instanceof NoClassDefFoundError && !message.contains(" ")) {
            return "class " + message.replace('/', '.') + " is missing";
        }
        int nested = message.lastIndexOf(LINK_ERROR);
        String line = message.substring(nested < 0 ? 0 : nested + LINK_ERROR.length())
                .lines()
                .findFirst()
                .orElse(message);
        int missing = line.indexOf(": cannot open shared object file");
        return missing < 0 ? line : line.substring(line.lastIndexOf(' ', missing) + 1, missing) + " is missing";
    }
}
