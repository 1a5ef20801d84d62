package io.sqp4j.natives;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.sqp4j.natives.cuda.CudaStandIn;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What loads, and what is said, in a new JVM on machines that lack one thing or another. */
class FreshProcessTest {
    private static final String ALL_JARS = "jblas|javacpp|openblas|jcuda|jcublas";
    private static final String FORTRAN_RUNTIME = "fortran-runtime/linux-x86_64";

    @TempDir
    Path folder;

    @BeforeAll
    static void needsLinux() {
        ChildJvm.assumeLinuxOnX86();
    }

    /** Empty files come first in the linker's search, so any use of the system's libraries fails. */
    private Map<String, String> withoutSystemLibraries() throws Exception {
        for (String name : List.of("gfortran.so.5", "quadmath.so.0", "openblas.so.0", "blas.so.3", "cuda.so.1")) {
            Files.createFile(folder.resolve("lib" + name));
        }
        return Map.of("LD_LIBRARY_PATH", folder.toString());
    }

    @Test
    void jblasWorksSilentlyWithNoOtherJarAndNoFortranRuntime() throws Exception {
        String output = ChildJvm.run(
                ChildJvm.onClassPath("jblas"), withoutSystemLibraries(), "jblas", "openblas", "cuda", "auto=20000");
        assertThat(output.lines())
                .satisfiesExactly(
                        line -> assertThat(line).isEqualTo("jblas 2 599"),
                        line -> assertThat(line)
                                .contains("openblas does not load: class org.bytedeco", "org.bytedeco:openblas"),
                        line -> assertThat(line).contains("cuda does not load: class jcuda", "org.jcuda:jcuda"),
                        line -> assertThat(line).isEqualTo("java"));
    }

    @Test
    void jblasTakesTheSystemsFortranRuntimeWhereOursDoesNotLoad() throws Exception {
        for (String name : List.of("libgfortran.so.5", "libquadmath.so.0")) {
            Files.copy(Path.of("target/classes", FORTRAN_RUNTIME, name), folder.resolve(name));
        }
        assertThat(ChildJvm.run(withOurRuntimeForAnotherGlibc(), Map.of("LD_LIBRARY_PATH", folder.toString()), "jblas"))
                .isEqualToIgnoringNewLines("jblas 2 599");
    }

    @Test
    void jblasSaysWhatToInstallWhereNoFortranRuntimeLoads() throws Exception {
        assertThat(ChildJvm.run(withOurRuntimeForAnotherGlibc(), withoutSystemLibraries(), "jblas"))
                .hasLineCount(1)
                .contains("GLIBC_9.34", "install the system's libgfortran 5");
    }

    /** Hides our runtime behind a copy that asks for a glibc which no machine has. */
    private List<String> withOurRuntimeForAnotherGlibc() throws Exception {
        Path library = Path.of(FORTRAN_RUNTIME, "libgfortran.so.5");
        String content = Files.readString(Path.of("target/classes").resolve(library), ISO_8859_1);
        assertThat(content.contains("GLIBC_2.34"))
                .as("needs the glibc that the manual names")
                .isTrue();
        Path classes = folder.resolve("classes");
        Files.createDirectories(classes.resolve(FORTRAN_RUNTIME));
        Files.writeString(classes.resolve(library), content.replace("GLIBC_2.34", "GLIBC_9.34"), ISO_8859_1);
        List<String> flags = new ArrayList<>(ChildJvm.onClassPath("jblas"));
        flags.set(1, classes + File.pathSeparator + flags.get(1));
        return flags;
    }

    @Test
    void anotherPlatformIsToldInWordsWhatItLacks() throws Exception {
        List<String> flags = new ArrayList<>(ChildJvm.onClassPath(ALL_JARS));
        flags.addAll(List.of("-Dos.name=Mac OS X", "-Dos.arch=aarch64"));
        assertThat(ChildJvm.run(flags, Map.of(), "jblas", "openblas", "cuda", "auto=20000")
                        .lines())
                .satisfiesExactly(
                        line -> assertThat(line).contains("jblas has no native library for macOS on arm64"),
                        line -> assertThat(line).contains("no jar here", "macOS on arm64", "classifier macosx-arm64"),
                        line -> assertThat(line).contains("JCuda has no native library for macOS on arm64"),
                        line -> assertThat(line).isEqualTo("java"));
    }

    @Test
    void openBlasWorksWithNoSystemLibraryAndAutoPassesOverCuda() throws Exception {
        String output = ChildJvm.run(
                ChildJvm.onClassPath(ALL_JARS),
                withoutSystemLibraries(),
                "auto=20000",
                "openblas",
                "jblas",
                "cuda",
                "threads");
        assertThat(output.lines())
                .satisfiesExactly(
                        line -> assertThat(line).isEqualTo("openblas"),
                        line -> assertThat(line).isEqualTo("openblas 2 599"),
                        line -> assertThat(line).isEqualTo("jblas 2 599"),
                        line -> assertThat(line).contains("cuda does not load", "libcuda.so.1", "its driver"),
                        line -> assertThat(line).isEqualTo("workers false"));
    }

    @Test
    @Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void anInterruptedCallerThatHoldsTheLockOfJblasCanLoad() throws Exception {
        assertThat(ChildJvm.run(ChildJvm.onClassPath(ALL_JARS), Map.of(), "locked")
                        .lines())
                .containsExactly("jblas 2 599, openblas 2 599, interrupted true");
    }

    @Test
    void autoLoadsNothingForModestSizes() throws Exception {
        String output = ChildJvm.run(
                ChildJvm.onClassPath(ALL_JARS),
                Map.of(),
                "auto=10",
                "auto=500",
                "java",
                "mapped",
                "threads",
                "jblas",
                "mapped");
        assertThat(output.lines())
                .containsExactly(
                        "java", "java", "java 2 599", "mapped false", "workers false", "jblas 2 599", "mapped true");
    }

    @Test
    void autoTakesOpenBlasFromOrder1000UnlessVectorsAreWide() throws Exception {
        String[] orders = {"auto=999", "auto=1000", "auto=4000", "auto=8000"};
        List<String> flags = new ArrayList<>(ChildJvm.onClassPath("javacpp|openblas"));
        assertThat(ChildJvm.run(flags, Map.of(), orders).lines())
                .containsExactly("java", "openblas", "openblas", "openblas");

        flags.addAll(List.of("--add-modules=jdk.incubator.vector", "-XX:MaxVectorSize=32"));
        assertThat(ChildJvm.run(flags, Map.of(), orders).lines()).endsWith("java", "openblas", "openblas", "openblas");

        flags.remove("-XX:MaxVectorSize=32");
        List<String> widest = ChildJvm.run(flags, Map.of(), "kernels", "auto=1000", "auto=4000", "auto=8000")
                .lines()
                .toList();
        String middle = widest.stream().anyMatch(line -> line.contains("512 bits")) ? "java" : "openblas";
        assertThat(widest).endsWith(middle, middle, "openblas");
    }

    @Test
    void javaServesWhereNothingLoads() throws Exception {
        assertThat(ChildJvm.run(ChildJvm.onClassPath("none"), Map.of(), "auto=20000")
                        .lines())
                .containsExactly("java");
    }

    @Test
    void cudaSaysWhenTheDriverHasNoDevice() throws Exception {
        CudaStandIn.install();
        Map<String, String> environment =
                Map.of("LD_LIBRARY_PATH", CudaStandIn.FOLDER.toString(), "CUDA_VISIBLE_DEVICES", "");
        assertThat(ChildJvm.run(ChildJvm.onClassPath(ALL_JARS), environment, "cuda"))
                .hasLineCount(1)
                .contains("no usable device", "CUDA_ERROR_NO_DEVICE");
    }

    @Test
    void cudaTakesCublas13IfTheDriverAllows() throws Exception {
        CudaStandIn.buildCublas13();
        Assumptions.assumeFalse(systemHasCublas12(), "the system's cuBLAS 12 would be taken first");
        List<String> flags = new ArrayList<>(ChildJvm.onClassPath(ALL_JARS));
        flags.add("-Djava.io.tmpdir=" + folder);
        String only13 = CudaStandIn.FOLDER_13.toString();
        assertThat(ChildJvm.run(flags, Map.of("LD_LIBRARY_PATH", only13, "STAND_IN_DRIVER_VERSION", "13000"), "cuda"))
                .isEqualToIgnoringNewLines("cuda 2 599");
        assertThat(ChildJvm.run(flags, Map.of("LD_LIBRARY_PATH", only13), "cuda"))
                .hasLineCount(1)
                .contains("cuBLAS 13", "too new for the driver for CUDA 12.6");
        assertThat(folder).isDirectoryNotContaining("glob:**/sqp4j-*");
        assertThat(ChildJvm.run(flags, Map.of("LD_LIBRARY_PATH", CudaStandIn.FOLDER.toString()), "cuda"))
                .as("the shared copy of JCuda's library is as it was")
                .isEqualToIgnoringNewLines("cuda 2 599");
    }

    private static boolean systemHasCublas12() throws Exception {
        Path cache = Path.of("/etc/ld.so.cache");
        return Files.exists(Path.of("/usr/local/cuda-12.0/lib64/libcublas.so.12"))
                || (Files.exists(cache) && Files.readString(cache, ISO_8859_1).contains("libcublas.so.12"));
    }

    @Test
    void allWorkSilentlyOnTheModulePath() throws Exception {
        CudaStandIn.install();
        List<String> flags = List.of(
                "-cp",
                "target/test-classes",
                "-p",
                ChildJvm.path(ALL_JARS),
                "--add-modules=ALL-MODULE-PATH",
                "--enable-native-access=io.sqp4j.natives,jblas,org.bytedeco.javacpp,org.bytedeco.openblas,jcuda,jcublas",
                "-Djava.io.tmpdir=" + folder);
        String output = ChildJvm.run(
                flags, Map.of("LD_LIBRARY_PATH", CudaStandIn.FOLDER.toString()), "java", "jblas", "openblas", "cuda");
        assertThat(output.lines()).containsExactly("java 2 599", "jblas 2 599", "openblas 2 599", "cuda 2 599");
    }

    @Test
    void openBlasLoadsWhateverJavaCppsLimitOnResidentMemory() throws Exception {
        List<String> flags = new ArrayList<>(ChildJvm.onClassPath("javacpp|openblas"));
        flags.add("-Dorg.bytedeco.javacpp.maxPhysicalBytes=1m");
        assertThat(ChildJvm.run(flags, Map.of(), "auto=8000", "openblas").lines())
                .containsExactly("openblas", "openblas 2 599");
        assertThat(ChildJvm.run(flags, Map.of(), "bytedeco", "openblas").lines())
                .as("where the library is shared")
                .endsWith("openblas 2 599");
    }

    @Test
    void aLoadThatLacksMemoryIsRefusedAndCanBeRepeated() throws Exception {
        List<String> flags = new ArrayList<>(ChildJvm.onClassPath("javacpp|openblas"));
        flags.add("-XX:MaxDirectMemorySize=1m");
        assertThat(ChildJvm.run(flags, Map.of(), "openblas", "openblas", "java").lines())
                .satisfiesExactly(
                        line -> assertThat(line).contains("openblas", "memory"),
                        line -> assertThat(line).contains("openblas", "memory"),
                        line -> assertThat(line).isEqualTo("java 2 599"));
    }

    @Test
    void kernelsThatTheProcessorLacksAreRefused() throws Exception {
        Assumptions.assumeFalse(Files.readString(Path.of("/proc/cpuinfo")).contains(" fma4"));
        Map<String, String> environment = Map.of("OPENBLAS_CORETYPE", "Bulldozer");
        assertThat(ChildJvm.run(
                                ChildJvm.onClassPath("jblas|javacpp|openblas"),
                                environment,
                                "openblas",
                                "jblas",
                                "auto=8000")
                        .lines())
                .satisfiesExactly(
                        line -> assertThat(line).contains("openblas does not load", "CORETYPE=Bulldozer needs fma4"),
                        line -> assertThat(line).contains("jblas does not load", "CORETYPE=Bulldozer needs fma4"),
                        line -> assertThat(line).isEqualTo("java"));
    }

    @Test
    void anUnusableTemporaryFolderIsNamed() throws Exception {
        List<String> flags = new ArrayList<>(ChildJvm.onClassPath(ALL_JARS));
        flags.add("-Djava.io.tmpdir=" + folder.resolve("absent"));
        assertThat(ChildJvm.run(flags, withoutSystemLibraries(), "jblas", "openblas", "cuda")
                        .lines()
                        .filter(line -> line.startsWith("back end")))
                .hasSize(3)
                .allSatisfy(line -> assertThat(line)
                        .contains("java.io.tmpdir, and cannot write to " + folder.resolve("absent"))
                        .doesNotContain("no jar here", "java.library.path"));
    }
}
