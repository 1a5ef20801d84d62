package io.sqp4j.discrete.relaxation;

import io.sqp4j.discrete.form.Atom;
import io.sqp4j.discrete.form.Formulation;
import io.sqp4j.discrete.form.Implication;
import io.sqp4j.discrete.form.Interval;
import io.sqp4j.discrete.form.Linear;
import io.sqp4j.discrete.form.Row;
import io.sqp4j.spi.support.Checkpoint;
import java.util.Arrays;

/** Chooses the unit of each column in the linear programs. Units are powers of 2, so scaling loses no digits. */
final class ColumnSizes {
    private static final double LARGEST = 1e3;
    private static final double SMALLEST = 1e-9;

    /** Beyond this a column's slopes, and the more so those of its square, would pass for the simplex method's round-off. */
    private static final double FAR = 10 * LARGEST;

    /** Sizes pass from a budget to its variables, from those to the sums that are defined by them, and on to their uses. */
    private static final int PASSES = 3;

    private ColumnSizes() {}

    static double[] of(Formulation form) {
        int columns = form.columnCount();
        double[] sizes = new double[columns];
        int[] uses = new int[columns];
        for (Row row : form.rows) {
            for (int j : row.columns()) {
                uses[j]++;
            }
        }
        for (Atom atom : form.atoms) {
            for (int j : atom.columns()) {
                uses[j] += 2;
            }
        }
        for (int j = 0; j < columns; j++) {
            // A wide range is often a mere big M, so it counts by its root.
            double width = form.upper[j] - form.lower[j];
            boolean tells = width > SMALLEST && width < Double.POSITIVE_INFINITY && !form.isInteger[j];
            sizes[j] = !tells ? 1 : width < 1 ? width : Math.min(Math.sqrt(width), LARGEST);
        }
        enlarge(form, sizes);
        Checkpoint.reach();
        for (Row row : form.rows) {
            Linear terms = row.terms();
            double largest = 0;
            for (int k = 0; k < terms.size(); k++) {
                int j = terms.indices[k];
                // Outward rounding leaves a fixed column a speck of width, which is no unit for a slack.
                double width = form.upper[j] - form.lower[j];
                double change = width > SMALLEST ? Math.abs(terms.values[k]) * Math.min(sizes[j], width) : 0;
                largest = isSlack(form, j, uses) ? largest : Math.max(largest, change);
            }
            for (int k = 0; largest > 0 && k < terms.size(); k++) {
                int j = terms.indices[k];
                sizes[j] = isSlack(form, j, uses) ? largest / Math.abs(terms.values[k]) : sizes[j];
            }
        }
        Arrays.setAll(sizes, j -> powerOfTwo(sizes[j]));
        return sizes;
    }

    /** Gives a larger unit to each column that is compared with large numbers only, such as money, and to the atoms of those. */
    private static void enlarge(Formulation form, double[] sizes) {
        double[] least = leastComparisons(form, sizes);
        double[] lower = new double[sizes.length];
        double[] upper = new double[sizes.length];
        boolean[] isEnlarged = new boolean[sizes.length];
        for (int j = 0, next = 0; j < sizes.length; j++) {
            double size = Math.min(least[j], form.upper[j] - form.lower[j]);
            if (next < form.atoms.size() && form.atoms.get(next).column == j) {
                Atom atom = form.atoms.get(next++);
                boolean follows = Arrays.stream(atom.columns()).anyMatch(k -> isEnlarged[k]);
                size = follows ? atom.range(lower, upper).width() : 0;
            } else if (least[j] == Double.POSITIVE_INFINITY) {
                size = 0;
            }
            isEnlarged[j] = size > FAR && size < Double.POSITIVE_INFINITY;
            sizes[j] = isEnlarged[j] ? size : sizes[j];
            Interval range = new Interval(form.lower[j], form.upper[j]);
            lower[j] = range.clamp(range.clamp(0) - sizes[j]);
            upper[j] = range.clamp(range.clamp(0) + sizes[j]);
        }
    }

    /** Returns by column the least of the magnitudes that it is compared with, or +∞ if there is none but a big M. */
    private static double[] leastComparisons(Formulation form, double[] sizes) {
        double[] least = new double[form.columnCount()];
        Arrays.setAll(least, j -> form.isInteger[j] ? 1 : Double.POSITIVE_INFINITY);
        for (Atom atom : form.atoms) {
            for (Linear argument : atom.arguments) {
                compare(form, argument, Math.abs(argument.constant), least);
            }
        }
        for (Implication implication : form.implications) {
            compare(
                    form,
                    Linear.column(implication.column()),
                    limitOf(implication.lower(), implication.upper()),
                    least);
        }
        for (int pass = 0; pass < PASSES; pass++) {
            compareInRows(form, least, least);
        }
        // Where rows only balance columns against each other, those with bounds set the scale.
        double[] known = new double[least.length];
        for (int j = 0; j < known.length; j++) {
            double width = form.upper[j] - form.lower[j];
            known[j] = Double.isInfinite(least[j]) && Double.isFinite(width) ? Math.min(sizes[j], width) : least[j];
        }
        compareInRows(form, known, least);
        return least;
    }

    /** Compares each column with the largest known term of its rows, except of inequalities whose integer may have a big M. */
    private static void compareInRows(Formulation form, double[] known, double[] least) {
        Checkpoint.reach();
        for (Row row : form.rows) {
            Linear terms = row.terms();
            double largest = limitOf(row.lower(), row.upper());
            boolean hasInteger = false;
            for (int k = 0; k < terms.size(); k++) {
                double term = Math.abs(terms.values[k]) * known[terms.indices[k]];
                largest = term < Double.POSITIVE_INFINITY ? Math.max(largest, term) : largest;
                hasInteger |= form.isInteger[terms.indices[k]];
            }
            if (!hasInteger || row.lower() == row.upper()) {
                compare(form, terms, largest, least);
            }
        }
    }

    private static void compare(Formulation form, Linear terms, double magnitude, double[] least) {
        for (int k = 0; magnitude > 0 && k < terms.size(); k++) {
            int j = terms.indices[k];
            least[j] = form.isInteger[j] ? 1 : Math.min(least[j], magnitude / Math.abs(terms.values[k]));
        }
    }

    /** Returns the magnitude of the nearer end of a range, or 0 if it has no end. */
    private static double limitOf(double lower, double upper) {
        double nearer = Math.min(Math.abs(lower), Math.abs(upper));
        return nearer < Double.POSITIVE_INFINITY ? nearer : 0;
    }

    /** A continuous column of one row, such as a modelling tool's objective variable, has the size of the rest of that row. */
    private static boolean isSlack(Formulation form, int column, int[] uses) {
        return uses[column] == 1 && !form.isInteger[column] && form.upper[column] - form.lower[column] > 1;
    }

    static double powerOfTwo(double value) {
        return value > 0 ? Math.scalb(1.0, Math.getExponent(value)) : 1;
    }
}
