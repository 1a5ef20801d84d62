package io.sqp4j.core.form;

import io.sqp4j.EvaluationException;
import io.sqp4j.Problem;
import io.sqp4j.Sparsity;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Bounds;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Tells a problem that merely wraps another from one that changes it. A proxy forwards {@link Problem#capability} with every other
 * call, whatever it does to the functions, so that alone is no promise.
 */
final class Wrapping {
    /** A start is often 0, where a changed term may vanish, so a second point is this far from it, relatively. */
    private static final double DISPLACEMENT = 1e-2;

    private Wrapping() {}

    static boolean isMere(Problem wrapper, Problem owner) {
        if (wrapper.variableCount() != owner.variableCount()
                || wrapper.constraintCount() != owner.constraintCount()
                || wrapper.sense() != owner.sense()
                || !wrapper.derivatives().equals(owner.derivatives())
                || !isSame(wrapper.hessianPattern(), owner.hessianPattern())) {
            return false;
        }
        double[][] settings = settingsOf(wrapper);
        if (!Arrays.deepEquals(settings, settingsOf(owner))) {
            return false;
        }
        double[] lower = settings[0];
        double[] upper = settings[1];
        double[] start = settings[2];
        double[] other = new double[start.length];
        for (int j = 0; j < start.length; j++) {
            start[j] = Vectors.clamp(start[j], lower[j], upper[j]);
            double move = DISPLACEMENT * (1 + Vectors.scattered(j)) * Math.max(1, Math.abs(start[j]));
            other[j] = Vectors.clamp(start[j] + (start[j] < upper[j] ? move : -move), lower[j], upper[j]);
        }
        return agreesAt(wrapper, owner, start) && agreesAt(wrapper, owner, other);
    }

    static boolean agreesAt(Problem wrapper, Problem owner, double[] x) {
        return Arrays.equals(valuesOf(wrapper, x), valuesOf(owner, x));
    }

    private static boolean isSame(@Nullable Sparsity one, @Nullable Sparsity other) {
        if (one == null || other == null) {
            return one == null && other == null;
        }
        boolean isSame = one.size() == other.size();
        for (int k = 0; isSame && k < one.size(); k++) {
            isSame = one.row(k) == other.row(k) && one.column(k) == other.column(k);
        }
        return isSame;
    }

    /** Returns the variables' bounds and start, and then the rows' bounds. */
    private static double[][] settingsOf(Problem problem) {
        int variables = problem.variableCount();
        int rows = problem.constraintCount();
        double[][] settings = {
            new double[variables], new double[variables], new double[variables], new double[rows], new double[rows]
        };
        Bounds.open(settings[0], settings[1]);
        problem.variableBounds(settings[0], settings[1]);
        problem.start(settings[2]);
        Bounds.open(settings[3], settings[4]);
        problem.constraintBounds(settings[3], settings[4]);
        return settings;
    }

    /** Returns the rows and then the objective, or nothing where the problem refuses. */
    private static double[] valuesOf(Problem problem, double[] x) {
        double[] values = new double[problem.constraintCount()];
        try {
            if (values.length > 0) {
                problem.constraints(x, values);
            }
            values = Arrays.copyOf(values, values.length + 1);
            values[values.length - 1] = problem.objective(x);
            return values;
        } catch (EvaluationException undefined) {
            return new double[0];
        }
    }
}
