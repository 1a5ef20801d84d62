package io.sqp4j.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Runs bin/sqp in a checkout whose mvn counts its calls and whose java prints its arguments. */
@DisabledOnOs(OS.WINDOWS)
@Timeout(60)
class LauncherTest {
    @TempDir
    Path folder;

    private Path checkout;
    private Path link;
    private Path source;

    @BeforeEach
    void makeCheckout() throws IOException {
        checkout = Files.createDirectories(folder.resolve("a checkout"));
        Files.createDirectories(checkout.resolve("bin"));
        for (String file : List.of("bin/sqp", "bin/sqp-bench", "bin/launcher.sh", "pom.xml")) {
            Files.copy(Path.of("..", file), checkout.resolve(file), StandardCopyOption.COPY_ATTRIBUTES);
        }
        source = Models.write(checkout.resolve("sqp-api/src/main/A.java"), "");
        script("jdk/bin/java", """
                case "$*" in *incubator*) echo 'WARNING: Using incubator modules: jdk.incubator.vector' >&2 ;; esac
                printf '%s' "$COMPLAINT" >&2
                printf '<%s>' "$@\"""");
        script("jdk/bin/mvn", """
                echo "$*" >> builds
                [ ! -f slow ] || sleep 1
                [ ! -f broken ] || { echo '[ERROR] A.java does not compile'; exit 1; }
                for m in sqp-cli sqp-bench; do mkdir -p $m/target/launcher/lib && touch $m/target/launcher/$m.jar; done""");
        link = Files.createSymbolicLink(folder.resolve("sqp"), Path.of("a checkout/bin/sqp"));
    }

    @Test
    void theVersionDoesNotWaitForABuild() throws Exception {
        assertThat(Run.of(launcher("-v")).out()).isEqualTo(Run.sqp("-v").out());
        assertThat(checkout.resolve("builds")).doesNotExist();
    }

    @Test
    void itBuildsOnFirstUseAndAfterAChange() throws Exception {
        Run first = Run.of(launcher("solve", "a b.nl", "*"));
        assertThat(first.out()).startsWith("<").endsWith("sqp-cli.jar><io.sqp4j.cli.Main><solve><a b.nl><*>");
        assertThat(first.err()).contains("building");
        assertThat(Run.of(launcher("options")).err()).isEmpty();
        assertThat(builds()).singleElement().asString().contains("-Dquick", "--projects sqp-cli --also-make");
        Files.setLastModifiedTime(source, FileTime.fromMillis(System.currentTimeMillis() + 2000));
        Run.of(launcher("options"));
        assertThat(builds()).hasSize(2);
    }

    @Test
    void twoAtOnceBuildOnce() throws Exception {
        Files.createFile(checkout.resolve("slow"));
        FutureTask<Run> other = new FutureTask<>(() -> Run.of(launcher("options")));
        new Thread(other).start();
        assertThat(List.of(Run.of(launcher("options")), other.get()))
                .allMatch(run -> run.out().endsWith("<options>"));
        assertThat(builds()).hasSize(1);
    }

    @Test
    void aFailedOrKilledBuildBlocksNobody() throws Exception {
        Path broken = Files.createFile(checkout.resolve("broken"));
        Run failed = Run.of(launcher("options"));
        assertThat(failed.err()).contains("A.java does not compile", "build.log");
        assertThat(failed.exitCode()).isEqualTo(2);
        Files.delete(broken);
        String deadProcess = Run.of(new ProcessBuilder("sh", "-c", "echo $$")).out();
        Files.createSymbolicLink(checkout.resolve("target/launcher/lock"), Path.of(deadProcess.strip()));
        assertThat(Run.of(launcher("options")).out()).endsWith("<options>");
    }

    @Test
    void theUsersFlagsComeLastAndReplaceTheCollector() throws Exception {
        ProcessBuilder builder = launcher("options");
        builder.environment().put("JAVA_OPTS", "-Xmx1g -XX:+UseZGC");
        assertThat(Run.of(builder).out()).contains("<-Xmx1g><-XX:+UseZGC><-cp>").containsOnlyOnce("GC>");
        builder.environment().put("JAVA_HOME", "nowhere");
        assertThat(Run.of(builder).err()).contains("JAVA_HOME is nowhere");
    }

    @Test
    void itVouchesForItsJarsOnlyIfTheUserAddsNothing() throws Exception {
        for (String variable : List.of("CLASSPATH", "JAVA_OPTS")) {
            ProcessBuilder builder = launcher("options");
            builder.environment().keySet().removeAll(List.of("CLASSPATH", "JAVA_OPTS"));
            assertThat(Run.of(builder).out()).contains("<-Dio.sqp4j.ownJarsOnly=true>");
            builder.environment().put(variable, "mine");
            assertThat(Run.of(builder).out()).contains("mine").doesNotContain("ownJarsOnly");
        }
    }

    @Test
    void theBenchmarksHideOnlyTheIncubatorWarning() throws Exception {
        link = checkout.resolve("bin/sqp-bench");
        Run.of(launcher("options"));
        ProcessBuilder builder = launcher("options");
        // Java closes a child's pipes when it exits, and the launcher's filter may write just after that.
        builder.command().addAll(0, List.of("bash", "-c", "{ \"$@\" 2>&1 >&3 | cat >&2; } 3>&1", "bash"));
        builder.environment().put("COMPLAINT", "sqp: one\\n\n two");
        Run run = Run.of(builder);
        assertThat(run.out()).contains("<--add-modules=jdk.incubator.vector>");
        assertThat(run.err()).isEqualTo("sqp: one\\n\n two");
    }

    @Test
    void theFlagsDoNotDependOnTheArguments() throws Exception {
        String flags = Run.of(launcher()).out();
        assertThat(flags).endsWith("<io.sqp4j.cli.Main>");
        assertThat(Run.of(launcher("a.nl ".repeat(100).split(" "))).out()).startsWith(flags);
    }

    @Test
    void theCacheIsOfTheKindThatTheRuntimeAndTheUsersFlagsAllow() throws Exception {
        script("jdk/bin/java", """
                for a; do case $a in -XX:AOTCacheOutput=* | -XX:SharedArchiveFile=*) echo cache > "${a#*=}" ;; esac; done
                printf '<%s>' "$@\"""");
        Files.writeString(folder.resolve("jdk/release"), "JAVA_VERSION=\"21.0.1\"\n");
        assertThat(Run.of(launcher("options")).out())
                .contains("<-XX:SharedArchiveFile=")
                .doesNotContain("AOT");
        Files.writeString(folder.resolve("jdk/release"), "JAVA_VERSION=\"25.0.1\"\n");
        assertThat(Run.of(launcher("options")).out()).contains("<-XX:AOTCache=").doesNotContain("SharedArchive");
        ProcessBuilder builder = launcher("options");
        builder.environment().put("JAVA_OPTS", "-XX:+UseZGC");
        assertThat(Run.of(builder).out()).contains("<-XX:SharedArchiveFile=").doesNotContain("AOT");
    }

    @Test
    void theProgramLearnsTheNameOfTheLink() throws Exception {
        script("jdk/bin/java", "echo $SQP4J_PROGRAM");
        link = Files.move(link, folder.resolve("sqp_big"));
        assertThat(Run.of(launcher("options")).out()).isEqualTo("sqp_big\n");
    }

    @Test
    void theRuntimeIsCheckedByItsReleaseFile() throws Exception {
        Path release = folder.resolve("jdk/release");
        Files.writeString(release, "JAVA_VERSION=\"21.0.1\"\nMODULES=\"java.base java.logging\"\n");
        assertThat(Run.of(launcher("options")).out()).endsWith("<options>");
        link = checkout.resolve("bin/sqp-bench");
        assertThat(Run.of(launcher("options")).out()).endsWith("<options>").doesNotContain("incubator");
        link = checkout.resolve("bin/sqp");
        Files.writeString(release, "JAVA_VERSION=\"1.8.0_402\"\n");
        Run.of(launcher("options")).assertRefused("17 or later", "1.8.0_402");
    }

    private ProcessBuilder launcher(String... arguments) {
        ProcessBuilder builder =
                new ProcessBuilder(link.toString()).directory(folder.getRoot().toFile());
        builder.command().addAll(List.of(arguments));
        builder.environment().clear();
        builder.environment().put("JAVA_HOME", folder.resolve("jdk").toString());
        builder.environment().put("PATH", folder.resolve("jdk/bin") + ":" + System.getenv("PATH"));
        return builder;
    }

    private List<String> builds() throws IOException {
        return Files.readAllLines(checkout.resolve("builds"));
    }

    private void script(String name, String body) throws IOException {
        Path file = Models.write(folder.resolve(name), "#!/bin/sh\n" + body + "\n");
        assertThat(file.toFile().setExecutable(true)).isTrue();
    }
}
