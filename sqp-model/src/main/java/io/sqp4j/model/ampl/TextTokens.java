package io.sqp4j.model.ampl;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Locale;

/** The text form. Lines end in LF, CRLF or CR; # starts a comment; blank lines and stray spaces mean nothing. */
final class TextTokens extends Tokens {
    /** Ten digits hold every int, and cannot overflow a long. */
    private static final int INTEGER_DIGITS = 10;

    /** No writer's number comes near this length, so a longer word is not copied out whole. */
    private static final int LONGEST_WORD = 1000;

    private static final long NOT_WHOLE = Long.MIN_VALUE;

    private int line = 1;

    /** Whether a line has ended and the next has not been entered, so that errors still name the former. */
    private boolean betweenLines = true;

    TextTokens(Path file, byte[] bytes) {
        super(file, bytes, 0);
    }

    @Override
    boolean atEnd() {
        skipSpace();
        return position == bytes.length;
    }

    /** Returns whether the current line has another item. */
    boolean hasItem() {
        while (position < bytes.length && (bytes[position] == ' ' || bytes[position] == '\t')) {
            position++;
        }
        return position < bytes.length && !endsWord(bytes[position]);
    }

    @Override
    char key(String what) throws NlFormatException {
        startItem(what);
        return (char) (bytes[position++] & 0xff);
    }

    @Override
    int integer(String what) throws NlFormatException {
        int start = takeWord(what);
        long value = wholeNumber(start);
        if (value != (int) value) {
            throw unexpected(what + " as a whole number up to " + Integer.MAX_VALUE, start);
        }
        return (int) value;
    }

    @Override
    double real(String what) throws NlFormatException {
        return number(what, takeWord(what));
    }

    @Override
    double anyReal(String what) throws NlFormatException {
        int start = takeWord(what);
        // C libraries write NaN, -nan or -nan(ind).
        int first = bytes[start] == '-' ? start + 1 : start;
        return word(first).regionMatches(true, 0, "nan", 0, 3) ? Double.NaN : number(what, start);
    }

    private double number(String what, int start) throws NlFormatException {
        double plain = PlainDecimal.parse(bytes, start, position);
        if (!Double.isNaN(plain)) {
            // A whole number has no negative zero.
            return plain == 0 && wholeNumber(start) == 0 ? 0 : plain;
        }
        String word = word(start);
        // Java alone would take the suffixes d and f, hexadecimal, and NaN.
        byte last = bytes[position - 1];
        if ((last == '.' || (last >= '0' && last <= '9')) && word.length() < LONGEST_WORD) {
            try {
                return Double.parseDouble(word);
            } catch (NumberFormatException e) {
                throw unexpected(what + " as a number such as -1.5e3", start);
            }
        }
        return switch (word.toLowerCase(Locale.ROOT)) {
            case "inf", "+inf", "infinity", "+infinity" -> Double.POSITIVE_INFINITY;
            case "-inf", "-infinity" -> Double.NEGATIVE_INFINITY;
            default -> throw unexpected(what + " as a number such as -1.5e3", start);
        };
    }

    @Override
    double constant(char key) throws NlFormatException {
        return real("a constant");
    }

    @Override
    String name(String what) throws NlFormatException {
        return TextFiles.excerpt(word(takeWord(what)));
    }

    @Override
    void endLine() throws NlFormatException {
        if (hasItem()) {
            throw unexpected("the end of the line", takeWord(""));
        }
        skipRestOfLine();
    }

    void skipRestOfLine() {
        while (position < bytes.length && bytes[position] != '\n' && bytes[position] != '\r') {
            position++;
        }
        betweenLines = true;
    }

    /** Steps over the line break that the position is at. */
    void enterNextLine() {
        if (position < bytes.length
                && bytes[position++] == '\r'
                && position < bytes.length
                && bytes[position] == '\n') {
            position++;
        }
        line += position < bytes.length ? 1 : 0;
    }

    @Override
    String place() {
        return "line " + line;
    }

    private void skipSpace() {
        while (!hasItem() && position < bytes.length) {
            skipRestOfLine();
            enterNextLine();
        }
    }

    private void startItem(String what) throws NlFormatException {
        if (betweenLines) {
            skipSpace();
            betweenLines = false;
        }
        if (!hasItem()) {
            throw position == bytes.length ? cutOff(what) : error("the line ends where " + what + " should be");
        }
    }

    private int takeWord(String what) throws NlFormatException {
        startItem(what);
        int start = position;
        while (position < bytes.length && !endsWord(bytes[position])) {
            position++;
        }
        return start;
    }

    private long wholeNumber(int start) {
        int first = bytes[start] == '-' || bytes[start] == '+' ? start + 1 : start;
        if (first == position || position - first > INTEGER_DIGITS) {
            return NOT_WHOLE;
        }
        long value = 0;
        for (int k = first; k < position; k++) {
            if (bytes[k] < '0' || bytes[k] > '9') {
                return NOT_WHOLE;
            }
            value = 10 * value + (bytes[k] - '0');
        }
        return bytes[start] == '-' ? -value : value;
    }

    private String word(int start) {
        return new String(bytes, start, Math.min(position - start, LONGEST_WORD), StandardCharsets.UTF_8);
    }

    private NlFormatException unexpected(String expected, int start) {
        return error("expected " + expected + ", but found \"" + TextFiles.excerpt(word(start)) + "\"");
    }

    private static boolean endsWord(byte b) {
        return b == ' ' || b == '\n' || b == '\t' || b == '\r' || b == '#';
    }
}
