package io.sqp4j.core.hessian.convexify;

import io.sqp4j.core.kkt.InertiaCorrection;
import io.sqp4j.core.kkt.KktSystem;
import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.qp.Activity;
import io.sqp4j.core.qp.QpSolution;

/**
 * Raises α until the KKT matrix of the last working set has the right inertia. Only the curvature along that set's
 * constraints counts, so near a regular solution α is zero and Newton's rate is kept.
 */
public final class InertiaShift implements Shift {
    private final KktSystem system;
    private final InertiaCorrection correction;
    private final Bounds bounds;
    private final byte[] activity;

    /** Creates the rule, with the solution that will always hold the last working set. */
    public InertiaShift(KktSystem system, Bounds bounds, QpSolution last) {
        this.system = system;
        this.bounds = bounds;
        correction = new InertiaCorrection(system);
        activity = last.activity;
    }

    @Override
    public double of(SymmetricMatrix hessian, Point point) {
        int variables = hessian.order();
        for (int j = 0; j < variables; j++) {
            boolean active = Activity.isActive(activity[j]) || bounds.variableLower[j] == bounds.variableUpper[j];
            system.diagonal[j] = active ? KktSystem.LEFT_OUT : 0;
        }
        for (int i = 0; i < point.constraints.length; i++) {
            boolean active = Activity.isActive(activity[variables + i]) || bounds.rowLower[i] == bounds.rowUpper[i];
            system.diagonal[variables + i] = active ? 0 : KktSystem.LEFT_OUT;
        }
        system.relax();
        double shift = correction.factor(point.jacobian, 0, hessian.typicalCurvature(point.gradient));
        // If no shift will do, the rows are at fault, and the subproblem's solver can deal with those.
        return Double.isNaN(shift) ? 0 : shift;
    }

    @Override
    public void reset() {
        correction.reset();
    }
}
