package io.sqp4j.core.linalg.backend;

import io.sqp4j.core.linalg.kernel.JavaBackend;
import io.sqp4j.core.run.SolveAborted;
import io.sqp4j.spi.Backend;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * The back end of one workspace. One that {@code auto} chose gives way to the next best when it fails, and in the end to
 * {@code java}. It is not tried again, since a refused allocation can take longer than a whole re-solve.
 */
public final class BackendChoice {
    private final Backends backends;
    private final Work work;
    private final int size;
    private final List<String> failed = new ArrayList<>();
    private Backend backend;
    private String remarks = "";

    BackendChoice(Backends backends, Work work, int size, Backend first) {
        this.backends = backends;
        this.work = work;
        this.size = size;
        backend = first;
    }

    public Backend backend() {
        return backend;
    }

    /** Moves on from a back end that has failed. Returns false if the failure stands: it ends the solve, or the back end was named or is the last. */
    public boolean fallBack(Throwable failure) {
        if (failure instanceof SolveAborted
                || !backends.isAutomatic()
                || backend.name().equals(JavaBackend.NAME)) {
            return false;
        }
        String name = backend.name();
        log(failure);
        failed.add(name);
        backend = backends.fastest(work, size, failed);
        String cause = Objects.toString(failure.getMessage(), failure.toString());
        remarks += " backend=auto fell back from " + name + " to " + backend.name() + " ("
                + cause.lines().findFirst().orElse("") + ").";
        return true;
    }

    /** Closes a workspace. A back end that nobody asked for may not spoil a solve by failing to. */
    public void close(AutoCloseable workspace) {
        try {
            workspace.close();
        } catch (RuntimeException | LinkageError failure) {
            if (!backends.isAutomatic()) {
                throw failure;
            }
            log(failure);
        } catch (Exception undeclared) {
            throw new AssertionError("no workspace declares a checked exception", undeclared);
        }
    }

    /** Returns a sentence for each fallback so far, each after a space. */
    public String remarks() {
        return remarks;
    }

    private static void log(Throwable failure) {
        System.getLogger(Backends.class.getName()).log(Level.DEBUG, "A back end that auto chose has failed", failure);
    }
}
