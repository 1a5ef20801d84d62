package io.sqp4j.discrete.form;

import io.sqp4j.spi.support.Checkpoint;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The problem that the tree searches: minimise a linear objective over columns, of which the first are the user's variables.
 * Once it is built nothing changes it, so threads share it.
 */
public final class Formulation {
    /** A binary column with one value of which another column is fixed at a number. */
    public record Indicator(int binary, int offValue, double fixedAt) {}

    public final double tolerance;
    public final List<Row> rows = new ArrayList<>();
    public final List<Atom> atoms = new ArrayList<>();
    public final List<Implication> implications = new ArrayList<>();

    /** The forms that have a column of their own, by that column. */
    public final Map<Integer, Linear> definitions = new HashMap<>();

    public final Map<Integer, Indicator> indicators = new HashMap<>();
    public Linear objective = Linear.number(0);

    // The bounds at the root. The arrays may be longer than the columns.
    public double[] lower = new double[16];
    public double[] upper = new double[16];
    public boolean[] isInteger = new boolean[16];

    /** By column, the sides on which an atom needs cuts. */
    public int[] needs = {};

    private final Map<Linear, Integer> defined = new HashMap<>();
    private int columnCount;

    public Formulation(double tolerance) {
        this.tolerance = tolerance;
    }

    public int columnCount() {
        return columnCount;
    }

    public int addColumn(Interval range, boolean integer) {
        if (columnCount == lower.length) {
            lower = Arrays.copyOf(lower, 2 * columnCount);
            upper = Arrays.copyOf(upper, 2 * columnCount);
            isInteger = Arrays.copyOf(isInteger, 2 * columnCount);
        }
        lower[columnCount] = range.lower();
        upper[columnCount] = range.upper();
        if (integer) {
            makeInteger(columnCount);
        }
        return columnCount++;
    }

    /** Rounds a column's bounds inward, beyond the round-off of a quotient such as 0.3 / 0.1. They may cross. */
    public void makeInteger(int column) {
        isInteger[column] = true;
        lower[column] = Math.ceil(lower[column] - 1e-9) + 0.0;
        upper[column] = Math.floor(upper[column] + 1e-9) + 0.0;
    }

    public boolean isBinary(int column) {
        return isInteger[column] && lower[column] == 0 && upper[column] == 1;
    }

    public int[] integerColumns() {
        int[] columns = new int[columnCount];
        int count = 0;
        for (int j = 0; j < columnCount; j++) {
            if (isInteger[j]) {
                columns[count++] = j;
            }
        }
        return Arrays.copyOf(columns, count);
    }

    public void addRow(Linear body, double low, double high) {
        Checkpoint.reach(rows.size());
        rows.add(Row.of(body, low, high));
    }

    /** Returns a column that equals a form. */
    public int define(Linear form) {
        @Nullable Integer known = defined.get(form);
        if (known != null) {
            return known;
        }
        int column = addColumn(form.over(lower, upper), false);
        addRow(form.plus(-1, Linear.column(column)), 0, 0);
        definitions.put(column, form);
        defined.put(form, column);
        return column;
    }

    /** Propagates the bounds at the root, and returns false if no point is left. */
    public boolean tighten() {
        for (int j = 0; j < columnCount; j++) {
            if (lower[j] > upper[j] && isInteger[j]) {
                return false;
            }
        }
        Domain domain = new Domain(this);
        boolean isFeasible = domain.propagateAll();
        if (isFeasible) {
            adopt(domain);
        }
        return isFeasible;
    }

    public void adopt(Domain domain) {
        System.arraycopy(domain.lower, 0, lower, 0, columnCount);
        System.arraycopy(domain.upper, 0, upper, 0, columnCount);
    }

    List<Propagator> propagators() {
        List<Propagator> all = new ArrayList<>(implications);
        all.addAll(atoms);
        all.addAll(rows);
        return all;
    }
}
