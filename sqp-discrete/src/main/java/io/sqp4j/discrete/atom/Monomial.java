package io.sqp4j.discrete.atom;

import io.sqp4j.discrete.form.Atom;
import io.sqp4j.discrete.form.Domain;
import io.sqp4j.discrete.form.Formulation;
import io.sqp4j.discrete.form.Interval;
import io.sqp4j.discrete.form.Linear;

/** w = Π sᵢ to the power aᵢ, for s ≥ 0 and exponents that make it convex or concave. Its other side has only its range. */
public final class Monomial extends Atom {
    private final double[] exponents;

    public Monomial(int column, Linear[] bases, double[] exponents) {
        super(column, bases);
        this.exponents = exponents.clone();
    }

    /** Returns {@link #UNDER} for exponents that make a monomial convex, {@link #OVER} for concave, and otherwise 0. */
    public static int tangentSides(double[] exponents) {
        int positives = 0;
        double sum = 0;
        for (double exponent : exponents) {
            positives += exponent > 0 ? 1 : 0;
            sum += exponent;
        }
        // Three thirds must count as 1.
        double margin = 4 * Math.ulp(1.0);
        if (positives == exponents.length && sum <= 1 + margin) {
            return OVER;
        }
        return positives == 0 || (positives == 1 && sum >= 1 - margin) ? UNDER : 0;
    }

    @Override
    public Interval range(double[] lower, double[] upper) {
        Interval range = new Interval(1, 1);
        for (int k = 0; k < exponents.length; k++) {
            range = range.times(Curve.power(exponents[k]).range(arguments[k].over(lower, upper)));
        }
        return range;
    }

    @Override
    public double value(double[] point) {
        return valueAbove(0, point);
    }

    private double valueAbove(double floor, double[] point) {
        double product = 1;
        for (int k = 0; k < exponents.length; k++) {
            product *= Math.pow(Math.max(floor, arguments[k].at(point)), exponents[k]);
        }
        return product;
    }

    @Override
    public int tangentSides(double[] lower, double[] upper) {
        return tangentSides(exponents);
    }

    @Override
    public int monotonicity(int argument, double[] lower, double[] upper) {
        return exponents[argument] > 0 ? 1 : -1;
    }

    @Override
    public void separate(int side, double[] point, Domain domain, Formulation form, Cuts cuts) {
        // The slope is infinite where a base is 0, so the point of tangency keeps off that by more and more.
        for (double floor = 1e-9; side == tangentSides(exponents) && floor < 1; floor *= 100) {
            double value = valueAbove(floor, point);
            Linear.Builder tangent = new Linear.Builder().plus(value);
            for (int k = 0; k < exponents.length; k++) {
                double slope = exponents[k] * value / Math.max(floor, arguments[k].at(point));
                tangent.add(slope, arguments[k]).plus(-exponents[k] * value);
            }
            if (cuts.offer(this, side, tangent.build(), false)) {
                return;
            }
        }
    }
}
