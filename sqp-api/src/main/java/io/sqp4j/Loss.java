package io.sqp4j;

import java.io.Serializable;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a residual r adds to the objective of a fit. Every loss is r² for small r. The robust ones grow more slowly
 * beyond a scale c, so that outliers pull less. With a weight w, the loss is that of r√w. For a {@link
 * ResidualBlock}, r is the length of the block. Immutable.
 */
public final class Loss implements Serializable {
    /** The form of a loss. Later releases may add constants. */
    public enum Kind {
        /** r². */
        SQUARED,
        /** r² up to |r| = c, and 2c|r| - c² beyond. */
        HUBER,
        /** 2c² (√(1 + r²/c²) - 1), a smooth form of Huber's. */
        SOFT_L1,
        /** c² log(1 + r²/c²). It all but ignores far outliers, and is not convex, so it needs a fair start. */
        CAUCHY,
        /** c²/3 (1 - (1 - r²/c²)³) up to |r| = c, and level beyond: Tukey's biweight. It ignores outliers, so it needs a good start. */
        TUKEY,
        /** The user's own. */
        CUSTOM
    }

    /** A loss ρ as a function of the square s = r². It must depend on s alone, and several threads may call it at once. */
    @FunctionalInterface
    public interface Curve extends Serializable {
        /** Writes ρ(s), ρ′(s) and ρ″(s) to the first three entries of an array. */
        void evaluate(double square, double[] derivatives);
    }

    /** The error of a formula at 0, after some dozens of operations. */
    private static final double ROUND_OFF = 1e-12;

    private static final long serialVersionUID = 1;
    private static final Loss SQUARED = new Loss(Kind.SQUARED, 1);

    private final Kind kind;
    private final double scale;

    /** Null unless the loss is the user's own. */
    private final @Nullable Curve curve;

    private Loss(Kind kind, double scale) {
        this(kind, scale, null);
    }

    private Loss(Kind kind, double scale, @Nullable Curve curve) {
        if (!(scale > 0 && Double.isFinite(scale))) {
            throw new InvalidProblemException("the scale of a loss is " + scale + "; it must be finite and positive");
        }
        this.kind = kind;
        this.scale = scale;
        this.curve = curve;
    }

    /** Returns the loss of ordinary least squares. */
    public static Loss squared() {
        return SQUARED;
    }

    /** Returns {@link Kind#HUBER}. The scale is the largest residual that is no outlier, finite and positive. */
    public static Loss huber(double scale) {
        return new Loss(Kind.HUBER, scale);
    }

    /** Returns {@link Kind#SOFT_L1}, with a scale as for {@link #huber}. */
    public static Loss softL1(double scale) {
        return new Loss(Kind.SOFT_L1, scale);
    }

    /** Returns {@link Kind#CAUCHY}, with a scale as for {@link #huber}. */
    public static Loss cauchy(double scale) {
        return new Loss(Kind.CAUCHY, scale);
    }

    /** Returns {@link Kind#TUKEY}. The scale is the smallest residual that has no pull, finite and positive. */
    public static Loss tukey(double scale) {
        return new Loss(Kind.TUKEY, scale);
    }

    /**
     * Returns a loss of your own, which is c² ρ(r²/c²) for a curve ρ and the scale c. It must not fall as s grows.
     *
     * @throws InvalidProblemException unless ρ(0) = 0 and ρ′(0) = 1, as for the square
     */
    public static Loss custom(double scale, Curve curve) {
        Loss loss = new Loss(Kind.CUSTOM, scale, Objects.requireNonNull(curve, "curve"));
        double[] atZero = new double[3];
        curve.evaluate(0, atZero);
        if (!(Math.abs(atZero[0]) <= ROUND_OFF && atZero[1] >= 1 - ROUND_OFF && atZero[1] <= 1 + ROUND_OFF)) {
            throw new InvalidProblemException("a custom loss has the value " + atZero[0] + " and the slope " + atZero[1]
                    + " at 0; as a function of the residual's square, it must have 0 and 1");
        }
        return loss;
    }

    /** Returns the curve of a {@link #custom} loss. */
    public Optional<Curve> curve() {
        return Optional.ofNullable(curve);
    }

    /** Returns the form. */
    public Kind kind() {
        return kind;
    }

    /** Returns c, which plays no part in {@link #squared()}. */
    public double scale() {
        return scale;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Loss loss
                && kind == loss.kind
                && scale == loss.scale
                && Objects.equals(curve, loss.curve);
    }

    @Override
    public int hashCode() {
        return toString().hashCode();
    }

    @Override
    public String toString() {
        String name = kind.name().toLowerCase(Locale.ROOT).replace('_', '-');
        return kind == Kind.SQUARED ? name : name + "(" + scale + ")";
    }
}
