package io.sqp4j.core.explain;

import static io.sqp4j.model.Functions.abs;
import static io.sqp4j.model.Functions.dot;
import static io.sqp4j.model.Functions.norm;
import static io.sqp4j.model.Functions.sum;

import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.ModelProblem;
import io.sqp4j.model.Parameter;
import io.sqp4j.model.Variable;
import java.util.Arrays;
import java.util.Random;

/** A portfolio with a factor model, whose holdings have drifted too far to track the benchmark with little turnover. */
final class Rebalancing {
    static final int FACTORS = 5;

    private Rebalancing() {}

    static ModelProblem of(int assets, double turnover) {
        Random random = new Random(2);
        double[] benchmark = weights(random, assets);
        double[] held = weights(random, assets);
        Model m = new Model();
        Variable[] w = m.variables("w", assets);
        Variable[] f = m.variables("f", FACTORS);
        Parameter[] holdings = m.parameters("held", held);
        Expression[] risks = new Expression[assets + FACTORS];
        Expression[] active = new Expression[assets];
        for (int i = 0; i < assets; i++) {
            active[i] = w[i].bounds(0, 0.2).start(held[i]).minus(benchmark[i]);
            risks[i] = active[i].times(0.3);
        }
        for (int k = 0; k < FACTORS; k++) {
            m.subjectTo(
                    "factor" + k, f[k].equalTo(dot(random.doubles(assets, -2, 2).toArray(), active)));
            risks[assets + k] = f[k].times(0.05);
        }
        m.subjectTo("budget", sum(w).equalTo(1));
        m.subjectTo("turnover", sum(assets, i -> abs(w[i].minus(holdings[i]))).between(0, turnover));
        m.subjectTo("tracking", norm(risks).atMost(0.01));
        m.maximize(dot(random.doubles(assets, -0.02, 0.02).toArray(), w));
        return m.compile().newProblem();
    }

    private static double[] weights(Random random, int count) {
        double[] raw = random.doubles(count, 0.1, 2).toArray();
        double total = Arrays.stream(raw).sum();
        return Arrays.stream(raw).map(weight -> weight / total).toArray();
    }
}
