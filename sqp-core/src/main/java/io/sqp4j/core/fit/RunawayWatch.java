package io.sqp4j.core.fit;

import io.sqp4j.core.hessian.NormalMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Evaluator;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Scaling;
import org.jspecify.annotations.Nullable;

/** Notices when a fit crawls on with a variable that has grown or shrunk out of all proportion, as it does down an endless valley,
 * or when a linear one crawls along nearly dependent columns.
 */
public final class RunawayWatch {
    /** A fit is crawling if this many iterations remove less than this fraction of the sum. */
    private static final int CRAWL_ITERATIONS = 50;

    private static final double CRAWL_GAIN = 1e-2;

    /** A linear fit takes one step for each change of its active set, so it is looked at early, and ever more rarely. */
    private static final int FIRST_LINEAR_LOOK = 8;

    /** Null unless the fit is linear. */
    private final @Nullable Refinement refinement;

    private final Scaling scaling;
    private final NormalMatrix normal;

    /** The attempt's first point and its sum at the last look, in the user's units. */
    private final double[] start;

    private double lastSum;
    private int nextLook;

    public RunawayWatch(Evaluator evaluator, Fit fit) {
        scaling = evaluator.scaling;
        refinement = fit.isNonlinearFit() ? null : new Refinement(evaluator, fit);
        normal = fit.normal(evaluator);
        start = new double[evaluator.structure.variableCount];
    }

    /** Returns whether a fit is to be watched: a small one that takes damped steps, or is linear with only bounds. */
    public static boolean suits(Evaluator evaluator, Fit fit, boolean hasDampedSteps) {
        return (fit.isNonlinearFit() ? hasDampedSteps : evaluator.structure.constraintCount == 0)
                && fit.isDense(evaluator);
    }

    public void begin(Point point) {
        Vectors.copy(point.x, start);
        scaling.unscalePoint(start);
        lastSum = Double.POSITIVE_INFINITY;
        nextLook = refinement == null ? CRAWL_ITERATIONS : FIRST_LINEAR_LOOK;
    }

    /** Looks at a feasible point, if that is due after so many iterations of the attempt. */
    public boolean isRunningAway(Point point, int iterations) {
        if (iterations < nextLook) {
            return false;
        }
        if (refinement != null) {
            nextLook = 2 * iterations;
            double[] x = point.x.clone();
            scaling.unscalePoint(x);
            return refinement.improves(x, new double[0], new double[x.length]);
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
