package io.sqp4j;

import java.io.Serializable;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What a residual r adds to the objective of a fit. Every loss is r² for small r. The robust ones grow more slowly
 * beyond a scale c, so that outliers pull less. With a weight w, the loss is that of r√w. Immutable.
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
        CAUCHY
    }

    private static final long serialVersionUID = 1;
    private static final Loss SQUARED = new Loss(Kind.SQUARED, 1);

    private final Kind kind;
    private final double scale;

    private Loss(Kind kind, double scale) {
        if (!(scale > 0 && Double.isFinite(scale))) {
            throw new InvalidProblemException("the scale of a loss is " + scale + "; it must be finite and positive");
        }
        this.kind = kind;
        this.scale = scale;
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
        return other instanceof Loss loss && kind == loss.kind && scale == loss.scale;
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
