package io.sqp4j.natives.cuda;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.sqp4j.natives.ChildJvm;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Builds, loads and controls the stand-ins for the CUDA driver and cuBLAS, whose sources are in src/test/c. */
public final class CudaStandIn {
    public static final Path FOLDER = Path.of("target", "cuda-stand-in").toAbsolutePath();

    /** The same with cuBLAS 13 in place of 12, once {@link #buildCublas13} has run. */
    public static final Path FOLDER_13 = FOLDER.resolveSibling("cuda-13-stand-in");

    private static Boolean built;

    /** In the order of {@code enum counter}. */
    public enum Counter {
        ALLOCATIONS,
        HANDLES,
        VIOLATIONS,
        FLOPS,
        BYTES_UP,
        BOUND_CONTEXTS,
        CALLS,
        BYTES_DOWN,
        COPIES,
        KERNELS,
        HANDLES_CREATED,
        /** Streams, events and page-locked buffers. */
        HOST_OBJECTS,
        WAITING,
        /** Waits that returned while the device still had work queued. */
        OVERLAPPED_WAITS;

        @SuppressWarnings("EnumOrdinal") // The order is the interface to C.
        public long value() {
            return read(ordinal());
        }
    }

    private CudaStandIn() {}

    /** Skips the calling test where the libraries cannot be built. */
    public static synchronized void install() throws IOException, InterruptedException {
        ChildJvm.assumeLinuxOnX86();
        if (built == null) {
            built = build();
        }
        assumeTrue(built, "gcc is not installed, so the CUDA stand-ins cannot be built");
        load();
    }

    /** Loads the libraries that another JVM has built. */
    public static void load() {
        // The dynamic linker then answers JCuda's requests for these names with them.
        System.load(FOLDER.resolve("libcuda.so.1").toString());
        System.load(FOLDER.resolve("libcublas.so.12").toString());
    }

    private static boolean build() throws IOException, InterruptedException {
        Files.createDirectories(FOLDER);
        return compile(FOLDER.resolve("libcuda.so.1"), "src/test/c/cuda.c", "-pthread")
                && compileCublas(FOLDER.resolve("libcublas.so.12"));
    }

    public static void buildCublas13() throws IOException, InterruptedException {
        install();
        Files.createDirectories(FOLDER_13);
        Files.copy(FOLDER.resolve("libcuda.so.1"), FOLDER_13.resolve("libcuda.so.1"), REPLACE_EXISTING);
        compileCublas(FOLDER_13.resolve("libcublas.so.13"));
    }

    /** As in the real library, the version of every symbol is the soname. */
    private static boolean compileCublas(Path library) throws IOException, InterruptedException {
        Path versions = Files.writeString(
                library.resolveSibling("cublas.map"), library.getFileName() + " { global: cublas*; local: *; };");
        return compile(
                library,
                "src/test/c/cublas.c",
                "-Wl,--version-script=" + versions,
                FOLDER.resolve("libcuda.so.1").toString());
    }

    private static boolean compile(Path library, String... arguments) throws IOException, InterruptedException {
        List<String> command =
                new ArrayList<>(List.of("gcc", "-std=c11", "-O3", "-march=native", "-Wall", "-shared", "-fPIC"));
        command.addAll(List.of("-Wl,-soname," + library.getFileName(), "-o", library.toString()));
        command.addAll(List.of(arguments));
        Process gcc;
        try {
            gcc = new ProcessBuilder(command).redirectErrorStream(true).start();
        } catch (IOException noCompiler) {
            return false;
        }
        String output = new String(gcc.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(gcc.waitFor()).as(output).isZero();
        return true;
    }

    /** What crossed the bus and what the device did, during some work. */
    public record Traffic(long bytes, long copies, long kernels, long flops) {
        public static Traffic of(Runnable work) {
            Traffic before = total();
            work.run();
            Traffic after = total();
            return new Traffic(
                    after.bytes - before.bytes,
                    after.copies - before.copies,
                    after.kernels - before.kernels,
                    after.flops - before.flops);
        }

        private static Traffic total() {
            return new Traffic(
                    Counter.BYTES_UP.value() + Counter.BYTES_DOWN.value(),
                    Counter.COPIES.value(),
                    Counter.KERNELS.value(),
                    Counter.FLOPS.value());
        }
    }

    /** Empties the pools of idle streams first, so what is left has leaked. */
    public static void assertNothingIsHeld() {
        for (int number = 0; number < 2 && Counter.HANDLES.value() > 0; number++) {
            CudaDevice device = CudaDevice.numbered(number);
            device.run(device::destroyIdleStreams);
        }
        assertThat(Counter.HOST_OBJECTS.value())
                .as("streams, events and pinned buffers")
                .isZero();
        assertThat(Counter.ALLOCATIONS.value()).as("device allocations").isZero();
        assertThat(Counter.HANDLES.value()).as("cuBLAS handles").isZero();
        assertThat(Counter.BOUND_CONTEXTS.value()).as("contexts left bound").isZero();
    }

    private static native long read(int counter);

    public static native void limitMemory(long bytes);

    /** Makes the given call from now fail, counting from 1 those that allocate, move, compute or wait. 0 makes none fail. */
    public static native void failCall(long number);

    /** Lets the next {@link #failCall} leave this error in its context for good. */
    public static native void makeFailuresSticky(int error);

    /** Lets a waiting call go on, and makes the given one from now wait, counted as for {@link #failCall}. */
    static native void holdCall(long number);
}
