package io.sqp4j.bench.kit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Making a kit needs the launcher's jars, so .ci/packaging makes one and runs it. */
class GpuKitTest {
    @Test
    @EnabledOnOs(value = OS.LINUX, architectures = "amd64")
    void aFolderThatHoldsSomethingIsLeftAlone(@TempDir Path folder) throws IOException {
        Path script = Files.writeString(folder.resolve("run"), "mine");
        assertThatIOException().isThrownBy(() -> GpuKit.make(folder)).withMessageContaining("is not empty");
        assertThat(script).hasContent("mine");
        assertThat(folder.resolve("lib")).doesNotExist();
    }
}
