package io.sqp4j.core.problem.differences;

import io.sqp4j.BatchFunction;
import io.sqp4j.EvaluationException;
import io.sqp4j.InvalidProblemException;
import io.sqp4j.ProblemBuilder.VectorFunction;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.run.FanOut;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Computes a problem's function at many points at once, and answers the calls that follow from those values. Differences then go
 * through the very steps that they take in turn, so their bits, counts and exceptions are the same. A point that they pass over,
 * as after an undefined one, has had no effect.
 */
public final class Lookahead implements VectorFunction {
    private final VectorFunction function;
    private final int rows;
    private final @Nullable BatchFunction batch;
    private final @Nullable Executor executor;

    private double[][] points = {};

    /** Null for a point that was not computed. */
    private double[] @Nullable [] values = {};

    private @Nullable RuntimeException[] failures = {};

    /** The first point that has not been asked for or passed over. */
    private int next;

    /** There is a batch, an executor or both. */
    public Lookahead(VectorFunction function, int rows, @Nullable BatchFunction batch, @Nullable Executor executor) {
        this.function = function;
        this.rows = rows;
        this.batch = batch;
        this.executor = executor;
    }

    /** Forgets all earlier points, and computes up to so many of these, which it keeps. */
    public void expect(List<double[]> expected, long most) {
        int count = (int) Math.max(0, Math.min(expected.size(), most));
        points = new double[0][];
        next = 0;
        values = new double[count][];
        failures = new RuntimeException[count];
        if (count > 1) {
            double[][] wanted = expected.subList(0, count).toArray(points);
            boolean isDone = batch != null && computesBatch(batch, wanted);
            if (!isDone && executor != null) {
                computeSideBySide(executor, wanted);
            }
            points = wanted;
        }
    }

    @Override
    public void evaluate(double[] x, double[] result) {
        int k = next;
        while (k < points.length && !Arrays.equals(points[k], x)) {
            k++;
        }
        if (k < points.length) {
            next = k + 1;
            RuntimeException failure = failures[k];
            double[] known = values[k];
            if (failure != null) {
                throw failure;
            }
            if (known != null) {
                Vectors.copy(known, result);
                return;
            }
        }
        function.evaluate(x, result);
    }

    private boolean computesBatch(BatchFunction whole, double[][] wanted) {
        double[][] found = new double[wanted.length][rows];

        try {
            whole.evaluate(wanted, found);
        } catch (EvaluationException somewhereUndefined) {
            return false;
        }
        for (int k = 0; k < found.length; k++) {
            if (found[k] == null || found[k].length != rows) {
                throw new InvalidProblemException("a BatchFunction left " + (found[k] == null ? "no" : found[k].length)
                        + " values for point " + k + ", but the function has " + rows);
            }
        }
        values = found;
        return true;
    }

    private void computeSideBySide(Executor threads, double[][] wanted) {
        AtomicBoolean hasFailed = new AtomicBoolean();
        FanOut.run(threads, wanted.length, k -> {
            try {
                if (!hasFailed.get()) {
                    double[] found = new double[rows];
                    function.evaluate(wanted[k], found);
                    values[k] = found;
                }
            } catch (EvaluationException undefined) {
                failures[k] = undefined;
            } catch (RuntimeException failure) {
                failures[k] = failure;
                hasFailed.set(true);
            }
        });
    }
}
