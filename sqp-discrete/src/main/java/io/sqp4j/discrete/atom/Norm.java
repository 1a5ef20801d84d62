package io.sqp4j.discrete.atom;

import io.sqp4j.discrete.form.Atom;
import io.sqp4j.discrete.form.Domain;
import io.sqp4j.discrete.form.Formulation;
import io.sqp4j.discrete.form.Interval;
import io.sqp4j.discrete.form.Linear;

/**
 * w = ‖s‖. It makes no cuts itself. The row Σ sᵢ² / w ≤ w holds it up through a {@link Perspective} for each entry, whose cuts
 * combine to far more facets than as many tangents give (Vielma, Dunning, Huchette and Lubin, 2017).
 */
public final class Norm extends Atom {
    public Norm(int column, Linear[] entries) {
        super(column, entries);
    }

    @Override
    public Interval range(double[] lower, double[] upper) {
        double least = 0;
        double most = 0;
        for (Linear s : arguments) {
            Interval square = Curve.power(2).range(s.over(lower, upper));
            least += square.lower();
            most += square.upper();
        }
        return new Interval(Math.sqrt(least), Math.sqrt(most));
    }

    @Override
    public double value(double[] point) {
        return range(point, point).lower();
    }

    @Override
    public int tangentSides(double[] lower, double[] upper) {
        return UNDER;
    }

    @Override
    public int monotonicity(int argument, double[] lower, double[] upper) {
        return Curve.ABS.monotonicity(arguments[argument].over(lower, upper));
    }

    @Override
    public void separate(int side, double[] point, Domain domain, Formulation form, Cuts cuts) {}
}
