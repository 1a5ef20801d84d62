package io.sqp4j.model.graph;

import io.sqp4j.Loss;
import io.sqp4j.spi.support.SumOfSquares.Weighting;

/** The robust losses of a residual a with the scale k, and their derivatives. */
public final class Losses {
    private Losses() {}

    /** Returns the form of a block's loss. */
    static Loss.Kind kindOf(byte op) {
        return switch (op) {
            case Op.BLOCK_HUBER -> Loss.Kind.HUBER;
            case Op.BLOCK_SOFT_L1 -> Loss.Kind.SOFT_L1;
            case Op.BLOCK_CAUCHY -> Loss.Kind.CAUCHY;
            default -> Loss.Kind.TUKEY;
        };
    }

    /** The forms keep all digits for small residuals, as those of the definitions would not. */
    static double value(byte op, double a, double k) {
        double ratio = a / k;
        return switch (op) {
            case Op.HUBER -> Math.abs(a) <= k ? a * a : k * (2 * Math.abs(a) - k);
            case Op.SOFT_L1 -> 2 * a * a / (1 + Math.sqrt(1 + ratio * ratio));
            default -> k * k * Math.log1p(ratio * ratio);
        };
    }

    /** Returns ρ′(a) / a, also for a square. */
    public static double weight(byte op, double a, double k) {
        double ratio = a / k;
        return switch (op) {
            case Op.HUBER -> 2 / Math.max(1, Math.abs(ratio));
            case Op.SOFT_L1 -> 2 / Math.sqrt(1 + ratio * ratio);
            case Op.CAUCHY -> 2 / (1 + ratio * ratio);
            default -> 2;
        };
    }

    /** Returns ρ″(a), also for a square. */
    static double curvature(byte op, double a, double k) {
        double weight = weight(op, a, k);
        return switch (op) {
            case Op.HUBER -> Math.abs(a) > k ? 0 : weight;
            case Op.SOFT_L1 -> weight * weight * weight / 4;
            case Op.CAUCHY -> weight * (weight - 1);
            default -> 2;
        };
    }

    /** Returns the factor on a residual's outer product. */
    public static double factor(Weighting weighting, byte op, double a, double k) {
        double weight = weight(op, a, k);
        return switch (weighting) {
            case REWEIGHTED -> weight;
            case CURVATURE -> curvature(op, a, k);
            case SCORE -> (weight * a) * (weight * a);
        };
    }
}
