package io.sqp4j.bench.geometry;

import java.io.BufferedReader;
import java.io.IOException;
import java.util.StringTokenizer;

/** The words of a text file, read as numbers. A refusal names the line. */
final class Words {
    private final BufferedReader reader;
    private final String name;
    private StringTokenizer line = new StringTokenizer("");
    private int lineNumber;

    Words(BufferedReader reader, String name) {
        this.reader = reader;
        this.name = name;
    }

    /** Moves to the next line that has a word, and returns false at the end. */
    boolean nextLine() throws IOException {
        for (String text = reader.readLine(); text != null; text = reader.readLine()) {
            lineNumber++;
            line = new StringTokenizer(text);
            if (line.hasMoreTokens()) {
                return true;
            }
        }
        return false;
    }

    String word() throws IOException {
        if (!line.hasMoreTokens() && !nextLine()) {
            throw fault("the file ends too early");
        }
        return line.nextToken();
    }

    double number() throws IOException {
        String word = word();
        try {
            double number = Double.parseDouble(word);
            if (Double.isFinite(number)) {
                return number;
            }
        } catch (NumberFormatException malformed) {
            // Refused below, like an infinity.
        }
        throw fault("'" + word + "' is no finite number");
    }

    double[] numbers(int count) throws IOException {
        double[] numbers = new double[count];
        for (int k = 0; k < count; k++) {
            numbers[k] = number();
        }
        return numbers;
    }

    /** Reads a whole number from 0 up to below a limit. */
    int index(int limit) throws IOException {
        double number = number();
        if (number < 0 || number >= limit || number != Math.rint(number)) {
            throw fault(number + " is no whole number from 0 to " + (limit - 1));
        }
        return (int) number;
    }

    IOException fault(String cause) {
        return new IOException(name + ", line " + lineNumber + ": " + cause);
    }
}
