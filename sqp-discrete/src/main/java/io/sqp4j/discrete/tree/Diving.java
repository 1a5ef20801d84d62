package io.sqp4j.discrete.tree;

import io.sqp4j.WarmStart;
import io.sqp4j.discrete.form.Domain;
import io.sqp4j.discrete.relaxation.Relaxation;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Seeks an early solution by rounding some columns and solving again, with one step of backtracking. */
final class Diving {
    private enum Rule {
        NEAREST,
        /** Rounds the largest fraction up, which in most models decides much else. */
        UP,
        /** Rounds towards the incumbent. */
        GUIDED,
        /** Rounds the way that pseudocosts call cheap. */
        CHEAPEST
    }

    private static final Rule[] RULES = Rule.values();

    /** This share of the fractional columns is rounded at once, so that a dive takes few solves. */
    private static final double BATCH = 0.15;

    private final Relaxation relaxation;
    private final Domain domain;
    private final Completions completions;
    private final Pseudocosts pseudocosts;
    private final int[] integers;
    private int dives;

    Diving(Relaxation relaxation, Domain domain, Completions completions, Pseudocosts pseudocosts, int[] integers) {
        this.relaxation = relaxation;
        this.domain = domain;
        this.completions = completions;
        this.pseudocosts = pseudocosts;
        this.integers = integers;
    }

    /** Dives from a solution of the relaxation, each time by the next rule, and leaves the domain as it was. */
    void dive(double[] first, @Nullable WarmStart firstStart, BooleanSupplier mustStop) {
        Rule rule = RULES[dives++ % RULES.length];
        int mark = domain.mark();
        double[] values = first;
        WarmStart start = firstStart;
        // A general integer can be rounded again and again.
        for (int depth = 0; depth <= 2 * integers.length && !mustStop.getAsBoolean(); depth++) {
            int[] fractional = Branching.fractional(integers, values);
            if (fractional.length == 0) {
                completions.complete(values, start, false);
                break;
            }
            if (!step(rule, fractional, values.clone(), start)) {
                break;
            }
            values = relaxation.values();
            start = relaxation.warmStart();
        }
        domain.undo(mark);
    }

    private boolean step(Rule rule, int[] fractional, double[] values, @Nullable WarmStart start) {
        double[] scores = new double[fractional.length];
        Arrays.setAll(scores, k -> Math.abs(leaning(rule, fractional[k], values)));
        int batch = Math.max(1, (int) (BATCH * fractional.length));
        for (int k = 0; k < batch; k++) {
            Branching.moveLargestTo(k, scores, fractional);
        }
        int mark = domain.mark();
        // The batch, then its first column alone, then that column the other way.
        for (int attempt = batch > 1 ? 0 : 1; attempt < 3; attempt++) {
            boolean isFeasible = true;
            for (int k = 0; isFeasible && k < (attempt == 0 ? batch : 1); k++) {
                int j = fractional[k];
                int before = domain.mark();
                boolean goesUp = (leaning(rule, j, values) > 0) != (attempt == 2);
                boolean holds = goesUp
                        ? domain.restrict(j, Math.ceil(values[j]), Double.POSITIVE_INFINITY)
                        : domain.restrict(j, Double.NEGATIVE_INFINITY, Math.floor(values[j]));
                if (!(holds && domain.propagate())) {
                    domain.undo(before);
                    isFeasible = k > 0;
                }
            }
            double cutoff = completions.incumbent.cutoff();
            if (isFeasible
                    && relaxation.solve(domain, start, cutoff, Relaxation.Purpose.DIVE) == Relaxation.Outcome.SOLVED) {
                return true;
            }
            domain.undo(mark);
        }
        return false;
    }

    /** Returns how surely a column should be rounded: up if that is positive. */
    private double leaning(Rule rule, int column, double[] values) {
        double fraction = values[column] - Math.floor(values[column]);
        double[] guide = completions.incumbent.columns();
        boolean goesUp = switch (rule) {
            case UP -> true;
            case NEAREST -> fraction >= 0.5;
            case GUIDED -> guide.length == 0 ? fraction >= 0.3 : guide[column] > values[column];
            case CHEAPEST -> pseudocosts.estimate(column, 1 - fraction) <= pseudocosts.estimate(column, -fraction);
        };
        return goesUp ? fraction : fraction - 1;
    }
}
