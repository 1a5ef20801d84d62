package io.sqp4j.core.run.events;

import io.sqp4j.Result;
import jdk.jfr.FlightRecorder;
import org.jspecify.annotations.Nullable;

/**
 * One workspace's Flight Recorder events. Loading an event class starts up much of the recorder, and the runtime may
 * not have it at all, so none is touched until someone else has started it.
 */
public final class FlightEvents {
    private static final boolean HAS_RECORDER =
            ModuleLayer.boot().findModule("jdk.jfr").isPresent();

    private @Nullable SolveEvent solve;
    private @Nullable FactorizationEvent factorization;

    private boolean isMuted;

    /** Records nothing from now on, for work that no user has asked for. */
    public void mute() {
        isMuted = true;
    }

    public void solveBegins() {
        solve = recorderHasStarted() ? SolveEvent.beginIfEnabled() : null;
    }

    /** Ends a solve's event. The result is null if the solve threw. */
    public void solveEnds(int variables, int constraints, boolean warm, String label, @Nullable Result result) {
        if (solve != null) {
            solve.commitWith(variables, constraints, warm, label, result);
            solve = null;
        }
    }

    public void factorizationBegins() {
        factorization = recorderHasStarted() ? FactorizationEvent.beginIfEnabled() : null;
    }

    public void factorizationEnds(int order, String backend, boolean rightInertia) {
        if (factorization != null) {
            factorization.commitWith(order, backend, rightInertia);
            factorization = null;
        }
    }

    private boolean recorderHasStarted() {
        return !isMuted && HAS_RECORDER && FlightRecorder.isInitialized();
    }
}
