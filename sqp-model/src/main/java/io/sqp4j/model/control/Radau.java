package io.sqp4j.model.control;

/** The points of Radau IIA collocation on [0, 1], and the slopes of the Lagrange polynomials through them. */
final class Radau {
    /** The roots for up to five points are over 0.05 apart, so a cell of this grid holds at most one. */
    private static final int CELLS = 100;

    private Radau() {}

    /** Returns 0 and then the collocation points, of which the last is 1. */
    static double[] points(int count) {
        double[] points = new double[count + 1];
        int found = 1;
        for (int cell = 0; found < count; cell++) {
            double low = (double) cell / CELLS;
            double high = (cell + 1.0) / CELLS;
            if (isPositive(count, low) != isPositive(count, high)) {
                points[found++] = bisect(count, low, high);
            }
        }
        points[count] = 1;
        return points;
    }

    /** Returns the slope at point i of the polynomial that is 1 at point j and 0 at the others. */
    static double slope(double[] points, int j, int i) {
        double slope = i == j ? 0 : 1 / (points[j] - points[i]);
        for (int other = 0; other < points.length; other++) {
            if (other != j && i == j) {
                slope += 1 / (points[j] - points[other]);
            } else if (other != j && other != i) {
                slope *= (points[i] - points[other]) / (points[j] - points[other]);
            }
        }
        return slope;
    }

    private static double bisect(int count, double from, double to) {
        double low = from;
        double high = to;
        for (double middle = (low + high) / 2; low < middle && middle < high; middle = (low + high) / 2) {
            if (isPositive(count, middle) == isPositive(count, low)) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** The points are the roots of the difference of two successive Legendre polynomials, moved to [0, 1]. */
    private static boolean isPositive(int degree, double fraction) {
        double x = 2 * fraction - 1;
        double previous = 1;
        double current = x;
        for (int n = 1; n < degree; n++) {
            double next = ((2 * n + 1) * x * current - n * previous) / (n + 1);
            previous = current;
            current = next;
        }
        return current > previous;
    }
}
