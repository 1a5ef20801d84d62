package io.sqp4j.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.Status;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ManualTest {
    private static final Path ROOT = Path.of("..");

    @ParameterizedTest
    @ValueSource(
            strings = {
                "README.md",
                "docs/callbacks.md",
                "docs/control.md",
                "docs/fitting.md",
                "docs/geometry.md",
                "docs/integers.md"
            })
    void theFirstProgramPrintsWhatThePageSays(String page, @TempDir Path folder) throws Exception {
        String program = firstMatch("(?s)```java\\R(.*?)```", Files.readString(ROOT.resolve(page)));
        Path source = Files.writeString(folder.resolve(firstMatch("class (\\w+)", program) + ".java"), program);
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        Process process = new ProcessBuilder(
                        java, "-Duser.language=en", "-cp", System.getProperty("java.class.path"), source.toString())
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);

        assertThat(process.waitFor()).as(output).isZero();
        assertThat(output.lines()).contains(firstMatch("// prints (.*)", program));
    }

    @Test
    void everyStatusIsExplained() throws IOException {
        String page = Files.readString(ROOT.resolve("docs/statuses.md"));
        assertThat(Status.values()).allSatisfy(status -> assertThat(page).contains("`" + status + "`"));
    }

    @Test
    void everyLinkLeadsToAFileAndTheReadmeLinksEveryPage() throws IOException {
        Path readme = ROOT.resolve("README.md");
        try (Stream<Path> files = Files.list(ROOT.resolve("docs"))) {
            List<Path> pages =
                    files.filter(file -> file.toString().endsWith(".md")).toList();
            assertThat(linksOf(readme)).containsAll(pages).allMatch(Files::exists);
            for (Path page : pages) {
                assertThat(linksOf(page)).as(page.toString()).allMatch(Files::exists);
            }
        }
    }

    private static List<Path> linksOf(Path page) throws IOException {
        return Pattern.compile("]\\(([\\w./-]+\\.\\w+)[#)]")
                .matcher(Files.readString(page))
                .results()
                .map(link -> page.resolveSibling(link.group(1)))
                .toList();
    }

    private static String firstMatch(String pattern, String text) {
        Matcher matcher = Pattern.compile(pattern).matcher(text);
        assertThat(matcher.find()).as(pattern).isTrue();
        return matcher.group(1);
    }
}
