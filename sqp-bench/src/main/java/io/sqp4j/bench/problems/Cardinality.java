package io.sqp4j.bench.problems;

import static io.sqp4j.model.Functions.dot;
import static io.sqp4j.model.Functions.product;
import static io.sqp4j.model.Functions.sum;

import io.sqp4j.model.Expression;
import io.sqp4j.model.Model;
import io.sqp4j.model.Variable;
import java.util.Random;

/**
 * A fully invested, long portfolio of least variance less a reward for return, under a model of one market factor and some
 * smaller ones. It holds few names, each between half and five times an equal share. The relaxation is convex.
 */
public final class Cardinality {
    private static final int FACTORS = 20;

    /** A small reward for return leaves the weights spread over many names, which is the hard case. */
    private static final double REWARD = 0.01;

    private Cardinality() {}

    public static Model model(int assets, int held, long seed) {
        Random random = new Random(seed);
        double[][] loadings = new double[FACTORS][assets];
        double[] ownVariances = new double[assets];
        double[] returns = new double[assets];
        Model model = new Model();
        Variable[] weights = model.variables("weight", assets);
        for (int i = 0; i < assets; i++) {
            weights[i].semicontinuous(0.5 / held, 5.0 / held);
            for (int k = 0; k < FACTORS; k++) {
                loadings[k][i] = k == 0 ? 0.15 + 0.02 * random.nextGaussian() : 0.04 * random.nextGaussian();
            }
            ownVariances[i] = Math.pow(0.15 + 0.25 * random.nextDouble(), 2);
            returns[i] = 0.02 + 0.3 * loadings[0][i] + 0.02 * random.nextGaussian();
        }
        Expression[] exposures = product(loadings, weights);
        Expression variance = sum(FACTORS, k -> exposures[k].squared())
                .plus(sum(assets, i -> weights[i].squared().times(ownVariances[i])));
        model.minimize(variance.minus(dot(returns, weights).times(REWARD)));
        model.subjectTo("invested", sum(weights).equalTo(1));
        model.atMostNonzero(held, weights);
        return model;
    }
}
