package io.sqp4j.discrete.relaxation;

import io.sqp4j.discrete.form.Atom;
import io.sqp4j.discrete.form.Formulation;
import io.sqp4j.discrete.form.Linear;
import io.sqp4j.discrete.form.Row;
import java.util.Arrays;

/** Chooses the unit of each column in the linear programs. Units are powers of 2, so scaling loses no digits. */
final class ColumnSizes {
    private static final double LARGEST = 1e3;
    private static final double SMALLEST = 1e-9;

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
        for (Row row : form.rows) {
            Linear terms = row.terms();
            double largest = 0;
            for (int k = 0; k < terms.size(); k++) {
                int j = terms.indices[k];
                largest = isSlack(form, j, uses) ? largest : Math.max(largest, Math.abs(terms.values[k]) * sizes[j]);
            }
            for (int k = 0; largest > 0 && k < terms.size(); k++) {
                int j = terms.indices[k];
                sizes[j] = isSlack(form, j, uses) ? largest / Math.abs(terms.values[k]) : sizes[j];
            }
        }
        Arrays.setAll(sizes, j -> powerOfTwo(sizes[j]));
        return sizes;
    }

    /** A continuous column of one row, such as a modelling tool's objective variable, has the size of the rest of that row. */
    private static boolean isSlack(Formulation form, int column, int[] uses) {
        return uses[column] == 1 && !form.isInteger[column] && form.upper[column] - form.lower[column] > 1;
    }

    static double powerOfTwo(double value) {
        return value > 0 ? Math.scalb(1.0, Math.getExponent(value)) : 1;
    }
}
