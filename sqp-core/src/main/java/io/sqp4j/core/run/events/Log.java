package io.sqp4j.core.run.events;

import io.sqp4j.Option;
import io.sqp4j.Result;
import io.sqp4j.Status;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Objects;

/**
 * Logs what is out of the ordinary. A JVM's first look for a logger takes tens of milliseconds, as long as a thousand
 * small solves, so a routine solve never asks for one.
 */
public final class Log {
    private static final long SLOW_SECONDS = 1;

    private Log() {}

    /** Looks for the logger if a deadline is near, so that the solve which it ends does not have to afterwards. */
    public static void loadIfDue(double secondsLeft) {
        if (secondsLeft < SLOW_SECONDS) {
            Objects.requireNonNull(Holder.LOGGER);
        }
    }

    /** Logs a solve that was slow or did not end optimal. */
    public static void solveEnded(int variables, int constraints, String label, Result result) {
        boolean isRoutine = result.status() == Status.OPTIMAL && result.time().toSeconds() < SLOW_SECONDS;
        if (!isRoutine && Holder.LOGGER.isLoggable(Level.DEBUG)) {
            Holder.LOGGER.log(
                    Level.DEBUG,
                    (label.isEmpty() ? "A solve" : "The solve '" + oneLine(label) + "'") + " of " + variables
                            + " variables and " + constraints + " constraints on back end "
                            + result.options().get(Option.BACKEND) + " took "
                            + result.time().toMillis() + " ms: " + result);
        }
    }

    /** A label may come from outside the service, and must not be able to pass for a record of its own. */
    private static String oneLine(String label) {
        return label.replaceAll("[\\p{Cc}\\p{Zl}\\p{Zp}]", " ");
    }

    /** Logs an exception that a batch has absorbed. */
    public static void absorbed(String what, Throwable thrown) {
        Holder.LOGGER.log(Level.DEBUG, what, thrown);
    }

    private static final class Holder {
        static final Logger LOGGER = System.getLogger("io.sqp4j");
    }
}
