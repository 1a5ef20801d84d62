package io.sqp4j.discrete.atom;

import io.sqp4j.discrete.form.Atom;
import io.sqp4j.discrete.form.Domain;
import io.sqp4j.discrete.form.Formulation;
import io.sqp4j.discrete.form.Interval;
import io.sqp4j.discrete.form.Linear;

/** w = max(a, b). */
public final class Maximum extends Atom {
    public Maximum(int column, Linear a, Linear b) {
        super(column, a, b);
    }

    @Override
    public Interval range(double[] lower, double[] upper) {
        Interval a = arguments[0].over(lower, upper);
        Interval b = arguments[1].over(lower, upper);
        return new Interval(Math.max(a.lower(), b.lower()), Math.max(a.upper(), b.upper()));
    }

    @Override
    public double value(double[] point) {
        return Math.max(arguments[0].at(point), arguments[1].at(point));
    }

    @Override
    public int tangentSides(double[] lower, double[] upper) {
        return UNDER;
    }

    @Override
    public int monotonicity(int argument, double[] lower, double[] upper) {
        return 1;
    }

    @Override
    public void separate(int side, double[] point, Domain domain, Formulation form, Cuts cuts) {
        for (int k = 0; k < 2; k++) {
            // From above, the maximum exceeds one argument by no more than the other can.
            double lead =
                    domain.rangeOf(arguments[1 - k].plus(-1, arguments[k])).upper();
            cuts.offer(this, side, arguments[k].plus(side == UNDER ? 0 : Math.max(0, lead)), side == OVER);
        }
    }
}
