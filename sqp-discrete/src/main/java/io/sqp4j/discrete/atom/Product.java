package io.sqp4j.discrete.atom;

import io.sqp4j.discrete.form.Atom;
import io.sqp4j.discrete.form.Domain;
import io.sqp4j.discrete.form.Formulation;
import io.sqp4j.discrete.form.Interval;
import io.sqp4j.discrete.form.Linear;

/** w = a b, held by the four planes of McCormick (1976). */
public final class Product extends Atom {
    private final Linear a;
    private final Linear b;

    public Product(int column, Linear a, Linear b) {
        super(column, a, b);
        this.a = a;
        this.b = b;
    }

    @Override
    public Interval range(double[] lower, double[] upper) {
        return a.over(lower, upper).times(b.over(lower, upper));
    }

    @Override
    public double value(double[] point) {
        return a.at(point) * b.at(point);
    }

    @Override
    public int tangentSides(double[] lower, double[] upper) {
        return a.over(lower, upper).width() == 0 || b.over(lower, upper).width() == 0 ? BOTH : 0;
    }

    @Override
    public int monotonicity(int argument, double[] lower, double[] upper) {
        Interval other = arguments[1 - argument].over(lower, upper);
        return other.lower() >= 0 ? 1 : other.upper() <= 0 ? -1 : 0;
    }

    @Override
    public boolean propagate(Domain domain) {
        return super.propagate(domain)
                && domain.narrow(a, domain.rangeOf(column).over(domain.rangeOf(b)))
                && domain.narrow(b, domain.rangeOf(column).over(domain.rangeOf(a)));
    }

    @Override
    public void separate(int side, double[] point, Domain domain, Formulation form, Cuts cuts) {
        double gap = value(point) - point[column];
        if ((side == UNDER ? gap : -gap) > Cuts.LEAST_SHARE * Math.abs(point[column])) {
            Interval ofA = domain.rangeOf(a);
            Interval ofB = domain.rangeOf(b);
            cuts.offer(this, side, plane(ofA.lower(), side == UNDER ? ofB.lower() : ofB.upper(), ofA, ofB), true);
            cuts.offer(this, side, plane(ofA.upper(), side == UNDER ? ofB.upper() : ofB.lower(), ofA, ofB), true);
        }
    }

    /** Returns the tangent plane at a corner. A fixed factor makes it exact, whatever the other's bounds. */
    private Linear plane(double atA, double atB, Interval ofA, Interval ofB) {
        if (ofA.width() == 0 || ofB.width() == 0) {
            return ofA.width() == 0 ? b.times(atA) : a.times(atB);
        }
        return a.times(atB).plus(atA, b).plus(-atA * atB);
    }
}
