package io.sqp4j.model.ampl;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;

/**
 * The binary forms: keys are bytes, and a name is its length and then its bytes. In form b, integers have four bytes. Form
 * z shortens operators to two, and form h also widens counts and indices to eight.
 */
final class BinaryTokens extends Tokens {
    private final ByteBuffer buffer;
    private final boolean shortOperators;
    private final boolean longIntegers;

    /** Continues where the text of the header ends. */
    BinaryTokens(Tokens header, char form, ByteOrder order) {
        this(header.file, header.bytes, header.position, form, order);
    }

    /** Reads a .sol file, which has only form b. */
    BinaryTokens(Path file, byte[] bytes, ByteOrder order) {
        this(file, bytes, 0, 'b', order);
    }

    private BinaryTokens(Path file, byte[] bytes, int position, char form, ByteOrder order) {
        super(file, bytes, position);
        buffer = ByteBuffer.wrap(bytes).order(order);
        shortOperators = form != 'b';
        longIntegers = form == 'h';
    }

    @Override
    boolean atEnd() {
        return position == bytes.length;
    }

    @Override
    char key(String what) throws NlFormatException {
        return (char) (bytes[take(1, what)] & 0xff);
    }

    @Override
    int integer(String what) throws NlFormatException {
        if (!longIntegers) {
            return fourBytes(what);
        }
        long value = buffer.getLong(take(Long.BYTES, what));
        if (value != (int) value) {
            throw error(what + " is " + value + ", which is too large");
        }
        return (int) value;
    }

    @Override
    int operator() throws NlFormatException {
        return shortOperators ? buffer.getShort(take(Short.BYTES, "an operator")) : super.operator();
    }

    @Override
    double anyReal(String what) throws NlFormatException {
        return buffer.getDouble(take(Double.BYTES, what));
    }

    @Override
    double real(String what) throws NlFormatException {
        double value = anyReal(what);
        if (Double.isNaN(value)) {
            throw error(what + " is NaN");
        }
        return value;
    }

    @Override
    double constant(char key) throws NlFormatException {
        return switch (key) {
            case 's' -> buffer.getShort(take(Short.BYTES, "a constant"));
            case 'l' -> fourBytes("a constant");
            default -> real("a constant");
        };
    }

    @Override
    String name(String what) throws NlFormatException {
        int length = checkedCount("the length of " + what, fourBytes("the length of " + what));
        return TextFiles.excerpt(new String(bytes, take(length, what), length, StandardCharsets.UTF_8));
    }

    @Override
    void endLine() {}

    @Override
    String place() {
        return "byte " + position;
    }

    private int fourBytes(String what) throws NlFormatException {
        return buffer.getInt(take(Integer.BYTES, what));
    }

    private int take(int length, String what) throws NlFormatException {
        if (length > bytes.length - position) {
            throw cutOff(what);
        }
        position += length;
        return position - length;
    }
}
