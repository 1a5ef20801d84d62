package io.sqp4j.core.service;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.spi.support.DiscreteEngine;
import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;

/** Finds sqp-discrete once, when the first problem needs it. */
final class InstalledDiscrete {
    private static final @Nullable DiscreteEngine ENGINE = ServiceLoader.load(
                    DiscreteEngine.class, DiscreteEngine.class.getClassLoader())
            .findFirst()
            .orElse(null);

    private InstalledDiscrete() {}

    static DiscreteEngine get() {
        if (ENGINE == null) {
            throw new InvalidProblemException(
                    "the problem has integer variables, complementarity or other decisions:"
                            + " add io.sqp4j:sqp-discrete to the dependencies. To drop integrality instead, set relax-integers=true");
        }
        return ENGINE;
    }
}
