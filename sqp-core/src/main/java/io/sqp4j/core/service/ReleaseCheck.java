package io.sqp4j.core.service;

import io.sqp4j.Solver;
import io.sqp4j.spi.support.Release;

/** This jar's way to {@link Release}. Each jar has its own, because sqp-api 0.1.0 has nothing that they could share. */
final class ReleaseCheck {
    private static volatile boolean passed;

    private ReleaseCheck() {}

    /** Throws an {@link IllegalStateException} if a jar of SQP4J is not of this jar's release. */
    static void require() {
        if (passed) {
            return;
        }
        try {
            Release.require("sqp-core", Release.VERSION, ReleaseCheck.class);
            passed = true;
        } catch (NoClassDefFoundError olderApi) {
            throw new IllegalStateException("jars of different releases of SQP4J are mixed: sqp-api 0.1.0 ("
                    + placeOf(Solver.class) + "), sqp-core " + Release.VERSION + " ("
                    + placeOf(ReleaseCheck.class) + "). Give every io.sqp4j dependency the same version");
        }
    }

    private static String placeOf(Class<?> type) {
        var source = type.getProtectionDomain().getCodeSource();
        return source == null ? "built in" : String.valueOf(source.getLocation());
    }
}
