package io.sqp4j.discrete.nlp;

import io.sqp4j.discrete.form.Interval;
import io.sqp4j.discrete.form.Linear;
import io.sqp4j.discrete.lift.Box;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Drops what a branch has settled: fixed variables, and linear rows that are redundant, force their variables, or have come down
 * to a bound. Those are the rows that make a node degenerate. Each step can be undone for the multipliers too (Andersen and
 * Andersen, 1995).
 */
final class Presolve {
    /** A row that has set some variables' lower or upper bounds. Their multipliers are then the row's. */
    private record Step(int row, int variable, boolean setsLower, boolean setsUpper) {}

    /** A row's activity is at its bound within this share of its terms. */
    private static final double ROUND_OFF = 1e-13;

    final double[] lower;
    final double[] upper;
    final boolean[] isDropped;

    private final @Nullable Linear[] rows;
    private final int variables;
    private final double tolerance;
    private final List<Step> steps = new ArrayList<>();

    Presolve(Box box, @Nullable Linear[] rows, double tolerance) {
        this.rows = rows;
        this.tolerance = tolerance;
        lower = box.lower.clone();
        upper = box.upper.clone();
        variables = lower.length - rows.length;
        isDropped = new boolean[rows.length];
    }

    /** Returns false if some linear row cannot hold. */
    boolean run() {
        for (int before = -1; before < steps.size(); ) {
            before = steps.size();
            for (int i = 0; i < rows.length; i++) {
                Linear row = rows[i];
                if (row != null && !isDropped[i] && !examine(i, row)) {
                    return false;
                }
            }
        }
        return true;
    }

    private boolean examine(int i, Linear row) {
        double low = lower[variables + i];
        double high = upper[variables + i];
        double least = row.least(lower, upper);
        double most = row.greatest(lower, upper);
        double fixed = row.constant;
        double magnitude = Math.abs(fixed);
        int free = 0;
        int last = -1;
        for (int k = 0; k < row.size(); k++) {
            int j = row.indices[k];
            free += lower[j] < upper[j] ? 1 : 0;
            last = lower[j] < upper[j] ? k : last;
            fixed += lower[j] < upper[j] ? 0 : row.values[k] * lower[j];
            magnitude += lower[j] < upper[j] ? 0 : Math.abs(row.values[k] * lower[j]);
        }
        double roundOff = ROUND_OFF * magnitude;
        if (least > high + tolerance + roundOff || most < low - tolerance - roundOff) {
            return false;
        }
        boolean isAtLeast = least >= high - roundOff;
        boolean isForcing = isAtLeast || most <= low + roundOff;
        isDropped[i] = free <= 1 || isForcing || (least >= low && most <= high);
        for (int k = 0; isForcing && k < row.size(); k++) {
            int j = row.indices[k];
            double value = (row.values[k] > 0) == isAtLeast ? lower[j] : upper[j];
            bound(i, j, value, value);
        }
        if (free == 1 && !isForcing) {
            Interval range = Interval.spanning((low - fixed) / row.values[last], (high - fixed) / row.values[last]);
            bound(i, row.indices[last], range.lower(), range.upper());
        }
        return true;
    }

    private void bound(int row, int j, double low, double high) {
        if (low > lower[j] || high < upper[j]) {
            steps.add(new Step(row, j, low > lower[j], high < upper[j]));
            lower[j] = Math.min(Math.max(lower[j], low), upper[j]);
            upper[j] = Math.max(Math.min(upper[j], high), lower[j]);
        }
    }

    /** Adds the multipliers of the dropped rows to those of the bounds. */
    void gatherMultipliers(double[] multipliers, double[] boundMultipliers) {
        for (int i = 0; i < rows.length; i++) {
            Linear row = rows[i];
            for (int k = 0; row != null && isDropped[i] && multipliers[i] != 0 && k < row.size(); k++) {
                boundMultipliers[row.indices[k]] += multipliers[i] * row.values[k];
            }
        }
    }

    /** Hands the multiplier of each bound that a row has set to that row. The sign is 1 if the objective is minimised. */
    void restoreMultipliers(double sign, double[] multipliers, double[] boundMultipliers) {
        for (int s = steps.size() - 1; s >= 0; s--) {
            Step step = steps.get(s);
            Linear row = Objects.requireNonNull(rows[step.row]);
            double z = boundMultipliers[step.variable];
            if (sign * z > 0 ? step.setsLower : step.setsUpper) {
                double y = z / row.coefficientOf(step.variable);
                multipliers[step.row] += y;
                for (int k = 0; k < row.size(); k++) {
                    boundMultipliers[row.indices[k]] -= y * row.values[k];
                }
                boundMultipliers[step.variable] = 0;
            }
        }
    }
}
