package io.sqp4j;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** sqp-api holds contracts and options alone. Arithmetic shows in no dependency, so this reads the bytecode. */
class ApiArchitectureTest {
    /** Instructions on floating-point numbers, and the functions of Math that do more than pick a value. */
    private static final Pattern ARITHMETIC =
            Pattern.compile("\\d+: [df](add|sub|mul|div|rem)\\b|Math\\.(?!min:|max:|abs:|nextDown:)\\w+:");

    /** A signature may name the caller's Executor, but nothing here may run a task on it. A thread-local value runs none. */
    private static final Pattern THREADS = Pattern.compile(
            "java/lang/Thread(?!Local)|java/util/Timer|java/util/concurrent/(?!Executor[;)])[\\w/]+|\\.parallel\\w*:");

    static List<Path> classes() throws IOException {
        try (Stream<Path> files = Files.walk(Path.of("target", "classes"))) {
            return files.filter(file -> file.toString().endsWith(".class")).toList();
        }
    }

    @ParameterizedTest
    @MethodSource("classes")
    void hasNoNumericalCodeAndNoThreads(Path file) {
        StringWriter code = new StringWriter();
        PrintWriter out = new PrintWriter(code);
        int exitCode = ToolProvider.findFirst("javap").orElseThrow().run(out, out, "-c", "-p", file.toString());

        assertThat(exitCode).as(code.toString()).isZero();
        assertThat(Stream.of(ARITHMETIC, THREADS)
                        .flatMap(forbidden -> forbidden.matcher(code.toString()).results())
                        .map(MatchResult::group))
                .as(file.toString())
                .isEmpty();
    }
}
