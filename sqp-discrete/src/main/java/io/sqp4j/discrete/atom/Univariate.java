package io.sqp4j.discrete.atom;

import io.sqp4j.discrete.form.Atom;
import io.sqp4j.discrete.form.Domain;
import io.sqp4j.discrete.form.Formulation;
import io.sqp4j.discrete.form.Interval;
import io.sqp4j.discrete.form.Linear;
import java.util.function.DoublePredicate;

/** w = φ(s). */
public final class Univariate extends Atom {
    /** How often a point of tangency is moved, each time by a factor of this, before no cut is made. */
    private static final int MOST_MOVES = 14;

    private static final double MOVE = 8;

    private final Curve curve;
    private final Linear s;

    public Univariate(int column, Curve curve, Linear s) {
        super(column, s);
        this.curve = curve;
        this.s = s;
    }

    @Override
    public Interval range(double[] lower, double[] upper) {
        return curve.range(s.over(lower, upper));
    }

    @Override
    public double value(double[] point) {
        return curve.value(curve.within(Interval.ALL).clamp(s.at(point)));
    }

    @Override
    public int tangentSides(double[] lower, double[] upper) {
        return curve.tangentSides(s.over(lower, upper));
    }

    @Override
    public int monotonicity(int argument, double[] lower, double[] upper) {
        return curve.monotonicity(s.over(lower, upper));
    }

    @Override
    public boolean propagate(Domain domain) {
        return super.propagate(domain) && domain.narrow(s, curve.preimage(domain.rangeOf(column), domain.rangeOf(s)));
    }

    @Override
    public void separate(int side, double[] point, Domain domain, Formulation form, Cuts cuts) {
        boolean isGlobal = tangentSides(form.lower, form.upper) == side;
        Interval range = curve.within(isGlobal ? s.over(form.lower, form.upper) : domain.rangeOf(s));
        int sides = curve.tangentSides(range);
        if (sides != side) {
            if (sides != 0 && range.width() > 0) {
                cuts.offer(this, side, secant(range.lower(), range.upper()), true);
            }
            return;
        }
        if (isGlobal
                && (cutByIndicator(side, point, range, form, cuts) || cutBetweenIntegers(side, point, form, cuts))) {
            return;
        }
        double gap = value(point) - point[column];
        if ((side == UNDER ? gap : -gap) > Cuts.LEAST_SHARE * Math.abs(point[column])) {
            cutNear(curve, range.clamp(s.at(point)), range, r -> cuts.offer(this, side, tangent(r), !isGlobal));
        }
    }

    /** Offers the tangent at a point, and if that is too steep, as at the end of a root or far out, at milder points. */
    static void cutNear(Curve curve, double at, Interval range, DoublePredicate offer) {
        double slope = Math.abs(curve.slope(at));
        if (offer.test(at) || (slope < 1e3 && Math.abs(at) < 1e3)) {
            return;
        }
        boolean isNearZero = Math.abs(at) < 1;
        double r = Math.copySign(1, at);
        for (int move = 0; move < MOST_MOVES && !offer.test(range.clamp(r)); move++) {
            r = isNearZero ? r / MOVE : curve.equals(Curve.EXP) ? r + Math.log(MOVE) : r * MOVE;
        }
    }

    /**
     * Where s is s₀ unless a binary z is on, the convex hull is the perspective: its cuts scale a tangent's offset from φ(s₀) by z
     * (Frangioni and Gentile, 2006).
     */
    private boolean cutByIndicator(int side, double[] point, Interval range, Formulation form, Cuts cuts) {
        Formulation.Indicator indicator = form.indicators.get(s.indices[0]);
        if (indicator == null) {
            return false;
        }
        double on = Math.abs(point[indicator.binary()] - indicator.offValue());
        double off = s.values[0] * indicator.fixedAt() + s.constant;
        double r = range.clamp(off + (s.at(point) - off) / Math.max(on, Domain.INTEGRALITY));
        double slope = curve.slope(r);
        double offset = curve.value(r) + slope * (off - r) - curve.value(off);
        Linear estimate = new Linear.Builder()
                .add(slope, s)
                .add(indicator.offValue() == 0 ? offset : -offset, indicator.binary())
                .plus(curve.value(off) - slope * off + indicator.offValue() * offset)
                .build();
        return cuts.offer(this, side, estimate, false);
    }

    /** No integer lies between two neighbours, so their secant is a cut, and is tighter than any tangent. */
    private boolean cutBetweenIntegers(int side, double[] point, Formulation form, Cuts cuts) {
        int j = s.indices[0];
        if (!form.isInteger[j] || form.lower[j] == form.upper[j]) {
            return false;
        }
        double below = Math.max(form.lower[j], Math.min(Math.floor(point[j]), form.upper[j] - 1));
        double from = s.values[0] * below + s.constant;
        return cuts.offer(this, side, secant(from, from + s.values[0]), false);
    }

    private Linear tangent(double r) {
        return s.plus(-r).times(curve.slope(r)).plus(curve.value(r));
    }

    private Linear secant(double from, double to) {
        double slope = (curve.value(to) - curve.value(from)) / (to - from);
        return s.plus(-from).times(slope).plus(curve.value(from));
    }
}
