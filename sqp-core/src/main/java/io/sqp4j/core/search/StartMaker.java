package io.sqp4j.core.search;

import io.sqp4j.Problem;
import io.sqp4j.core.linalg.matrix.Vectors;
import io.sqp4j.core.problem.Bounds;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;

/** Makes other starts from a given one, in the units of its bounds: for further attempts, for a fit's retries and for a multi-start. */
public final class StartMaker {
    /** As the solver does, take a bound beyond this for none. */
    private static final double OPEN = 1e20;

    /** A wider range only stands for infinity. */
    private static final double LARGEST_RANGE = 1e10;

    private static final double FIRST_SHARE = 0.2;

    /** A relative move that breaks a symmetry, and changes little else. */
    static final double NEARBY = 1e-2;

    /** The first new magnitudes lie within this factor of the given ones. Later ones reach further. */
    private static final double MAGNITUDE_SPREAD = 4;

    private final double[] lower;
    private final double[] upper;

    /** The bounds are read anew at each use. */
    StartMaker(double[] lower, double[] upper) {
        this.lower = lower;
        this.upper = upper;
    }

    /** Returns a multi-start's points by their numbers. Each depends on nothing but these arguments, and 0 is the problem's own. */
    public static IntFunction<double[]> ofMultiStart(Problem problem, double spread, long seed) {
        double[] own = new double[problem.variableCount()];
        problem.start(own);
        StartMaker maker = new StartMaker(new double[own.length], new double[own.length]);
        Bounds.open(maker.lower, maker.upper);
        problem.variableBounds(maker.lower, maker.upper);
        return number -> {
            // The seed is scrambled first, or neighbouring seeds would share all but one of their starts.
            SplittableRandom random = new SplittableRandom(new SplittableRandom(seed).nextLong() + number);
            double[] start = own.clone();
            if (number > 0) {
                maker.scatter(own, spread, j -> random.nextDouble(), start);
            }
            return start;
        };
    }

    /** Puts each variable some fraction of the way between its bounds. An open side is closed at a multiple of max(1, |x|) from x. */
    private void scatter(double[] x, double reach, IntToDoubleFunction fraction, double[] target) {
        for (int j = 0; j < x.length; j++) {
            double centre = Vectors.clamp(x[j], lower[j], upper[j]);
            double distance = reach * Math.max(1, Math.abs(centre));
            double from = lower[j] <= -OPEN ? centre - distance : lower[j];
            double to = upper[j] >= OPEN ? centre + distance : upper[j];
            target[j] = from + fraction.applyAsDouble(j) * (to - from);
        }
    }

    /**
     * Writes one of a sequence of points well inside the bounds. A variable on a bound goes some share of half the way to the other,
     * or of a unit if there is none. In the first point that share is small. In the others it is about 1, for every variable that has two
     * bounds, and differs between them, since a symmetric path ends at a symmetric point. The last two lie opposite each other.
     */
    void centre(double[] x, int number, double[] target) {
        for (int j = 0; j < x.length; j++) {
            double offset = Vectors.scattered(j + number / 2 * (x.length + j + 1)) - 0.5;
            double share =
                    number == 0 ? FIRST_SHARE : 1 + (number == 1 ? offset / 2 : number % 2 == 0 ? offset : -offset);
            double range = upper[j] - lower[j];
            double move = share * (range < LARGEST_RANGE ? range / 2 : Math.max(1, Math.abs(x[j])));
            boolean goesUp = x[j] == lower[j] || (number > 0 && range < LARGEST_RANGE);
            target[j] = x[j] == upper[j] ? upper[j] - move : goesUp ? lower[j] + move : displaced(x, j, NEARBY * share);
        }
    }

    /** Writes one of a sequence of points that keep each sign, which a user is likelier to know than a magnitude. */
    static void scatterMagnitudes(double[] x, Bounds bounds, int number, double[] target) {
        for (int j = 0; j < x.length; j++) {
            double offset = 2 * Vectors.scattered(1 + j + number * (x.length + 1)) - 1;
            boolean isNegative = bounds.variableUpper[j] <= 0
                    || (bounds.variableLower[j] < 0 && Vectors.scattered((j + 1) * (number + 2)) < 0.5);
            double signed = x[j] != 0 ? x[j] : isNegative ? -1 : 1;
            target[j] = signed * Math.pow(MAGNITUDE_SPREAD, offset * (1 + number / 2.0));
        }
    }

    /** Moves each variable by a different amount, since singularities often lie where two are equal. */
    void displace(double[] x, double size, double[] target) {
        Arrays.setAll(target, j -> displaced(x, j, size));
    }

    double displaced(double[] x, int j, double size) {
        double spread = 0.5 + 0.5 * Vectors.scattered(j);
        double move = size * spread * Math.min(Math.max(1, Math.abs(x[j])), (upper[j] - lower[j]) / 2);
        boolean fits = x[j] + move > lower[j] && x[j] + move < upper[j];
        return Vectors.clamp(fits ? x[j] + move : x[j] - move, lower[j], upper[j]);
    }
}
