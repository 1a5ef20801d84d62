package io.sqp4j.model.ampl;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.sqp4j.model.graph.SizeLimits;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/** Loads a file within the {@link SizeLimits}, unpacks gzip, and turns marked or UTF-16 text into plain UTF-8. */
final class FileBytes {
    /** Real models pack to no less than a fiftieth; a run of one byte packs to a thousandth. */
    private static final int MOST_EXPANSION = 250;

    /** Up to this size any expansion is harmless. */
    static final int FREE_EXPANSION_BYTES = 16 * SizeLimits.MIB;

    private static final int BUFFER_BYTES = 1 << 16;

    /** Far more than the header of any writer takes, with its comments. */
    private static final int HEAD_BYTES = 1 << 14;

    private FileBytes() {}

    static byte[] load(Path file) throws IOException {
        return decode(loadUndecoded(file));
    }

    /** For a file whose binary form would pass for UTF-16. */
    static byte[] loadUndecoded(Path file) throws IOException {
        if (Files.isDirectory(file)) {
            throw new NlFormatException(file, "this is a folder, not a file");
        }
        if (Files.size(file) > SizeLimits.FILE_BYTES) {
            throw tooLarge(file);
        }
        byte[] bytes;
        try (InputStream in = Files.newInputStream(file)) {
            // A pipe has no size to check beforehand.
            bytes = in.readNBytes(SizeLimits.FILE_BYTES + 1);
        }
        if (bytes.length > SizeLimits.FILE_BYTES) {
            throw tooLarge(file);
        }
        return startsWith(bytes, 0x1f, 0x8b) ? unpack(file, bytes) : bytes;
    }

    /** Loads only the start, of a file of any size. */
    static byte[] loadHead(Path file) throws IOException {
        if (!Files.isRegularFile(file)) {
            throw new NlFormatException(file, "this is not an ordinary file, which could be read again");
        }
        try (InputStream in = new BufferedInputStream(Files.newInputStream(file))) {
            in.mark(2);
            boolean isPacked = startsWith(in.readNBytes(2), 0x1f, 0x8b);
            in.reset();
            try (InputStream plain = isPacked ? new GZIPInputStream(in) : in) {
                return decode(plain.readNBytes(HEAD_BYTES));
            }
        }
    }

    private static NlFormatException tooLarge(Path file) {
        return new NlFormatException(
                file,
                "the file is larger than the limit of " + SizeLimits.FILE_BYTES / SizeLimits.MIB
                        + " MiB (an eighth of the heap, and at most 1024 MiB)");
    }

    private static byte[] unpack(Path file, byte[] packed) throws IOException {
        try {
            byte[] bytes = new byte[unpackedSize(file, packed)];
            try (InputStream in = gunzip(packed)) {
                in.readNBytes(bytes, 0, bytes.length);
            }
            return bytes;
        } catch (EOFException e) {
            throw new NlFormatException(file, "byte " + packed.length + ": the gzip data is cut off");
        } catch (ZipException e) {
            throw new NlFormatException(file, "the gzip data is damaged: " + e.getMessage());
        }
    }

    /** Unpacks once without keeping anything, as the size that gzip records cannot be trusted. */
    private static int unpackedSize(Path file, byte[] packed) throws IOException {
        long plausible = Math.max(FREE_EXPANSION_BYTES, (long) MOST_EXPANSION * packed.length);
        byte[] buffer = new byte[BUFFER_BYTES];
        int size = 0;
        try (InputStream in = gunzip(packed)) {
            for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
                size += count;
                if (size > SizeLimits.FILE_BYTES) {
                    throw tooLarge(file);
                }
                if (size > plausible) {
                    throw new NlFormatException(
                            file,
                            "the gzip data expands past the limit of " + MOST_EXPANSION
                                    + " times its size; if it really is a model, unpack it first");
                }
            }
        }
        return size;
    }

    private static InputStream gunzip(byte[] packed) throws IOException {
        return new GZIPInputStream(new ByteArrayInputStream(packed), BUFFER_BYTES);
    }

    static byte[] decode(byte[] bytes) {
        if (startsWith(bytes, 0xef, 0xbb, 0xbf)) {
            return Arrays.copyOfRange(bytes, 3, bytes.length);
        }
        if (startsWith(bytes, 0xff, 0xfe, 0, 0) || startsWith(bytes, 0, 0, 0xfe, 0xff)) {
            return recode(bytes, 0, Charset.forName("UTF-32"));
        }
        if (startsWith(bytes, 0xff, 0xfe) || startsWith(bytes, 0xfe, 0xff)) {
            return recode(bytes, 2, startsWith(bytes, 0xff) ? UTF_16LE : UTF_16BE);
        }
        // Without a mark, UTF-16 shows in the zero half of its first character, which is ASCII.
        if (bytes.length >= 2 && (bytes[0] == 0) != (bytes[1] == 0)) {
            return recode(bytes, 0, bytes[0] == 0 ? UTF_16BE : UTF_16LE);
        }
        return bytes;
    }

    private static byte[] recode(byte[] bytes, int from, Charset charset) {
        return new String(bytes, from, bytes.length - from, charset).getBytes(UTF_8);
    }

    private static boolean startsWith(byte[] bytes, int... prefix) {
        for (int k = 0; k < prefix.length; k++) {
            if (k >= bytes.length || (bytes[k] & 0xff) != prefix[k]) {
                return false;
            }
        }
        return true;
    }
}
