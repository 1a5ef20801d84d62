package io.sqp4j.bench.geometry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Status;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GeometryBenchmarkTest {
    private static final String POSES = "VERTEX_SE2 0 0 0 0\nVERTEX_SE2 1 1 0.3 0.2\n";

    @TempDir
    private Path folder;

    private GeometryBenchmark.Report measure(String name, String text, String loss) throws IOException {
        GeometryBenchmark.Report report =
                new GeometryBenchmark(Files.writeString(folder.resolve(name), text), loss).measure(true);
        assertThat(report.result().status()).isEqualTo(Status.OPTIMAL);
        return report;
    }

    /** Two edges disagree by 4, so each is left with a residual of 2. */
    @Test
    void aPlanarGraphPrintsItsCostAndErrors() throws IOException {
        String graph = POSES + "EDGE_SE2 0 1 1 0 0 1 0 0 2 0 50\nEDGE_SE2 0 1 5 0 6.283185307179586 1 0 0 2 0 50\n";
        assertThat(measure("two.g2o", graph, "squared").json())
                .matches("\\{\"cost\":8.0+,\"iterations\":\\d+,\"seconds\":[\\d.e-]+,\"covariance_seconds\":[\\d.e-]+,"
                        + "\"standard_errors\":\\[(0.707107,0.500000,0.100000,?){3}]}");
        assertThat(measure("two.g2o", graph, "huber").result().objective()).isCloseTo(6, within(1e-9));
    }

    @Test
    void aSpatialEdgeIsInTheFrameOfItsFirstPose() throws IOException {
        String graph = """
                VERTEX_SE3:QUAT 0 0 0 0 0 0 1 1
                VERTEX_SE3:QUAT 1 0 0 0 0 0 0 1
                EDGE_SE3:QUAT 0 1 2 0 3 0 0 -1 1 1 0 0 0 0 0 1 0 0 0 0 1 0 0 0 1 0 0 1 0 1
                """;
        assertThat(measure("turn.g2o", graph, "cauchy").result().point())
                .containsExactly(new double[] {0, 0, 0, 0, 0, 0, 0, 2, 3, 0, 0, 0}, within(1e-7));
    }

    @Test
    void aBundleWithoutNoiseIsFittedExactly() throws IOException {
        Random random = new Random(1);
        StringBuilder seen = new StringBuilder("4 80 320 1\n");
        StringBuilder starts = new StringBuilder();
        for (int camera = 0; camera < 4; camera++) {
            starts.append("0 ").append(0.2 * camera + 0.01).append(" 0 0 0 6\n");
        }
        for (int point = 0; point < 80; point++) {
            double[] p = random.doubles(3, -1, 1).toArray();
            starts.append(String.format(Locale.ROOT, "%.1f %.1f %.1f%n", p[0], p[1], p[2]));
            for (int camera = 0; camera < 4; camera++) {
                double cos = Math.cos(0.2 * camera);
                double sin = Math.sin(0.2 * camera);
                double zoom = 500 / (cos * p[2] - sin * p[0] + 6);
                seen.append(camera + " " + point + " 0 " + zoom * (cos * p[0] + sin * p[2]) + " " + zoom * p[1] + "\n");
            }
        }
        GeometryBenchmark.Report report = measure("scene.bundle", seen + starts.toString() + "490 0 0", "squared");
        assertThat(report.result().objective()).isLessThan(1e-10);
        assertThat(report.json()).doesNotContain("covariance");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            EDGE_SE2 0 7 1 0 0 1 0 0 1 0 1  | line 3: an edge names pose 7
            EDGE_SE2 0 1 1 0 x 1 0 0 1 0 1  | line 3: 'x' is no finite number
            EDGE_SE2 0 1 1 0 0 1 5 0 1 0 1  | line 3: an information matrix is not positive
            EDGE_SE2 0 1 1                  | line 3: the file ends too early
            VERTEX_SE2 1 0 0 0              | line 3: pose 1 is given twice
            """)
    void aFaultyLineIsNamed(String line, String message) {
        assertThatThrownBy(() -> measure("bad.g2o", POSES + line, "squared"))
                .isInstanceOf(IOException.class)
                .hasMessageContaining(message);
    }

    @Test
    void anUnknownLossIsRefused() {
        assertThatThrownBy(() -> measure("two.g2o", POSES, "l1"))
                .hasMessageContaining("squared, huber or cauchy, not l1");
    }
}
