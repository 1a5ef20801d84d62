package io.sqp4j.bench.kit;

import io.sqp4j.bench.results.Measurement;
import io.sqp4j.bench.results.Outcome;
import io.sqp4j.bench.results.Timing;
import io.sqp4j.bench.results.Units;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Runs a kit's back-end contract on the GPU, in a JVM of its own, which a fault of the device cannot outlast. */
public final class Contract {
    /** Where JUnit and the contract's classes are, within the folder of the jars. */
    static final String FOLDER = "contract";

    static final String TEST = "io.sqp4j.natives.cuda.RealGpuTest";

    private static final Pattern PASSED = Pattern.compile("(\\d+) tests successful");

    private Contract() {}

    /**
     * Returns the outcome, whose size is the number of tests that passed.
     *
     * @param tests a regular expression for the names of the tests
     * @param log where JUnit's own report goes
     */
    public static Measurement run(String tests, Path log, double patience) throws IOException, InterruptedException {
        Path folder = GpuKit.ownJar().resolveSibling(FOLDER);
        String classPath = String.join(
                File.pathSeparator, System.getProperty("java.class.path"), folder.toString(), folder + "/*");
        long start = System.nanoTime();
        Process junit = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "--enable-native-access=ALL-UNNAMED",
                        "-Dtest.gpu=true",
                        "--class-path=" + classPath,
                        "org.junit.platform.console.ConsoleLauncher",
                        "execute",
                        "--select-class=" + TEST,
                        "--include-methodname=.*#(" + tests + ")",
                        "--disable-banner",
                        "--disable-ansi-colors",
                        "--details-theme=ascii")
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        try {
            if (!junit.waitFor((long) (patience * 1e3), TimeUnit.MILLISECONDS)) {
                return measurement(0, Outcome.TIMEOUT, "stopped after " + Units.time(patience), null);
            }
        } finally {
            junit.destroyForcibly();
        }
        Timing seconds = Timing.of(List.of((System.nanoTime() - start) / 1e9));
        Matcher summary = PASSED.matcher(Files.readString(log, StandardCharsets.ISO_8859_1));
        if (!summary.find()) {
            String detail = "the JVM exited with " + junit.exitValue() + "; see " + log.getFileName();
            return measurement(0, Outcome.CRASHED, detail, null);
        }
        int passed = Integer.parseInt(summary.group(1));
        if (junit.exitValue() != 0) {
            return measurement(passed, Outcome.WRONG, "tests failed; see " + log.getFileName(), null);
        }
        return passed > 0
                ? measurement(passed, Outcome.SOLVED, null, seconds)
                : measurement(0, Outcome.REFUSED, "no test is named " + tests, null);
    }

    private static Measurement measurement(
            int passed, Outcome outcome, @Nullable String detail, @Nullable Timing seconds) {
        return new Measurement("contract", "tests", passed, "cuda", outcome.label(), detail, seconds, null);
    }
}
