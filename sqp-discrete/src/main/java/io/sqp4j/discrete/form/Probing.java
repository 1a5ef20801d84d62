package io.sqp4j.discrete.form;

import io.sqp4j.spi.support.Checkpoint;
import java.util.Arrays;
import java.util.function.BooleanSupplier;

/** Strengthens a formulation at the root by trying each value of each binary column (Savelsbergh, 1994). */
public final class Probing {
    private static final int LONGEST_ROW = 200;

    /** About a tenth of a second. */
    private static final long MOST_WORK = 100_000_000;

    private final Formulation form;
    private final Domain domain;

    private Probing(Formulation form) {
        this.form = form;
        domain = new Domain(form);
        domain.setLongestRow(LONGEST_ROW);
    }

    /** Fixes binaries, notes indicators and shrinks each big M. Returns false if no point is feasible. */
    public static boolean strengthen(Formulation form, BooleanSupplier mustStop) {
        Probing probing = new Probing(form);
        for (int j : form.integerColumns()) {
            boolean isOpen = probing.domain.lower[j] == 0 && probing.domain.upper[j] == 1;
            if (probing.domain.work() > MOST_WORK || mustStop.getAsBoolean()) {
                break;
            }
            if (isOpen && !probing.probe(j)) {
                return false;
            }
        }
        form.adopt(probing.domain);
        for (int i = 0; i < form.rows.size(); i++) {
            Checkpoint.reach(i);
            form.rows.set(i, probing.withLeastCoefficients(form.rows.get(i)));
        }
        return true;
    }

    private boolean probe(int binary) {
        int mark = domain.mark();
        int[] changed = {};
        Interval[] ranges = {};
        for (int value = 0; value <= 1; value++) {
            if (!(domain.restrict(binary, value, value) && domain.propagate())) {
                domain.undo(mark);
                return domain.restrict(binary, 1 - value, 1 - value) && domain.propagate();
            }
            if (value == 0) {
                changed = new int[domain.mark() - mark];
                Arrays.setAll(changed, k -> domain.changedAt(mark + k));
                ranges = new Interval[changed.length];
            }
            noteIndicators(binary, value, mark);
            for (int k = 0; k < changed.length; k++) {
                Interval range = domain.rangeOf(changed[k]);
                ranges[k] = value == 0
                        ? range
                        : new Interval(
                                Math.min(range.lower(), ranges[k].lower()), Math.max(range.upper(), ranges[k].upper()));
            }
            domain.undo(mark);
        }
        // What both values imply holds outright.
        for (int k = 0; k < changed.length; k++) {
            if (!domain.narrow(changed[k], ranges[k].lower(), ranges[k].upper())) {
                return false;
            }
        }
        return domain.propagate();
    }

    /** A binary that fixes a column directly is its best indicator. */
    private void noteIndicators(int binary, int value, int mark) {
        for (int at = mark + 1; at < domain.mark(); at++) {
            int j = domain.changedAt(at);
            if (domain.isFixed(j) && (!form.indicators.containsKey(j) || domain.areLinked(j, binary))) {
                form.indicators.put(j, new Formulation.Indicator(binary, value, domain.lower[j]));
            }
        }
    }

    /** A binary's coefficient need be no larger than makes a one-sided row redundant. */
    private Row withLeastCoefficients(Row row) {
        boolean hasUpper = row.upper() < Double.POSITIVE_INFINITY;
        if (hasUpper == (row.lower() > Double.NEGATIVE_INFINITY)) {
            return row;
        }
        Linear terms = hasUpper ? row.terms() : row.terms().times(-1);
        double limit = hasUpper ? row.upper() : -row.lower();
        double excess = terms.greatest(form.lower, form.upper) - limit;
        if (!(excess > 1e-6 * (1 + Math.abs(limit)))) {
            return row;
        }
        // The coefficient is replaced, since subtracting its surplus would leave the round-off of the big M.
        Linear.Builder least = new Linear.Builder();
        boolean hasChanged = false;
        for (int k = 0; k < terms.size(); k++) {
            double value = terms.values[k];
            boolean shrinks = Math.abs(value) - excess > 1e-3 * excess && form.isBinary(terms.indices[k]);
            least.add(shrinks ? Math.copySign(excess, value) : value, terms.indices[k]);
            limit = shrinks && value > 0 ? (limit - value) + excess : limit;
            hasChanged |= shrinks;
        }
        return hasChanged ? new Row(least.build(), Double.NEGATIVE_INFINITY, limit) : row;
    }
}
