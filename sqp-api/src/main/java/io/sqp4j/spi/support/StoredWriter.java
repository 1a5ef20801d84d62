package io.sqp4j.spi.support;

import io.sqp4j.InvalidProblemException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.CRC32;

/**
 * Writes the binary formats that every later release must read. All numbers are big-endian. The frame is a signature of 8 bytes, a
 * byte for the kind, the kind's version and the content's length in 4 bytes each, the content, and a CRC-32 of all before it.
 */
public final class StoredWriter {
    /** What is stored. */
    public enum Kind {
        REQUEST('R', "a captured request"),
        WARM_START('W', "a warm start");

        final byte code;
        final String noun;

        Kind(char code, String noun) {
            this.code = (byte) code;
            this.noun = noun;
        }
    }

    /** "SQP4J" between a byte that is no text and a line end, so that a transfer as text shows at once. */
    static final long SIGNATURE = 0x89535150344A0D0AL;

    static final int HEAD_BYTES = Long.BYTES + 1 + 2 * Integer.BYTES;

    private static final int MOST_BYTES = Integer.MAX_VALUE - 16;

    private ByteBuffer buffer = ByteBuffer.allocate(256);

    public StoredWriter(Kind kind, int version) {
        buffer.putLong(SIGNATURE).put(kind.code).putInt(version).putInt(0);
    }

    public void writeByte(int value) {
        room(1).put((byte) value);
    }

    public void writeFlag(boolean value) {
        writeByte(value ? 1 : 0);
    }

    public void writeInt(int value) {
        room(Integer.BYTES).putInt(value);
    }

    public void writeDouble(double value) {
        room(Double.BYTES).putDouble(value);
    }

    /** Writes the length, and then the entries. So do the next two. */
    public void writeInts(int[] values) {
        writeInt(values.length);
        for (int value : values) {
            writeInt(value);
        }
    }

    public void writeDoubles(double[] values) {
        writeInt(values.length);
        for (double value : values) {
            writeDouble(value);
        }
    }

    /** Writes UTF-16 units, which keep any Java string as it is. */
    public void writeText(String text) {
        writeInt(text.length());
        for (int k = 0; k < text.length(); k++) {
            room(Character.BYTES).putChar(text.charAt(k));
        }
    }

    /** Completes the frame, and returns it. */
    public byte[] finish() {
        buffer.putInt(HEAD_BYTES - Integer.BYTES, buffer.position() - HEAD_BYTES);
        writeInt(checksum(buffer.array(), buffer.position()));
        return Arrays.copyOf(buffer.array(), buffer.position());
    }

    static int checksum(byte[] bytes, int length) {
        CRC32 sum = new CRC32();
        sum.update(bytes, 0, length);
        return (int) sum.getValue();
    }

    private ByteBuffer room(int bytes) {
        if (buffer.remaining() < bytes) {
            if (buffer.capacity() == MOST_BYTES) {
                throw new InvalidProblemException(
                        "the problem takes more than 2 GiB to store, which is the most that the format holds");
            }
            buffer = ByteBuffer.allocate((int) Math.min(2L * buffer.capacity(), MOST_BYTES))
                    .put(buffer.flip());
        }
        return buffer;
    }
}
