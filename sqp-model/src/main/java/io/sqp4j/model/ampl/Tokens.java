package io.sqp4j.model.ampl;

import java.nio.file.Path;

/** The items of a .nl or .sol file, which are the same in its text and binary forms. Each "what" names an item for errors. */
abstract class Tokens {
    final Path file;
    final byte[] bytes;
    int position;

    Tokens(Path file, byte[] bytes, int position) {
        this.file = file;
        this.bytes = bytes;
        this.position = position;
    }

    /** Returns whether nothing is left that counts. */
    abstract boolean atEnd();

    /** Reads the character that starts a segment, an expression or a bound. */
    abstract char key(String what) throws NlFormatException;

    abstract int integer(String what) throws NlFormatException;

    /** Reads the number that follows the key o. */
    int operator() throws NlFormatException {
        return integer("an operator");
    }

    /** Reads a number that is not NaN. */
    abstract double real(String what) throws NlFormatException;

    /** Reads a number that may be NaN, as a failed solver's are. */
    abstract double anyReal(String what) throws NlFormatException;

    /** Reads the constant that follows the key n, s or l. */
    abstract double constant(char key) throws NlFormatException;

    abstract String name(String what) throws NlFormatException;

    /** Checks that a line of text has no more items. */
    abstract void endLine() throws NlFormatException;

    abstract String place();

    /** Reads an integer from 0 up to, but not including, a limit. */
    final int index(String what, int limit) throws NlFormatException {
        int index = integer(what);
        if (index < 0 || index >= limit) {
            String rule = limit == 0 ? "the header declares none" : "it must be from 0 to " + (limit - 1);
            throw error(what + " is " + index + ", but " + rule);
        }
        return index;
    }

    /** Reads the length of a list, which cannot have more items than the file has bytes. */
    final int count(String what) throws NlFormatException {
        return checkedCount(what, integer(what));
    }

    final int checkedCount(String what, int count) throws NlFormatException {
        if (count < 0 || count > bytes.length - position) {
            throw error(what + " is " + count + (count < 0 ? ", which is negative" : ", but the file ends too soon"));
        }
        return count;
    }

    final double finite(String what) throws NlFormatException {
        double value = real(what);
        if (Double.isInfinite(value)) {
            throw error(what + " is infinite");
        }
        return value;
    }

    final NlFormatException error(String cause) {
        return new NlFormatException(file, place() + ": " + cause);
    }

    final NlFormatException cutOff(String what) {
        return error("the file is cut off: it ends where " + what + " should be");
    }

    static String describe(char key) {
        return key > ' ' && key <= '~' ? "'" + key + "'" : "the byte 0x" + Integer.toHexString(key);
    }
}
