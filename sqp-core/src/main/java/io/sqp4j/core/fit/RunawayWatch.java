package io.sqp4j.core.fit;

import io.sqp4j.core.hessian.NormalMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Scaling;

/** Notices when a fit crawls on with a variable that has grown or shrunk out of all proportion, as it does down an endless valley. */
public final class RunawayWatch {
    /** A fit is crawling if this many iterations remove less than this fraction of the sum. */
    private static final int CRAWL_ITERATIONS = 50;

    private static final double CRAWL_GAIN = 1e-2;

    private final Scaling scaling;
    private final NormalMatrix normal;

    /** The attempt's first point and its sum at the last look, in the user's units. */
    private final double[] start;

    private double lastSum;
    private int nextLook;

    public RunawayWatch(Evaluator evaluator, Fit fit) {
        scaling = evaluator.scaling;
        normal = fit.normal(evaluator);
        start = new double[evaluator.structure.variableCount];
    }

    public void begin(Point point) {
        Vectors.copy(point.x, start);
        scaling.unscalePoint(start);
        lastSum = Double.POSITIVE_INFINITY;
        nextLook = CRAWL_ITERATIONS;
    }

    /** Looks at a feasible point, if that is due after so many iterations of the attempt. */
    public boolean isRunningAway(Point point, int iterations) {
        if (iterations < nextLook) {
            return false;
        }
        double sum = normal.sumIn(point.objective) * scaling.objective();
        boolean isCrawling = Math.abs(lastSum - sum) < CRAWL_GAIN * sum;
        lastSum = sum;
        nextLook = iterations + CRAWL_ITERATIONS;
        boolean hasGrown = false;
        for (int j = 0; j < start.length; j++) {
            double ratio = Math.abs(point.x[j] * scaling.variables[j] / (start[j] == 0 ? 1 : start[j]));
            hasGrown |= ratio > PlateauProbe.RUNAWAY || (ratio > 0 && ratio < Math.ulp(1.0));
        }
        return isCrawling && hasGrown;
    }
}
