package io.sqp4j.spi.support;

import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * Refuses jars of different releases, which share internal classes that change from one release to the next.
 *
 * <p>One class of each jar, its witness, names {@link #STAMP}, and the compiler copies that text into the class file.
 * The check reads those files and links none of them. Unlike a manifest, a class file survives shading and is found in
 * any module. Every later release must keep the witnesses, the form of the stamp, and {@link #require}.
 */
public final class Release {
    private static final String PREFIX = "SQP4J release ";

    /** This release. It follows the version in pom.xml. */
    public static final String STAMP = PREFIX + "0.2.0";

    /** The only version whose witnesses have no stamp. */
    private static final String UNSTAMPED = PREFIX + "0.1.0";

    /** Each jar with its witness. The first release had two of them in other packages. */
    private static final String[][] WITNESSES = {
        {"sqp-api", "io/sqp4j/InstalledEngine.class"},
        {"sqp-core", "io/sqp4j/core/service/SqpEngine.class"},
        {"sqp-core", "io/sqp4j/core/sqp/SqpEngine.class"},
        {"sqp-model", "io/sqp4j/model/Model.class"},
        {"sqp-native", "io/sqp4j/natives/jblas/JblasBackend.class"},
        {"sqp-native", "io/sqp4j/natives/JblasBackend.class"},
        {"sqp-spark", "io/sqp4j/spark/SparkSolver.class"}
    };

    private record Jar(String artifact, String stamp, String place) {}

    /** Only the jars of this class's own loader are remembered, since to keep another loader would leak it. */
    private static volatile @Nullable List<Jar> besideApi;

    private Release() {}

    /**
     * Checks the jars that the caller's class loader would use. A jar that is wholly hidden behind another does no harm.
     *
     * @param stamp {@link #STAMP}, as the caller was compiled with it
     * @throws IllegalStateException if one is of another release; the message names them all
     */
    public static void require(String stamp, Class<?> caller) {
        List<Jar> jars = jarsOf(caller.getClassLoader());
        for (Jar jar : jars) {
            if (!jar.stamp.equals(stamp)) {
                throw refusal(jars);
            }
        }
    }

    private static List<Jar> jarsOf(@Nullable ClassLoader loader) {
        if (loader != Release.class.getClassLoader()) {
            return find(loader);
        }
        List<Jar> known = besideApi;
        if (known == null) {
            known = find(loader);
            besideApi = known;
        }
        return known;
    }

    private static List<Jar> find(@Nullable ClassLoader loader) {
        List<Jar> jars = new ArrayList<>();
        for (String[] witness : WITNESSES) {
            URL file = loader == null ? null : loader.getResource(witness[1]);
            String stamp = loader == null || file == null ? null : stampOf(loader, witness[1]);
            if (file != null && stamp != null) {
                jars.add(new Jar(witness[0], stamp, placeOf(file, witness[1])));
            }
        }
        return jars;
    }

    /** Returns null for a file that cannot be read: that proves no mix, and the class may load all the same. */
    private static @Nullable String stampOf(ClassLoader loader, String witness) {
        // A URL's own stream would keep the jar open after its loader is closed.
        try (InputStream in = loader.getResourceAsStream(witness)) {
            if (in == null) {
                return null;
            }
            String bytes = new String(in.readAllBytes(), StandardCharsets.ISO_8859_1);
            int start = bytes.indexOf(PREFIX);
            // In a class file, the byte before a short text is its length.
            return start < 1 ? UNSTAMPED : bytes.substring(start, start + bytes.charAt(start - 1));
        } catch (IOException unreadable) {
            return null;
        }
    }

    private static String placeOf(URL file, String witness) {
        return file.toString().replace("!/" + witness, "").replace(witness, "").replace("jar:file:", "file:");
    }

    private static IllegalStateException refusal(List<Jar> jars) {
        StringJoiner names = new StringJoiner(", ");
        for (Jar jar : jars) {
            names.add(jar.artifact + " " + jar.stamp.substring(PREFIX.length()) + " (" + jar.place + ")");
        }
        return new IllegalStateException("jars of different releases of SQP4J are mixed: " + names
                + ". Give every io.sqp4j dependency the same version");
    }
}
