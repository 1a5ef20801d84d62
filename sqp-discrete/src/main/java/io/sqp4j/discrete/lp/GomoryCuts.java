package io.sqp4j.discrete.lp;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Gomory's mixed-integer cuts from a solved program's tableau. Each comes from a combination of the rows themselves, so the error
 * of the factors cannot make it invalid. The other safeguards follow Cornuéjols, Margot and Nannicini (2013).
 */
public final class GomoryCuts {
    /** Σ values[k] × column indices[k] ≥ least, with a largest coefficient of 1; and its distance from the point. */
    @SuppressWarnings("ArrayRecordComponent") // Nothing changes the arrays, and cuts are never tested for equality.
    public record Cut(int[] indices, double[] values, double least, double depth) {}

    /** A value nearer than this to a whole number gives an ill-conditioned cut. */
    private static final double AWAY = 0.02;

    private static final double SMALLEST_COEFFICIENT = 1e-5;
    private static final double LEAST_DEPTH = 1e-3;
    private static final double MARGIN = 1e-8;
    private static final double ROUND_OFF = 1e-11;
    private static final int MOST_ROWS_TRIED = 100;
    private static final int MOST_CUTS = 40;

    private GomoryCuts() {}

    /** Returns the deepest cuts that have at most so many entries, and hold wherever the program's present bounds do. */
    public static List<Cut> of(Simplex program, boolean[] isInteger, int mostEntries) {
        List<Cut> cuts = new ArrayList<>();
        for (int j = 0, tried = 0; j < program.n && tried < MOST_ROWS_TRIED; j++) {
            if (isInteger[j] && program.isBasic(j) && Math.abs(program.value(j) - Math.rint(program.value(j))) > AWAY) {
                tried++;
                double[] inequality = rounded(program, isInteger, program.tableauRow(j));
                Cut cut = inequality == null ? null : cleaned(program, inequality);
                if (cut != null && cut.indices.length <= mostEntries && cut.depth > LEAST_DEPTH) {
                    cuts.add(cut);
                }
            }
        }
        cuts.sort(Comparator.comparingDouble(cut -> -cut.depth));
        return cuts.subList(0, Math.min(cuts.size(), MOST_CUTS));
    }

    /** Rounds Σ row[j] x[j] = 0, with each variable measured from its nearer bound. Returns the columns' factors and then the least sum. */
    private static double @Nullable [] rounded(Simplex program, boolean[] isInteger, double[] row) {
        int n = program.n;
        int size = n + program.rowCount();
        double total = 0;
        double magnitude = 0;
        for (int j = 0; j < size; j++) {
            double origin = program.nearerBound(j);
            boolean isUnbounded = Double.isInfinite(origin);
            if (isUnbounded && Math.abs(row[j]) > ROUND_OFF) {
                return null;
            }
            total -= isUnbounded ? 0 : row[j] * origin;
            magnitude += isUnbounded ? 0 : Math.abs(row[j] * origin);
        }
        double fraction = total - Math.floor(total);
        if (!(fraction > AWAY && fraction < 1 - AWAY && magnitude < 1e6)) {
            return null;
        }
        double[] cut = new double[n + 1];
        cut[n] = 1;
        for (int j = 0; j < size; j++) {
            double origin = program.nearerBound(j);
            if (row[j] == 0 || Double.isInfinite(origin) || program.lower(j) == program.upper(j)) {
                continue;
            }
            double sign = origin == program.lower(j) ? 1 : -1;
            double entry = sign * row[j];
            double own = entry - Math.floor(entry);
            double factor = sign
                    * (j < n && isInteger[j]
                            ? Math.min(own / fraction, (1 - own) / (1 - fraction))
                            : Math.max(entry / fraction, -entry / (1 - fraction)));
            cut[n] += factor * origin;
            if (j < n) {
                cut[j] += factor;
            } else {
                SparseVector terms = program.row(j - n);
                terms.addTo(cut, -factor, 0, terms.size);
            }
        }
        return cut;
    }

    /** Scales a cut, and gives up each tiny term for the most that it could add. */
    private static @Nullable Cut cleaned(Simplex program, double[] cut) {
        int n = program.n;
        double largest = 0;
        for (int j = 0; j < n; j++) {
            largest = program.lower(j) < program.upper(j) ? Math.max(largest, Math.abs(cut[j])) : largest;
        }
        double least = cut[n] / largest;
        double activity = 0;
        double squares = 0;
        SparseVector kept = new SparseVector();
        for (int j = 0; j < n; j++) {
            double value = cut[j] / largest;
            double limit = value > 0 ? program.upper(j) : program.lower(j);
            if (Math.abs(value) >= SMALLEST_COEFFICIENT && program.lower(j) < program.upper(j)) {
                kept.add(j, value);
                activity += value * program.value(j);
                squares += value * value;
            } else if (Double.isFinite(limit) || Math.abs(value) > ROUND_OFF) {
                least -= value * limit;
            }
        }
        least -= MARGIN * (1 + Math.abs(least));
        return Double.isFinite(least) && largest > SMALLEST_COEFFICIENT
                ? new Cut(
                        Arrays.copyOf(kept.indices, kept.size),
                        Arrays.copyOf(kept.values, kept.size),
                        least,
                        (least - activity) / Math.sqrt(squares))
                : null;
    }
}
