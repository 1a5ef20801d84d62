package io.sqp4j.discrete.atom;

import io.sqp4j.discrete.form.Atom;
import io.sqp4j.discrete.form.Domain;
import io.sqp4j.discrete.form.Formulation;
import io.sqp4j.discrete.form.Interval;
import io.sqp4j.discrete.form.Linear;

/** w = log Σ exp(sᵢ), which is convex although its parts do not show it. */
public final class LogSumExp extends Atom {
    public LogSumExp(int column, Linear[] exponents) {
        super(column, exponents);
    }

    @Override
    public Interval range(double[] lower, double[] upper) {
        return new Interval(least(lower, upper), least(upper, lower));
    }

    @Override
    public double value(double[] point) {
        return least(point, point);
    }

    private double least(double[] lower, double[] upper) {
        double largest = Double.NEGATIVE_INFINITY;
        for (Linear s : arguments) {
            largest = Math.max(largest, s.least(lower, upper));
        }
        double sum = 0;
        for (Linear s : arguments) {
            sum += Math.exp(s.least(lower, upper) - largest);
        }
        return largest + Math.log(sum);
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
        if (side == UNDER) {
            double value = value(point);
            Linear.Builder tangent = new Linear.Builder().plus(value);
            for (Linear s : arguments) {
                tangent.add(Math.exp(s.at(point) - value), s.plus(-s.at(point)));
            }
            cuts.offer(this, side, tangent.build(), false);
        }
    }
}
