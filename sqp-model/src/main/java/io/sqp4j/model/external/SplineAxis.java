package io.sqp4j.model.external;

import io.sqp4j.InvalidProblemException;
import io.sqp4j.spi.support.StoredWriter;
import java.io.Serializable;
import java.util.Arrays;

/** The knots of a cubic spline in one dimension. A spline on them is given by its value and slope at each. */
final class SplineAxis implements Serializable {
    private static final long serialVersionUID = 1;

    private final double[] knots;

    SplineAxis(String name, double[] knots) {
        this.knots = knots.clone();
        if (knots.length < 2) {
            throw new InvalidProblemException("a spline needs at least 2 knots, but " + name + " has " + knots.length);
        }
        checkValues(name, this.knots);
        for (int i = 1; i < knots.length; i++) {
            if (knots[i] <= knots[i - 1]) {
                throw new InvalidProblemException("the knots of a spline must increase, but " + name + "[" + i + "] is "
                        + knots[i] + " after " + knots[i - 1]);
            }
        }
    }

    void write(StoredWriter out) {
        out.writeDoubles(knots);
    }

    int size() {
        return knots.length;
    }

    /** Returns values if they are finite and there is one for each knot. */
    double[] checkValues(String name, double[] values) {
        checkLength(name, values.length);
        for (int i = 0; i < values.length; i++) {
            if (!Double.isFinite(values[i])) {
                throw new InvalidProblemException(
                        "the table of a spline must be finite, but " + name + "[" + i + "] is " + values[i]);
            }
        }
        return values;
    }

    void checkLength(String name, int length) {
        if (length != knots.length) {
            throw new InvalidProblemException(
                    "a spline has " + knots.length + " knots, but " + name + " has length " + length);
        }
    }

    /**
     * Returns the slopes of the not-a-knot spline through some values (de Boor, 1978, chapter IV): the second
     * derivative is continuous, and so is the third at the second knot from each end.
     */
    double[] slopes(double[] values) {
        int last = knots.length - 1;
        double[] secants = new double[last];
        Arrays.setAll(secants, i -> (values[i + 1] - values[i]) / width(i));
        if (last <= 2) {
            return parabolaSlopes(secants);
        }
        double[] slopes = new double[last + 1];
        double[] above = new double[last];
        above[0] = (width(0) + width(1)) / width(1);
        slopes[0] = endCondition(0, 1, secants) / width(1);
        for (int i = 1; i < last; i++) {
            double pivot = 2 * (width(i - 1) + width(i)) - width(i) * above[i - 1];
            double right = 3 * (width(i) * secants[i - 1] + width(i - 1) * secants[i]);
            above[i] = width(i - 1) / pivot;
            slopes[i] = (right - width(i) * slopes[i - 1]) / pivot;
        }
        double below = width(last - 1) + width(last - 2);
        slopes[last] = (endCondition(last - 1, last - 2, secants) - below * slopes[last - 1])
                / (width(last - 2) - below * above[last - 1]);
        for (int i = last - 1; i >= 0; i--) {
            slopes[i] -= above[i] * slopes[i + 1];
        }
        return slopes;
    }

    /** Returns the interval that holds x, or the nearest one. */
    int intervalOf(double x) {
        int found = Arrays.binarySearch(knots, x);
        return Math.max(0, Math.min(found >= 0 ? found : ~found - 1, knots.length - 2));
    }

    /** Returns a derivative of order 0, 1 or 2 of the cubic on an interval, which goes on as a line beyond its ends. */
    double derivative(
            int order, int interval, double x, double left, double right, double leftSlope, double rightSlope) {
        double t = x - knots[interval];
        double beyond = x - knots[interval + 1];
        if (t < 0 || beyond > 0) {
            double slope = t < 0 ? leftSlope : rightSlope;
            double value = t < 0 ? left + t * slope : right + beyond * slope;
            return order == 0 ? value : order == 1 ? slope : 0;
        }
        double width = width(interval);
        double secant = (right - left) / width;
        double quadratic = (3 * secant - 2 * leftSlope - rightSlope) / width;
        double cubic = (leftSlope + rightSlope - 2 * secant) / width / width;
        return switch (order) {
            case 0 -> left + t * (leftSlope + t * (quadratic + t * cubic));
            case 1 -> leftSlope + t * (2 * quadratic + 3 * t * cubic);
            default -> 2 * quadratic + 6 * t * cubic;
        };
    }

    /** As above, for the spline with some values and slopes at the knots. */
    double derivative(int order, int interval, double x, double[] values, double[] slopes) {
        int next = interval + 1;
        return derivative(order, interval, x, values[interval], values[next], slopes[interval], slopes[next]);
    }

    private double width(int interval) {
        return knots[interval + 1] - knots[interval];
    }

    private double endCondition(int outer, int inner, double[] secants) {
        double both = width(outer) + width(inner);
        return ((width(outer) + 2 * both) * width(inner) * secants[outer]
                        + width(outer) * width(outer) * secants[inner])
                / both;
    }

    /** Two or three points leave a cubic undecided, so they get the line or the parabola. */
    private double[] parabolaSlopes(double[] secants) {
        double curvature = (secants[secants.length - 1] - secants[0]) / (knots[secants.length] - knots[0]);
        double[] slopes = new double[knots.length];
        Arrays.setAll(slopes, i -> secants[0] + curvature * ((knots[i] - knots[0]) + (knots[i] - knots[1])));
        return slopes;
    }
}
