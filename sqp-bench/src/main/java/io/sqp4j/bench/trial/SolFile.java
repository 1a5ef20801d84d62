package io.sqp4j.bench.trial;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.OptionalInt;

/** What a solver wrote in a .sol file. Either array is empty if the solver left it out. */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record SolFile(String message, double[] multipliers, double[] point, OptionalInt resultCode) {
    private static final String OPTIONS = "Options";
    private static final String BINARY = "binary";

    /** A second option of this value means that a tolerance follows the counts, and stands for two options. */
    private static final int HAS_TOLERANCE = 3;

    /** Reads the text form, or the binary one with which the AMPL Solver Library answers a binary .nl file. */
    static SolFile read(Path file, int variables, int constraints) throws IOException {
        byte[] bytes = Files.readAllBytes(file);
        boolean binary = new String(bytes, 0, Math.min(bytes.length, Integer.BYTES + BINARY.length()), UTF_8)
                .matches("\\x06\\x00{3}" + BINARY);
        SolFile read;
        try {
            read = binary ? parseBinary(bytes) : parseText(new String(bytes, UTF_8), variables);
        } catch (NoSuchElementException | BufferUnderflowException cut) {
            throw new IOException("it is cut short", cut);
        } catch (NumberFormatException malformed) {
            throw new IOException("a number is malformed: " + malformed.getMessage(), malformed);
        }
        if ((read.point.length != 0 && read.point.length != variables)
                || (read.multipliers.length != 0 && read.multipliers.length != constraints)) {
            throw new IOException("it has " + read.point.length + " variables and " + read.multipliers.length
                    + " multipliers, but the model has " + variables + " and " + constraints);
        }
        return read;
    }

    private static SolFile parseText(String text, int variables) {
        Deque<String> lines = new ArrayDeque<>(text.lines().toList());
        List<String> message = new ArrayList<>();
        // An empty line ends the message, in which a blank line is a space. Ipopt begins with one.
        for (String line = lines.remove(); !line.isEmpty() || message.isEmpty(); line = lines.remove()) {
            if (line.equals(OPTIONS)) {
                lines.push(line);
                break;
            }
            message.add(line);
        }
        lines.removeIf(String::isBlank);
        int duals;
        int primals;
        if (OPTIONS.equals(lines.peek())) {
            lines.remove();
            boolean tolerance = skipOptions(lines);
            lines.remove();
            duals = integer(lines);
            lines.remove();
            primals = integer(lines);
            if (tolerance) {
                lines.remove();
            }
        } else {
            int count = (int)
                    lines.stream().takeWhile(line -> !line.startsWith("objno")).count();
            primals = Math.min(count, variables);
            duals = count - primals;
        }
        double[] multipliers = numbers(lines, duals);
        double[] point = numbers(lines, primals);
        String[] last = lines.isEmpty() ? new String[0] : lines.remove().strip().split("\\s+", -1);
        boolean coded = last.length == 3 && last[0].equals("objno");
        return new SolFile(
                oneLine(message),
                multipliers,
                point,
                coded ? OptionalInt.of(Integer.parseInt(last[2])) : OptionalInt.empty());
    }

    /** Returns whether a tolerance follows the counts. */
    private static boolean skipOptions(Deque<String> lines) {
        int count = integer(lines);
        boolean tolerance = false;
        for (int option = 0; option < count - (tolerance ? 2 : 0); option++) {
            tolerance |= integer(lines) == HAS_TOLERANCE && option == 1;
        }
        return tolerance;
    }

    private static int integer(Deque<String> lines) {
        return Integer.parseInt(lines.remove().strip());
    }

    private static double[] numbers(Deque<String> lines, int count) {
        if (count < 0 || count > lines.size()) {
            throw new NoSuchElementException();
        }
        double[] values = new double[count];
        Arrays.setAll(values, i -> number(lines.remove().strip()));
        return values;
    }

    /** C spells what is not finite in several ways, and none of them passes the check. */
    private static double number(String text) {
        return text.matches("(?i)[-+]?(nan|inf).*") ? Double.NaN : Double.parseDouble(text);
    }

    private static SolFile parseBinary(byte[] bytes) {
        ByteBuffer records = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
        nextRecord(records);
        List<String> message = new ArrayList<>();
        for (ByteBuffer line = nextRecord(records); line.hasRemaining(); line = nextRecord(records)) {
            message.add(UTF_8.decode(line).toString());
        }
        ByteBuffer next = nextRecord(records);
        if (UTF_8.decode(next.duplicate()).toString().startsWith(OPTIONS)) {
            // The library leaves the tolerance out of this record's length, so its true end is that much later.
            if (records.getInt(records.position() - Integer.BYTES) != next.remaining()) {
                records.getDouble();
            }
            next = nextRecord(records);
        }
        double[] multipliers = doubles(next);
        double[] point = doubles(nextRecord(records));
        OptionalInt code = OptionalInt.empty();
        if (records.hasRemaining()) {
            ByteBuffer objective = nextRecord(records);
            code = objective.remaining() < 2 * Integer.BYTES ? code : OptionalInt.of(objective.getInt(Integer.BYTES));
        }
        return new SolFile(oneLine(message), multipliers, point, code);
    }

    /** A record has its length before and after it, as in Fortran. */
    private static ByteBuffer nextRecord(ByteBuffer records) {
        int length = records.getInt();
        if (length < 0 || length > records.remaining() - Integer.BYTES) {
            throw new BufferUnderflowException();
        }
        ByteBuffer content = records.slice(records.position(), length).order(records.order());
        records.position(records.position() + length + Integer.BYTES);
        return content;
    }

    private static double[] doubles(ByteBuffer content) {
        double[] values = new double[content.remaining() / Double.BYTES];
        content.asDoubleBuffer().get(values);
        return values;
    }

    private static String oneLine(List<String> message) {
        return String.join(" ", message)
                .replace("\b", "")
                .replaceAll("\\s+", " ")
                .strip();
    }
}
