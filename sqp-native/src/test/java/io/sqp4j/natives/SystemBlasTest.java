package io.sqp4j.natives;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Our libraries in one process with the system's OpenBLAS. The dynamic linker's log shows who was bound to whom. */
class SystemBlasTest {
    private static final Path DEBIAN =
            Path.of(System.getProperty("test.openblas", "/usr/lib/x86_64-linux-gnu/openblas-pthread"));

    private static final Map<String, String> ANSWERS =
            Map.of("system", "system 200", "openblas", "openblas 2 599", "jblas", "jblas 2 599");

    @TempDir
    static Path built;

    @TempDir
    Path logs;

    @BeforeAll
    static void buildStandIns() throws Exception {
        ChildJvm.assumeLinuxOnX86();
        Files.createDirectory(built.resolve("system"));
        compile("system/libopenblas.so.0", "-DOPENBLAS");
        compile("system/libblas.so.3", "-DBLAS", built + "/system/libopenblas.so.0", "-Wl,-rpath,$ORIGIN");
        compile("libuser.so", "-DUSER", "-ldl");
    }

    @ParameterizedTest
    @ValueSource(strings = {"system openblas jblas", "openblas jblas system openblas jblas"})
    void neitherSideBindsToTheOther(String order) throws Exception {
        assertApart(built.resolve("system"), order);
    }

    @ParameterizedTest
    @ValueSource(strings = {"system openblas jblas", "openblas jblas system openblas jblas"})
    void norWithDebiansOwn(String order) throws Exception {
        assumeTrue(Files.exists(DEBIAN.resolve("libblas.so.3")), "libopenblas0-pthread is not installed");
        assertApart(DEBIAN, order);
    }

    @Test
    void aProgramsOwnUseOfBytedecosClassesWorksBeforeAndAfterOurs() throws Exception {
        List<String> flags = ChildJvm.onClassPath("javacpp|openblas");
        assertThat(ChildJvm.run(flags, Map.of(), "bytedeco", "openblas").lines())
                .containsExactly("bytedeco 3.0 18.0", "openblas 2 599");
        assertThat(ChildJvm.run(flags, Map.of(), "openblas", "bytedeco", "openblas")
                        .lines())
                .containsExactly("openblas 2 599", "bytedeco 3.0 18.0", "openblas 2 599");
    }

    private void assertApart(Path system, String order) throws Exception {
        List<String> steps = List.of(order.split(" ", -1));
        Map<String, String> environment = Map.of(
                "SYSTEM_BLAS", system.resolve("libblas.so.3").toString(),
                "LD_DEBUG", "bindings",
                "LD_DEBUG_OUTPUT", logs.resolve("log").toString());
        String[] arguments = steps.stream()
                .map(step -> step.equals("system") ? "load=" + built.resolve("libuser.so") : step)
                .toArray(String[]::new);
        String output = ChildJvm.run(ChildJvm.onClassPath("jblas|javacpp|openblas"), environment, arguments);

        assertThat(output.lines().filter(line -> !line.isEmpty()))
                .containsExactlyElementsOf(steps.stream().map(ANSWERS::get).toList());
        List<String> ofOurs = bindings().stream()
                .filter(line -> line.matches(".*/lib(sqp4j-|jblas\\.|jniopenblas|openblas_nolapack).*"))
                .toList();
        assertThat(ofOurs).anyMatch(line -> line.contains("_dtrsm'")).anyMatch(line -> line.contains("`dsysv_'"));
        assertThat(ofOurs.stream().filter(line -> line.contains(system + "/"))).isEmpty();
    }

    private List<String> bindings() throws IOException {
        List<String> lines = new ArrayList<>();
        try (Stream<Path> files = Files.list(logs)) {
            for (Path file : files.toList()) {
                lines.addAll(Files.readAllLines(file, StandardCharsets.ISO_8859_1));
            }
        }
        return lines;
    }

    private static void compile(String library, String... arguments) throws Exception {
        Path file = built.resolve(library);
        List<String> command = new ArrayList<>(List.of("gcc", "-Wall", "-shared", "-fPIC", "src/test/c/system_blas.c"));
        command.addAll(List.of("-Wl,-soname," + file.getFileName(), "-o", file.toString()));
        command.addAll(List.of(arguments));
        Process gcc;
        try {
            gcc = new ProcessBuilder(command).redirectErrorStream(true).start();
        } catch (IOException noCompiler) {
            gcc = abort("gcc is not installed");
        }
        String output = new String(gcc.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(gcc.waitFor()).as(output).isZero();
    }
}
