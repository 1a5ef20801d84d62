package io.sqp4j.model.ampl;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Named.named;

import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Problem;
import io.sqp4j.model.Evaluation;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class NlReaderTest {
    @TempDir
    Path folder;

    static List<Named<byte[]>> forms() throws IOException {
        String text = Samples.TEXT;
        return List.of(
                named("plain", text.getBytes(UTF_8)),
                named("CRLF", text.replace("\n", "\r\n").getBytes(UTF_8)),
                named("CR", text.replace('\n', '\r').getBytes(UTF_8)),
                named("byte-order mark", ("\uFEFF" + text).getBytes(UTF_8)),
                named("UTF-16, big-endian", text.getBytes(UTF_16)),
                named("UTF-16, little-endian", ("\uFEFF" + text).getBytes(UTF_16LE)),
                named("UTF-16, unmarked", text.getBytes(UTF_16BE)),
                named("no last newline", text.strip().getBytes(UTF_8)),
                named("blank lines and spaces", text.replace("\n", " \n\n\t").getBytes(UTF_8)),
                named(
                        "other numerals",
                        text.replace("0 3\n", "0 +.3E+1\n")
                                .replace("2 -1\n", "0 -1. inf\n")
                                .getBytes(UTF_8)),
                named("no k segment", text.replace("k1\n1\n", "").getBytes(UTF_8)),
                named("K segment", text.replace("k1\n", "K1\n").getBytes(UTF_8)),
                named("form z", Samples.binary('z', ByteOrder.LITTLE_ENDIAN)),
                named("form h", Samples.binary('h', ByteOrder.LITTLE_ENDIAN)),
                named("form h, big-endian", Samples.binary('h', ByteOrder.BIG_ENDIAN)),
                named("gzip", Samples.gzip(text.getBytes(UTF_8))),
                named("binary", Samples.binary(ByteOrder.LITTLE_ENDIAN)),
                named("binary, big-endian", Samples.binary(ByteOrder.BIG_ENDIAN)));
    }

    @ParameterizedTest
    @MethodSource("forms")
    void everyFormMeansTheSame(byte[] bytes) throws IOException {
        Problem problem = NlFile.read(Files.write(folder.resolve("a model.nl"), bytes))
                .compile()
                .newProblem();
        double[] lower = new double[2];
        double[] upper = new double[2];
        problem.variableBounds(lower, upper);
        assertThat(lower).containsExactly(-1, Double.NEGATIVE_INFINITY);
        assertThat(upper).containsOnly(Double.POSITIVE_INFINITY);
        problem.constraintBounds(lower, upper);
        assertThat(new double[] {lower[0], upper[0]}).containsExactly(1, 9);
        problem.start(lower);
        problem.startMultipliers(upper);
        assertThat(new double[] {lower[0], lower[1], upper[0]}).containsExactly(0, 0.5, -0.25);
        assertThat(problem.sense()).isEqualTo(Problem.Sense.MAXIMIZE);
        Evaluation at = new Evaluation(problem, 1, 2);
        double v = 2 + Math.sin(2);
        assertThat(at.objective).isCloseTo(2 * v + 3, within(1e-14));
        assertThat(at.constraints[0]).isCloseTo(v * v - 3, within(1e-14));
    }

    /** Each row has the value and two derivatives in the first variable, where a careless formula gives NaN or 0. */
    @ParameterizedTest
    @CsvSource({
        "o79 v0, 0, 0.5, 0.25, 0",
        "o79 v0, 1000, 1, 0, 0",
        "o79 v0, -1000, 0, 0, 0",
        "o43 o79 v0, -100, -100, 1, 0",
        "o80 v0 n1, 0, 0, 1, 0",
        "o80 v0 n2.5, 0, 0, 0, 0",
        "o80 v0 n1.5, -4, -8, 3, -0.375"
    })
    void logisticAndSignedPowerHoldAtZeroAndInTheTails(
            String expression, double x, double value, double slope, double curvature) throws IOException {
        Path file = Files.writeString(folder.resolve("m.nl"), Samples.minimizing(expression));
        Problem problem = NlFile.read(file).compile().newProblem();
        double[] point = {x, 0};
        double[] gradient = new double[2];
        double[] hessian = new double[1];
        problem.gradient(point, gradient);
        problem.hessian(point, 1, new double[0], hessian);
        assertThat(new double[] {problem.objective(point), gradient[0], hessian[0]})
                .containsExactly(new double[] {value, slope, curvature}, within(1e-13));
    }

    /** The values are at (0.6, -1.7), worked out apart from this code. */
    @ParameterizedTest
    @CsvSource({
        "o0 v0 v1, -1.1",
        "o1 v0 v1, 2.3",
        "o2 v0 v1, -1.02",
        "o3 v0 v1, -0.3529411764706",
        "o4 v1 v0, -0.5",
        "o5 v0 v1, 2.383103334567",
        "o6 v0 v1, 2.3",
        "o6 v1 v0, 0",
        "o11 3 v0 v1 n0, -1.7",
        "o12 3 n0 v0 v1, 0.6",
        "o13 v1, -2",
        "o14 v1, -1",
        "o15 v1, 1.7",
        "o16 v0, -0.6",
        "o35 o20 o22 v0 v1 o23 v1 v0 v0 v1, 0.6",
        "o35 o21 o29 v1 n0 o28 o43 v1 n0 v0 v1, -1.7",
        "o35 o34 o24 v0 v1 v0 v1, 0.6",
        "o35 o30 v0 v1 v0 v1, 0.6",
        "o35 o28 v0 v1 v0 v1, 0.6",
        "o37 v0, 0.537049566998",
        "o38 v0, 0.6841368083417",
        "o39 v0, 0.7745966692415",
        "o40 v0, 0.6366535821482",
        "o41 v0, 0.564642473395",
        "o42 v0, -0.2218487496164",
        "o43 v0, -0.510825623766",
        "o44 v0, 1.822118800391",
        "o45 v0, 1.185465218242",
        "o46 v0, 0.8253356149097",
        "o47 v0, 0.6931471805599",
        "o49 v0, 0.5404195002706",
        "o79 v0, 0.6456563062258",
        "o79 v1, 0.1544652650835",
        "o80 v0 n1.5, 0.4647580015449",
        "o80 v1 v0, -1.374894430891",
        "o50 v0, 0.5688248987322",
        "o51 v0, 0.6435011087933",
        "o53 v0, 0.9272952180016",
        "o48 v0 v1, 2.802300039136",
        "o52 o16 v1, 1.123230982587",
        "o54 3 v0 v1 v0, -0.5",
        "o55 v1 v0, -2",
        "o57 o2 v0 v1 n1, -1",
        "o57 v1 n0, -2",
        "o58 v1 n0, -1",
        "o64 3 n2 n-1 n3 n0.5 n5 v0, 2",
        "o64 3 n2 n-1 n3 n0.5 n5 v1, -4.4",
        "o70 3 n1 v0 n0, 0",
        "o71 3 n0 v0 n0, 1",
        "o72 v0 n0 n1, 0",
        "o73 v0 v1, 1",
        "o76 v1 n3, -4.913",
        "o77 v1, 2.89",
        "o78 n2 v0, 1.51571656651"
    })
    void everyOperatorHasItsValueAndDerivatives(String expression, double expected) throws IOException {
        Problem problem = read(Samples.minimizing(expression));
        assertThat(problem.objective(new double[] {0.6, -1.7})).isCloseTo(expected, within(1e-11));
        Evaluation.assertDerivativesMatchDifferences(problem, 0.6, -1.7);
    }

    /** The values are those of the AMPL Solver Library, but for the last two rows, which are beyond its range. */
    @ParameterizedTest
    @CsvSource({
        "2.5, 0, 2, 2",
        "-3.5, 0, -4, -3",
        "0.49999999999999994, 0, 0, 0",
        "0.29, 2, 0.29, 0.29",
        "-0.29, 2, -0.29, -0.29",
        "2.675, 2, 2.67, 2.67",
        "0.125, 2, 0.12, 0.12",
        "0.375, 2, 0.38, 0.37",
        "1250, -2, 1200, 1200",
        "1399, -2, 1400, 1300",
        "1.26, 1.9, 1.3, 1.2",
        "1e300, 20, 1e300, 1e300",
        "0.1, 500, 0.1, 0.1"
    })
    void roundAndTruncAreAmpls(double value, double places, double rounded, double truncated) throws IOException {
        for (String operator : List.of("o57", "o58")) {
            double expected = operator.equals("o57") ? rounded : truncated;
            Evaluation atPoint = new Evaluation(read(Samples.minimizing(operator + " v0 v1")), value, places);
            assertThat(atPoint.objective).as(operator).isEqualTo(expected);
            assertThat(atPoint.gradient).containsExactly(0, 0);
            Problem folded = read(Samples.minimizing(operator + " n" + value + " n" + places));
            assertThat(folded.objective(new double[2])).as(operator).isEqualTo(expected);
        }
    }

    @Test
    void deepNestingNeedsNoStack() throws IOException {
        Problem problem = read(Samples.minimizing("o0 v0 ".repeat(200_000) + "v1"));
        assertThat(new Evaluation(problem, 0, 0).gradient).containsExactly(200_000, 1);
    }

    @Test
    void aModelNeedsNoObjective() throws IOException {
        Problem problem =
                read(Samples.minimizing("n0").replace("2 0 1 0 0", "2 0 0").replace("O0 0\nn0\n", ""));
        assertThat(problem.objective(new double[] {1, 2})).isZero();
    }

    @Test
    void integersAreRelaxedOnRequest() throws IOException {
        Path file = Files.writeString(folder.resolve("m.nl"), Samples.TEXT.replace(" 0 0 0 0 0", " 1 0 0 0 0"));
        NlFile relaxed = NlFile.read(file, Options.defaults().with(Option.RELAX_INTEGERS, true));
        assertThat(relaxed.compile().variableCount()).isEqualTo(2);
    }

    @Test
    void namesComeFromTheFilesBesideUnlessTheyDoNotFit() throws IOException {
        Files.writeString(folder.resolve("m.col"), "größe\r\nflow['a b']\r\n\r\n", UTF_16);
        Files.writeString(folder.resolve("m.row"), "limit\nprofit");
        assertThat(read(Samples.TEXT).variableName(0)).isEqualTo("größe");
        assertThat(read(Samples.TEXT).variableName(1)).isEqualTo("flow['a b']");
        assertThat(read(Samples.TEXT).constraintName(0)).isEqualTo("limit");
        Files.writeString(folder.resolve("m.col"), "a\nb\nc\n");
        assertThat(read(Samples.TEXT).variableName(1)).isEqualTo("x[1]");
    }

    private Problem read(String text) throws IOException {
        return NlFile.read(Files.writeString(folder.resolve("m.nl"), text))
                .compile()
                .newProblem();
    }
}
