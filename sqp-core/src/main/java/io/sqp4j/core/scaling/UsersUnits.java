package io.sqp4j.core.scaling;

import io.sqp4j.core.linalg.matrix.SparseRows;
import io.sqp4j.core.problem.Bounds;
import io.sqp4j.core.problem.Point;
import io.sqp4j.core.problem.Scaling;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether the user's units are worth keeping. They are evidence too: an engineer who chose them knows more than one
 * point can show, and estimates are poor on meshes and at wild starts. So they stay unless the estimated sizes are far from
 * them, and either balance the functions' terms much better or are all off in one direction.
 */
final class UsersUnits {
    /** Sizes whose binary exponents have at most this root mean square are ordinary. */
    private static final double ORDINARY_SPREAD = 4;

    private static final double CONCEIVABLE_SPREAD = 8;

    /** Better units remove this much of the variance of the terms' binary exponents, and this fraction of it. */
    private static final double CLEAR_GAIN = 16;

    private static final double CLEAR_FRACTION = 0.4;

    /** A common factor beyond this binary exponent is more than the trust region absorbs in a few steps. */
    private static final double LARGEST_OFFSET = 11;

    private final Scaling scaling;
    private final DeclaredSizes declared;
    private @Nullable Imbalance imbalance;

    private double spread;

    UsersUnits(Scaling scaling, DeclaredSizes declared) {
        this.scaling = scaling;
        this.declared = declared;
    }

    boolean suit(Point point, @Nullable SparseRows hessian, double[] sizes) {
        double sum = 0;
        double squares = 0;
        int known = 0;
        for (int j = 0; j < sizes.length; j++) {

            if (sizes[j] > 0) {
                double exponent = Scaling.nearestExponent(sizes[j] / unitOf(j));
                sum += exponent;
                squares += exponent * exponent;
                known++;
            }
        }
        spread = Math.sqrt(squares / Math.max(1, known));
        if (spread <= ORDINARY_SPREAD) {
            return true;
        }
        if (imbalance == null) {
            imbalance = new Imbalance(sizes.length);
        }
        double[] units = new double[sizes.length];
        for (int j = 0; j < units.length; j++) {
            units[j] = sizes[j] == 0 ? 0 : unitOf(j);
        }
        imbalance.measure(point, hessian, units, sizes);
        double before = imbalance.inUnits();
        double gain = before - imbalance.inSizes();
        boolean balancesBetter = gain > Math.max(CLEAR_GAIN, CLEAR_FRACTION * before);
        boolean isOffset = Math.abs(sum) > LARGEST_OFFSET * known && gain > CLEAR_FRACTION * before - ORDINARY_SPREAD;
        return !balancesBetter && !isOffset;
    }

    /**
     * Returns whether the units that were last judged are near enough to be worth a try, even if they do not suit. Estimates for
     * variables that start at zero can be far off, so the numbers that the user wrote get a say of their own.
     */
    boolean areConceivable(Point start, Bounds bounds) {
        double squares = 0;
        int stated = 0;
        for (int j = 0; j < start.x.length; j++) {
            double reach = Math.max(Math.abs(bounds.variableLower[j]), Math.abs(bounds.variableUpper[j]));
            double size = Double.isFinite(reach) ? reach : Math.abs(start.x[j]);
            if (size > 0) {
                double exponent = Scaling.nearestExponent(size / unitOf(j));
                squares += exponent * exponent;
                stated++;
            }
        }
        return spread <= CONCEIVABLE_SPREAD || (stated > 0 && Math.sqrt(squares / stated) <= CONCEIVABLE_SPREAD);
    }

    private double unitOf(int variable) {
        return declared.hasVariable[variable] ? 1 : 1 / scaling.variables[variable];
    }
}
