package io.sqp4j.natives.common;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** {@code SystemBlasTest} shows what the edits do to the linker. */
@DisabledOnOs(value = OS.WINDOWS, disabledReason = "a mapped file cannot be deleted there")
class ElfLibraryTest {
    private static final Path LIBRARY = Path.of("target/classes/fortran-runtime/linux-x86_64/libquadmath.so.0");

    @TempDir
    Path folder;

    @Test
    void aDisguiseKeepsTheGnuHash() {
        String disguised = ElfLibrary.disguised("cblas_dgemm");
        assertThat(disguised).isNotEqualTo("cblas_dgemm");
        assertThat(gnuHash(disguised)).isEqualTo(gnuHash("cblas_dgemm"));
    }

    @Test
    void namesWhatALibraryLacks() throws IOException {
        ElfLibrary library = ElfLibrary.edit(Files.copy(LIBRARY, folder.resolve("lib.so")));
        assertThatIOException()
                .isThrownBy(() -> library.disguise(List.of("sqrtq", "sqrtqq")))
                .withMessage("lib.so lacks sqrtqq");
        assertThatIOException()
                .isThrownBy(() -> library.replaceDependency("libz.so.1", "liby.so.1"))
                .withMessage("lib.so does not need libz.so.1");
    }

    @Test
    void refusesADamagedFile() throws IOException {
        Path cut = Files.write(folder.resolve("cut.so"), Arrays.copyOf(Files.readAllBytes(LIBRARY), 5000));
        assertThatIOException().isThrownBy(() -> ElfLibrary.edit(cut)).withMessage("cut.so is cut short");
        Path text = Files.writeString(folder.resolve("text.so"), "text ".repeat(50));
        assertThatIOException().isThrownBy(() -> ElfLibrary.edit(text)).withMessageContaining("is not a 64-bit");
    }

    private static int gnuHash(String name) {
        return name.chars().reduce(5381, (hash, letter) -> 33 * hash + letter);
    }
}
