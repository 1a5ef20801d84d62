package io.sqp4j.spi.support;

import java.util.List;
import java.util.Locale;

/** Forgives the ways in which people and their tools type one word, and finds the word that they probably meant. */
public final class Spelling {
    private static final char BYTE_ORDER_MARK = '\uFEFF';
    private static final char ZERO_WIDTH_SPACE = '\u200B';

    /** DOS tools end a text file with Ctrl-Z. */
    private static final char END_OF_FILE_MARK = '\u001A';

    private Spelling() {}

    /** Returns text in lower case, {@link #unwrapped}. */
    public static String plain(String text) {
        return unwrapped(text).toLowerCase(Locale.ROOT);
    }

    /** Returns text without the spaces around it, or the quotes that JuMP and the Windows shell leave on. */
    public static String unwrapped(String text) {
        String bare = trimmed(text);
        int last = bare.length() - 1;
        boolean quoted = last > 0 && bare.charAt(0) == bare.charAt(last) && "\"'".indexOf(bare.charAt(0)) >= 0;
        return quoted ? trimmed(bare.substring(1, last)) : bare;
    }

    /** Returns text without the spaces around it, counting those that come unseen with a paste. */
    public static String trimmed(String text) {
        int start = 0;
        int end = text.length();
        while (start < end && isBlank(text.charAt(start))) {
            start++;
        }
        while (end > start && isBlank(text.charAt(end - 1))) {
            end--;
        }
        return text.substring(start, end);
    }

    /** Returns what max-iterations, MAX_ITERATIONS, max.iterations and maxIterations have in common. */
    public static String letters(String key) {
        return plain(key).replace("-", "").replace("_", "").replace(".", "");
    }

    /**
     * Returns the name that the fewest edits lead to. A name that holds the whole word, as max-iter, comes first. If over a third of
     * the word would have to change, it is a name that ends in the same way, as for mipgap, or else an empty string.
     */
    public static String nearest(String word, List<String> names) {
        String typed = letters(word);
        String nearest = "";
        int fewestEdits = Integer.MAX_VALUE;
        for (String name : names) {
            String candidate = letters(name);
            int edits = candidate.contains(typed) ? 0 : editDistance(typed, candidate);
            if (edits < fewestEdits) {
                fewestEdits = edits;
                nearest = name;
            }
        }
        if (fewestEdits <= (typed.length() + 2) / 3) {
            return nearest;
        }
        return names.stream()
                .filter(name -> typed.endsWith(name.substring(name.lastIndexOf('-') + 1)))
                .findFirst()
                .orElse("");
    }

    private static boolean isBlank(char letter) {
        return Character.isWhitespace(letter)
                || Character.isSpaceChar(letter)
                || letter == BYTE_ORDER_MARK
                || letter == ZERO_WIDTH_SPACE
                || letter == END_OF_FILE_MARK;
    }

    /** Levenshtein's distance, keeping one row of the table. */
    private static int editDistance(String from, String to) {
        int[] row = new int[to.length() + 1];
        for (int j = 0; j < row.length; j++) {
            row[j] = j;
        }
        for (int i = 0; i < from.length(); i++) {
            int diagonal = row[0];
            row[0] = i + 1;
            for (int j = 1; j < row.length; j++) {
                int replaced = diagonal + (from.charAt(i) == to.charAt(j - 1) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.min(replaced, 1 + Math.min(row[j], row[j - 1]));
            }
        }
        return row[to.length()];
    }
}
