package io.sqp4j.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the fragments of the page on control that say what they print, as one program. */
class ControlManualTest {
    private static final String PROGRAM = """
            import static io.sqp4j.model.Functions.*;
            import io.sqp4j.*;
            import io.sqp4j.model.*;
            import io.sqp4j.model.control.*;
            import java.util.*;
            import java.util.function.*;
            class Fragments { public static void main(String[] args) { var solver = Solver.create(); {
            FRAGMENTS
            } } }
            """;

    @Test
    void everyFragmentPrintsWhatThePageSays(@TempDir Path folder) throws Exception {
        List<String> fragments = matches("(?s)```java\\R(.*?)```", Files.readString(Path.of("../docs/control.md")))
                .filter(code -> code.contains("// prints") && !code.contains("class "))
                .toList();
        String body = String.join("} {\n", fragments);
        Path source = Files.writeString(folder.resolve("Fragments.java"), PROGRAM.replace("FRAGMENTS", body));
        Process process = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-Duser.language=en",
                        "--class-path=" + System.getProperty("java.class.path"),
                        source.toString())
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);

        assertThat(process.waitFor()).as(output).isZero();
        assertThat(fragments).hasSize(6);
        assertThat(output.lines())
                .containsSubsequence(matches("// prints (.*)", body).toList());
    }

    private static Stream<String> matches(String pattern, String text) {
        return Pattern.compile(pattern).matcher(text).results().map(match -> match.group(1));
    }
}
