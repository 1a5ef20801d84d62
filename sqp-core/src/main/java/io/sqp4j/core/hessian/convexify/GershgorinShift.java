package io.sqp4j.core.hessian.convexify;

import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.problem.Point;

/** α = max(0, 1 - σ), where σ is Gershgorin's lower bound on the eigenvalues. */
public final class GershgorinShift implements Shift {
    private final double[] radii;

    public GershgorinShift(int order) {
        radii = new double[order];
    }

    @Override
    public double of(SymmetricMatrix hessian, Point point) {
        return Math.max(0, 1 - hessian.gershgorinBound(radii));
    }
}
