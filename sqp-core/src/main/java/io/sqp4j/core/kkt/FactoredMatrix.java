package io.sqp4j.core.kkt;

import io.sqp4j.core.linalg.matrix.SparseRows;

/**
 * Recognises the definite matrix that was last factored, as when the certificate follows a second-order test. The same H with a
 * diagonal that has grown is definite too. If it has grown by less than a pivot may be raised, the factors are as good as new ones.
 */
final class FactoredMatrix {
    /** An odd multiplier with well mixed bits: 2⁶⁴ over the golden ratio. */
    private static final long MIXER = 0x9e3779b97f4a7c15L;

    private double[] added = {};
    private long fingerprint;
    private boolean isKnown;

    void forget() {
        isKnown = false;
    }

    void note(SparseRows hessianLower, double[] diagonal, double shift) {
        added = added.length == 0 ? new double[diagonal.length] : added;
        for (int j = 0; j < added.length; j++) {
            added[j] = diagonal[j] + shift;
        }
        fingerprint = fingerprintOf(hessianLower.values);
        isKnown = true;
    }

    /** Compares a matrix with that one, given the scale that equilibrated it. */
    boolean isNear(SparseRows hessianLower, double[] diagonal, double shift, double[] scale) {
        for (int j = 0; isKnown && j < added.length; j++) {
            double growth = (diagonal[j] + shift - added[j]) * scale[j] * scale[j];
            if (diagonal[j] + shift != added[j] && !(growth > 0 && growth <= StaticPivots.LOW_FLOOR)) {
                return false;
            }
        }
        return isKnown && fingerprint == fingerprintOf(hessianLower.values);
    }

    /** A copy would take as much memory as H. */
    private static long fingerprintOf(double[] values) {
        long hash = 0;
        for (double value : values) {
            hash = Long.rotateLeft((hash ^ Double.doubleToRawLongBits(value)) * MIXER, Integer.SIZE);
        }
        return hash;
    }
}
