package io.sqp4j.model.ampl;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sqp4j.Status;
import io.sqp4j.model.StubResult;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The answers are to a model of two variables and one constraint. In their text, | ends a line. */
class SolReaderTest {
    private static final String PLAIN = "done||Options|3|1|1|0|1|1|2|2|0.5|-1|2e-3|objno 0 0|";

    /** The record of the result code: two lengths and two numbers. */
    private static final int CODE_BYTES = 16;

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            done||Options|3|1|1|0|1|1|2|2|0.5|-1|2e-3|objno 0 0|                      ; done     ; 1; 1; 0
            ' |done| |well||Options|3|1|1|0|1|1|2|2|0.5|-1|2e-3|objno 2 401|'         ; done well; 1; 3; 401
            |done||well||Options|3|1|1|0|1|1|2|2|0.5|-1|2e-3                          ; done well; 1; 1; -1
            done||Options|5|1|3|0|1|1|2|2|1e-8|0.5|-1|2e-3|objno 1|                   ; done     ; 1; 2; -1
            done||Options|3|1|1|0|1|0|2|2|-1|2e-3|objno -1 -1|                        ; done     ; 0; 0; -1
            done||Options|0|1|1|2|2|0.5|-1|2e-3|objno 0 0|suffix 0 1 2 4 1|s|1 a|0 1| ; done     ; 1; 1; 0
            done|7||0.5|-1|2e-3|objno 0 100|                                          ; done 7   ; 1; 1; 100
            |-1|2e-3|                                                                 ; ''       ; 0; 1; -1
            """)
    void readsEveryLayoutOfTheTextForm(String lines, String message, int multipliers, int objective, int code)
            throws IOException {
        SolFile sol = read(lines);
        assertThat(sol.point()).containsExactly(-1, 2e-3);
        assertThat(sol.multipliers()).isEqualTo(Arrays.copyOf(new double[] {0.5}, multipliers));
        assertThat(sol.message()).isEqualTo(message);
        assertThat(sol.objectiveNumber()).isEqualTo(objective);
        assertThat(sol.resultCode().orElse(-1)).isEqualTo(code);
    }

    @Test
    void encodingsAndLineEndsMakeNoDifference() throws IOException {
        for (byte[] bytes : List.of(
                PLAIN.replace("|", " \r\n").getBytes(UTF_8),
                PLAIN.replace('|', '\r').getBytes(UTF_8),
                ("\ufeff" + PLAIN).replace('|', '\n').getBytes(UTF_16LE),
                Samples.gzip(PLAIN.replace('|', '\n').getBytes(UTF_8)))) {
            assertThat(read(bytes)).usingRecursiveComparison().isEqualTo(read(PLAIN));
        }
    }

    @Test
    void aFailedSolverMayGiveNaNOrNothing() throws IOException {
        assertThat(read("||-nan(ind)|NaN|-Infinity|").point()).containsExactly(Double.NaN, Double.NEGATIVE_INFINITY);
        assertThat(read("no||Options|3|1|1|0|1|0|2|0|objno 0 500|").point()).isEmpty();
        assertThat(read("no||objno 0 500|").resultCode()).hasValue(500);
    }

    @ParameterizedTest
    @ValueSource(strings = {"g3 1 1 0", "g3 1 3 0 0.5", "g"})
    void readsBackWhatWeWriteToTheLastBit(String header) throws IOException {
        double[] point = {Math.PI, -Double.MIN_VALUE};
        double[] multipliers = {1e300 / 3};
        NlFile model = NlFile.read(Files.writeString(folder.resolve("m.nl"), Samples.TEXT.replace("g3 1 1 0", header)));
        Path file = folder.resolve("m.sol");
        model.writeSolution(file, StubResult.of(Status.REDUCED_ACCURACY, point, multipliers, new double[2]));
        SolFile sol = SolFile.read(file, model.compile().newProblem());
        assertThat(sol.point()).isEqualTo(point);
        assertThat(sol.multipliers()).isEqualTo(multipliers);
        assertThat(sol.resultCode()).hasValue(100);
    }

    @ParameterizedTest
    @CsvSource(delimiter = ';', textBlock = """
            ''                                        ; line 1: the file is empty
            g3 1 1 0|2 1 1|                           ; line 2: this is not a .sol file
            a letter||with paragraphs|                ; line 3: this is not a .sol file
            a||Options|99|                            ; line 4: the number of options is 99
            a||Options|3|1|1|0|1|1|3|3|0|0|0|0|       ; line 10: this answers another model: its number of variables is 3
            a||Options|3|1|1|0|4|0|2|2|0|0|           ; line 8: this answers another model: its number of constraints is 4
            a||Options|3|1|1|0|1|1|2|1|0|0|           ; line 11: the number of values for the variables is 1
            a||Options|3|1|1|0|1|1|2|2|0|0|           ; line 13: the file is cut off
            a||Options|3|1|1|0|1|1|2|2|0|0|objno 0 0| ; line 14: expected the value of a variable
            a||Options|3|1|1|0|1|1|2|2|0|1,5|0|       ; line 13: expected the value of a variable as a number such as -1.5e3, but found "1,5"
            a||Options|3|1|1|0|1|1|2|2|0|0 1|0|       ; line 13: expected the end of the line
            a||Options|3|1|1|0|1|1|2|2|0|0|0|7|       ; line 15: expected "objno" or the end of the file
            a||1|2|3|4|                               ; its number of values is 4, but the model needs 2, or 3
            """)
    void aBadFileIsRefusedWithItsPlaceAndCause(String lines, String cause) {
        assertThatThrownBy(() -> read(lines))
                .isInstanceOf(NlFormatException.class)
                .hasMessageContainingAll("m.sol", cause);
    }

    /** The AMPL Solver Library's writer leaves the tolerance out of the options' length, and its reader counts it. */
    @ParameterizedTest
    @CsvSource({"0, false", "39, false", "39, true", "47, true"})
    void readsTheBinaryFormInEitherByteOrder(int optionsLength, boolean hasTolerance) throws IOException {
        for (ByteOrder order : List.of(ByteOrder.LITTLE_ENDIAN, ByteOrder.BIG_ENDIAN)) {
            assertThat(read(binary(order, optionsLength, hasTolerance)))
                    .usingRecursiveComparison()
                    .isEqualTo(read(PLAIN.replace("objno 0 0", "objno 1 200")));
        }
    }

    @Test
    void aBinaryFileMayEndAfterThePointAndNowhereElse() throws IOException {
        byte[] whole = binary(ByteOrder.LITTLE_ENDIAN, 39, false);
        for (int length = 0; length < whole.length; length++) {
            byte[] cut = Arrays.copyOf(whole, length);
            if (length == whole.length - CODE_BYTES) {
                assertThat(read(cut).point()).containsExactly(-1, 2e-3);
            } else {
                assertThatThrownBy(() -> read(cut)).isInstanceOf(NlFormatException.class);
            }
        }
        whole[whole.length - CODE_BYTES - 1] = 1;
        assertThatThrownBy(() -> read(whole)).hasMessageContaining("a record opens with the length 16");
    }

    private static byte[] binary(ByteOrder order, int optionsLength, boolean hasTolerance) {
        ByteBuffer file = ByteBuffer.allocate(200).order(order);
        for (String text : List.of("binary", "done", "")) {
            file.putInt(text.length()).put(text.getBytes(UTF_8)).putInt(text.length());
        }
        if (optionsLength > 0) {
            file.putInt(optionsLength).put("Options".getBytes(UTF_8));
            for (int number : new int[] {hasTolerance ? 5 : 3, 1, hasTolerance ? 3 : 1, 0, 1, 1, 2, 2}) {
                file.putInt(number);
            }
            if (hasTolerance) {
                file.putDouble(1e-8);
            }
            file.putInt(optionsLength);
        }
        file.putInt(8).putDouble(0.5).putInt(8);
        file.putInt(16).putDouble(-1).putDouble(2e-3).putInt(16);
        file.putInt(8).putInt(1).putInt(200).putInt(8);
        return Arrays.copyOf(file.array(), file.position());
    }

    private SolFile read(String lines) throws IOException {
        return read(lines.replace('|', '\n').getBytes(UTF_8));
    }

    private SolFile read(byte[] bytes) throws IOException {
        return new SolReader(2, 1).read(Files.write(folder.resolve("m.sol"), bytes));
    }
}
