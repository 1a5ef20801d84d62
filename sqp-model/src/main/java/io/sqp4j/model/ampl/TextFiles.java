package io.sqp4j.model.ampl;

import io.sqp4j.model.store.WholeFile;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Locale;
import java.util.zip.GZIPOutputStream;

/** Writes text files whole or not at all, and spells the numbers and names in them. */
final class TextFiles {
    /** Enough of a user's word to recognise it in a message. */
    private static final int EXCERPT_LENGTH = 40;

    /** Whole numbers below this are exact as longs and no longer than in exponent form. */
    private static final double PLAIN_LIMIT = 1e15;

    /** What goes into a file. */
    interface Content {
        void writeTo(Writer out) throws IOException;
    }

    private TextFiles() {}

    /** Writes a file, which is packed if its name ends in .gz. */
    static void write(Path file, Content content) throws IOException {
        boolean packed = file.toString().toLowerCase(Locale.ROOT).endsWith(".gz");
        WholeFile.write(file, stream -> {
            try (Writer out = new BufferedWriter(
                    new OutputStreamWriter(packed ? new GZIPOutputStream(stream) : stream, StandardCharsets.UTF_8))) {
                content.writeTo(out);
            }
        });
    }

    /** Spells a number so that it reads back exactly, in any locale. */
    static String number(double value) {
        boolean plain = value == Math.rint(value) && Math.abs(value) < PLAIN_LIMIT;
        return plain ? Long.toString((long) value) : Double.toString(value).replace('E', 'e');
    }

    /** Replaces line breaks and other control characters by spaces. */
    static String oneLine(String text) {
        char[] characters = text.toCharArray();
        for (int k = 0; k < characters.length; k++) {
            char c = characters[k];
            if (Character.isISOControl(c) || c == '\u2028' || c == '\u2029') {
                characters[k] = ' ';
            }
        }
        return new String(characters);
    }

    static String excerpt(String text) {
        return text.length() <= EXCERPT_LENGTH ? text : text.substring(0, EXCERPT_LENGTH) + "...";
    }
}
