package io.sqp4j;

import io.sqp4j.spi.support.Engine;
import io.sqp4j.spi.support.Release;
import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;

/** Finds sqp-core once, so that making a solver scans nothing. It is this jar's witness for {@link Release}. */
final class InstalledEngine {
    private InstalledEngine() {}

    static Engine get() {
        Release.require("sqp-api", Release.VERSION, InstalledEngine.class);
        if (Found.ENGINE == null) {
            throw new IllegalStateException("no solver is installed: add io.sqp4j:sqp-core to the dependencies");
        }
        return Found.ENGINE;
    }

    /** Starts only after the check, since the engine of another release may not even link. */
    private static final class Found {
        static final @Nullable Engine ENGINE = byName();

        private Found() {}

        private static @Nullable Engine asService() {
            return ServiceLoader.load(Engine.class, Engine.class.getClassLoader())
                    .findFirst()
                    .orElse(null);
        }

        /** On the class path this spares a first solve the JDK's classes for jar URLs. On the module path the class is out of reach. */
        private static @Nullable Engine byName() {
            try {
                return Class.forName(Release.ENGINE)
                        .asSubclass(Engine.class)
                        .getConstructor()
                        .newInstance();
            } catch (ReflectiveOperationException outOfReach) {
                return asService();
            }
        }
    }
}
