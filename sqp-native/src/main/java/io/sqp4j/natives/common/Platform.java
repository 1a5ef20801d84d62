package io.sqp4j.natives.common;

import java.util.List;
import java.util.Locale;

/**
 * An operating system and a processor, spelled as in the classifiers of native jars.
 *
 * @param system linux, macosx, windows, or the JVM's word for another
 * @param processor x86_64, arm64, x86, or the JVM's word for another
 */
public record Platform(String system, String processor) {
    /** Returns the platform of this JVM. */
    public static Platform host() {
        String system =
                System.getProperty("os.name", "").toLowerCase(Locale.ROOT).replace(" ", "");
        String processor = System.getProperty("os.arch", "").toLowerCase(Locale.ROOT);
        return new Platform(
                system.startsWith("windows") ? "windows" : system,
                switch (processor) {
                    case "amd64" -> "x86_64";
                    case "aarch64" -> "arm64";
                    case "i386", "i686" -> "x86";
                    default -> processor;
                });
    }

    /** Returns the classifier of this platform's native jars, such as linux-x86_64. */
    public String classifier() {
        return system + "-" + processor;
    }

    /** Tells whether this is the platform whose libraries we bring a Fortran runtime for, and keep apart from others. */
    public boolean isLinuxOnX86() {
        return classifier().equals("linux-x86_64");
    }

    /**
     * Explains why a library failed here if it is not made for this platform.
     *
     * @param classifiers the platforms that it is made for
     * @param otherwise the explanation if this is one of them
     */
    public String explain(String library, List<String> classifiers, String otherwise) {
        return classifiers.contains(classifier())
                ? otherwise
                : library + " has no native library for " + this + ", only for " + String.join(", ", classifiers)
                        + ". Use another back end here; java runs everywhere.";
    }

    /** Returns the platform in words, such as "macOS on arm64". */
    @Override
    public String toString() {
        String name = switch (system) {
            case "linux" -> "Linux";
            case "macosx" -> "macOS";
            case "windows" -> "Windows";
            default -> system;
        };
        return name + " on " + processor;
    }
}
