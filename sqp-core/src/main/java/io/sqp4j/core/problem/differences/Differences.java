package io.sqp4j.core.problem.differences;

import io.sqp4j.core.linalg.matrix.Vectors;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** The Jacobian of a function by finite differences. Entries of fixed variables are zero. */
public final class Differences {
    /** Relative steps that balance truncation against round-off: the square and cube roots of the latter. */
    public static final double FORWARD_STEP = 1.5e-8;

    public static final double CENTRAL_STEP = 6e-6;

    private final Coloring coloring;
    private final Stencil stencil;
    private @Nullable Extrapolation extrapolation;

    /** The sums of the magnitudes in each column of the last estimate. */
    private final double[] bends;

    private final double[] slopes;

    private final double[] groupSteps;

    public Differences(Coloring coloring, SampledFunction function, Lengths lengths) {
        this.coloring = coloring;
        bends = new double[lengths.lower.length];
        slopes = new double[bends.length];
        groupSteps = new double[coloring.groupCount()];
        stencil = new Stencil(coloring, function, lengths);
    }

    /** Takes it that each value has at least the noise that the user has declared for it. */
    public Differences withNoise(IntToDoubleFunction declared) {
        stencil.declaredNoise = declared;
        return this;
    }

    /** Measures the noise of each value near x, which later verified differences allow for. */
    public NoiseEstimate measureNoise(double[] x) {
        return stencil.measureNoise(x);
    }

    /**
     * Writes forward or central differences, and returns false if the function is undefined all around x.
     *
     * @param base the function's values at x
     * @param step the step, relative to the lengths
     */
    public boolean estimate(double[] x, double[] base, Accuracy accuracy, double step, double[] values) {
        stencil.centerOn(x, base);
        Arrays.fill(values, 0);
        Arrays.fill(bends, 0);
        Arrays.fill(slopes, 0);
        Arrays.fill(groupSteps, step);
        try {
            for (int group = 0; group < groupSteps.length; group++) {
                if (stencil.select(group, accuracy, groupSteps) && !stencil.measure(accuracy, step)) {
                    return false;
                }
                for (int k = 0; k < stencil.size; k++) {
                    values[stencil.entry[k]] = stencil.slope[k];
                    bends[stencil.column[k]] += Math.abs(stencil.bend[k]);
                    slopes[stencil.column[k]] += Math.abs(stencil.slope[k]);
                }
            }
        } finally {
            stencil.leave();
        }
        return Vectors.firstNonFinite(values) < 0;
    }

    /**
     * Writes extrapolated differences with estimates of their errors, and returns false if the function is undefined
     * all around x.
     *
     * @param wanted the error, relative to {@link Lengths#slope}, at which the search for a step ends
     */
    public boolean verify(double[] x, double[] base, double wanted, double[] values, double[] errors) {
        if (extrapolation == null) {
            extrapolation = new Extrapolation(coloring, stencil);
        }
        stencil.centerOn(x, base);
        try {
            return extrapolation.compute(wanted, values, errors) && Vectors.firstNonFinite(values) < 0;
        } finally {
            stencil.leave();
        }
    }

    /**
     * Returns a column's second difference over its first, in the last central estimate; NaN if neither showed anything. It is
     * small only if neither curvature nor noise matters.
     */
    public double bend(int variable) {
        return bends[variable] / slopes[variable];
    }

    /** Returns the relative step at which the last verified differences did best for a variable. */
    public double bestStep(int variable) {
        return Objects.requireNonNull(extrapolation).bestStep[variable];
    }

    public int groupCount() {
        return coloring.groupCount();
    }
}
