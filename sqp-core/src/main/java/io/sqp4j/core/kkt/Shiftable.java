package io.sqp4j.core.kkt;

import io.sqp4j.core.linalg.matrix.SparseRows;

/** A KKT system whose H can be made more convex by a shift of its diagonal. */
public interface Shiftable {
    /** Factors the system with a shift, and returns whether its inertia is right. */
    boolean factor(SparseRows jacobian, double shift, double typicalCurvature);
}
