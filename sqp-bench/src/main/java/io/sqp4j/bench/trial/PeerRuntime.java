package io.sqp4j.bench.trial;

import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Where Hipparchus runs. Its classes are for Java 21, so under an older JVM it needs another that is installed. */
public record PeerRuntime(Path javaHome, String version) {
    /** Why Hipparchus is skipped when {@link #find} finds nothing. */
    public static final String MISSING =
            "Hipparchus 5 needs Java 21 or later, and none was found; set JAVA_HOME to one";

    private static final int OLDEST_JAVA = 21;
    private static final Pattern VERSION = Pattern.compile("JAVA_VERSION=\"((\\d{1,4})[^\"]*)\"");

    /** Returns this JVM if it will do, and otherwise the first that will among those installed beside it. */
    public static Optional<PeerRuntime> find() {
        Path home = Path.of(System.getProperty("java.home"));
        if (Runtime.version().feature() >= OLDEST_JAVA) {
            return Optional.of(new PeerRuntime(home, Runtime.version().toString()));
        }
        try (Stream<Path> neighbours = Files.list(home.resolve(".."))) {
            return neighbours
                    .sorted()
                    .flatMap(neighbour -> at(neighbour).stream())
                    .findFirst();
        } catch (IOException unreadable) {
            return Optional.empty();
        }
    }

    /** Returns a worker with Hipparchus on its class path. */
    public Worker newWorker() {
        try {
            Path code = Path.of(PeerRuntime.class
                    .getProtectionDomain()
                    .getCodeSource()
                    .getLocation()
                    .toURI());
            // The jars are in lib/hipparchus. The launcher's jar is inside lib, and Maven's classes beside it.
            Path jars = code.resolveSibling(Files.isDirectory(code) ? "lib/hipparchus" : "hipparchus");
            return new Worker(javaHome, List.of(), jars + File.separator + "*" + File.pathSeparator);
        } catch (URISyntaxException impossible) {
            throw new AssertionError(impossible);
        }
    }

    private static Optional<PeerRuntime> at(Path home) {
        try {
            Matcher version = VERSION.matcher(Files.readString(home.resolve("release")));
            return version.find() && Integer.parseInt(version.group(2)) >= OLDEST_JAVA
                    ? Optional.of(new PeerRuntime(home, version.group(1)))
                    : Optional.empty();
        } catch (IOException notJava) {
            return Optional.empty();
        }
    }
}
