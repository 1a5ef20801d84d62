package io.sqp4j.spi.support;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** Reads what a {@link StoredWriter} wrote. Every fault is an {@link IOException} that gives the cause. */
public final class StoredReader {
    private final ByteBuffer buffer;

    /** Checks the frame, and goes to the content. It reads the versions from 1 to the latest. */
    public StoredReader(byte[] bytes, StoredWriter.Kind kind, int latestVersion) throws IOException {
        buffer = ByteBuffer.wrap(bytes);
        if (!hasSignature(bytes)) {
            throw new IOException("this is not " + kind.noun + " of SQP4J: "
                    + (bytes.length == 0
                            ? "it is empty"
                            : "its first bytes are others, as they also are after a transfer as text"));
        }
        if (bytes.length < StoredWriter.HEAD_BYTES + Integer.BYTES) {
            throw new IOException("the data are cut off after " + bytes.length + " bytes");
        }
        byte code = buffer.position(Long.BYTES).get();
        int version = buffer.getInt();
        long length = Integer.toUnsignedLong(buffer.getInt()) + StoredWriter.HEAD_BYTES + Integer.BYTES;
        if (length != bytes.length) {
            throw new IOException("the data are " + (length > bytes.length ? "cut off" : "damaged") + ": there are "
                    + bytes.length + " bytes, where " + length + " were written");
        }
        int end = bytes.length - Integer.BYTES;
        if (buffer.getInt(end) != StoredWriter.checksum(bytes, end)) {
            throw new IOException("the data are damaged: their checksum does not match");
        }
        if (code != kind.code) {
            String found = Arrays.stream(StoredWriter.Kind.values())
                    .filter(other -> other.code == code)
                    .map(other -> other.noun)
                    .findFirst()
                    .orElse("something that a newer release wrote");
            throw new IOException("this is " + found + ", and not " + kind.noun);
        }
        if (version > latestVersion) {
            throw new IOException("a newer release wrote this in version " + version + " of the format, and SQP4J "
                    + Release.VERSION + " reads up to version " + latestVersion);
        }
        require(version >= 1, "a version");
        buffer.limit(end);
    }

    /** Returns whether some bytes begin as all stored formats do. */
    public static boolean hasSignature(byte[] bytes) {
        return bytes.length >= Long.BYTES && ByteBuffer.wrap(bytes).getLong() == StoredWriter.SIGNATURE;
    }

    /** Refuses the data unless something that was just read is as it must be. */
    public void require(boolean isValid, String what) throws IOException {
        if (!isValid) {
            throw new IOException(
                    "the data are damaged: " + what + " before byte " + buffer.position() + " is not valid");
        }
    }

    /** Reads a byte that is from 0 to just below a limit. */
    public int readCode(int limit, String what) throws IOException {
        int code = next(1).get();
        require(code >= 0 && code < limit, what);
        return code;
    }

    public boolean readFlag() throws IOException {
        return readCode(2, "a flag") == 1;
    }

    public int readInt() throws IOException {
        return next(Integer.BYTES).getInt();
    }

    /** Reads the number of some things that follow, each of at least so many bytes. */
    public int readCount(int bytesEach) throws IOException {
        int count = readInt();
        require(count >= 0 && count <= buffer.remaining() / bytesEach, "a count");
        return count;
    }

    public double readDouble() throws IOException {
        return next(Double.BYTES).getDouble();
    }

    public int[] readInts() throws IOException {
        int[] values = new int[readCount(Integer.BYTES)];
        Arrays.setAll(values, k -> buffer.getInt());
        return values;
    }

    public double[] readDoubles() throws IOException {
        double[] values = new double[readCount(Double.BYTES)];
        Arrays.setAll(values, k -> buffer.getDouble());
        return values;
    }

    /** Reads an array whose length is known. */
    public double[] readDoubles(int length) throws IOException {
        double[] values = readDoubles();
        require(values.length == length, "the length of an array");
        return values;
    }

    public String readText() throws IOException {
        char[] units = new char[readCount(Character.BYTES)];
        for (int k = 0; k < units.length; k++) {
            units[k] = buffer.getChar();
        }
        return new String(units);
    }

    /** Refuses the data if any are left. */
    public void finish() throws IOException {
        require(!buffer.hasRemaining(), "the end");
    }

    private ByteBuffer next(int bytes) throws IOException {
        require(buffer.remaining() >= bytes, "the end");
        return buffer;
    }
}
