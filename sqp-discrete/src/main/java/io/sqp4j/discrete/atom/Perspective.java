package io.sqp4j.discrete.atom;

import io.sqp4j.discrete.form.Atom;
import io.sqp4j.discrete.form.Domain;
import io.sqp4j.discrete.form.Formulation;
import io.sqp4j.discrete.form.Interval;
import io.sqp4j.discrete.form.Linear;

/** w = t φ(s / t) with t ≥ 0, which has the curvature of φ. Hull reformulations, x² / y and √(xy) have this form. */
public final class Perspective extends Atom {
    private final Curve curve;
    private final Linear s;
    private final Linear t;

    /** Where s / t is known to lie. */
    private final Interval ratios;

    public Perspective(int column, Curve curve, Linear s, Linear t, Interval ratios) {
        super(column, s, t);
        this.curve = curve;
        this.s = s;
        this.t = t;
        this.ratios = ratios;
    }

    private Interval ratios(double[] lower, double[] upper) {
        Interval of = t.over(lower, upper);
        Interval quotient = s.over(lower, upper).times(Interval.spanning(1 / Math.max(0, of.lower()), 1 / of.upper()));
        return curve.within(new Interval(ratios.clamp(quotient.lower()), ratios.clamp(quotient.upper())));
    }

    @Override
    public Interval range(double[] lower, double[] upper) {
        Interval of = t.over(lower, upper);
        if (curve.kind() == Curve.Kind.POWER && ratios.equals(Interval.ALL)) {
            return curve.range(s.over(lower, upper))
                    .times(Curve.power(1 - curve.exponent()).range(of));
        }
        return curve.range(ratios(lower, upper)).times(of);
    }

    @Override
    public double value(double[] point) {
        double scale = Math.max(t.at(point), Double.MIN_NORMAL);
        return scale * curve.value(curve.within(ratios).clamp(s.at(point) / scale));
    }

    @Override
    public int tangentSides(double[] lower, double[] upper) {
        return curve.tangentSides(ratios(lower, upper));
    }

    @Override
    public int monotonicity(int argument, double[] lower, double[] upper) {
        Interval range = ratios(lower, upper);
        if (argument == 0) {
            return curve.monotonicity(range);
        }
        boolean isPositivePower =
                curve.kind() == Curve.Kind.POWER && curve.range(range).lower() >= 0;
        return isPositivePower ? (int) Math.signum(1 - curve.exponent()) : 0;
    }

    @Override
    public void separate(int side, double[] point, Domain domain, Formulation form, Cuts cuts) {
        boolean isGlobal = tangentSides(form.lower, form.upper) == side;
        Interval range = isGlobal ? ratios(form.lower, form.upper) : ratios(domain.lower, domain.upper);
        int sides = curve.tangentSides(range);
        if (sides == side) {
            double ratio = range.clamp(s.at(point) / Math.max(t.at(point), 1e-12));
            Univariate.cutNear(curve, ratio, range, r -> cuts.offer(this, side, through(r, curve.slope(r)), !isGlobal));
        } else if (sides != 0 && range.width() > 0) {
            double slope = (curve.value(range.upper()) - curve.value(range.lower())) / range.width();
            cuts.offer(this, side, through(range.lower(), slope), true);
        }
    }

    /** Returns t times the line through φ at a ratio. */
    private Linear through(double ratio, double slope) {
        return s.times(slope).plus(curve.value(ratio) - slope * ratio, t);
    }
}
