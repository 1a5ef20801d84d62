package io.sqp4j.bench.kit;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;

/** Packs a Java runtime, the benchmark and the back-end contract into one folder, with the script {@code run}. */
public final class GpuKit {
    private static final String MODULES = "java.logging,java.xml,jdk.management,jdk.incubator.vector";
    private static final String CONTRACT_SOURCES = "sqp-native/src/test/java";

    /** The jars that go whole. The CPU libraries stay behind: each is a third of the kit's size. */
    private static final String WHOLE_JARS = "(sqp|jackson|picocli|jcuda|jcublas).*\\.jar";

    /** Of these jars the kit takes only the entries that it uses, and their licences. */
    private static final String LARGE_JARS = "(jcuda-natives|echarts).*\\.jar";

    private static final String USED_ENTRIES =
            ".*/(libJCudaDriver[^/]*|echarts\\.common\\.min\\.js|LICENSE[^/]*|NOTICE)";

    /** The checkout's texts for what ships none of its own. Those of the GCC libraries are in sqp-native's jar. */
    private static final String LICENCE_SOURCES = "sqp-cli/src/assembly/licences";

    private static final List<String> LICENCES =
            List.of("Apache-2.0.txt", "JCuda.txt", "JCublas.txt", "NVIDIA-CUDA.txt");
    private static final String LICENCE_ENTRIES = "(?i).*(licen[cs]e|notice).*(?<!\\.class|/)";

    private final Path folder;
    private final Path lib;

    /** The launcher keeps every jar beside this module's. */
    private final Path ownJar;

    private GpuKit(Path folder, Path ownJar) {
        this.folder = folder;
        this.ownJar = ownJar;
        lib = folder.resolve("lib");
    }

    /** Makes the kit in a new or empty folder, and returns what to tell the user. */
    public static String make(Path folder) throws IOException {
        String host = System.getProperty("os.name") + " " + System.getProperty("os.arch");
        if (!host.equals("Linux amd64")) {
            throw new IOException("the kit takes this machine's Java, so make it on Linux amd64, not on " + host);
        }
        if (Files.isDirectory(folder) && !list(folder).isEmpty()) {
            throw new IOException(folder + " is not empty");
        }
        var kit = new GpuKit(Files.createDirectories(folder), ownJar());
        kit.copyLibraries();
        kit.compileContract();
        kit.writeNotices();
        kit.linkRuntime();
        return String.format(
                Locale.ROOT,
                "The kit is %.0f MB. Copy it to a machine with a GPU, and start %s there.",
                kit.bytes() / 1e6,
                kit.writeScript());
    }

    /** Returns the jar of this module, in a kit or in the launcher's folder. */
    static Path ownJar() {
        try {
            return Path.of(GpuKit.class
                    .getProtectionDomain()
                    .getCodeSource()
                    .getLocation()
                    .toURI());
        } catch (URISyntaxException impossible) {
            throw new AssertionError(impossible);
        }
    }

    private void copyLibraries() throws IOException {
        Path contract = Files.createDirectories(lib.resolve(Contract.FOLDER));
        for (Path jar : list(ownJar.resolveSibling(Contract.FOLDER))) {
            Files.copy(jar, contract.resolve(jar.getFileName()));
        }
        for (Path jar : list(ownJar.resolveSibling(""))) {
            String name = jar.getFileName().toString();
            if (name.matches(LARGE_JARS)) {
                copyUsedEntries(jar, lib.resolve(name));
            } else if (name.matches(WHOLE_JARS)) {
                Files.copy(jar, lib.resolve(name));
            }
        }
    }

    private static void copyUsedEntries(Path jar, Path target) throws IOException {
        try (var in = new ZipFile(jar.toFile());
                var out = new ZipOutputStream(Files.newOutputStream(target))) {
            for (ZipEntry entry : Collections.list(in.entries())) {
                if (entry.getName().matches(USED_ENTRIES)) {
                    out.putNextEntry(new ZipEntry(entry.getName()));
                    in.getInputStream(entry).transferTo(out);
                }
            }
        }
    }

    private void writeNotices() throws IOException {
        copyResource("THIRD-PARTY.txt");
        Path licences = Files.createDirectories(folder.resolve("licences"));
        for (String name : LICENCES) {
            Files.copy(checkout().resolve(LICENCE_SOURCES).resolve(name), licences.resolve(name));
        }
        for (Path jars : List.of(lib, lib.resolve(Contract.FOLDER))) {
            for (Path jar : list(jars)) {
                String name = jar.getFileName().toString();
                if (name.endsWith(".jar")) {
                    unpackLicences(
                            jar, name.startsWith("sqp-") ? licences : licences.resolve(name.replace(".jar", "")));
                }
            }
        }
    }

    private static void unpackLicences(Path jar, Path target) throws IOException {
        try (var in = new ZipFile(jar.toFile())) {
            for (ZipEntry entry : Collections.list(in.entries())) {
                if (entry.getName().matches(LICENCE_ENTRIES)) {
                    Path name = Path.of(entry.getName()).getFileName();
                    Files.copy(
                            in.getInputStream(entry),
                            Files.createDirectories(target).resolve(name));
                }
            }
        }
    }

    private Path checkout() throws IOException {
        Path root = ownJar;
        while (root != null && !Files.isDirectory(root.resolve(CONTRACT_SOURCES))) {
            root = root.getParent();
        }
        if (root == null) {
            throw new IOException("the kit is made in a checkout, and no folder above " + ownJar + " is one");
        }
        return root;
    }

    /** The launcher builds no tests, so the contract is compiled here, from the checkout. */
    private void compileContract() throws IOException {
        Path sources = checkout().resolve(CONTRACT_SOURCES);
        Path contract = lib.resolve(Contract.FOLDER);
        List<String> classPath = new ArrayList<>();
        for (Path jars : List.of(lib, contract)) {
            list(jars).forEach(jar -> classPath.add(jar.toString()));
        }
        runTool(
                "javac",
                "-proc:none",
                "-encoding",
                "UTF-8",
                "--class-path=" + String.join(File.pathSeparator, classPath),
                "--source-path=" + sources,
                "-d",
                contract.toString(),
                sources.resolve(Contract.TEST.replace('.', '/') + ".java").toString());
    }

    private void linkRuntime() throws IOException {
        runTool(
                "jlink",
                "--add-modules=" + MODULES,
                "--compress=2",
                "--strip-java-debug-attributes",
                "--no-header-files",
                "--no-man-pages",
                "--output=" + folder.resolve("runtime"));
    }

    private static void runTool(String name, String... arguments) throws IOException {
        ToolProvider tool = ToolProvider.findFirst(name)
                .orElseThrow(() -> new IOException("the kit needs " + name + "; set JAVA_HOME to a whole JDK"));
        var output = new StringWriter();
        if (tool.run(new PrintWriter(output), new PrintWriter(output), arguments) != 0) {
            throw new IOException(name + " failed: " + output);
        }
    }

    private Path writeScript() throws IOException {
        Path script = copyResource("run");
        script.toFile().setExecutable(true, false);
        return script;
    }

    private Path copyResource(String name) throws IOException {
        Path copy = folder.resolve(name);
        try (InputStream text = requireNonNull(GpuKit.class.getResourceAsStream(name))) {
            Files.copy(text, copy);
        }
        return copy;
    }

    private long bytes() throws IOException {
        try (Stream<Path> files = Files.walk(folder)) {
            return files.mapToLong(file -> file.toFile().length()).sum();
        }
    }

    private static List<Path> list(Path folder) throws IOException {
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.toList();
        }
    }
}
