package io.sqp4j.spi.support;

import io.sqp4j.Problem;
import java.util.function.Function;

/**
 * What sqp-model 0.1.0 calls before it makes its first problem, perhaps before any solver exists. It and the name {@link
 * ProblemHooks} stay only so that such a jar is refused with a message.
 */
public final class HookRegistry {
    private HookRegistry() {}

    /** Throws the {@link IllegalStateException} that names the mixed jars. */
    public static void install(Function<Problem, ProblemHooks> unused) {
        Release.require("sqp-api", Release.VERSION, HookRegistry.class);
    }
}
