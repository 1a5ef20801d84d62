package io.sqp4j.model.ampl;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sqp4j.Problem;
import io.sqp4j.model.Evaluation;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BadFileTest {
    private static final int MUTATIONS = 1500;

    @TempDir
    Path folder;

    /** Each row replaces a piece of the sample; a slash is a line break. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            o41        | o99              | line 15: unknown operator o99
            o41        | o74              | line 15: the operator o74 (alldiff) is not supported
            S4 1 scale | F0 1 -1 erf      | line 11: the model uses the imported function erf
            0 0 0 0 0  | 1 2 0 0 0        | line 7: the header claims 3 integer variables among
            0 1 9      | 5 1 3            | line 30: the complementary variable is number 3
            0 1 9      | 5 4 1            | line 30: the kind of a complementarity constraint is 4
            2 1 1 1 0  | 2 1 1 1 0 4      | line 2: the model has 4 logical constraints
            2 1 1 1 0  | 2000000000 1 1   | line 2: the header claims 2000000002 variables
            2 1 1 1 0  | 99999999999 1 1  | line 2: expected the number of variables
            2 1 1 1 0  | -2 1 1           | line 2: the number of variables, constraints or objectives is negative
            2 1 1 1 0  | 2 1 2            | the segment O1 is missing
            1 0 0 0 0  | 2000000000 0 0   | line 10: the header claims 2000000000 defined variables
            / 2 2/     | / 3 2/           | the J segments have 2 nonzeros, but the header declares 3
            1 -1.5     | 1 -1,5           | line 38: expected a coefficient as a number such as -1.5e3, but found "-1,5"
            1 -1.5     | 1 NaN            | line 38: expected a coefficient
            1 -1.5     | 1 1.5d           | line 38: expected a coefficient
            1 -1.5     | 1 1 500          | line 38: expected the end of the line, but found "500"
            1 -1.5     | 1                | line 38: the line ends where a coefficient should be
            1 -1.5     | 2 1              | line 38: the index of a variable is 2, but it must be from 0 to 1
            v1/C0      | v2/C0            | line 16: the defined variable v2 is used before its V segment
            O0 1       | C0               | line 21: the segment C0 appears twice
            o2/v2      | o54/2000000000   | line 23: the number of operands is 2000000000, but the file ends too soon
            r/0 1 9/   | /                | the r segment, with the constraints' bounds, is missing
            g3 1 1 0   | var x >= 0;      | line 1: this is AMPL source (.mod)
            g3 1 1 0   | banana           | line 1: this is not a .nl file
            """)
    void aRefusalNamesThePlaceAndTheCause(String piece, String replacement, String message) throws IOException {
        String text = Samples.TEXT.replace(piece.replace('/', '\n'), replacement.replace('/', '\n'));
        assertRefused(text.getBytes(UTF_8), message);
    }

    @Test
    void aFileCutOffAnywhereIsRefused() throws IOException {
        byte[] text = Samples.TEXT.strip().getBytes(UTF_8);
        for (byte[] whole : List.of(text, Samples.binary(ByteOrder.LITTLE_ENDIAN), Samples.gzip(text))) {
            for (int length = 0; length < whole.length; length++) {
                assertRefused(Arrays.copyOf(whole, length), ": ");
            }
        }
        assertRefused(new byte[0], "the file is empty");
        assertRefused(Arrays.copyOf(text, text.length - 4), "cut off");
    }

    @Test
    void gzipThatExpandsBeyondReasonIsRefused() throws IOException {
        byte[] endless = (Samples.HEADER + "\n".repeat(FileBytes.FREE_EXPANSION_BYTES)).getBytes(UTF_8);
        assertRefused(Samples.gzip(endless), "expands past the limit of 250 times its size");
    }

    @Test
    void everyMutationIsAModelOrAClearRefusal() throws IOException {
        Random random = new Random(8);
        byte[] text = Samples.TEXT.getBytes(UTF_8);
        List<byte[]> originals = List.of(text, Samples.binary(ByteOrder.LITTLE_ENDIAN), Samples.gzip(text));
        int models = 0;
        for (int k = 0; k < MUTATIONS; k++) {
            models += isModel(mutateBytes(originals.get(k % originals.size()), random)) ? 1 : 0;
            models += isModel(mutateLines(random)) ? 1 : 0;
        }
        assertThat(models).isBetween(MUTATIONS / 20, MUTATIONS);
    }

    private static byte[] mutateBytes(byte[] original, Random random) {
        byte[] bytes = original.clone();
        for (int k = random.nextInt(3); k >= 0; k--) {
            int value = random.nextBoolean() ? random.nextInt(256) : original[random.nextInt(bytes.length)];
            bytes[random.nextInt(bytes.length)] = (byte) value;
        }
        return bytes;
    }

    private static byte[] mutateLines(Random random) {
        List<String> lines = new ArrayList<>(Samples.TEXT.lines().toList());
        int at = random.nextInt(lines.size());
        int other = random.nextInt(lines.size());
        String[] numbers = {"-1", "0", "2147483647", "-2147483648", "1e999", Integer.toString(random.nextInt(90))};
        switch (random.nextInt(5)) {
            case 0 -> lines.remove(at);
            case 1 -> lines.add(at, lines.get(other));
            case 2 -> Collections.swap(lines, at, other);
            case 3 -> lines.replaceAll(line -> line.startsWith("o") ? "o" + random.nextInt(80) : line);
            default -> lines.set(at, lines.get(at).replaceFirst("\\d+", numbers[random.nextInt(numbers.length)]));
        }
        return String.join("\n", lines).getBytes(UTF_8);
    }

    private boolean isModel(byte[] bytes) throws IOException {
        Path file = write(bytes);
        try {
            Problem problem = NlFile.read(file).compile().newProblem();
            assertThat(new Evaluation(problem, new double[problem.variableCount()]).gradient)
                    .hasSize(problem.variableCount());
            return true;
        } catch (NlFormatException e) {
            assertThat(e.getMessage()).startsWith(file + ": ").hasLineCount(1).hasSizeLessThan(400);
            return false;
        }
    }

    /** Deletes the file first, as some file systems flush to disk when one is overwritten. */
    private Path write(byte[] bytes) throws IOException {
        Path file = folder.resolve("m.nl");
        Files.deleteIfExists(file);
        return Files.write(file, bytes);
    }

    private void assertRefused(byte[] bytes, String message) throws IOException {
        Path file = write(bytes);
        assertThatThrownBy(() -> NlFile.read(file))
                .isInstanceOf(NlFormatException.class)
                .hasMessageStartingWith(file + ": ")
                .hasMessageContaining(message);
    }
}
