package io.sqp4j.core.hessian;

import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Scaling;

/** A positive definite matrix B that learns from pairs of a step s and a change of gradient r. */
abstract class SecantMatrix {
    /** One update may cut the curvature along its step to this fraction, and no further. */
    private static final double LEAST_FRACTION = 0.2;

    /** With a smaller cosine between s and q, an update would cost the matrix all its digits. */
    private static final double LEAST_COSINE = 1e-8;

    /** What {@link #write} fills. */
    final SymmetricMatrix matrix;
    /** Bs. */
    final double[] product;

    SecantMatrix(SymmetricMatrix matrix) {
        this.matrix = matrix;
        product = new double[matrix.order()];
    }

    /** Makes B the identity. */
    abstract void reset();

    /** Makes {@link #matrix} equal to B. */
    abstract void write();

    /** Learns from a step s and the change q of the gradient along it, and returns whether B changed. May overwrite q. */
    abstract boolean update(double[] s, double[] q);

    /** Converts B to a new working scale, or if it has learned nothing, leaves it the identity. */
    abstract void rescale(Scaling change);

    /** Returns whether sᵀq is safely positive. */
    static boolean hasCurvature(double[] s, double[] q) {
        return Vectors.dot(s, q) > LEAST_COSINE * Math.sqrt(Vectors.dot(s, s) * Vectors.dot(q, q));
    }

    /**
     * Powell's damping (1978), which keeps B positive definite where the Lagrangian is not convex. It overwrites q with
     * r = θq + (1 - θ)Bs, for the largest θ ≤ 1 that gives sᵀr ≥ 0.2 sᵀBs.
     */
    void damp(double[] s, double[] q) {
        double modelled = Vectors.dot(s, product);
        double seen = Vectors.dot(s, q);
        if (seen < LEAST_FRACTION * modelled) {
            double theta = (1 - LEAST_FRACTION) * modelled / (modelled - seen);
            Vectors.scale(theta, q);
            Vectors.addScaled(1 - theta, product, q);
        }
    }
}
