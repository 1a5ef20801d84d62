package io.sqp4j.core.method.barrier;

import io.sqp4j.core.kkt.KktSystem;
import io.sqp4j.core.kkt.Shiftable;
import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.run.Rule;
import io.sqp4j.core.run.Trace;
import java.util.Arrays;

/**
 * Shifts H by αD instead of αI, where Dⱼ is Σₖ|Hⱼₖ| over the largest such sum. By Gershgorin's theorem, no variable needs more
 * than its own sum. Under αI, what one strongly curved variable needs would hold back all the nearly linear ones.
 */
final class ProportionalShift implements Shiftable {
    /** A variable with no curvature gets this share, so that a large enough shift still makes any matrix definite. */
    private static final double LEAST_SHARE = 1e-3;

    private final KktSystem system;
    private final Trace trace;
    private final SparseRows hessianLower;

    // A convex problem never needs these.
    private double[] shares = {};
    private double[] unshifted = {};
    private boolean hasShifted;

    ProportionalShift(KktSystem system, Trace trace) {
        this.trace = trace;
        this.system = system;
        hessianLower = system.hessianLower();
    }

    /** Notes that H and the system's diagonal have been written anew. */
    void begin() {
        hasShifted = false;
    }

    @Override
    public boolean factor(SparseRows jacobian, double shift, double typicalCurvature) {
        if (shift > 0 && !hasShifted) {
            measureShares();
            hasShifted = true;
        }
        for (int j = 0; hasShifted && j < shares.length; j++) {
            system.diagonal[j] = unshifted[j] + shift * shares[j];
        }
        return system.factor(jacobian, 0, typicalCurvature);
    }

    private void measureShares() {
        if (shares.length == 0) {
            shares = new double[hessianLower.rowCount];
            unshifted = new double[shares.length];
        }
        System.arraycopy(system.diagonal, 0, unshifted, 0, unshifted.length);
        Arrays.fill(shares, 0);
        for (int i = 0; i < shares.length; i++) {
            for (int k = hessianLower.rowStart[i]; k < hessianLower.rowStart[i + 1]; k++) {
                int j = hessianLower.column[k];
                if (unshifted[i] != KktSystem.LEFT_OUT && unshifted[j] != KktSystem.LEFT_OUT) {
                    double size = Math.abs(hessianLower.values[k]);
                    shares[i] += size;
                    shares[j] += i == j ? 0 : size;
                }
            }
        }
        double largest = trace.uses(Rule.PROPORTIONAL_SHIFT) ? Vectors.maxAbs(shares) : 0;
        for (int j = 0; j < shares.length; j++) {
            shares[j] = largest > 0 ? Vectors.larger(LEAST_SHARE, shares[j] / largest) : 1;
        }
    }
}
