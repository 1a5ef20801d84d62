package io.sqp4j.model.ampl;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.regex.Pattern;

/**
 * Reads one .sol file. Both forms have a message, options that end with the counts of values, the multipliers, the point, the
 * objective with the result code, and suffixes. The options are there only if the .nl file had some, and the file may end after
 * the point. The binary form wraps each part in a record, which has its length before and after it, as in Fortran.
 */
final class SolReader {
    private static final String BINARY = "binary";
    private static final String OPTIONS = "Options";
    private static final String OBJECTIVE = "objno";
    private static final String SUFFIX = "suffix";

    /** A line that may open the values of a file without options. */
    private static final Pattern VALUE_LINE =
            Pattern.compile("(?i)[-+]?([\\d.][\\d.,e+-]*|nan\\S*|inf|infinity)|objno\\s.*");

    /** AMPL has up to nine options, and counts the bound tolerance as two more. */
    private static final int MOST_OPTIONS = 11;

    private final int variables;
    private final int constraints;
    private final StringBuilder message = new StringBuilder();
    private int multiplierCount;
    private int pointCount;
    private double[] multipliers = {};
    private double[] point = {};
    private int objective;
    private int code = -1;

    SolReader(int variables, int constraints) {
        this.variables = variables;
        this.constraints = constraints;
    }

    SolFile read(Path file) throws IOException {
        byte[] bytes = FileBytes.loadUndecoded(file);
        if (hasWord(bytes, Integer.BYTES, BINARY) && (bytes[0] == 0 || bytes[1] == 0)) {
            readBinary(new BinaryTokens(file, bytes, bytes[0] == 0 ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN));
        } else {
            readText(new TextTokens(file, FileBytes.decode(bytes)));
        }
        String words = TextFiles.oneLine(message.toString()).strip().replaceAll(" +", " ");
        return new SolFile(words, multipliers, point, objective, code);
    }

    private void readText(TextTokens text) throws NlFormatException {
        if (readMessage(text)) {
            readOptions(text);
            multipliers = readValues(text, multiplierCount, "a multiplier");
            point = readValues(text, pointCount, "the value of a variable");
        } else {
            readUncountedValues(text);
        }
        if (!text.atEnd() && !hasWord(text, SUFFIX)) {
            String word = text.name(OBJECTIVE);
            if (!word.equals(OBJECTIVE)) {
                throw text.error(
                        "expected \"objno\" or the end of the file after the values, but found \"" + word + "\"");
            }
            objective = text.integer("the objective's number");
            code = text.hasItem() ? text.integer("the result code") : code;
            text.endLine();
        }
    }

    /**
     * Returns whether options follow. By the format an empty line ends the message, and a blank line in it is a space. Editors
     * strip those, and Ipopt's message opens with one, so what comes after a blank line decides.
     */
    private boolean readMessage(TextTokens text) throws NlFormatException {
        if (text.bytes.length == 0) {
            throw text.error("the file is empty");
        }
        boolean followsBlank = false;
        while (text.position < text.bytes.length) {
            int start = text.position;
            text.skipRestOfLine();
            String line = new String(text.bytes, start, text.position - start, UTF_8).strip();
            if (line.equals(OPTIONS)) {
                return true;
            }
            if (followsBlank && VALUE_LINE.matcher(line).matches()) {
                text.position = start;
                return false;
            }
            message.append(line).append(' ');
            followsBlank = line.isEmpty();
            text.enterNextLine();
        }
        throw text.error(
                "this is not a .sol file, or is cut off: no line \"Options\", and no blank line with values after it, "
                        + "follows the solver's message");
    }

    private void readOptions(Tokens tokens) throws NlFormatException {
        int count = wholeLine(tokens, "the number of options");
        if (count < 0 || count > MOST_OPTIONS) {
            throw tokens.error("the number of options is " + count + ", but it must be from 0 to " + MOST_OPTIONS);
        }
        boolean hasTolerance = false;
        for (int k = 0; k < count - (hasTolerance ? 2 : 0); k++) {
            int option = wholeLine(tokens, "an option");
            hasTolerance |= k == 1 && option == Outline.TOLERANCE_FOLLOWS;
        }
        multiplierCount = readCounts(tokens, constraints, "constraints");
        pointCount = readCounts(tokens, variables, "variables");
        if (hasTolerance) {
            tokens.anyReal("the bound tolerance");
            tokens.endLine();
        }
    }

    /** Reads how many there are, and returns how many have a value. */
    private static int readCounts(Tokens tokens, int expected, String things) throws NlFormatException {
        int size = wholeLine(tokens, "the number of " + things);
        if (size != expected) {
            throw tokens.error("this answers another model: its number of " + things + " is " + size
                    + ", but the model's is " + expected);
        }
        return allOrNone(tokens, wholeLine(tokens, "the number of values for the " + things), expected, things);
    }

    private static int allOrNone(Tokens tokens, int count, int expected, String things) throws NlFormatException {
        if (count != 0 && count != expected) {
            throw tokens.error("the number of values for the " + things + " is " + count + ", but the model needs "
                    + expected + " or none");
        }
        return count;
    }

    /** With no counts to go by, the number of values tells whether multipliers are among them. */
    private void readUncountedValues(TextTokens text) throws NlFormatException {
        double[] values = new double[constraints + variables];
        int count = 0;
        while (!text.atEnd() && !hasWord(text, OBJECTIVE) && !hasWord(text, SUFFIX)) {
            double value = text.anyReal("a value");
            text.endLine();
            if (count < values.length) {
                values[count] = value;
            }
            count++;
        }
        if (count != 0 && count != variables && count != values.length) {
            throw text.error("this answers another model, or is cut off: its number of values is " + count
                    + ", but the model needs " + variables + ", or " + values.length + " with the multipliers");
        }
        multipliers = Arrays.copyOf(values, Math.max(0, count - variables));
        point = Arrays.copyOfRange(values, multipliers.length, count);
    }

    private void readBinary(BinaryTokens binary) throws NlFormatException {
        readTextRecord(binary);
        for (String line = readTextRecord(binary); !line.isEmpty(); line = readTextRecord(binary)) {
            message.append(line).append(' ');
        }
        if (hasWord(binary.bytes, binary.position + Integer.BYTES, OPTIONS)) {
            // The AMPL Solver Library leaves the bound tolerance out of this length, so the content says where the
            // record ends.
            int length = binary.count("the length of the options");
            binary.position += OPTIONS.length();
            readOptions(binary);
            endRecord(binary, length);
        }
        multipliers = readValueRecord(binary, constraints, "constraints");
        point = readValueRecord(binary, variables, "variables");
        if (!binary.atEnd()) {
            int length = binary.count("the length of the result code");
            objective = binary.integer("the objective's number");
            code = length > Integer.BYTES ? binary.integer("the result code") : code;
            endRecord(binary, length);
        }
    }

    private static String readTextRecord(BinaryTokens binary) throws NlFormatException {
        int length = binary.count("the length of the message");
        String text = new String(binary.bytes, binary.position, length, UTF_8);
        binary.position += length;
        endRecord(binary, length);
        return text;
    }

    private static double[] readValueRecord(BinaryTokens binary, int expected, String things) throws NlFormatException {
        int length = binary.count("the length of the values for the " + things);
        double[] values = readValues(binary, allOrNone(binary, length / Double.BYTES, expected, things), "a value");
        endRecord(binary, length);
        return values;
    }

    private static void endRecord(BinaryTokens binary, int length) throws NlFormatException {
        int repeated = binary.integer("the end of a record");
        if (repeated != length) {
            throw binary.error(
                    "the file is damaged: a record opens with the length " + length + ", but closes with " + repeated);
        }
    }

    private static double[] readValues(Tokens tokens, int count, String what) throws NlFormatException {
        double[] values = new double[count];
        for (int k = 0; k < count; k++) {
            values[k] = tokens.anyReal(what);
            tokens.endLine();
        }
        return values;
    }

    private static int wholeLine(Tokens tokens, String what) throws NlFormatException {
        int value = tokens.integer(what);
        tokens.endLine();
        return value;
    }

    private static boolean hasWord(Tokens tokens, String word) {
        return hasWord(tokens.bytes, tokens.position, word);
    }

    private static boolean hasWord(byte[] bytes, int start, String word) {
        int end = start + word.length();
        return end <= bytes.length && Arrays.equals(bytes, start, end, word.getBytes(UTF_8), 0, word.length());
    }
}
