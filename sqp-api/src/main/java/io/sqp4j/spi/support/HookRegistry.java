package io.sqp4j.spi.support;

import io.sqp4j.Problem;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Where sqp-core finds the {@link ProblemHooks} of sqp-model, so that neither needs the other or exports them. */
public final class HookRegistry {
    private static volatile Function<Problem, @Nullable ProblemHooks> finder = problem -> null;

    private HookRegistry() {}

    /**
     * Installs the one finder, which sqp-model does before it makes its first problem. sqp-model 0.1.0 may do so before
     * any solver exists, so this method and the name {@link ProblemHooks} stay for good, to refuse it.
     */
    public static void install(Function<Problem, @Nullable ProblemHooks> newFinder) {
        Release.require("sqp-api", Release.VERSION, HookRegistry.class);
        finder = newFinder;
    }

    /** Returns a problem's hooks, or null if it has none. */
    public static @Nullable ProblemHooks of(Problem problem) {
        return finder.apply(problem);
    }
}
