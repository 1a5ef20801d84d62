package io.sqp4j.spi.support;

import java.net.URL;
import java.security.CodeSource;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Refuses jars of different releases, which share internal classes that change from one release to the next.
 *
 * <p>Each jar calls {@link #require} before its first work, with the {@link #VERSION} that the compiler copied into it.
 * A jar of 0.1.0 does not, and is known by having a witness class without the class that makes that call. Classes, unlike
 * manifests, survive shading, and are quicker to find than resources. Later releases must keep all these names.
 */
public final class Release {
    /** This release. It follows the version in pom.xml. */
    public static final String VERSION = "0.2.0";

    /**
     * Whether a launcher of ours vouches that the class path is just one build's jars. To look for a resource, a service or a missing class opens
     * them all, which takes a tenth of a short run. The property is no part of the API.
     */
    public static final boolean OWN_JARS_ONLY = Boolean.getBoolean("io.sqp4j.ownJarsOnly");

    /** The class that provides the engine. */
    public static final String ENGINE = "io.sqp4j.core.service.SqpEngine";

    /** The first release had two of its witnesses in other packages. */
    private static final Jar[] JARS = {
        new Jar("sqp-api", "io.sqp4j.InstalledEngine", "io.sqp4j.spi.support.Release"),
        new Jar("sqp-core", ENGINE, "io.sqp4j.core.service.ReleaseCheck"),
        new Jar("sqp-core", "io.sqp4j.core.sqp.SqpEngine", "io.sqp4j.core.service.ReleaseCheck"),
        new Jar("sqp-model", "io.sqp4j.model.Model", "io.sqp4j.model.graph.ReleaseCheck"),
        new Jar("sqp-native", "io.sqp4j.natives.jblas.JblasBackend", "io.sqp4j.natives.jblas.ReleaseCheck"),
        new Jar("sqp-native", "io.sqp4j.natives.JblasBackend", "io.sqp4j.natives.jblas.ReleaseCheck"),
        new Jar("sqp-spark", "io.sqp4j.spark.SparkSolver", "io.sqp4j.spark.ReleaseCheck")
    };

    private static volatile boolean ownLoaderPassed = OWN_JARS_ONLY;

    private record Jar(String artifact, String witness, String check) {}

    private Release() {}

    /**
     * Checks the caller, and the jars that its class loader would use. One that is wholly hidden behind another does no
     * harm.
     *
     * @param version {@link #VERSION}, as the caller was compiled with it
     * @throws IllegalStateException if they are not all of this release; the message names them
     */
    public static void require(String artifact, String version, Class<?> caller) {
        ClassLoader loader = caller.getClassLoader();
        boolean isOwnLoader = loader == Release.class.getClassLoader();
        boolean matches = version.equals(VERSION);
        if (matches && isOwnLoader && ownLoaderPassed) {
            return;
        }
        Set<String> mixed = new LinkedHashSet<>();
        for (Jar jar : JARS) {
            if (isUnchecked(jar, loader)) {
                mixed.add(describe(jar.artifact, "0.1.0", jar.witness, loader));
            }
        }
        if (!matches || !mixed.isEmpty()) {
            mixed.add(describe(artifact, version, caller.getName(), loader));
            mixed.add(describe("sqp-api", VERSION, Release.class.getName(), Release.class.getClassLoader()));
            throw new IllegalStateException("jars of different releases of SQP4J are mixed: " + String.join(", ", mixed)
                    + ". Give every io.sqp4j dependency the same version");
        }
        if (isOwnLoader) {
            ownLoaderPassed = true;
        }
    }

    private static boolean isUnchecked(Jar jar, @Nullable ClassLoader loader) {
        try {
            Class<?> witness = find(jar.witness, loader);
            if (witness == null) {
                return false;
            }
            Class<?> check = find(jar.check, loader);
            return check == null || !sourceOf(check).equals(sourceOf(witness));
        } catch (NoClassDefFoundError supertypeIsGone) {
            return true;
        }
    }

    private static @Nullable Class<?> find(String name, @Nullable ClassLoader loader) {
        try {
            return Class.forName(name, false, loader);
        } catch (ClassNotFoundException notInstalled) {
            return null;
        }
    }

    /** As text, because to compare URLs resolves their hosts. */
    private static String sourceOf(Class<?> type) {
        CodeSource source = type.getProtectionDomain().getCodeSource();
        return source == null ? "" : String.valueOf(source.getLocation());
    }

    /** Goes by the class's file, since the class itself may not load. */
    private static String describe(String artifact, String version, String className, @Nullable ClassLoader loader) {
        String file = className.replace('.', '/') + ".class";
        URL url = loader == null ? null : loader.getResource(file);
        String place = url == null
                ? "built in"
                : url.toString().replace("!/" + file, "").replace(file, "");
        return artifact + " " + version + " (" + place.replace("jar:file:", "file:") + ")";
    }
}
