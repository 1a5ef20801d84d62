package io.sqp4j.core.hessian;

import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.EntryLayout;
import io.sqp4j.core.problem.Scaling;

/** B⁺ = B - BssᵀB / sᵀBs + rrᵀ / sᵀr, with r damped, or with r = q and no update unless sᵀq is positive. */
final class DenseBfgs extends SecantMatrix {
    private final SymmetricMatrix kept;
    private final boolean damps;
    private boolean hasLearned;

    DenseBfgs(int order, boolean damps) {
        super(new SymmetricMatrix(EntryLayout.ofHessian(null, order).newMatrix()));
        this.damps = damps;
        kept = new SymmetricMatrix(matrix.lower.withSamePattern());
        reset();
    }

    @Override
    void reset() {
        kept.clear();
        kept.shift(1);
        hasLearned = false;
    }

    @Override
    void write() {
        Vectors.copy(kept.lower.values, matrix.lower.values);
    }

    @Override
    boolean update(double[] s, double[] q) {
        if (!hasLearned) {
            sizeIdentity(s, q);
        }
        kept.multiply(s, product);
        double modelled = Vectors.dot(s, product);
        if (!(modelled > 0)) {
            // Round-off has cost B its definiteness.
            reset();
            return true;
        }
        if (damps) {
            damp(s, q);
        }
        if (damps ? !(Vectors.dot(s, q) > 0) : !hasCurvature(s, q)) {
            return false;
        }
        Vectors.scale(1 / Math.sqrt(modelled), product);
        Vectors.scale(1 / Math.sqrt(Vectors.dot(s, q)), q);
        double[] values = kept.lower.values;
        for (int i = 0; i < s.length; i++) {
            int start = kept.lower.rowStart[i];
            for (int j = 0; j <= i; j++) {
                values[start + j] += q[i] * q[j] - product[i] * product[j];
            }
        }
        hasLearned = true;
        return true;
    }

    @Override
    void rescale(Scaling change) {
        if (hasLearned) {
            change.scaleHessian(kept.lower, change.objective());
        }
    }

    /** The identity knows nothing of the problem's units, so the first step's curvature replaces it. */
    private void sizeIdentity(double[] s, double[] q) {
        double curvature = Vectors.dot(s, q) / Vectors.dot(s, s);
        if (curvature > 0 && Double.isFinite(curvature)) {
            kept.clear();
            kept.shift(curvature);
        }
    }
}
