package io.sqp4j.model.external;

import java.util.Arrays;

/** Samples of a {@link Line} around its point, and the polynomial through them and that point. Immutable. */
final class Stencil {
    /** The outer offsets over the inner ones. It is irrational, so that the steps of a staircase cannot line up. */
    static final double SPREAD = Math.sqrt(5);

    private static final double[] ONE_SIDED = {1, SPREAD, 2 * SPREAD - 1, 2 * SPREAD};

    /** The shortest offset, before rounding. */
    final double length;

    /** The greatest change of the value. Not finite if a sample is undefined. */
    final double variation;

    /**
     * What a parabola leaves unexplained: the greater of the third and fourth differences, each scaled so that noise
     * gives it the noise's own standard deviation. 0 for a pair of samples.
     */
    final double residual;

    /** The error of the greatest sample if it is correctly rounded. */
    final double roundOff;

    /** The two nearest come first. */
    private final double[] offsets;

    private final double[] rises;
    private final double centre;

    private Stencil(Line line, double length, double[] offsets, double[] rises) {
        this.length = length;
        this.offsets = offsets;
        this.rises = rises;
        centre = line.value();
        double greatest = 0;
        for (double rise : rises) {
            greatest = Math.max(greatest, Math.abs(rise));
        }
        variation = greatest;
        roundOff = Math.ulp(magnitude()) / 2;
        residual = offsets.length == 2 ? 0 : Math.max(difference(false), difference(true));
    }

    /** Takes one sample on each side. */
    static Stencil pair(Line line, double length) {
        double[] offsets = {line.exact(length), line.exact(-length)};
        return new Stencil(line, length, offsets, new double[] {line.rise(offsets[0]), line.rise(offsets[1])});
    }

    /** Takes two samples on each side or, at the edge of the domain, four on one side. */
    static Stencil of(Line line, double length) {
        return pair(line, length).completed(line);
    }

    /** Returns the full stencil that begins with this pair. */
    Stencil completed(Line line) {
        double[] all = {offsets[0], offsets[1], line.exact(SPREAD * length), line.exact(-SPREAD * length)};
        double[] found = {rises[0], rises[1], Double.NaN, Double.NaN};
        for (int side = 0; side < 2; side++) {
            if (Double.isFinite(found[side])) {
                found[side + 2] = line.rise(all[side + 2]);
            }
        }
        if (Double.isFinite(found[2]) != Double.isFinite(found[3])) {
            int side = Double.isFinite(found[2]) ? 0 : 1;
            double step = side == 0 ? length : -length;
            Arrays.setAll(all, i -> line.exact(ONE_SIDED[i] * step));
            found = new double[] {found[side], found[side + 2], line.rise(all[2]), line.rise(all[3])};
        }
        return new Stencil(line, length, all, found);
    }

    boolean isDefined() {
        return Double.isFinite(variation) && Double.isFinite(residual);
    }

    boolean isFlat() {
        return variation == 0;
    }

    /** Returns whether the function is flat here, or is so on both sides of a jump at the point. */
    boolean isOnTread() {
        return isFlat()
                || (side() == 0 && rises[0] == rises[2] && rises[1] == rises[3] && (rises[0] == 0 || rises[1] == 0));
    }

    /** Returns this stencil with no rise at any sample. */
    Stencil flattened(Line line) {
        return new Stencil(line, length, offsets, new double[offsets.length]);
    }

    /** Returns the stencil with these offsets on another line. */
    Stencil along(Line line) {
        double[] others = new double[offsets.length];
        Arrays.setAll(others, i -> line.rise(offsets[i]));
        return new Stencil(line, length, offsets, others);
    }

    /** Returns 0 if the samples lie on both sides, and otherwise the sign of their side. */
    int side() {
        return offsets[0] > 0 == offsets[1] > 0 ? (int) Math.signum(offsets[0]) : 0;
    }

    /** Returns a bound on the size of the values. */
    double magnitude() {
        return Math.abs(centre) + variation;
    }

    int size() {
        return offsets.length;
    }

    double offset(int sample) {
        return offsets[sample];
    }

    double slope() {
        return linearPart() / length;
    }

    double curvature() {
        return 2 * quadraticPart() / length / length;
    }

    /** Returns the polynomial's linear term at the offset {@link #length}. */
    double linearPart() {
        double sum = 0;
        for (int i = 0; i < rises.length; i++) {
            sum += linearWeight(i) * rises[i];
        }
        return sum;
    }

    /** Returns the polynomial's quadratic term at the offset {@link #length}. */
    double quadraticPart() {
        double sum = 0;
        for (int i = 0; i < rises.length; i++) {
            double factor = 0;
            for (int m = 0; m < rises.length; m++) {
                factor -= m == i ? 0 : length / offsets[m];
            }
            sum += factor * linearWeight(i) * rises[i];
        }
        return sum;
    }

    /** Returns the weight of a sample's rise in the linear part, from Lagrange's basis. */
    double linearWeight(int sample) {
        double weight = length / offsets[sample];
        for (int m = 0; m < offsets.length; m++) {
            weight *= m == sample ? 1 : offsets[m] / (offsets[m] - offsets[sample]);
        }
        return weight;
    }

    /** Returns the divided difference of the four samples, or of those and the point, with weights of unit norm. */
    private double difference(boolean withCentre) {
        double sum = 0;
        double squares = 0;
        double centreWeight = 0;
        for (int i = 0; i < offsets.length; i++) {
            double weight = withCentre ? length / offsets[i] : 1;
            for (int m = 0; m < offsets.length; m++) {
                weight *= m == i ? 1 : length / (offsets[i] - offsets[m]);
            }
            sum += weight * rises[i];
            squares += weight * weight;
            centreWeight -= weight;
        }
        return Math.abs(sum) / Math.sqrt(squares + centreWeight * centreWeight);
    }
}
