package io.sqp4j.core.loop;

import io.sqp4j.core.certificate.StoppingTest;
import io.sqp4j.core.problem.MissingDerivatives;
import io.sqp4j.core.problem.differences.Accuracy;
import org.jspecify.annotations.Nullable;

/**
 * Decides how accurate finite differences must be. Forward ones serve far from a solution, central ones near it, and no
 * verdict is given before verified ones. For a problem that supplies its first derivatives it does nothing.
 */
final class DifferenceControl {
    /** Below this residual, or this relative step, the error of forward differences begins to show. */
    private static final double SMALL_RESIDUAL = 1e-3;

    private static final double SMALL_STEP = 1e-5;

    /** A step this small is lost in the error of central differences. */
    private static final double TINY_STEP = 1e-7;

    private final @Nullable MissingDerivatives missing;
    private final StoppingTest firstOrder;
    private final Position position;

    DifferenceControl(@Nullable MissingDerivatives missing, StoppingTest firstOrder, Position position) {
        this.missing = missing;
        this.firstOrder = firstOrder;
        this.position = position;
    }

    /** Sharpens the differences if the residuals or the size of the last step call for it, and returns whether. */
    boolean keepUp(double stepSize) {
        if (missing == null || missing.isVerified()) {
            return false;
        }
        boolean isNear = firstOrder.isFeasible() && firstOrder.residuals().error() <= SMALL_RESIDUAL;
        boolean turnsCentral = missing.accuracy() == Accuracy.FORWARD
                && (isNear || stepSize <= SMALL_STEP)
                && !firstOrder.isFirstOrder();
        if (turnsCentral) {
            position.sharpenDifferences(Accuracy.CENTRAL);
        }
        boolean needsVerified = firstOrder.isFirstOrder() || (stepSize <= TINY_STEP && !turnsCentral);
        return (needsVerified && verify()) || turnsCentral;
    }

    /** Goes to the most accurate differences, and returns whether that changes anything. */
    boolean verify() {
        boolean changes = missing != null && !missing.isVerified();
        if (changes) {
            position.sharpenDifferences(Accuracy.VERIFIED);
        }
        return changes;
    }
}
