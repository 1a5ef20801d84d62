package io.sqp4j.discrete.atom;

import io.sqp4j.discrete.form.Atom;
import io.sqp4j.discrete.form.Interval;

/** A function φ of one number. Each has at most one turning point, and changes its curvature only at 0. */
public record Curve(Kind kind, double exponent) {
    public enum Kind {
        POWER,
        EXP,
        LOG,
        ABS,
        /** s log s. */
        ENTROPY
    }

    public static final Curve EXP = new Curve(Kind.EXP, 0);
    public static final Curve LOG = new Curve(Kind.LOG, 0);
    public static final Curve ABS = new Curve(Kind.ABS, 0);
    public static final Curve ENTROPY = new Curve(Kind.ENTROPY, 0);

    public static Curve power(double exponent) {
        return new Curve(Kind.POWER, exponent);
    }

    public double value(double s) {
        return switch (kind) {
            case POWER -> exponent == 2 ? s * s : Math.pow(s, exponent);
            case EXP -> Math.exp(s);
            case LOG -> Math.log(s);
            case ABS -> Math.abs(s);
            case ENTROPY -> s == 0 ? 0 : s * Math.log(s);
        };
    }

    double slope(double s) {
        return switch (kind) {
            case POWER -> exponent == 2 ? 2 * s : exponent * Math.pow(s, exponent - 1);
            case EXP -> Math.exp(s);
            case LOG -> 1 / s;
            case ABS -> Math.signum(s);
            case ENTROPY -> 1 + Math.log(s);
        };
    }

    /** Returns the part of a range on which φ is defined. An end at 0 has the sign of its side, for the sake of a pole. */
    Interval within(Interval range) {
        boolean isOneSided = kind == Kind.LOG || kind == Kind.ENTROPY || (kind == Kind.POWER && exponent % 1 != 0);
        if (isOneSided || range.lower() >= 0) {
            return new Interval(Math.max(0, range.lower()), Math.max(0, range.upper()));
        }
        return range.upper() == 0 ? new Interval(range.lower(), -0.0) : range;
    }

    public Interval range(Interval arguments) {
        Interval s = within(arguments);
        Interval ends = Interval.spanning(value(s.lower()), value(s.upper()));
        if (monotonicity(s) != 0) {
            return ends;
        }
        if (kind == Kind.POWER && exponent < 0) {
            return isEven() ? new Interval(0, Double.POSITIVE_INFINITY) : Interval.ALL;
        }
        return new Interval(value(turningPoint()), ends.upper());
    }

    /** Returns a range that holds each argument in one range whose value is in another. */
    Interval preimage(Interval values, Interval arguments) {
        Interval s = within(arguments);
        if (kind == Kind.EXP) {
            return new Interval(Math.log(values.lower()), values.upper() > 0 ? Math.log(values.upper()) : Double.NaN);
        }
        if (kind == Kind.LOG) {
            return new Interval(Math.exp(values.lower()), Math.exp(values.upper()));
        }
        double root = kind == Kind.ABS ? 1 : 1 / exponent;
        if (kind == Kind.ENTROPY || (s.lower() < 0 && root < 0)) {
            return s;
        }
        if (s.lower() < 0 && !isEven()) {
            return new Interval(
                    Math.copySign(Math.pow(Math.abs(values.lower()), root), values.lower()),
                    Math.copySign(Math.pow(Math.abs(values.upper()), root), values.upper()));
        }
        Interval sizes = Interval.spanning(
                Math.pow(Math.max(0, values.lower()), root), Math.pow(Math.max(0, values.upper()), root));
        if (s.lower() >= 0) {
            return sizes;
        }
        // A side is out of reach only beyond doubt, since it is a whole branch.
        double inner = sizes.lower() * (1 - 1e-6) - 1e-6;
        return new Interval(
                s.lower() > -inner ? sizes.lower() : -sizes.upper(),
                s.upper() < inner ? -sizes.lower() : sizes.upper());
    }

    int monotonicity(Interval arguments) {
        Interval s = within(arguments);
        boolean isOdd = kind == Kind.POWER && !isEven();
        if (kind == Kind.EXP || kind == Kind.LOG || (isOdd && exponent > 0)) {
            return 1;
        }
        int onRight = kind == Kind.POWER && exponent < 0 ? -1 : 1;
        return s.lower() >= turningPoint() ? onRight : s.upper() > turningPoint() ? 0 : isOdd ? onRight : -onRight;
    }

    int tangentSides(Interval arguments) {
        Interval s = within(arguments);
        if (kind != Kind.POWER) {
            return kind == Kind.LOG ? Atom.OVER : Atom.UNDER;
        }
        if (s.lower() >= 0) {
            return exponent > 0 && exponent < 1 ? Atom.OVER : Atom.UNDER;
        }
        if (s.upper() <= 0) {
            return isEven() ? Atom.UNDER : Atom.OVER;
        }
        return isEven() && exponent > 0 ? Atom.UNDER : 0;
    }

    private double turningPoint() {
        return kind == Kind.ENTROPY ? 1 / Math.E : 0;
    }

    private boolean isEven() {
        return kind == Kind.ABS || (kind == Kind.POWER && exponent % 2 == 0);
    }
}
