package io.sqp4j.model.graph;

import io.sqp4j.spi.support.SumOfSquares.Weighting;

/** The robust losses of a residual a with the scale k, and their derivatives. */
public final class Losses {
    private Losses() {}

    /** Returns the loss of a block whose sum of squares is s. */
    static double blockValue(byte op, double s, double k) {
        if (op != Op.BLOCK_TUKEY) {
            return value(singleOf(op), Math.sqrt(s), k);
        }
        // An infinite residual stays undefined, although the loss is bounded.
        double capped = Double.isFinite(s) ? Math.min(s, k * k) : Double.NaN;
        double ratio = capped / (k * k);
        return capped * (1 - ratio * (1 - ratio / 3));
    }

    /** Returns its derivative by s. */
    static double blockSlope(byte op, double s, double k) {
        double inside = Math.max(0, 1 - s / (k * k));
        return op == Op.BLOCK_TUKEY ? inside * inside : weight(singleOf(op), Math.sqrt(s), k) / 2;
    }

    /** Returns its second derivative by s, given the first. */
    static double blockCurvature(byte op, double slope, double k) {
        return switch (op) {
                    case Op.BLOCK_HUBER -> slope == 1 ? 0 : -slope * slope * slope / 2;
                    case Op.BLOCK_SOFT_L1 -> -slope * slope * slope / 2;
                    case Op.BLOCK_CAUCHY -> -slope * slope;
                    default -> -2 * Math.sqrt(slope);
                }
                / (k * k);
    }

    private static byte singleOf(byte blockOp) {
        return blockOp == Op.BLOCK_HUBER ? Op.HUBER : blockOp == Op.BLOCK_SOFT_L1 ? Op.SOFT_L1 : Op.CAUCHY;
    }

    /** The forms keep all digits for small residuals, as those of the definitions would not. */
    static double value(byte op, double a, double k) {
        double ratio = a / k;
        return switch (op) {
            case Op.HUBER -> Math.abs(a) <= k ? a * a : k * (2 * Math.abs(a) - k);
            case Op.SOFT_L1 -> 2 * a * a / (1 + Math.sqrt(1 + ratio * ratio));
            default -> 1 + ratio * ratio == 1 ? a * a : k * k * Math.log1p(ratio * ratio);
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
        return weighting == Weighting.REWEIGHTED ? weight(op, a, k) : curvature(op, a, k);
    }
}
