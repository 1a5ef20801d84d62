package io.sqp4j.core.fit.residual;

import io.sqp4j.Loss;
import io.sqp4j.Loss.Kind;
import io.sqp4j.spi.support.LossChecks;

/** The losses as functions of a residual's square s, with the scale c. The forms keep all digits for a small s. */
public final class LossForms {
    private LossForms() {}

    /** Writes ρ(s), ρ′(s) and ρ″(s). */
    public static void evaluate(Loss loss, double s, double[] rho) {
        double c = loss.scale();
        if (loss.kind() == Kind.CUSTOM) {
            LossChecks.evaluate(loss, s / (c * c), rho);
            rho[0] *= c * c;
            rho[2] /= c * c;
        } else {
            rho[0] = value(loss.kind(), s, c);
            rho[1] = slope(loss.kind(), s, c);
            rho[2] = curvature(loss.kind(), s, c);
        }
    }

    private static double value(Kind kind, double s, double c) {
        double limit = c * c;
        double ratio = s / limit;
        return switch (kind) {
            case HUBER -> s <= limit ? s : 2 * Math.sqrt(s * limit) - limit;
            case SOFT_L1 -> 2 * s / (1 + Math.sqrt(1 + ratio));
            case CAUCHY -> 1 + ratio == 1 ? s : limit * Math.log1p(ratio);
            case TUKEY -> ratio >= 1 && s < Double.POSITIVE_INFINITY ? limit / 3 : s * (1 - ratio * (1 - ratio / 3));
            default -> s;
        };
    }

    /** Returns ρ′(s), which is a residual's weight in iteratively reweighted least squares. */
    private static double slope(Kind kind, double s, double c) {
        double ratio = s / (c * c);
        return switch (kind) {
            case HUBER -> ratio <= 1 ? 1 : 1 / Math.sqrt(ratio);
            case SOFT_L1 -> 1 / Math.sqrt(1 + ratio);
            case CAUCHY -> 1 / (1 + ratio);
            case TUKEY -> ratio >= 1 ? 0 : (1 - ratio) * (1 - ratio);
            default -> 1;
        };
    }

    /** Returns ρ″(s). */
    private static double curvature(Kind kind, double s, double c) {
        double limit = c * c;
        double slope = slope(kind, s, c);
        return switch (kind) {
            case HUBER -> s <= limit ? 0 : -slope / (2 * s);
            case SOFT_L1 -> -slope / (2 * (limit + s));
            case CAUCHY -> -slope * slope / limit;
            case TUKEY -> -2 * Math.sqrt(slope) / limit;
            default -> 0;
        };
    }
}
