package io.sqp4j.core.kkt;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.SymmetricMatrix;
import java.util.Arrays;

/** Proves a Hessian positive semidefinite: by diagonal dominance if it can, and otherwise by the inertia. */
public final class Convexity {
    /** Each diagonal entry is raised by this fraction of itself, to keep the round-off of a singular matrix from showing. */
    private static final double MARGIN = 1e-10;

    private final SymmetricMatrix hessian;
    private final KktSystem system;

    public Convexity(SymmetricMatrix hessian, KktSystem system) {
        this.hessian = hessian;
        this.system = system;
    }

    /** Returns whether the Hessian's present values pass. It may replace the system's factors. */
    public boolean holds(SparseRows jacobian) {
        double[] diagonal = system.diagonal;
        if (hessian.gershgorinBound(diagonal) >= 0) {
            return true;
        }
        hessian.rowMaxima(diagonal);
        Arrays.fill(diagonal, hessian.order(), diagonal.length, KktSystem.LEFT_OUT);
        for (int j = 0; j < hessian.order(); j++) {
            if (diagonal[j] > 0 && !(hessian.diagonal(j) > 0)) {
                return false;
            }
            diagonal[j] = diagonal[j] > 0 ? MARGIN * hessian.diagonal(j) : KktSystem.LEFT_OUT;
        }
        // Cholesky's method is stable in any order.
        system.allowApproximateFactors();
        return system.factor(jacobian, 0, Double.MIN_NORMAL);
    }
}
