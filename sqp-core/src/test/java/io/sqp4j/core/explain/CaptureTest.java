package io.sqp4j.core.explain;

import static io.sqp4j.model.Functions.abs;
import static io.sqp4j.model.Functions.acos;
import static io.sqp4j.model.Functions.acosh;
import static io.sqp4j.model.Functions.asin;
import static io.sqp4j.model.Functions.asinh;
import static io.sqp4j.model.Functions.atan;
import static io.sqp4j.model.Functions.atan2;
import static io.sqp4j.model.Functions.atanh;
import static io.sqp4j.model.Functions.constant;
import static io.sqp4j.model.Functions.cos;
import static io.sqp4j.model.Functions.cosh;
import static io.sqp4j.model.Functions.exp;
import static io.sqp4j.model.Functions.ifElse;
import static io.sqp4j.model.Functions.log;
import static io.sqp4j.model.Functions.log10;
import static io.sqp4j.model.Functions.max;
import static io.sqp4j.model.Functions.min;
import static io.sqp4j.model.Functions.norm;
import static io.sqp4j.model.Functions.sin;
import static io.sqp4j.model.Functions.sinh;
import static io.sqp4j.model.Functions.sqrt;
import static io.sqp4j.model.Functions.tan;
import static io.sqp4j.model.Functions.tanh;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Covariance;
import io.sqp4j.InvalidProblemException;
import io.sqp4j.Loss;
import io.sqp4j.Option;
import io.sqp4j.Options;
import io.sqp4j.Result;
import io.sqp4j.SolveRequest;
import io.sqp4j.Solver;
import io.sqp4j.Status;
import io.sqp4j.WarmStart;
import io.sqp4j.model.Capture;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Parameter;
import io.sqp4j.model.Spline;
import io.sqp4j.model.UserFunction;
import io.sqp4j.model.Variable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.zip.CRC32;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CaptureTest {
    private final Solver solver = Solver.create(Options.defaults().with(Option.TOLERANCE, 1e-7));

    @TempDir
    Path folder;

    @Test
    void aRequestThatWasInfeasibleStaysSo() throws IOException {
        ModelProblem problem = Rebalancing.of(40, 2);
        double[] held = problem.parameters("held");
        held[3] += 0.01;
        problem.setParameters("held", held);
        problem.setConstraintBounds("turnover", 0, 0.05);
        problem.setVariableBounds("w[7]", 0, 0.1);
        Path file = folder.resolve("request.sqp");
        Capture.of(solver, problem, SolveRequest.cold()).write(file);
        Result original = solver.solve(problem);
        problem.setConstraintBounds("turnover", 0, 2);

        Capture capture = Capture.read(file);

        assertThat(original.status()).isEqualTo(Status.INFEASIBLE);
        assertSameBits(capture.replay(), original);
        assertThat(capture.newProblem().parameter("held[3]")).isEqualTo(held[3]);
        assertThat(capture.newProblem().variableUpper("w[7]")).isEqualTo(0.1);
    }

    @Test
    void everyKindOfStartReplays() throws IOException {
        ModelProblem problem = everyOperation();
        Result first = solver.solve(problem);
        problem.setParameter("p", 0.6);
        for (SolveRequest request : List.of(
                SolveRequest.cold().withLimit(Option.MAX_ITERATIONS, 2),
                SolveRequest.cold(first.point())
                        .withCutoff(-1e3)
                        .withLimit(Option.TIME_LIMIT, Double.POSITIVE_INFINITY),
                SolveRequest.warm(WarmStart.fromBytes(first.warmStart().toBytes()))
                        .withLabel("é\ud800"))) {
            Capture capture =
                    Capture.fromBytes(Capture.of(solver, problem, request).toBytes());

            assertSameBits(capture.replay(), solver.run(problem, request));
            assertThat(capture.options()).isEqualTo(solver.options());
            assertThat(capture.request().limits()).isEqualTo(request.limits());
            assertThat(capture.request().label()).isEqualTo(request.label());
            assertThat(capture.request().warmStart()).isEqualTo(request.warmStart());
        }
    }

    @Test
    void theConfigurationOfTheReaderHasNoPartInAReplay() throws IOException {
        byte[] bytes = Capture.of(solver, everyOperation(), SolveRequest.cold()).toBytes();
        System.setProperty("sqp.max-iterations", "1");
        try {
            assertThat(Capture.fromBytes(bytes).replay().status()).isEqualTo(Status.OPTIMAL);
        } finally {
            System.clearProperty("sqp.max-iterations");
        }
    }

    /** The larger model keeps only its packed graph. */
    @ParameterizedTest
    @ValueSource(ints = {400, 12_000})
    void aRobustFitInBlocksIsStillAFit(int points) throws IOException {
        Random random = new Random(1);
        Model m = new Model();
        Variable rate = m.variable("rate").start(0.5);
        Variable size = m.variable("size").start(1);
        Expression[] residuals = new Expression[points];
        Arrays.setAll(
                residuals,
                i -> size.times(exp(rate.times(-3.0 * i / points)))
                        .minus(2 * Math.exp(-3.0 * i / points) + 0.1 * random.nextGaussian()));
        m.minimizeSquares(residuals, Loss.cauchy(0.2));
        ModelProblem problem = m.compile().newProblem();
        m.minimize(rate.plus(1));

        Capture capture = Capture.fromBytes(
                Capture.of(solver, problem, SolveRequest.cold()).toBytes());

        Result original = solver.solve(problem);
        assertSameBits(capture.replay(), original);
        assertThat(Covariance.of(capture.newProblem(), original).standardError(0))
                .isEqualTo(Covariance.of(problem, original).standardError(0));
    }

    @Test
    void aThreadThatWasInterruptedCanStillWriteItsCapture() throws IOException {
        Model model = new Model();
        model.minimize(model.variable("x").minus(2).squared());
        Capture capture = Capture.of(Solver.create(), model.compile().newProblem(), SolveRequest.cold());
        Path file = folder.resolve("cancelled.sqp");

        Thread.currentThread().interrupt();
        try {
            capture.write(file);
        } finally {
            assertThat(Thread.interrupted()).isTrue();
        }
        assertThat(file).hasBinaryContent(capture.toBytes());
    }

    @Test
    void filesOfVersionOneStillOpen() throws IOException {
        Capture capture = Capture.fromBytes(resource("request.sqp"));
        WarmStart start = WarmStart.fromBytes(resource("warm-start.bin"));

        ModelProblem stored = capture.newProblem();
        ModelProblem fresh = everyOperation();
        double[] x = {0.3, 0.4, 0.2};
        double[][] rows = new double[2][fresh.constraintCount()];
        stored.constraints(x, rows[0]);
        fresh.constraints(x, rows[1]);
        assertThat(rows[0]).containsExactly(rows[1], within(1e-12));
        assertThat(stored.objective(x)).isCloseTo(fresh.objective(x), within(1e-12));
        assertThat(capture.options().get(Option.TOLERANCE)).isEqualTo(1e-7);
        assertThat(capture.request().warmStart()).contains(start);
        assertThat(start.variableCount()).isEqualTo(3);
        assertThat(capture.replay().objective()).isCloseTo(solver.solve(fresh).objective(), within(1e-6));
    }

    @Test
    void damagedAndNewerDataAreRefusedWithTheCause() throws IOException {
        byte[] bytes = resource("request.sqp");
        for (int place = 0; place < bytes.length; place += 7) {
            byte[] flipped = bytes.clone();
            flipped[place] ^= 0x10;
            byte[] cut = Arrays.copyOf(bytes, place);
            assertThatThrownBy(() -> Capture.fromBytes(flipped)).isInstanceOf(IOException.class);
            assertThatThrownBy(() -> Capture.fromBytes(cut))
                    .hasMessageContaining(place < 8 ? "not a captured request" : "cut off");
        }
        byte[] newer = bytes.clone();
        ByteBuffer.wrap(newer).putInt(9, 2);
        Path file = Files.write(folder.resolve("newer.sqp"), resealed(newer));

        assertThatThrownBy(() -> Capture.read(file))
                .hasMessageContainingAll("newer.sqp", "a newer release", "version 2");
        assertThatThrownBy(() -> WarmStart.fromBytes(bytes))
                .hasMessage("this is a captured request, and not a warm start");
    }

    @Test
    void nonsenseUnderAValidChecksumIsRefusedOrIsSomeModel() throws IOException {
        byte[] bytes = resource("request.sqp");
        int refused = 0;
        for (int place = 17; place < bytes.length - 4; place += 3) {
            byte[] changed = bytes.clone();
            changed[place] ^= (byte) (1 << place % 8);
            try {
                assertThat(Capture.fromBytes(resealed(changed)).newProblem().jacobianPattern())
                        .isNotNull();
            } catch (IOException refusal) {
                refused++;
            }
        }
        assertThat(refused).isGreaterThan(bytes.length / 12);
    }

    @Test
    void whatCannotBeReplayedIsRefused() {
        Model m = new Model();
        m.minimize(UserFunction.of("price", 1, a -> a[0] * a[0]).apply(m.variable("x")));

        assertThatThrownBy(() -> Capture.of(solver, m.compile().newProblem(), SolveRequest.cold()))
                .isInstanceOf(InvalidProblemException.class)
                .hasMessageContaining("the function price");
        assertThatThrownBy(() -> Capture.of(solver, everyOperation(), SolveRequest.warm()))
                .hasMessageContaining("last.warmStart()");
    }

    /** The model of the stored request. Never change it. */
    static ModelProblem everyOperation() {
        Model m = new Model();
        Variable[] x = m.variables("x", 2);
        Variable a = x[0].bounds(0.1, 0.9).start(0.5).typicalSize(0.5);
        Variable b = x[1].bounds(0.1, 0.9).start(0.3).startMultiplier(0.1);
        Variable c = m.variable("c");
        Parameter p = m.parameter("p", 0.5);
        double[] knots = {0, 0.3, 0.6, 1};
        Spline curve = Spline.of(knots, new double[] {1, 0.2, 0.1, 0.8});
        Spline surface = Spline.of(knots, new double[] {0, 1}, new double[][] {{0, 1}, {1, 3}, {2, 2}, {1, 0}});
        for (Expression row : List.of(
                abs(a.minus(1)),
                a.pow(2.5),
                constant(2).dividedBy(a),
                sqrt(a.dividedBy(3)),
                exp(a),
                log(a),
                log10(a),
                sin(a),
                cos(a),
                tan(a),
                asin(a),
                acos(a),
                atan(a),
                sinh(a),
                cosh(a),
                tanh(a),
                asinh(a),
                acosh(a.plus(1)),
                atanh(a),
                a.times(b),
                a.dividedBy(b),
                a.pow(b),
                atan2(a, b),
                min(a, 2),
                max(-1, b),
                ifElse(a.between(-1, 2), a, b),
                surface.apply(a, b))) {
            m.subjectTo(row.atMost(100));
        }
        m.subjectTo("disc", norm(a, b, c).atMost(0.8)).startMultiplier(-0.1).typicalSize(1);
        m.minimize(curve.apply(a).plus(b.minus(p).squared()).plus(c.minus(1).squared()));
        return m.compile().newProblem();
    }

    private static void assertSameBits(Result replayed, Result original) {
        assertThat(replayed.message()).isEqualTo(original.message());
        assertThat(replayed.iterations()).isEqualTo(original.iterations());
        assertThat(replayed.point()).isEqualTo(original.point());
        assertThat(replayed.warmStart()).isEqualTo(original.warmStart());
    }

    private static byte[] resealed(byte[] bytes) {
        CRC32 sum = new CRC32();
        sum.update(bytes, 0, bytes.length - 4);
        return ByteBuffer.wrap(bytes)
                .putInt(bytes.length - 4, (int) sum.getValue())
                .array();
    }

    private static byte[] resource(String name) throws IOException {
        try (InputStream in = CaptureTest.class.getResourceAsStream("version-1/" + name)) {
            return in.readAllBytes();
        }
    }
}
