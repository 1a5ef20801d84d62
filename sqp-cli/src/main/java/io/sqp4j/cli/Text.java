package io.sqp4j.cli;

import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.Locale;

/** Spells names, numbers and failures for people, the same in every locale. */
final class Text {
    /** Numbers from 1e-4 up to 1e9 read best without an exponent. */
    private static final int LEAST_PLAIN_EXPONENT = -4;

    private static final int MOST_PLAIN_EXPONENT = 8;

    private static final long BYTES_PER_MEGABYTE = 1 << 20;

    private Text() {}

    /** Replaces control characters, so that a name from a file cannot break a line or drive the terminal. */
    static String printable(String text) {
        char[] letters = text.toCharArray();
        for (int i = 0; i < letters.length; i++) {
            if (Character.isISOControl(letters[i])) {
                letters[i] = Character.isWhitespace(letters[i]) ? ' ' : '?';
            }
        }
        return new String(letters);
    }

    /** Returns a constant as options and statuses are spelled: TIME_LIMIT is time-limit. */
    static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** Returns a number rounded to so many significant digits, without trailing zeros. */
    static String number(double value, int digits) {
        if (!Double.isFinite(value)) {
            return nonFinite(value);
        }
        BigDecimal rounded = new BigDecimal(value, new MathContext(digits)).stripTrailingZeros();
        int exponent = rounded.precision() - rounded.scale() - 1;
        return exponent >= LEAST_PLAIN_EXPONENT && exponent <= MOST_PLAIN_EXPONENT
                ? rounded.toPlainString()
                : scientific(value, rounded.precision());
    }

    /** Returns a number with an exponent and so many significant digits, for columns that keep their width. */
    static String scientific(double value, int digits) {
        return Double.isFinite(value) ? String.format(Locale.ROOT, "%." + (digits - 1) + "e", value) : nonFinite(value);
    }

    /** Returns a count with its noun, as in "1 variable" and "4 variables". */
    static String counted(long count, String noun) {
        return count + " " + noun + (count == 1 ? "" : "s");
    }

    /** Returns why a file operation failed. For the commonest failures the exception's message is only the path. */
    static String reason(IOException failure) {
        if (failure instanceof NoSuchFileException) {
            return "no such file or folder";
        }
        if (failure instanceof AccessDeniedException) {
            return "permission denied";
        }
        if (failure instanceof FileAlreadyExistsException) {
            return "a file is in the way";
        }
        if (failure instanceof FileSystemException refusal && refusal.getReason() != null) {
            return refusal.getReason();
        }
        return failure.getMessage() != null ? failure.getMessage() : failure.toString();
    }

    static String outOfMemory(OutOfMemoryError exhausted) {
        long megabytes = Runtime.getRuntime().maxMemory() / BYTES_PER_MEGABYTE;
        return "out of memory (" + exhausted.getMessage() + ") with a heap of " + megabytes
                + " MB; allow more, as in JAVA_OPTS=-Xmx" + 2 * megabytes + "m";
    }

    private static String nonFinite(double value) {
        if (Double.isNaN(value)) {
            return "NaN";
        }
        return value > 0 ? "inf" : "-inf";
    }
}
