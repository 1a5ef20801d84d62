package io.sqp4j.model.store;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.ThreadLocalRandom;

/** Writes a draft beside a file and renames it, so that no reader sees a part. */
public final class WholeFile {
    /** What goes into a file. */
    public interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    private WholeFile() {}

    /** Leaves it to the system when the content reaches the disk, as suits a file that the next program reads at once. */
    public static void write(Path file, Content content) throws IOException {
        write(file, content, false);
    }

    /** Writes a file that survives a crash of the machine. One during the call leaves the old file or the new. */
    public static void writeDurably(Path file, Content content) throws IOException {
        write(file, content, true);
        try {
            force(file.toAbsolutePath().resolveSibling("."), StandardOpenOption.READ);
        } catch (IOException notOnThisSystem) {
            // Windows cannot open a folder, and a folder need not be readable. The file is whole in any case.
        }
    }

    private static void force(Path path, StandardOpenOption mode) throws IOException {
        // An interrupt closes a channel, and a request that was cancelled is worth capturing too.
        boolean wasInterrupted = Thread.interrupted();
        try (FileChannel channel = FileChannel.open(path, mode)) {
            channel.force(true);
        } finally {
            if (wasInterrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private static void write(Path file, Content content, boolean isDurable) throws IOException {
        String unique = Long.toHexString(ThreadLocalRandom.current().nextLong());
        Path draft = file.resolveSibling("." + unique + ".tmp");
        OutputStream stream = create(draft, file);
        try {
            try (stream) {
                content.writeTo(stream);
            }
            if (isDurable) {
                force(draft, StandardOpenOption.WRITE);
            }
            Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(draft);
        }
    }

    /** Creates the draft. A failure names the file that the user asked for. */
    private static OutputStream create(Path draft, Path file) throws IOException {
        try {
            return Files.newOutputStream(draft, StandardOpenOption.CREATE_NEW);
        } catch (NoSuchFileException e) {
            throw new NoSuchFileException(file.toString(), null, "its folder does not exist");
        } catch (AccessDeniedException e) {
            throw new AccessDeniedException(file.toString(), null, "its folder cannot be written to");
        }
    }
}
