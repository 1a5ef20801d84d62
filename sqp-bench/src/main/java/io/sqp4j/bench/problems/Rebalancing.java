package io.sqp4j.bench.problems;

import static io.sqp4j.model.Functions.dot;
import static io.sqp4j.model.Functions.norm;
import static io.sqp4j.model.Functions.sum;

import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.Variable;
import java.util.Arrays;
import java.util.Random;

/**
 * The greatest return of a long portfolio, within a limit on turnover and a cap on its tracking error under a factor model. The
 * holdings are near enough to the benchmark that trading back to it is feasible. Purchases and sales are separate variables, so
 * that the model is smooth for any solver.
 */
final class Rebalancing {
    private static final int MOST_FACTORS = 17;

    private Rebalancing() {}

    static Model model(int size) {
        Random random = new Random(size);
        int factors = Math.min(MOST_FACTORS, size / 6);
        int assets = (size - factors) / 2;
        double[] benchmark = normalised(random.doubles(assets, 0.5, 1.5).toArray());
        double[] held = normalised(Arrays.stream(benchmark)
                .map(weight -> weight * random.nextDouble(0.9, 1.1))
                .toArray());
        Model model = new Model();
        Variable[] bought = model.variables("bought", assets);
        Variable[] sold = model.variables("sold", assets);
        Variable[] exposures = model.variables("exposure", factors);
        Expression[] active = new Expression[assets];
        Expression[] risks = new Expression[assets + factors];
        for (int i = 0; i < assets; i++) {
            active[i] = bought[i]
                    .bounds(0, 4 * benchmark[i])
                    .minus(sold[i].bounds(0, held[i]))
                    .plus(held[i] - benchmark[i]);
            risks[i] = active[i].times(random.nextDouble(0.15, 0.45));
        }
        for (int k = 0; k < factors; k++) {
            model.subjectTo(
                    exposures[k].equalTo(dot(random.doubles(assets, -2, 2).toArray(), active)));
            risks[assets + k] = exposures[k].times(0.05);
        }
        model.maximize(dot(random.doubles(assets, -0.03, 0.03).toArray(), active));
        model.subjectTo("invested", sum(bought).equalTo(sum(sold)));
        model.subjectTo("turnover", sum(bought).plus(sum(sold)).atMost(0.3));
        model.subjectTo("tracking", norm(risks).atMost(0.12 / Math.sqrt(assets)));
        return model;
    }

    private static double[] normalised(double[] weights) {
        double total = Arrays.stream(weights).sum();
        return Arrays.stream(weights).map(weight -> weight / total).toArray();
    }
}
