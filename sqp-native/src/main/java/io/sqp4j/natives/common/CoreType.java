package io.sqp4j.natives.common;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * OpenBLAS, which is inside jblas too, runs the kernels that OPENBLAS_CORETYPE names without looking at the processor. An
 * instruction that this lacks ends the process.
 */
final class CoreType {
    private static final String VARIABLE = "OPENBLAS_CORETYPE";

    private CoreType() {}

    /** Returns why the variable's kernels cannot run here, or null if they can. Only Linux tells. */
    static @Nullable String objection() {
        String name = System.getenv().getOrDefault(VARIABLE, "");
        String needed = flagNeededBy(name);
        if (needed == null) {
            return null;
        }
        try {
            for (String line : Files.readAllLines(Path.of("/proc/cpuinfo"), StandardCharsets.ISO_8859_1)) {
                if (line.startsWith("flags") && !List.of(line.split("\\s+", -1)).contains(needed)) {
                    return VARIABLE + "=" + name + " needs " + needed + ", which this processor lacks. Unset it.";
                }
            }
            return null;
        } catch (IOException notLinux) {
            return null;
        }
    }

    private static @Nullable String flagNeededBy(String name) {
        return switch (name.toLowerCase(Locale.ROOT)) {
            case "skylakex", "cooperlake", "sapphirerapids" -> "avx512vl";
            case "haswell", "zen" -> "avx2";
            case "sandybridge" -> "avx";
            case "bulldozer", "piledriver", "steamroller", "excavator" -> "fma4";
            case "opteron", "opteron_sse3" -> "3dnow";
            default -> null;
        };
    }
}
