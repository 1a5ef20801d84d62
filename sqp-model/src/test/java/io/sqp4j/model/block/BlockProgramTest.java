package io.sqp4j.model.block;

import static io.sqp4j.model.Functions.atan2;
import static io.sqp4j.model.Functions.constant;
import static io.sqp4j.model.Functions.cos;
import static io.sqp4j.model.Functions.exp;
import static io.sqp4j.model.Functions.ifElse;
import static io.sqp4j.model.Functions.log;
import static io.sqp4j.model.Functions.sin;
import static io.sqp4j.model.Functions.sqrt;
import static io.sqp4j.model.Functions.sum;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sqp4j.Sparsity;
import io.sqp4j.model.Evaluation;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.RandomModel;
import io.sqp4j.model.Variable;
import io.sqp4j.model.graph.Bridge;
import io.sqp4j.model.graph.Definition;
import io.sqp4j.model.tape.Evaluator;
import io.sqp4j.model.tape.Program;
import io.sqp4j.model.tape.Tape;
import io.sqp4j.model.tape.TapeCompiler;
import io.sqp4j.spi.support.Workers;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Blocks against the tape that they were found in, whose derivatives other tests check against differences. */
class BlockProgramTest {
    private final Model model = new Model();

    @Test
    void randomRepeatedModelsAgreeWithTheirTapes() {
        int inBlocks = 0;
        for (int seed = 0; seed < 300; seed++) {
            RandomModel random = new RandomModel(seed, seed % 50 == 0 ? 300 : 20);
            inBlocks += assertAgreesWithTape(random.model, random.point) instanceof BlockProgram ? 1 : 0;
        }
        assertThat(inBlocks).isGreaterThan(200);
    }

    @Test
    void aFitIsOneExpressionAndItsData() throws IOException {
        int points = 20_000;
        fit(points);
        BlockProgram program = (BlockProgram) assertAgreesWithTape(model, 1, 0.5, 2);
        assertThat(program.blocks).hasSize(1);
        assertThat(serialised(program).length).isLessThan(2 * Double.BYTES * points * 11 / 10);
    }

    @Test
    void theRowsOfOneStepShareItsWork() {
        Variable[] x = model.variables("x", 200);
        for (int k = 0; k + 3 < x.length; k += 2) {
            Expression rate = sin(x[k]).times(x[k + 1]);
            model.subjectTo(exp(rate).minus(x[k + 2]).equalTo(0));
            model.subjectTo(cos(rate).minus(x[k + 3]).equalTo(0));
        }
        BlockProgram program = (BlockProgram) assertAgreesWithTape(model, point(x.length));
        assertThat(program.blocks).hasSize(1);
        assertThat(program.blocks[0].instances().tape.constraintCount).isEqualTo(2);
        assertThat(program.remainder.constraints).isEmpty();
    }

    @Test
    void aShortSharedSumLeavesNothingOnTheTape() {
        Variable[] x = model.variables("x", 400);
        for (int k = 0; k + 1 < x.length; k++) {
            Expression mean = x[k].plus(x[k + 1]).times(0.5).plus(k);
            model.subjectTo(x[k].minus(mean.times(3)).plus(sin(mean)).equalTo(0));
        }
        BlockProgram program = (BlockProgram) assertAgreesWithTape(model, point(x.length));
        assertThat(program.remainder.constraints.length).isLessThan(2);
        assertThat(program.linear.variables).hasSize(2 * (x.length - 1));
    }

    @Test
    void stepsThatShareTheirEndsAreCutApart() {
        Variable[] x = model.variables("x", 200);
        for (int k = 0; k + 1 < x.length; k++) {
            model.subjectTo(exp(sin(x[k]).minus(sin(x[k + 1]))).equalTo(1));
        }
        BlockProgram program = (BlockProgram) assertAgreesWithTape(model, point(x.length));
        assertThat(program.blocks[0].instances().count).isEqualTo(x.length - 1);
    }

    @Test
    void aRepeatFarFromItsFirstUseKeepsTheShape() {
        Variable[] x = model.variables("x", 40_000);
        Arrays.stream(x).forEach(own -> model.subjectTo(exp(sin(own)).atMost(2)));
        Arrays.stream(x).forEach(own -> model.subjectTo(cos(sin(own)).atMost(2)));
        BlockProgram program = (BlockProgram) BlockSearch.programOf(tapeOf(model));
        assertThat(program.blocks[0].instances().count).isGreaterThan(x.length * 99 / 100);
    }

    @Test
    void smallModelsAndRecurrencesStayOnTheirTapes() {
        fit(100);
        assertThat(BlockSearch.programOf(tapeOf(model))).isInstanceOf(Tape.class);

        Model chain = new Model();
        Expression state = chain.variable("x");
        for (int k = 0; k < 50_000; k++) {
            state = sin(state);
            chain.subjectTo(state.atMost(1));
        }
        assertThat(BlockSearch.programOf(tapeOf(chain))).isInstanceOf(Tape.class);
    }

    @Test
    void undefinedNumbersPlayThePartThatTheyPlayOnATape() {
        Variable[] x = model.variables("x", 600);
        model.minimize(sum(x.length, j -> ifElse(x[j].atLeast(0.1), sqrt(x[j]).times(j), constant(0))));
        for (int j = 0; j < 40; j++) {
            model.subjectTo(log(x[j]).times(x[j + 1]).atMost(1));
            model.subjectTo(atan2(x[j].negated(), x[j + 1]).atMost(1));
        }
        double[] point = point(x.length);
        point[0] = 0;
        point[1] = -1;
        Program program = assertAgreesWithTape(model, point);
        double[][] results = resultsOf(program.newEvaluator(new double[0]), model, point);
        assertThat(program).isInstanceOf(BlockProgram.class);
        assertThat(Arrays.stream(results[2])).allMatch(Double::isFinite);
        assertThat(Arrays.stream(results[3])).anyMatch(entry -> !Double.isFinite(entry));
    }

    @Test
    void noBitDependsOnTheThreadsOrTheirOrder() {
        fit(60_000);
        Variable[] y = model.variables("y", 100_003);
        for (int j = 0; j + 2 < y.length; j++) {
            model.subjectTo(sin(y[j].times(y[j + 1])).times(exp(y[j + 2])).atMost(1));
        }
        double[] point = point(3 + y.length);
        Program program = BlockSearch.programOf(tapeOf(model));
        AtomicInteger jobs = new AtomicInteger();
        Evaluator threaded = program.newEvaluator(new double[0]);
        threaded.setWorkers(new Workers() {
            @Override
            public int count() {
                return 3;
            }

            @Override
            public void run(int pieces, Job job) {
                jobs.incrementAndGet();
                IntStream.range(0, count()).parallel().forEach(worker -> {
                    for (int piece = pieces - 1 - worker; piece >= 0; piece -= count()) {
                        job.run(worker, piece);
                    }
                });
            }
        });
        assertThat(resultsOf(threaded, model, point))
                .isDeepEqualTo(resultsOf(program.newEvaluator(new double[0]), model, point));
        assertThat(jobs.get())
                .as("more jobs than passes, since some go in rounds")
                .isGreaterThan(6);
    }

    @Test
    void aSerialisedProgramGivesTheSameBits() throws Exception {
        fit(1000);
        Program program = BlockSearch.programOf(tapeOf(model));
        double[][] before = resultsOf(program.newEvaluator(new double[0]), model, 1, 0.5, 2);
        Program copy = (Program) new ObjectInputStream(new ByteArrayInputStream(serialised(program))).readObject();
        assertThat(copy).isInstanceOf(BlockProgram.class);
        assertThat(resultsOf(copy.newEvaluator(new double[0]), model, 1, 0.5, 2))
                .isDeepEqualTo(before);
    }

    private void fit(int points) {
        Variable[] p = model.variables("p", 3);
        Random noise = new Random(1);
        model.minimize(sum(points, i -> {
            double time = (i + 0.5) / points;
            Expression wave = sin(p[2].times(time));
            return exp(p[1].times(time))
                    .times(exp(p[0]))
                    .plus(wave)
                    .minus(noise.nextGaussian())
                    .squared();
        }));
    }

    private static double[] point(int length) {
        return new Random(2).doubles(length, -1, 1).toArray();
    }

    private static Definition definitionOf(Model model) {
        return Bridge.to(Model.class).definitionOf(model);
    }

    private static Tape tapeOf(Model model) {
        return TapeCompiler.compile(definitionOf(model));
    }

    private static Program assertAgreesWithTape(Model model, double... point) {
        Tape tape = tapeOf(model);
        Program program = BlockSearch.inBlocks(tape);
        assertThat(entriesOf(program.jacobianPattern())).isEqualTo(entriesOf(tape.jacobianPattern()));
        assertThat(entriesOf(program.hessianPattern())).isEqualTo(entriesOf(tape.hessianPattern()));
        assertThat(program.degreeOf(tape.constraintCount)).isEqualTo(tape.degreeOf(tape.constraintCount));

        // The blocks' evaluator has been elsewhere, with other parameters.
        double[] parameters = definitionOf(model).parameters.values.toArray();
        Evaluator used = program.newEvaluator(new double[parameters.length]);
        resultsOf(used, model, DoubleStream.of(point).map(value -> 1 - value).toArray());
        resultsOf(used, model, point);
        IntStream.range(0, parameters.length).forEach(k -> used.setParameter(k, parameters[k]));

        double[][] actual = resultsOf(used, model, point);
        double[][] expected = resultsOf(tape.newEvaluator(parameters), model, point);
        for (int part = 0; part < expected.length; part++) {
            for (int k = 0; k < expected[part].length; k++) {
                assertClose(actual[part][k], expected[part][k]);
            }
        }
        return program;
    }

    private static void assertClose(double actual, double expected) {
        if (Double.isFinite(expected)) {
            assertThat(actual).isCloseTo(expected, within(1e-10 * Math.max(1, Math.abs(expected))));
        } else {
            assertThat(actual).isNotFinite();
        }
    }

    /** Returns f and its rates, c, the gradient, the Jacobian, the Hessian, and the rates by the first parameters. */
    private static double[][] resultsOf(Evaluator evaluator, Model model, double... x) {
        int m = definitionOf(model).constraints.size();
        int[] sizes = {3, m, x.length, evaluator.jacobianSize(), evaluator.hessianSize(), x.length, m, x.length, m};
        double[][] results = IntStream.of(sizes).mapToObj(double[]::new).toArray(double[][]::new);
        double[] weights = Evaluation.weights(m);
        Arrays.fill(weights, 0, m / 3, 0);
        evaluator.moveTo(x);
        evaluator.hessian(0.5, weights, results[4]);
        evaluator.jacobian(results[3]);
        evaluator.gradient(results[2]);
        evaluator.constraints(results[1]);
        results[0][0] = evaluator.objective();
        for (int p = 0; p < Math.min(2, definitionOf(model).parameters.size()); p++) {
            results[0][1 + p] = evaluator.parameterDerivatives(p, weights, results[5 + 2 * p], results[6 + 2 * p]);
        }
        return results;
    }

    private static long[] entriesOf(Sparsity pattern) {
        return IntStream.range(0, pattern.size())
                .mapToLong(k -> (long) pattern.row(k) << Integer.SIZE | pattern.column(k))
                .toArray();
    }

    private static byte[] serialised(Program program) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(program);
        }
        return bytes.toByteArray();
    }
}
