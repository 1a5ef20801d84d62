package io.sqp4j.core.realtime;

import io.sqp4j.EvaluationException;
import io.sqp4j.Problem;
import io.sqp4j.Sparsity;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.spi.support.StageLayout;
import java.util.Arrays;
import java.util.Objects;

/** The model of the cost's terms that are not squares: their own Hessian, made convex at each node where it is not. */
final class OtherTerms {
    /** The relative rise of the diagonal that lets a singular but convex Hessian pass the test despite rounding. */
    private static final double ROUNDING = 1e-10;

    private static final double[] NO_CONSTRAINTS = {};

    /** The lower triangle of each node's Hessian, by rows. */
    final double[] hessians;

    private final Problem problem;
    private final StageLayout layout;
    private final int size;
    private final int width;
    private final double[] gradient;

    /** The entries of the problem's Hessian, and their places among the nodes' Hessians. */
    private final double[] entries;

    private final int[] places;
    private final double[] work;

    OtherTerms(Problem problem, StageLayout layout, int width) {
        this.problem = problem;
        this.layout = layout;
        size = layout.states() + layout.controls();
        this.width = width;
        gradient = new double[problem.variableCount()];
        work = new double[size * width];
        hessians = new double[Math.multiplyExact(layout.horizon() + 1, work.length)];
        Sparsity pattern = Objects.requireNonNull(problem.hessianPattern());
        entries = new double[pattern.size()];
        places = new int[entries.length];
        int stride = layout.firstVariable(1);
        Arrays.setAll(
                places,
                e -> (pattern.row(e) / stride * size + pattern.row(e) % stride) * width + pattern.column(e) % stride);
    }

    /** Writes the nodes' gradients, computes their Hessians, and returns whether those are finite. */
    boolean write(double[] plan, double[] gradients) {
        try {
            problem.gradient(plan, gradient);
            if (entries.length > 0) {
                problem.hessian(plan, 1, NO_CONSTRAINTS, entries);
            }
        } catch (EvaluationException undefined) {
            return false;
        }
        for (int k = 0; k <= layout.horizon(); k++) {
            int count = k < layout.horizon() ? size : layout.states();
            System.arraycopy(gradient, layout.firstVariable(k), gradients, k * size, count);
        }
        Arrays.fill(hessians, 0);
        for (int e = 0; e < entries.length; e++) {
            hessians[places[e]] = entries[e];
        }
        for (int k = 0; entries.length > 0 && k <= layout.horizon(); k++) {
            if (!isConvex(k * size * width)) {
                makeDominant(k * size * width);
            }
        }
        return Vectors.firstNonFinite(entries) < 0;
    }

    /** Tries an LDLᵀ factorisation. A zero pivot passes only with nothing beside it. */
    private boolean isConvex(int first) {
        System.arraycopy(hessians, first, work, 0, work.length);
        for (int c = size - 1; c >= 0; c--) {
            double pivot = work[c * width + c] + ROUNDING * Math.abs(hessians[first + c * width + c]);
            if (pivot < 0) {
                return false;
            }
            for (int i = 0; i < c; i++) {
                double entry = work[c * width + i];
                if (entry != 0 && pivot == 0) {
                    return false;
                }
                for (int j = 0; entry != 0 && j <= i; j++) {
                    work[i * width + j] -= entry / pivot * work[c * width + j];
                }
            }
        }
        return true;
    }

    /** A diagonally dominant matrix is convex. Negative curvature is mirrored, which keeps the step's natural length. */
    private void makeDominant(int first) {
        for (int i = 0; i < size; i++) {
            double beside = 0;
            for (int j = 0; j < size; j++) {
                beside += j == i ? 0 : Math.abs(hessians[first + Math.max(i, j) * width + Math.min(i, j)]);
            }
            int diagonal = first + i * width + i;
            hessians[diagonal] = Math.max(Math.abs(hessians[diagonal]), beside);
        }
    }
}
