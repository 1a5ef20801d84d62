package io.sqp4j.bench.fit;

import static io.sqp4j.model.Functions.abs;
import static io.sqp4j.model.Functions.dot;
import static io.sqp4j.model.Functions.quadraticForm;
import static io.sqp4j.model.Functions.sum;

import io.sqp4j.Solver;
import io.sqp4j.model.CompiledModel;
import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.Variable;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Rebalances a portfolio with a dense covariance and a cost on turnover, written with {@code abs} or split by hand into
 * purchases and sales. The answers must agree. The time is that of a whole solve of the compiled model.
 */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 4, time = 2)
@Measurement(iterations = 5, time = 2)
@Fork(1)
@SuppressWarnings("NullAway.Init") // JMH calls the set-up method.
public class TurnoverBenchmark {
    private static final int FACTORS = 10;
    private static final double COST_OF_TRADING = 0.002;

    /** No holding may exceed this many times its equal share. */
    private static final double LARGEST_HOLDING = 25;

    private static final double AGREEMENT = 1e-7;

    /** The number of assets. */
    @Param("500")
    public int assets;

    private Solver solver;
    private CompiledModel withAbs;
    private CompiledModel withSplit;

    /** Makes both models, and compares their answers. */
    @Setup
    public void open() {
        solver = Solver.create();
        withAbs = model(false);
        withSplit = model(true);
        double[] found = byAbs();
        double[] right = split();
        for (int i = 0; i < assets; i++) {
            if (!(Math.abs(found[i] - right[i]) <= AGREEMENT)) {
                throw new IllegalStateException(
                        "abs gives asset " + i + " the weight " + found[i] + ", not " + right[i]);
            }
        }
    }

    /** Solves the model with kinks. */
    @Benchmark
    public double[] byAbs() {
        return ExpressionFit.solution(solver.solve(withAbs.newProblem()));
    }

    /** Solves the smooth model. */
    @Benchmark
    public double[] split() {
        return ExpressionFit.solution(solver.solve(withSplit.newProblem()));
    }

    private CompiledModel model(boolean isSplit) {
        Random random = new Random(assets);
        double held = 1.0 / assets;
        Model model = new Model();
        Variable[] weights = model.variables("weight", assets);
        Expression turnover = sum(assets, i -> {
            Expression trade =
                    weights[i].bounds(0, LARGEST_HOLDING * held).start(held).minus(held);
            if (!isSplit) {
                return abs(trade);
            }
            Variable bought = model.variable("bought").lowerBound(0);
            Variable sold = model.variable("sold").lowerBound(0);
            model.subjectTo(trade.equalTo(bought.minus(sold)));
            return bought.plus(sold);
        });
        model.subjectTo("invested", sum(weights).equalTo(1));
        model.minimize(quadraticForm(covariance(random), weights)
                .minus(dot(random.doubles(assets, 0, 0.01).toArray(), weights))
                .plus(turnover.times(COST_OF_TRADING)));
        return model.compile();
    }

    /** Common factors, and a variance of each asset's own. */
    private double[][] covariance(Random random) {
        double[][] covariance = new double[assets][assets];
        for (int factor = 0; factor < FACTORS; factor++) {
            double[] loadings = random.doubles(assets, -0.05, 0.1).toArray();
            for (int i = 0; i < assets; i++) {
                double[] row = covariance[i];
                double loading = loadings[i];
                Arrays.setAll(row, j -> row[j] + loading * loadings[j]);
            }
        }
        for (int i = 0; i < assets; i++) {
            covariance[i][i] += random.nextDouble(0.01, 0.05);
        }
        return covariance;
    }
}
